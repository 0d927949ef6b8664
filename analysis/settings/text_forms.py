"""The text forms of settings: from what people type to a value, and back."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from analysis.notes import date_label, year_entry

_THROUGH = r"\s*(?:[-–—]|to)\s*"
_DATES = [date(2001, 1, 1) + timedelta(days) for days in range(365)]
_DAY_LABELS = {f"{day:%m-%d}": date_label(day) for day in _DATES}
_DAYS = {label.lower(): month_day for month_day, label in _DAY_LABELS.items()}


def parse_number(text: str) -> float:
    """4,000 is four thousand and 0,2 is a fifth. Nothing else with a comma is guessed at."""
    text = re.sub(r"[\s%]", "", text).replace("−", "-")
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
        []
        if text.lower() == "none"
        else re.split(r"(?:[,;\s]|\band\b)+", re.sub(_THROUGH, "-", text).strip(",; "))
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


def _parse_lagged_names(text: str) -> list[tuple[str, int]]:
    terms = [re.fullmatch(r"(.+?)(?:\s*:\s*([-+−]?[\d.]+))?", line.strip()) for line in text.split("\n")]
    if not all(term and "." not in (term[2] or "") for term in terms):
        raise ValueError("a name with a lag in whole years, such as fertilizer:1")
    return [(term[1], int((term[2] or "0").replace("−", "-"))) for term in terms if term]


def _parse_named_values(text: str) -> list[tuple[str, float]]:
    pairs = [line.rpartition("=") for line in text.split("\n")]
    if not all(name.strip() for name, _, _ in pairs):
        raise ValueError("a name with a value, such as fertilizer=0")
    return [(name.strip(), parse_number(value)) for name, _, value in pairs]


@dataclass(frozen=True)
class TextForm:
    """How one kind of value is typed and shown. `parse` raises ValueError, saying what it expected."""

    parse: Callable[[str], Any]
    show: Callable[[Any], str]


NUMBER = TextForm(parse_number, lambda value: f"{value:,.10g}")
PERCENT = TextForm(_parse_percent, lambda value: f"{100 * value:.4g}%")
YEARS = TextForm(parse_years, lambda years: year_entry(years) or "none")
SPAN = TextForm(_parse_span, lambda span: f"{span[0]}–{span[1]}")
WINDOW = TextForm(_parse_window, lambda days: " to ".join(_DAY_LABELS[day] for day in days))
AGES = TextForm(_parse_ages, lambda pairs: ", ".join(f"{age}: {share:g}" for age, share in pairs))
PERCENTILES = TextForm(_parse_percentiles, lambda percents: "–".join(f"{percent:g}" for percent in percents))
NAMES = TextForm(lambda text: re.split(r"[,\s]+", text), ", ".join)
# These four have one entry on each line, since a name may hold any punctuation.
LINES = TextForm(lambda text: text.split("\n"), "\n".join)
LAGGED_NAMES = TextForm(_parse_lagged_names, lambda terms: "\n".join(f"{name}:{lag}" for name, lag in terms))
NAMED_VALUES = TextForm(
    _parse_named_values, lambda pairs: "\n".join(f"{name}={value:.12g}" for name, value in pairs)
)
NAMED_WORDS = TextForm(
    lambda text: [
        (name.strip(), word.strip().lower())
        for name, _, word in (line.rpartition("=") for line in text.split("\n"))
    ],
    lambda pairs: "\n".join(f"{name}={word}" for name, word in pairs),
)
PLAIN = TextForm(str, str)
SWITCH = TextForm(lambda text: text.lower() == "true", str)
