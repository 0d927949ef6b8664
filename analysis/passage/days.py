"""Days of the season, numbered so that a date has the same number in every year."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from analysis.arrays import IntArray
from analysis.notes import date_label

DAYS_IN_YEAR = 365
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


def day_numbers(dates: pd.Series) -> IntArray:
    """0 is 1 January. 29 February shares a number with the 28th."""
    month, day = dates.dt.month.to_numpy(), dates.dt.day.to_numpy()
    return (_MONTH_STARTS[month - 1] + np.where(month == 2, np.minimum(day, 28), day) - 1).astype(np.int64)


def season_opening(days: IntArray) -> int:
    """The day on which a new season begins: 1 January, unless the counts run across it."""
    seen = np.unique(days)
    gaps = np.diff(seen)
    across_new_year = seen[0] + DAYS_IN_YEAR - seen[-1]
    if not len(gaps) or across_new_year >= min(gaps.max(), 30):
        return 0
    return int(seen[gaps.argmax()] + gaps.max() // 2 + 1)


def in_season(dates: pd.Series, opening: int) -> tuple[IntArray, IntArray]:
    """Each date's season and day. Days after New Year in a winter run are numbered from 365 on."""
    days = day_numbers(dates)
    carried = days < opening
    return dates.dt.year.to_numpy().astype(np.int64) - carried, days + DAYS_IN_YEAR * carried


def day_of(month_day: str, opening: int = 0) -> int:
    month, day = map(int, month_day.split("-"))
    number = int(_MONTH_STARTS[month - 1]) + day - 1
    return number + DAYS_IN_YEAR * (number < opening)


def as_date(day: int) -> date:
    """The day in a stand-in year without a leap day."""
    return date(2001, 1, 1) + timedelta(days=int(day))


def day_label(day: int) -> str:
    return date_label(as_date(day))
