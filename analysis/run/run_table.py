"""The run by calendar year, as every later stage sees it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import Note

FILLED = "filled"
MISSING = "missing"


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity for each year. NaN is an unknown value, or a CV that nobody gave."""

    values: FloatArray
    cv: FloatArray
    origin: tuple[str, ...]
    """An expansion's name, a field study, a series, counted, interpolated, override, reported, filled or
    missing."""

    @property
    def observed(self) -> BoolArray:
        """Years that rest on data of their own, and were not filled in."""
        return np.isfinite(self.values) & np.array([origin != FILLED for origin in self.origin], dtype=bool)


@dataclass(frozen=True, eq=False)
class Indices:
    """Several counts of one escapement. Years are down, and series across with the anchor first."""

    names: tuple[str, ...]
    years: IntArray
    values: FloatArray
    cv: FloatArray
    q: FloatArray
    """What each series counts for one fish of the anchor's, by their overlap."""

    def at(self, years: IntArray) -> tuple[FloatArray, FloatArray]:
        """Values and CVs, with NaN for a year that no series has."""
        rows = np.searchsorted(self.years, years).clip(max=len(self.years) - 1)
        known = (self.years[rows] == years)[:, None]
        return np.where(known, self.values[rows], np.nan), np.where(known, self.cv[rows], np.nan)


@dataclass(frozen=True, eq=False)
class RunTable:
    """Consecutive calendar years, or every other one for a line, with gaps filled in and marked."""

    years: IntArray
    counted: FloatArray
    """Fish seen at the weir, before any expansion. NaN in years without daily counts."""
    passage: Series
    broodstock: FloatArray
    harvest: Series
    run_cv: FloatArray
    ages: tuple[int, ...]
    """Consecutive total ages. Empty when the stock has no ages."""
    composition: FloatArray
    """Share of the whole run at each age: years down, ages across."""
    age_origin: tuple[str, ...]
    """"sampled", "escapement ages", "harvest ages", "fixed", "filled" (in whole or part) or "missing"."""
    sample_size: FloatArray
    """Effective size of the age sample, where a table gives one."""
    fish_aged: FloatArray
    """Its real size, where the ages are counts."""
    notes: tuple[Note, ...]
    filling_notes: tuple[Note, ...] = ()
    """Those of the notes that are about gaps and small samples, which the state-space model allows for."""
    passage_composition: FloatArray | None = None
    """Shares of the fish past the weir alone, where they differ from the whole run's."""
    step: int = 1
    """Years from one row to the next."""
    indices: Indices | None = None
    """The several series behind `passage`, if it has them."""

    def row(self, year: int) -> int | None:
        row, between = divmod(year - int(self.years[0]), self.step)
        return row if 0 <= row < len(self.years) and not between else None

    @property
    def lags(self) -> tuple[int, ...]:
        """Rows from a brood to its return at each age."""
        return tuple(age // self.step for age in self.ages)

    @property
    def spawners(self) -> FloatArray:
        spawners = self.passage.values - self.broodstock
        return np.where(spawners >= 0, spawners, np.nan)

    @property
    def total(self) -> FloatArray:
        return self.passage.values + self.harvest.values

    @property
    def harvest_rate(self) -> FloatArray:
        return self.harvest.values / np.where(self.total > 0, self.total, np.nan)

    @property
    def by_age(self) -> FloatArray:
        return self.total[:, None] * self.composition
