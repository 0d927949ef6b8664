"""The run by calendar year, as every later stage sees it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import Note
from analysis.settings import Counted

FILLED = "filled"
MISSING = "missing"
ASSUMED = "assumed rate"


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
    counts: tuple[Counted, ...] = ()
    """The stage of the run that each one counts."""
    unlinked: tuple[str, ...] = ()
    """Those that share no year with the anchor, even through others. Their q is only a first guess."""

    def at(self, years: IntArray) -> tuple[FloatArray, FloatArray]:
        """Values and CVs, with NaN for a year that no series has."""
        rows = np.searchsorted(self.years, years).clip(max=len(self.years) - 1)
        known = (self.years[rows] == years)[:, None]
        return np.where(known, self.values[rows], np.nan), np.where(known, self.cv[rows], np.nan)


@dataclass(frozen=True, eq=False)
class Stages:
    """The harvest in the order in which it is taken: at sea, in the river below the count, and above it."""

    marine: Series
    """Its origin is ASSUMED where it comes from the marine rate."""
    below: Series
    above: Series


@dataclass(frozen=True, eq=False)
class Estimates:
    """The state-space model's medians, with NaN outside its years."""

    spawners: FloatArray
    inriver: FloatArray
    total: FloatArray


@dataclass(frozen=True, eq=False)
class RunTable:
    """Consecutive calendar years, or every other one for a line, with gaps filled in and marked."""

    years: IntArray
    counted: FloatArray
    """Fish seen at the weir, before any expansion. NaN in years without daily counts."""
    passage: Series
    broodstock: FloatArray
    harvest: Series
    """Of every stage."""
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
    stages: Stages | None = None
    """None where every fish was caught before the count, and none is set apart as caught at sea."""
    estimates: Estimates | None = None
    """Once the state-space model is fitted, these are the spawners and the runs."""

    def row(self, year: int) -> int | None:
        row, between = divmod(year - int(self.years[0]), self.step)
        return row if 0 <= row < len(self.years) and not between else None

    @property
    def lags(self) -> tuple[int, ...]:
        """Rows from a brood to its return at each age."""
        return tuple(age // self.step for age in self.ages)

    @property
    def harvest_above(self) -> FloatArray:
        """The fish that were counted and then caught."""
        return np.nan_to_num(self.stages.above.values) if self.stages else np.zeros(len(self.years))

    @property
    def spawners(self) -> FloatArray:
        spawners = self.passage.values - self.harvest_above - self.broodstock
        return self._or_estimated("spawners", np.where(spawners >= 0, spawners, np.nan))

    @property
    def inriver(self) -> FloatArray:
        below = self.stages.below if self.stages else self.harvest
        return self._or_estimated("inriver", self.passage.values + below.values)

    @property
    def total(self) -> FloatArray:
        return self._or_estimated("total", self.passage.values + self.harvest.values - self.harvest_above)

    @property
    def harvest_rate(self) -> FloatArray:
        caught = self.harvest.values
        if self.estimates:
            modelled = self.estimates.total - self.estimates.spawners - self.broodstock
            caught = np.where(np.isnan(modelled), caught, np.maximum(modelled, 0) * (caught != 0))
        return caught / np.where(self.total > 0, self.total, np.nan)

    def _or_estimated(self, name: str, observed: FloatArray) -> FloatArray:
        estimated = getattr(self.estimates, name, observed)
        return np.where(np.isnan(estimated), observed, estimated)

    @property
    def by_age(self) -> FloatArray:
        return self.total[:, None] * self.composition
