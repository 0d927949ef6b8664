"""The percentile approach, for stocks with escapements only (Clark and others 2014)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.goals.fit_cautions import LOW_CONTRAST, SHORT_SERIES
from analysis.models.percentile_approach import MODEL, TIERS, Tier, percents_label, tier_for
from analysis.notes import LARGE, MODERATE, Doubt, InputError, Note
from analysis.run.run_table import RunTable
from analysis.settings import PercentileSettings

HIGH_HARVEST_RATE = 0.4
MIN_YEARS = MODEL.least_broods
LITTLE_ADDED, MOSTLY_COUNTED = 0.1, 0.75


@dataclass(frozen=True, eq=False)
class Percentiles:
    years: IntArray
    spawners: FloatArray
    contrast: float
    tier: int
    """Of Clark and others' three, the one that was picked, or else that the contrast and the error give."""
    rule: Tier | None
    """What gave the percents. None for the user's own."""
    percents: tuple[float, ...]
    lower: float
    upper: float | None
    harvest_rate: float
    """Mean over the years that have one, or NaN."""
    advised: bool
    """False where Clark and others do not recommend the approach."""
    notes: tuple[Note, ...]


def percentile_range(
    years: IntArray,
    spawners: FloatArray,
    harvest_rates: FloatArray,
    high_error: bool,
    chosen: PercentileSettings | None = None,
) -> Percentiles:
    """Percentiles are interpolated between ranks, as a spreadsheet's PERCENTILE does."""
    if len(years) < MIN_YEARS:
        raise InputError(
            f"The percentile approach needs at least {MIN_YEARS} years of escapements, and has {len(years)}.",
            "Restore some, or add more years.",
        )
    contrast = float(spawners.max() / spawners.min()) if spawners.min() > 0 else float("inf")
    known, chosen = harvest_rates[np.isfinite(harvest_rates)], chosen or PercentileSettings()
    harvest_rate = float(known.mean()) if len(known) else float("nan")
    fished = chosen.harvest == "high" if chosen.harvest else harvest_rate >= HIGH_HARVEST_RATE
    tier = tier_for(contrast, high_error)
    suggested: Tier = "fished" if fished else tier
    rule = None if chosen.percents else chosen.tier or suggested
    percents = TIERS[rule].percents if rule else chosen.percents
    lower, *upper = map(float, np.percentile(spawners, percents))
    if lower <= 0:
        raise InputError(
            "Too many escapements are zero to give a goal.", "Leave a year blank if it was not counted."
        )

    notes = list(_on_the_harvest(harvest_rate, chosen.harvest))
    if percents != (usual := TIERS[suggested].percents):
        text = f"The percentiles were chosen. Clark and others (2014) would take the {percents_label(usual)}."
        notes.append(Note("goal", text))
    if contrast < LOW_CONTRAST:
        verdict = (
            "With high measurement error, the percentile approach is not recommended."
            if high_error
            else "The range describes past escapements, and says little about the best one."
        )
        text = (
            f"The contrast is only {min(contrast, LOW_CONTRAST - 0.1):.1f}, under {LOW_CONTRAST}. {verdict}"
        )
        notes.append(Doubt("goal", text, code="low-contrast", effect=LARGE if high_error else MODERATE))
    if len(years) < SHORT_SERIES:
        notes.append(
            Doubt(
                "goal",
                f"The series is short: {len(years)} years make unsteady percentiles.",
                code="few-years",
            )
        )
    if not (len(known) or chosen.harvest):
        text = (
            "The harvest rate is unknown. "
            f"The percentile approach assumes it is under {HIGH_HARVEST_RATE:.0%}."
        )
        notes.append(Note("goal", text))
    advised = not (fished or (high_error and contrast < LOW_CONTRAST))
    return Percentiles(
        years,
        spawners,
        contrast,
        int(rule if rule and rule.isdigit() else tier),
        rule,
        percents,
        lower,
        upper[0] if upper else None,
        harvest_rate,
        advised,
        tuple(notes),
    )


def _on_the_harvest(rate: float, stated: str | None) -> Iterator[Note]:
    against = f"The percentile approach is not recommended at {HIGH_HARVEST_RATE:.0%} or more."
    if rate >= HIGH_HARVEST_RATE:
        despite = ", though it is stated to be low" if stated == "low" else ""
        yield Doubt(
            "goal",
            f"The mean harvest rate is {rate:.0%}{despite}. {against}",
            code="high-harvest-rate",
            effect=LARGE,
        )
    elif stated == "high":
        yield Doubt(
            "goal",
            f"The harvest rate is stated to be high. {against}",
            code="high-harvest-rate",
            effect=LARGE,
        )


def measurement_error(run: RunTable) -> Literal["low", "high"]:
    """Low only where most escapements are weir counts with little added to them."""
    known = run.passage.observed
    whole = run.counted[known] >= (1 - LITTLE_ADDED) * run.passage.values[known]
    whole &= np.array(run.passage.origin)[known] != "none"
    return "low" if whole.size and whole.mean() >= MOSTLY_COUNTED else "high"
