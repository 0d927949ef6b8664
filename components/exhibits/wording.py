"""Numbers and terms as people read them."""

import math
import re

from analysis import Review

SYMBOL = re.compile(r"\b([SU])_(MSY|EQ|MAX|GEN)\b")
"""A reference point's letter and its subscript."""
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

TERMS = {
    "Goal range": (
        "The escapements expected to give at least the chosen share of the largest sustained harvest."
    ),
    "S_MSY": (
        "The number of spawners expected to give the largest harvest that can be kept up year after year."
    ),
    "MSY": "Maximum sustained yield: the largest average harvest that can be kept up year after year.",
    "U_MSY": "The share of the run that is caught when the stock is held at its largest sustained harvest.",
    "S_EQ": "Spawners that just replace themselves, which is where an unfished stock settles.",
    "S_MAX": "Spawners that produce the largest return.",
    "S_GEN": "The fewest spawners that rebuild the stock to S_MSY in one generation without fishing.",
    "Expansion": (
        "How to estimate the fish that passed before the weir went in or after it came out. A star marks "
        "the method that the base years support."
    ),
    "Line": "Pink salmon of odd and even years never breed together, so each line has its own goal.",
    "Model": "The curve that relates spawners to the adults they produce.",
    "Covariates": (
        "Yearly conditions that may change productivity, such as temperature. Lag 1 takes the value of the "
        "year after the brood year. The slider sets the value for which the goal is computed."
    ),
    "Brood years": (
        "A brood year is the year in which the parents spawned. Click one to leave it out of the fit."
    ),
    "Yield fraction": "The goal range keeps expected harvest at or above this share of the maximum.",
    "Bias correction": (
        "On: the curve gives the mean return, as in the reports. Off: the median, which is lower."
    ),
    "Department's conventions": (
        "As ADF&G shows an analysis to the Board: median recruitment, 90% of MSY, 90% intervals and CVs."
    ),
    "Contrast": "The largest escapement divided by the smallest. More contrast tells more about the stock.",
    "Percentiles": "The goal spans these percentiles of past escapements (Clark and others 2014).",
    "Baseline": "The settings that changes are measured from. Its curve stays on the page as a dashed line.",
}


def significant(value: float, digits: int = 3) -> float:
    return round(value, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0.0


def about(fish: float) -> str:
    """Three significant digits, which is all that a reference point deserves."""
    if not math.isfinite(fish):
        return "none"
    return f"{fish:.2g}" if abs(fish) >= 1e12 else f"{significant(fish):,.0f}".replace("-", "−")


def about_value(value: float) -> str:
    """A measurement in any unit, to three significant digits."""
    return f"{significant(value):,.12g}".replace("-", "−")


def about_range(lower: float, upper: float | None) -> str:
    return f"at least {about(lower)}" if upper is None else f"{about(lower)}–{about(upper)}"


def percent(share: float) -> str:
    """A chance. It never rounds to certain or impossible unless it is."""
    if 0.995 <= share < 1:
        return "over 99%"
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def fraction_label(fraction: float) -> str:
    return f"{100 * fraction:g}%"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def standing_of(review: Review) -> str:
    """What must be said beside a proposed goal. Blank for a decision that is up to date."""
    if not review.is_decided:
        return "draft"
    return "out of date" if review.out_of_date else ""


def file_stem(text: str) -> str:
    """A name that is safe on every file system."""
    return re.sub(r"[\W_]+", "-", text).strip("-").lower()[:80] or "review"


def clean(text: str) -> str:
    """Control characters become spaces, because XML cannot hold them. Line breaks stay."""
    return _UNPRINTABLE.sub(" ", re.sub(r"\r\n?", "\n", text))


def one_line(text: str, limit: int | None = None) -> str:
    """Text on one line. With a limit, the cut is marked. Only for text that stands in full elsewhere."""
    text = " ".join(clean(text).split())
    return text if limit is None or len(text) <= limit else f"{text[: limit - 1]}…"
