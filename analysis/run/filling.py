"""Fill a missing year of passage or harvest from the mean harvest rate (Riffe and Clark 2003)."""

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import USE_STATE_SPACE, Doubt, Message, Note, year_list
from analysis.run.run_table import FILLED, Series

MANY_GAPS = 0.25
"""The share of a series above which filling it in deserves a warning."""
MANY_HARVEST_GAPS = 0.15
"""Lower, because fisheries change, and the years with no record are seldom like the others."""


def gaps_in(known: BoolArray) -> BoolArray:
    """Unknown years between the first and the last known one."""
    return ~known & (np.cumsum(known) > 0) & (np.cumsum(known[::-1])[::-1] > 0)


def mean_harvest_rate(passage: Series, harvest: Series, rows: BoolArray) -> float:
    total = passage.values + harvest.values
    return float(np.mean(harvest.values[rows] / total[rows])) if rows.any() else float("nan")


def fill_gaps(
    years: IntArray, passage: Series, harvest: Series, rate_years: tuple[int, ...] | None, counted: FloatArray
) -> tuple[Series, Series, list[Note]]:
    """A passage is never filled in below the fish that were `counted` in a season with no estimate."""
    no_passage = gaps_in(passage.observed) & harvest.observed
    no_harvest = gaps_in(harvest.observed) & passage.observed
    if not (no_passage | no_harvest).any():
        return passage, harvest, []

    rows = passage.observed & harvest.observed & (passage.values + harvest.values > 0)
    if rate_years is not None:
        rows &= np.isin(years, rate_years)
    rate = mean_harvest_rate(passage, harvest, rows)
    notes: list[Note] = []
    if not 0 <= rate < 1:
        no_harvest_fill = no_passage_fill = np.zeros_like(rows)
    else:
        # A closed fishery says nothing about the size of the run.
        no_passage_fill, no_harvest_fill = no_passage & (harvest.values > 0) & (rate > 0), no_harvest
        basis = f"the mean harvest rate of {rate:.1%} ({year_list(years[rows])})"
        if no_passage_fill.any():
            passage = _filled(passage, no_passage_fill, np.fmax(harvest.values * (1 - rate) / rate, counted))
            notes.append(
                Note("run", f"Passage in {year_list(years[no_passage_fill])} was filled in from {basis}.")
            )
        if no_harvest_fill.any():
            harvest = _filled(harvest, no_harvest_fill, passage.values * rate / (1 - rate))
            text = f"Harvest in {year_list(years[no_harvest_fill])} was filled in from {basis}."
            notes.append(Note("run", text))
            known = np.isfinite(harvest.values + passage.values).sum()
            if (filled := no_harvest_fill.sum()) > max(MANY_HARVEST_GAPS * known, 1):
                text = Message(
                    f"{filled} of {known} harvests are missing, and are filled in as if the harvest rate "
                    "never changed. The intervals leave that doubt out.",
                    "Enter them, with 0 for a closed fishery.",
                )
                notes.append(
                    Doubt(
                        "run",
                        text,
                        code="many-gaps-filled",
                        effect=rate * filled / known,
                        cure=USE_STATE_SPACE,
                    )
                )
    if (left := (no_passage | no_harvest) & ~no_passage_fill & ~no_harvest_fill).any():
        text = f"No harvest rate can fill the gap in {year_list(years[left])}, so the run is unknown there."
        notes.append(Doubt("run", text, code="gaps-left", effect=left.mean()))
    return passage, harvest, notes


def _filled(series: Series, rows: BoolArray, values: FloatArray) -> Series:
    origin = tuple(FILLED if fill else origin for fill, origin in zip(rows, series.origin, strict=True))
    return Series(np.where(rows, values, series.values), series.cv, origin)
