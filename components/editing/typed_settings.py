"""Settings as people type them: each one's label, and the way from text to its value and back."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from analysis import InputError, Settings
from analysis.notes import year_list
from analysis.passage.days import as_date, day_label, day_of
from analysis.state_space.priors import Priors

_THROUGH = r"\s*(?:[-–—]|to)\s*"
_DAYS = {day_label(day).lower(): f"{as_date(day):%m-%d}" for day in range(365)}


def parse_number(text: str) -> float:
    """4,000 is four thousand and 0,2 is a fifth. Nothing else with a comma is guessed at."""
    text = re.sub(r"[\s%]", "", text)
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        text = text.replace(",", "")
    elif re.fullmatch(r"0,\d+|\d+,\d{1,2}", text):
        text = text.replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text):
        raise ValueError("a number")
    return float(text)


def parse_years(text: str) -> list[int]:
    years: list[int] = []
    for part in (
        [] if text.lower() == "none" else re.split(r"[,;\s]+", re.sub(_THROUGH, "-", text).strip(",; "))
    ):
        if not (match := re.fullmatch(r"(\d{4})(?:-(\d{4}))?", part)) or match[1] > (match[2] or match[1]):
            raise ValueError("a list of years, such as 1983, 2002–2013")
        years += range(int(match[1]), int(match[2] or match[1]) + 1)
    return years


def _parse_span(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(rf"(\d+)(?:{_THROUGH}(\d+))?", text)):
        raise ValueError("a first and a last, with a dash between")
    return int(match[1]), int(match[2] or match[1])


def _parse_window(text: str) -> list[str | None]:
    pairs = re.findall(r"(\d{1,2})[\s-]*([a-z]{3})", text.lower())
    if len(pairs) != 2:
        pairs = [(day, month) for month, day in re.findall(r"([a-z]{3})[a-z.]*\s*(\d{1,2})", text.lower())]
    days = [_DAYS.get(f"{int(day)} {month}") for day, month in pairs]
    if len(days) != 2 or None in days:
        raise ValueError("two dates, such as 10 Aug to 24 Aug")
    return days


def _parse_ages(text: str) -> list[tuple[int, float]]:
    pair = r"(?:age\s*)?(\d+)(?:\.(\d))?\s*[:=]\s*(\d*\.?\d+)\s*%?"
    if not re.fullmatch(rf"({pair}[,;\s]*)+", text, re.IGNORECASE):
        raise ValueError("ages with their shares, such as 4: 35, 5: 60, 6: 5")
    shares: dict[int, float] = {}
    for first, ocean, share in re.findall(pair, text, re.IGNORECASE):
        age = int(first) + (int(ocean) + 1 if ocean else 0)
        shares[age] = shares.get(age, 0) + float(share)
    total = sum(shares.values())
    if len(shares) > 1 and not (abs(total - 100) <= 2 or abs(total - 1) <= 0.02):
        raise ValueError(f"a whole run: the shares add up to {total:g}, not 100")
    return sorted(shares.items())


def _parse_percentiles(text: str) -> list[float]:
    one = r"(\d+(?:\.\d+)?)\s*(?:st|nd|rd|th|%)?"
    if not (match := re.fullmatch(rf"{one}(?:(?:{_THROUGH}|,\s*){one})?", text)):
        raise ValueError("one or two percentiles, such as 25–75")
    percents = [float(number) for number in match.groups() if number]
    if 0 < max(percents) < 1:
        raise ValueError("on the scale of 0 to 100, such as 25–75")
    return percents


def _parse_percent(text: str) -> float:
    number = parse_number(text)
    share = number if 0 < number < 1 and "%" not in text else number / 100
    if not 0 < share <= 1:
        raise ValueError("a percentage above 0 and up to 100")
    return share


@dataclass(frozen=True)
class Form:
    parse: Callable[[str], Any]
    show: Callable[[Any], str]


NUMBER = Form(parse_number, lambda value: f"{value:,.10g}")
PERCENT = Form(_parse_percent, lambda value: f"{100 * value:.4g}%")
YEARS = Form(parse_years, lambda years: year_list(years) or "none")
SPAN = Form(_parse_span, lambda span: f"{span[0]}–{span[1]}")
WINDOW = Form(_parse_window, lambda days: " to ".join(day_label(day_of(day)) for day in days))
AGES = Form(_parse_ages, lambda pairs: ", ".join(f"{age}: {share:g}" for age, share in pairs))
PERCENTILES = Form(_parse_percentiles, lambda percents: "–".join(f"{percent:g}" for percent in percents))
NAMES = Form(lambda text: re.split(r"[,\s]+", text), ", ".join)
PLAIN = Form(str, str)
FLAG = Form(lambda text: text.lower() == "true", str)


@dataclass(frozen=True)
class Setting:
    label: str
    form: Form = PLAIN
    help: str = ""


SETTINGS = {
    "line": Setting("Line"),
    "expansion": Setting("Expansion"),
    "model": Setting("Model"),
    "yield_fraction": Setting("Yield fraction", PERCENT, "Any share of MSY."),
    "bias_correction": Setting("Bias correction", FLAG),
    "interval": Setting("Intervals", PERCENT, "The share of the draws that an interval holds."),
    "measurement_error": Setting("Measurement error"),
    "percentile.harvest": Setting("Harvest rate"),
    "percentile.tier": Setting("Tier"),
    "percentile.percents": Setting("Your own percentiles", PERCENTILES, "Such as 25–75, or one alone."),
    "productivity_years": Setting("Productivity of", SPAN, "The broods that give the goal. Blank takes all."),
    "appraisal.autocorrelated": Setting("Autocorrelation", FLAG),
    "appraisal.years_below": Setting("Years in a row", NUMBER),
    "appraisal.bin_width": Setting("Width of a bin", NUMBER),
    "appraisal.aim": Setting("Managers aim at"),
    "appraisal.productivity": Setting("Productivity"),
    "appraisal.forecast_sd": Setting("Forecast error", NUMBER),
    "appraisal.fishing_sd": Setting("Fishing error", NUMBER),
    "appraisal.top_rate": Setting("Top harvest rate", PERCENT),
    "appraisal.years": Setting("Years", NUMBER),
    "appraisal.replicates": Setting("Replicates", NUMBER),
    "appraisal.exported": Setting("Analyses to export", NAMES),
    "brood_years": Setting("First and last year", SPAN, "Blank uses every year that can be."),
    "omit": Setting("Dropped years", YEARS),
    "round_to": Setting("Round the goal to", NUMBER, "Blank suits the size of the stock."),
    "seed": Setting("Seed", NUMBER, "The same seed gives the same intervals."),
    "trend_years": Setting("Years in the trend", NUMBER, "A multiple of 3, from 9."),
    "trend_omit": Setting("Leave out of the trend", YEARS),
    "weir.base_years": Setting("Base years", YEARS, "Complete seasons, from which the others are expanded."),
    "weir.late_starts": Setting("Late starts", YEARS, "The weir went in after fish had passed."),
    "weir.complete_ends": Setting("Complete ends", YEARS, "Other seasons that ran to the end."),
    "weir.rain_window": Setting("Rain window", WINDOW, "The days whose rain is added up."),
    "weir.include_jacks": Setting("Count jacks with the adults", FLAG),
    "weir.oldest_jack": Setting("Oldest jacks", NUMBER, "Total age 2 or 3. Blank judges by their share."),
    "run.harvest_rate_years": Setting(
        "Harvest-rate years", YEARS, "Their mean rate fills gaps. Blank uses all."
    ),
    "run.fixed_ages": Setting("Fixed age composition", AGES, "For a stock without ages: 4: 35, 5: 60, 6: 5"),
    "run.min_returned": Setting("Complete a brood from", PERCENT, "The share that should have returned."),
    "run.anchor": Setting("Anchor series"),
    "state_space.curve": Setting("Curve of the state-space model"),
    "state_space.extra_error": Setting("Allow for more error than the CVs state", FLAG),
    "state_space.years": Setting("Calendar years", SPAN, "Blank covers the years with data."),
    "state_space.ages": Setting("Ages", SPAN, "Younger and older fish are folded in."),
    "state_space.count_cv": Setting("Default CV of complete counts", NUMBER, "Where no table gives one."),
    "state_space.add_count_cv": Setting("Add that CV to an expansion's", FLAG),
    "state_space.harvest_cv": Setting("Default CV of harvests", NUMBER, "Where no table gives one."),
    "state_space.sample_size": Setting("Default effective age sample", NUMBER, "Where no table gives one."),
    "state_space.flat_harvest_rates": Setting("Flat prior on each year's harvest rate", FLAG),
    "state_space.long_run": Setting("Long run, for the final report", FLAG),
    "proposal.lower": Setting("Lower bound", NUMBER),
    "proposal.upper": Setting("Upper bound", NUMBER),
    "proposal.reasons": Setting("Reasons"),
    **{
        f"state_space.priors.{name}": Setting(str(about.title), NUMBER, str(about.description))
        for name, about in Priors.model_fields.items()
    },
}


def with_text(settings: Settings, path: str, text: str) -> Settings:
    """The settings with one changed as typed. Blank restores its default."""
    if path not in SETTINGS:
        raise InputError("There is no such setting. Reload the page.")
    setting = SETTINGS[path]
    try:
        value = setting.form.parse(text) if text else Settings().value_at(path)
    except ValueError as wanted:
        raise InputError(f"{setting.label}: “{text[:60]}” is not {wanted}. Nothing was changed.") from None
    return settings.with_value(path, value)
