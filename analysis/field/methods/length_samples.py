"""Read the fish marked, examined and recaptured at each length."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.field.field_result import listed, warning
from analysis.field.methods import closed
from analysis.field.rows import YEAR_FIELD, Rows, heading_matches, read_rows
from analysis.notes import InputError
from analysis.reading import Field, Sheet

MAX_TRIPS = 9
MAX_MEASURED = 1_000_000
MAX_LENGTH_MM = 2000
LENGTH = Field("length_mm", ("length", "mef", "metf", "mef length", "fork length"))
_TRIP_HEADING = re.compile(r"[a-z][a-z _]+?[ _#]*([1-9]\d?)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class LengthSamples:
    """Fish at each of the ascending lengths. `examined` and `recaptured` have a row for each trip."""

    length_mm: FloatArray
    marked: FloatArray
    trips: tuple[str, ...]
    examined: FloatArray
    recaptured: FloatArray


# Kept, so that sliding the threshold does not read the table again.
@lru_cache(maxsize=4)
def read_lengths(sheet: Sheet, year: int | None) -> tuple[Rows, LengthSamples]:
    possible = ["", *(f"_{trip}" for trip in heading_matches(sheet, _TRIP_HEADING)[: 2 * MAX_TRIPS])]
    trip_fields = [
        Field(base.name + end, tuple(name + end for name in base.aliases if len(name) > 2), required=False)
        for base in (closed.EXAMINED, closed.RECAPTURED)
        for end in possible
    ]
    rows = read_rows(sheet, (LENGTH, closed.MARKED, YEAR_FIELD, *trip_fields)).of_year(year)
    ends = [end for end in possible if rows.filled(f"examined{end}") or rows.filled(f"recaptured{end}")]
    if not 1 <= len(ends) <= (1 if "" in ends else MAX_TRIPS):
        raise InputError(
            f"{rows.place} needs either the columns examined and recaptured, or a numbered pair for each of "
            f"up to {MAX_TRIPS} recovery trips (examined_1, recaptured_1), but not both. See the template."
        )
    pairs = [(f"examined{end}", f"recaptured{end}") for end in ends]
    columns = ["marked", *(column for pair in pairs for column in pair)]
    if absent := [column for column in columns if column not in rows.columns]:
        raise InputError(f"{rows.place} has no {absent[0]} column. Add it, with 0 where there were no fish.")
    lengths, position = np.unique(
        [row.amount("length_mm", most=MAX_LENGTH_MM) for row in rows], return_inverse=True
    )
    for row in rows:
        for examined, recaptured in pairs:
            if row.count(recaptured, 0) > row.count(examined, 0):
                raise row.error(
                    f"{recaptured} is more than {examined}. The fish examined must include those with a mark."
                )
    fish = np.array([np.bincount(position, [row.count(c, 0) for row in rows]) for c in columns], dtype=float)
    if fish.sum() > MAX_MEASURED:
        raise InputError(f"{rows.place} has over {MAX_MEASURED:,} fish. Enter only the fish measured.")
    if blank := [column for column in columns if not rows.filled(column)]:
        text = (
            f"Nothing is entered under {listed(blank)}, which is taken as no fish. Enter a 0 if that is so."
        )
        rows = replace(rows, notes=(*rows.notes, warning(text)))
    trips = tuple(f"Trip {end[1:] or 1}" for end in ends)
    return rows, LengthSamples(lengths, fish[0], trips, fish[1::2], fish[2::2])
