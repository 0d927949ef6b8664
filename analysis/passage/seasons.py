"""Daily counts and rain, laid out as one row for each season."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import Doubt, InputError, Note, year_list
from analysis.passage.days import DAYS_IN_YEAR, day_label, day_numbers, in_season, season_opening
from analysis.passage.uncounted_days import (
    LONGEST_BRIDGE_DAYS,
    STRAY_DISTANCE_DAYS,
    bridging_cv,
    season_span,
    spans,
    usual_timing,
)
from analysis.stock import Table

HEAVY_INTERPOLATION = 0.1
NEGLIGIBLE_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Seasons:
    years: IntArray
    opening: int
    daily: FloatArray
    """Seasons down, days across. Zero on the days that were neither counted nor interpolated."""
    interpolated: BoolArray
    """Days of the short gaps, which a straight line bridges."""
    gaps: BoolArray
    """Days of the long gaps."""
    strays: BoolArray
    """Lone dates, far from the rest of their season."""
    first_day: IntArray
    last_day: IntArray
    notes: tuple[Note, ...]

    @cached_property
    def cumulative(self) -> FloatArray:
        return self.daily.cumsum(axis=1)

    @property
    def totals(self) -> FloatArray:
        return self.cumulative[:, -1]

    @cached_property
    def counted(self) -> FloatArray:
        """Totals without the interpolated days."""
        return np.where(self.interpolated, 0, self.daily).sum(axis=1)

    @cached_property
    def covered(self) -> BoolArray:
        """The days from each season's first to its last, but for its long gaps."""
        days = np.arange(self.daily.shape[1])
        return (days >= self.first_day[:, None]) & (days <= self.last_day[:, None]) & ~self.gaps

    @cached_property
    def patchy(self) -> BoolArray:
        """Seasons in which interpolated days hold a large share of the fish."""
        return self.totals - self.counted > HEAVY_INTERPOLATION * np.abs(self.totals)

    @cached_property
    def bridging_se(self) -> FloatArray:
        """The standard error of each season's interpolated fish."""
        variance, cvs = np.zeros(len(self.years)), {}
        for row in np.flatnonzero(self.interpolated.any(axis=1)):
            for first, last in spans(self.interpolated[row]):
                if (length := last - first + 1) not in cvs:
                    cvs[length] = bridging_cv(self.daily, self.covered & ~self.interpolated, length)
                variance[row] += (cvs[length] * self.daily[row, first : last + 1].sum()) ** 2
        return np.sqrt(variance)

    @cached_property
    def sketched(self) -> FloatArray:
        """The daily counts with their long gaps roughly filled, good for judging seasons by."""
        if not self.gaps.any():
            return self.daily
        usual = usual_timing(self.daily, self.covered)
        runs = np.maximum(self.totals, 0) / np.maximum(self.covered @ usual, 1e-3)
        return self.daily + self.gaps * runs[:, None] * usual

    @cached_property
    def gap_share(self) -> FloatArray:
        """Roughly how much of each season's run passed in its long gaps."""
        whole = self.sketched.sum(axis=1)
        return (whole - self.totals) / np.maximum(whole, 1e-9)

    @cached_property
    def gapped(self) -> BoolArray:
        """Seasons whose long gaps may hold enough fish to matter."""
        gapped, never_seen = self.gap_share > NEGLIGIBLE_SHARE, self.covered.sum(axis=0) == 0
        for row in np.flatnonzero(self.gaps.any(axis=1) & ~gapped):
            for first, last in spans(self.gaps[row]):
                # Its own run may be unlike the others, and fish at both edges of a gap would show it.
                at_least = self.daily[row, [first - 1, last + 1]].min() * (last - first + 1)
                gapped[row] |= at_least > NEGLIGIBLE_SHARE * abs(self.totals[row])
                gapped[row] |= never_seen[first : last + 1].sum() > STRAY_DISTANCE_DAYS
        return gapped

    def row(self, year: int) -> int:
        return int(np.searchsorted(self.years, year))


