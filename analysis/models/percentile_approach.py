"""The percentile approach: which percentiles of past escapements make a goal, by tier."""

from dataclasses import dataclass
from typing import Literal

from analysis.models.model_record import AGENCY, Model, Work

Tier = Literal["1", "2", "3", "fished", "old-1", "old-2", "old-3", "old-4"]

HIGH_CONTRAST = 8
HARVEST_LEVELS = {"": "Not stated", "low": "Under 40%", "high": "40% or more"}


@dataclass(frozen=True)
class Rule:
    name: str
    meant_for: str
    percents: tuple[int, int]


TIERS: dict[Tier, Rule] = {
    "1": Rule("Tier 1", "Contrast over 8, high measurement error", (20, 60)),
    "2": Rule("Tier 2", "Contrast over 8, low measurement error", (15, 65)),
    "3": Rule("Tier 3", "Contrast of 8 or less", (5, 65)),
    "fished": Rule("Heavily fished", "Harvest rate of 40% or more", (25, 75)),
    # Bue and Hasbrouck's, on which many standing goals rest.
    "old-1": Rule("Older tier 1", "Contrast over 8, fished", (25, 75)),
    "old-2": Rule("Older tier 2", "Contrast over 8, lightly fished", (15, 75)),
    "old-3": Rule("Older tier 3", "Contrast of 4 to 8", (15, 85)),
    "old-4": Rule("Older tier 4", "Contrast under 4", (15, 100)),
}


def tier_for(contrast: float, high_error: bool) -> Tier:
    return "3" if contrast <= HIGH_CONTRAST else "1" if high_error else "2"


def ordinal(percent: float) -> str:
    ending = "th" if 10 < percent < 14 else {1.0: "st", 2.0: "nd", 3.0: "rd"}.get(percent % 10, "th")
    return f"{percent:g}{ending}"


def percents_label(percents: tuple[float, ...]) -> str:
    return "–".join(map(ordinal, percents))


def rule_name(rule: Tier | None) -> str:
    return TIERS[rule].name if rule else "Chosen percentiles"


MODEL = Model(
    name="percentile",
    label="Percentile approach",
    least_broods=4,
    has_curve=False,
    methods="The percentile approach (Clark and others 2014) was applied to the escapements of {years}. "
    "Their contrast, the largest divided by the smallest, was {contrast}, and their measurement error was "
    "taken to be {error}. {rule} Percentiles were interpolated between ranks.",
    references=(
        Work(
            "Clark and others",
            2014,
            "Clark, R. A., D. M. Eggers, A. R. Munro, S. J. Fleischman, B. G. Bue, and J. J. Hasbrouck. "
            "2014. An evaluation of the percentile approach for establishing sustainable escapement goals in "
            f"lieu of stock productivity information. {AGENCY}, Fishery Manuscript No. 14-06, Anchorage.",
        ),
    ),
)
