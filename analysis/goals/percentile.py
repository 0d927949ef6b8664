"""The percentile approach, for stocks with escapements only (Clark and others 2014)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.goals.cautions import LOW_CONTRAST, SHORT_SERIES
from analysis.notes import LARGE, MODERATE, Doubt, InputError, Note
from analysis.run.table import RunTable

HIGH_CONTRAST = 8
HIGH_HARVEST_RATE = 0.4
MIN_YEARS = 4
LITTLE_ADDED, MOSTLY_COUNTED = 0.1, 0.75


@dataclass(frozen=True, eq=False)
class Percentiles:
    years: IntArray
    spawners: FloatArray
    contrast: float
    tier: int
    percents: tuple[int, int]
    lower: float
    upper: float
    harvest_rate: float
    """Mean over the years that have one, or NaN."""
    advised: bool
    """False where Clark and others do not recommend the approach."""
    notes: tuple[Note, ...]


def percentile_range(
    years: IntArray, spawners: FloatArray, harvest_rates: FloatArray, high_error: bool
) -> Percentiles:
    """Percentiles are interpolated between ranks, as a spreadsheet's PERCENTILE does."""
    if len(years) < MIN_YEARS:
        raise InputError(
            f"The percentile approach needs at least {MIN_YEARS} years of escapements, and has {len(years)}. "
            "Restore some, or add more years."
        )
    contrast = float(spawners.max() / spawners.min()) if spawners.min() > 0 else float("inf")
    if contrast > HIGH_CONTRAST:
        tier, percents = (1, (20, 60)) if high_error else (2, (15, 65))
    else:
        tier, percents = 3, (5, 65)
    lower, upper = map(float, np.percentile(spawners, percents))
    if lower <= 0:
        raise InputError(
            "Too many escapements are zero to give a goal. Leave a year blank if it was not counted."
        )
    known = harvest_rates[np.isfinite(harvest_rates)]
    harvest_rate = float(known.mean()) if len(known) else float("nan")

    notes: list[Note] = []
    if harvest_rate >= HIGH_HARVEST_RATE:
        text = (
            f"The mean harvest rate is {harvest_rate:.0%}. The percentile approach is not recommended at "
            f"{HIGH_HARVEST_RATE:.0%} or more."
        )
        notes.append(Doubt("goal", text, effect=LARGE))
    if contrast < LOW_CONTRAST:
        verdict = (
            "With high measurement error, the percentile approach is not recommended."
            if high_error
            else "The range describes past escapements, and says little about the best one."
        )
        text = (
            f"The contrast is only {min(contrast, LOW_CONTRAST - 0.1):.1f}, under {LOW_CONTRAST}. {verdict}"
        )
        notes.append(Doubt("goal", text, effect=LARGE if high_error else MODERATE))
    if len(years) < SHORT_SERIES:
        notes.append(Doubt("goal", f"The series is short: {len(years)} years make unsteady percentiles."))
    if not len(known):
        text = (
            "The harvest rate is unknown. "
            f"The percentile approach assumes it is under {HIGH_HARVEST_RATE:.0%}."
        )
        notes.append(Note("goal", text))
    advised = not (harvest_rate >= HIGH_HARVEST_RATE or (high_error and contrast < LOW_CONTRAST))
    return Percentiles(
        years, spawners, contrast, tier, percents, lower, upper, harvest_rate, advised, tuple(notes)
    )


def measurement_error(run: RunTable) -> Literal["low", "high"]:
    """Low only where most escapements are weir counts with little added to them."""
    known = run.passage.observed
    whole = run.counted[known] >= (1 - LITTLE_ADDED) * run.passage.values[known]
    whole &= np.array(run.passage.origin)[known] != "none"
    return "low" if whole.size and whole.mean() >= MOSTLY_COUNTED else "high"
