"""A column of dates: the order of day and month, the century and the year."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta

from analysis.reading.block import Strip
from analysis.reading.limits import FIRST_YEAR, LAST_YEAR
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.text.cells import is_missing, years_in
from analysis.reading.text.date_forms import Day, Readings, is_serial, span_readings

_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}")
_FROM_1900_TO_1904 = timedelta(1462)
_ORDERS = {
    "mdy": "Month first: 7/8 is 8 July",
    "dmy": "Day first: 7/8 is 7 August",
    "ymd": "Year first: 83-07-08 is 8 July 1983",
}


def read_days(inquiry: Inquiry, strips: Sequence[Strip]) -> dict[str, tuple[Day, ...]]:
    """Each text of a sheet's date columns as one day, or as the two ends of a span."""
    spans: dict[str, tuple[Readings, ...]] = {}
    for strip in strips:
        for text in dict.fromkeys(strip.texts):
            if text not in spans:
                spans[text] = span_readings(text)
                if not spans[text] and not is_missing(text):
                    raise inquiry.error(f"{strip.locate(text)} is not a date. Write it like 1983-07-15.")
    for text in filter(is_serial, spans) if inquiry.sheet.dates_from_1904 else ():
        later = date(*spans[text][0][""]) + _FROM_1900_TO_1904  # type: ignore[arg-type]
        spans[text] = ({"": Day(later.year, later.month, later.day)},)
    if serial := next(filter(is_serial, spans), None):
        day = spans[serial][0][""]
        inquiry.note(
            "Dates were read as a spreadsheet's day numbers: "
            f"{serial} is {day.year}-{day.month:02}-{day.day:02}."
        )
    order = _order(inquiry, strips, spans)
    days = {text: tuple(end.get("") or end[order] for end in ends) for text, ends in spans.items()}
    if order and _half_converted(inquiry, spans):
        days |= {
            text: tuple(Day(day.year, day.day, day.month) for day in days[text])
            for text, ends in spans.items()
            if ends and "" in ends[0]
        }
    if any(day.year is not None and day.year < 100 for ends in days.values() for day in ends):
        inquiry.note("Two-digit years were read as the latest such year that is not in the future.")
        days = {text: tuple(map(_with_century, ends)) for text, ends in days.items()}
    return days


def _order(inquiry: Inquiry, strips: Sequence[Strip], spans: dict[str, tuple[Readings, ...]]) -> str:
    unsure = [(text, end) for text, ends in spans.items() for end in ends if "" not in end]
    if not unsure:
        return ""

    def locate(text: str) -> str:
        return next(strip.locate(text) for strip in strips if text in strip.texts)

    votes = Counter(order for _, end in unsure for order in end)
    possible = [order for order in _ORDERS if votes[order] == len(unsure)]
    if not possible:
        usual = votes.most_common(1)[0][0]
        odd = next(text for text, end in unsure if usual not in end)
        raise inquiry.error(
            f"{locate(odd)} has its day and month in a different order from the other dates. "
            "Correct it, or write all the dates like 1983-07-15."
        )
    doubtful = next((text for text, end in unsure if len({end[order] for order in possible}) > 1), None)
    order = inquiry.ask(
        "date_order",
        f"Does the day or the month come first in the dates? See {locate(doubtful or unsure[0][0])}.",
        {order: label for order, label in _ORDERS.items() if order in possible or doubtful is None},
        possible[0] if doubtful is None else None,
    )
    if order not in possible:
        odd = next(text for text, end in unsure if order not in end)
        raise inquiry.error(
            f"{locate(odd)} is not a date in the chosen order ({_ORDERS[order]}). Choose another order."
        )
    return order


def _half_converted(inquiry: Inquiry, spans: dict[str, tuple[Readings, ...]]) -> bool:
    """A spreadsheet set for the other order turns days 1-12 into wrong dates, and leaves the rest as text."""
    ends = [end for span in spans.values() for end in span]
    converted = [end[""] for end in ends if "" in end]
    left = [end for end in ends if "" not in end]
    if any(day.day > 12 for day in converted) or any(len(end) > 1 for end in left):
        return False
    if len({day.month for day in converted}) <= len({day.day for day in converted}):
        return False
    question = (
        "Only the dates up to the 12th were stored as dates. Has a spreadsheet swapped their day and month?"
    )
    return inquiry.ask("swapped_dates", question, {"yes": "Yes, swap them back", "no": "No"}) == "yes"


def _with_century(day: Day) -> Day:
    if day.year is None or day.year >= 100:
        return day
    return day._replace(year=in_four_digits(day.year))


def in_four_digits(year: int) -> int:
    """The latest year that ends so, and is not in the future."""
    this_year = date.today().year
    return this_year - (this_year - year) % 100


def year_from_names(inquiry: Inquiry, title: str, strip: Strip) -> int:
    """The year of dates that have none, from the title, or else the name of the sheet or file."""
    # A whole date in a title or a name says when the file was made.
    texts = (title, inquiry.answers.get("year", ""), inquiry.sheet.name, inquiry.sheet.file)
    named = [years_in(_WHOLE_DATE.sub("", text)) for text in texts]
    years = next(filter(None, named), set())
    if len(years) != 1:
        raise inquiry.error(
            f"the dates in the {strip.name} column have no year. "
            "Add a year column, or put the year in a title or in the file's name."
        )
    year = min(years)
    if not named[0]:
        inquiry.ask("year", "Which year do the dates belong to?", {str(year): str(year)}, str(year))
    inquiry.note(f"Dates with no year were put in {year}.")
    return year


def calendar_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None
