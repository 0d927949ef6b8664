"""Age classes, as tidy tables name them: total (`age_5`) or European (`1.3`)."""

import re

import pandas as pd

_TOTAL = re.compile(r"age_(\d{1,2})")
_EUROPEAN = re.compile(r"(\d)\.(\d)")


def total_age(column: str) -> int | None:
    """Years from brood to return for a tidy age column, or None for any other column.

    A European age counts winters in fresh water and at sea, and leaves out the one in the gravel.
    """
    if match := _TOTAL.fullmatch(column):
        return int(match[1])
    if match := _EUROPEAN.fullmatch(column):
        return int(match[1]) + int(match[2]) + 1
    return None


def european_age(total: int, year_to_sea: int) -> str:
    """The European age from Gilbert-Rich notation, which gives the total age and the year of life of going to
    sea.
    """
    return f"{year_to_sea - 1}.{total - year_to_sea}"


def ocean_age(column: str) -> int | None:
    """Winters at sea, which only a European age shows."""
    return int(match[2]) if (match := _EUROPEAN.fullmatch(column)) else None


def age_columns(frame: pd.DataFrame) -> list[str]:
    """Youngest first, so that a table is the same whatever order the file had."""
    return sorted(filter(total_age, frame.columns), key=lambda name: (total_age(name), name))