@lru_cache(maxsize=32)
def weir_seasons(weir: Table, include_jacks: bool) -> Seasons:
    """Lay out the counts, and bridge each short gap inside a season with a straight line."""
    frame = weir.frame
    notes = []
    counts = frame["count" if "count" in frame else "adults"]
    if "jacks" in frame:
        if include_jacks:
            counts = counts.add(frame["jacks"], fill_value=0)
        verb = "were counted with the adults" if include_jacks else "were left out of the counts"
        notes.append(Note("passage", f"The {frame['jacks'].sum():,.0f} jacks at the weir {verb}."))
    dates, fish = frame["date"][counts.notna()], counts.dropna().to_numpy()
    if not len(fish):
        raise InputError(
            f"{weir.file or 'The weir table'} has no counts.", "Fill in the days that were counted."
        )

    opening = season_opening(day_numbers(dates))
    if opening:
        notes.append(Note("passage", "Counts run across New Year. Each season takes the year it began in."))
    season, day = in_season(dates, opening)
    years, row = np.unique(season, return_inverse=True)
    daily = np.zeros((len(years), opening + DAYS_IN_YEAR))
    seen = np.zeros(daily.shape, dtype=bool)
    np.add.at(daily, (row, day), fish)
    seen[row, day] = True

    days = np.arange(daily.shape[1])
    first, last = np.array([season_span(days[own]) for own in seen]).T
    inside = (days >= first[:, None]) & (days <= last[:, None])
    gaps, bridged = inside & ~seen, np.zeros_like(seen)
    for i in np.flatnonzero(gaps.any(axis=1)):
        for start, end in spans(gaps[i]):
            bridged[i, start : end + 1] = end - start < LONGEST_BRIDGE_DAYS
        daily[i, bridged[i]] = np.interp(days[bridged[i]], days[seen[i]], daily[i, seen[i]])
    seasons = Seasons(years, opening, daily, bridged, gaps & ~bridged, seen & ~inside, first, last, ())
    return replace(seasons, notes=(*notes, *_stray_notes(seasons), *_gap_notes(seasons)))


def _stray_notes(seasons: Seasons) -> list[Note]:
    if not (strays := seasons.strays).any():
        return []
    dates = ", ".join(f"{day_label(day)} {seasons.years[row]}" for row, day in np.argwhere(strays)[:6])
    text = (
        f"Some dates are over {STRAY_DISTANCE_DAYS} days from the rest of their season: {dates}"
        f"{' and others' if strays.sum() > 6 else ''}. Their {seasons.daily[strays].sum():,.0f} fish are "
        "counted, but the weir is not taken to have been in on the days between."
    )
    return [Note("passage", text)]


def _gap_notes(seasons: Seasons) -> list[Note]:
    years, bridged, notes = seasons.years, seasons.interpolated, []
    added = seasons.totals - seasons.counted
    if bridged.any():
        days = "1 uncounted day was" if bridged.sum() == 1 else f"{bridged.sum():,} uncounted days were"
        effect = f"adding {added.sum():,.0f} fish" if round(added.sum()) else "which added no fish"
        text = (
            f"{days} interpolated, in gaps of up to {LONGEST_BRIDGE_DAYS} days "
            f"({year_list(years[bridged.any(axis=1)])}), {effect}."
        )
        notes.append(Note("passage", text))
    if (empty := seasons.gaps.any(axis=1) & ~seasons.gapped).any():
        text = (
            f"No fish were added for the longer gaps of {year_list(years[empty])}, on days that usually have "
            f"under {NEGLIGIBLE_SHARE:.0%} of the run."
        )
        notes.append(Note("passage", text))
    if (heavy := seasons.patchy).any():
        text = (
            f"Interpolated days make up over {HEAVY_INTERPOLATION:.0%} of the count in "
            f"{year_list(years[heavy])}."
        )
        notes.append(
            Doubt(
                "passage",
                text,
                code="many-days-interpolated",
                effect=added[heavy].sum() / np.abs(seasons.totals).sum(),
            )
        )
    return notes


@lru_cache(maxsize=32)
def daily_rain_cm(rainfall: Table | None, seasons: Seasons) -> FloatArray:
    """Rain on the same grid as the counts. NaN where the gauge has no record."""
    rain_cm = np.zeros(seasons.daily.shape)
    recorded = np.zeros(rain_cm.shape, dtype=bool)
    if rainfall is not None:
        frame = rainfall.frame.dropna(subset="rainfall_cm")
        season, day = in_season(frame["date"], seasons.opening)
        kept = np.isin(season, seasons.years)
        cells = (np.searchsorted(seasons.years, season[kept]), day[kept])
        np.add.at(rain_cm, cells, frame["rainfall_cm"].to_numpy()[kept])
        recorded[cells] = True
    return np.where(recorded, rain_cm, np.nan)
