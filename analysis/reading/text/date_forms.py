"""The ways one date, or a span of dates, is written."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from analysis.reading.text.cells import FOOTNOTE

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_EXTRAS = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(st|nd|rd|th)\b"
    r"|(,? |t)\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[ap]\.?m\.?)?( ?(z|utc|[-+]\d\d:?\d\d))?$"
    rf"|(?<=\d){FOOTNOTE}$|(?<=[a-z])( [a-h]| ?[*†‡]+)$"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d?)\2(\d\d?)")
_NUMERIC = re.compile(r"(\d\d?) ?([-/.]) ?(\d\d?)(?: ?\2 ?(\d{4}|\d\d))?(\.?)")
_NAMED = (
    re.compile(r"(?P<day>\d\d?)[-/. ]{0,2}(?P<month>[a-z]{3,9})\.?([-/, ]{0,2}(?P<year>\d{4}|\d\d))?"),
    re.compile(r"(?P<month>[a-z]{3,9})[-/., ]{0,2}(?P<day>\d\d?)([-/, ]{1,2}(?P<year>\d{4}|\d\d))?"),
    re.compile(r"(?P<year>\d{4})[-/ ](?P<month>[a-z]{3,9})[-/ ](?P<day>\d\d?)"),
)
_SERIAL = re.compile(r"([1-7]\d{4})([.,]\d+)?")
_SPAN_JOINT = re.compile(r" ?- ?| to | through ")
_SERIAL_ZERO = date(1899, 12, 30)


class Day(NamedTuple):
    """A date as written. The year may be absent, or have two digits."""

    year: int | None
    month: int
    day: int


Readings = dict[str, Day]
"""What a date can mean, under each order of its parts. The key "" means that the order is certain."""


def month_of(text: str) -> int | None:
    name = text.lower().rstrip(".")
    return next((i for i, month in enumerate(MONTHS, 1) if len(name) > 2 and month.startswith(name)), None)


def is_serial(text: str) -> bool:
    return _SERIAL.fullmatch(text) is not None


def date_readings(text: str) -> Readings:
    """The dates that a text could mean. Empty if the text is not a date."""
    if len(text) > 50:
        return {}
    if not (len(text) == 10 and text[4] == text[7] == "-"):
        text = _EXTRAS.sub("", text.lower())
    return {order: day for order, day in _candidates(text).items() if 0 < day.month < 13 and 0 < day.day < 32}


def _candidates(text: str) -> Readings:
    if (match := _YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
        return {"": Day(int(match[1]), int(match[3]), int(match[4]))}
    if match := _NUMERIC.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4]) if match[4] else None
        if match[2] == "." and year is None and not match[5] and len(match[3]) == 1:
            return {}  # A spreadsheet shortens 7.10 to 7.1.
        readings = {"mdy": Day(year, first, second), "dmy": Day(year, second, first)}
        if year is not None and year < 100 and len(match[1]) == 2 and (match[2] == "-" or first > 31):
            readings["ymd"] = Day(first, second, year)
        return readings
    if match := _SERIAL.fullmatch(text):
        day = _SERIAL_ZERO + timedelta(int(match[1]))
        return {"": Day(day.year, day.month, day.day)}
    for form in _NAMED:
        if (match := form.fullmatch(text)) and (month := month_of(match["month"])):
            return {"": Day(int(match["year"]) if match["year"] else None, month, int(match["day"]))}
    return {}


# Several steps read each date, and a rain file repeats the weir's. Callers must not change the result.
@lru_cache(maxsize=2**14)
def span_readings(text: str) -> tuple[Readings, ...]:
    """One item for a date, two for a span such as "22 Sep-19 Nov" or "1-11 Jul", and none otherwise."""
    if len(text) > 50:
        return ()
    if re.fullmatch(r"\d\d?-\d\d? [A-Za-z]{3}.*", text):
        first, rest = text.split("-", 1)
        ends = (date_readings(f"{first} {rest.split(' ', 1)[1]}"), date_readings(rest))
        return ends if all(ends) else ()
    if match := re.fullmatch(r"([A-Za-z]{3,9}\.?) (\d\d?) ?- ?(\d\d?)(,? \d{4})?", text):
        ends = (
            date_readings(f"{match[1]} {match[2]}"),
            date_readings(f"{match[1]} {match[3]}{match[4] or ''}"),
        )
        return ends if all(ends) else ()
    if single := date_readings(text):
        return (single,)
    for joint in _SPAN_JOINT.finditer(text):
        ends = (date_readings(text[: joint.start()]), date_readings(text[joint.end() :]))
        if all(ends):
            return ends
    return ()


def is_written_date(text: str) -> bool:
    """A date that could not just as well be a number."""
    return not re.fullmatch(r"\d+([.,]\d+)?", text) and bool(span_readings(text))


def day_beside(text: str) -> str | None:
    """The next day on the side that a label such as "Pre 1-Jun" or "After 8/20" names, written as
    "31 May".
    """
    match = re.fullmatch(r"(?i)(?:(pre|before|prior to)|after|post)[- ]+(.+)", text)
    days = set(date_readings(match[2]).values()) if match else set()
    if match is None or len(days) != 1:
        return None
    day = days.pop()
    beside = date(day.year or 2001, day.month, 1) + timedelta(day.day - (2 if match[1] else 0))
    return f"{beside.day} {MONTHS[beside.month - 1].title()}" + (f" {beside.year}" if day.year else "")
