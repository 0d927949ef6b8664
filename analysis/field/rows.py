"""The rows of a field table, with checks whose messages name the file, the row and the column."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import pandas as pd

from analysis.field.field_result import listed, note, warning
from analysis.field.layouts import ROWS_WITH_HEADINGS
from analysis.field.method import FIRST_YEAR, LAST_YEAR, MAX_FISH, StudySheet
from analysis.field.other_columns import numbers_the_fish, unused_column_notes
from analysis.notes import InputError, Note, year_list
from analysis.reading import Field, ReadOptions, Records, Sheet, read_records
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.records import refusal_of, try_records

MAX_ROWS = 100_000
MAX_STRATA = 200
YEAR_FIELD = Field("year", ("return year", "season", "sample year"), required=False)
_HARMLESS = ("empty", "total", "headings again")
_NAME_COLUMNS = ("stratum", "stream", "source", "sample", "fishery", "week")
_TOTAL = re.compile(r"(.+ )?(sub-?)?totals?:?|sum", re.IGNORECASE)
_EVERYTHING = re.compile(r"all( fish| strata| streams)?|both|combined|pooled", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """One row's filled cells. `place` is how a message names the row."""

    place: str
    cells: dict[str, Any]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def text(self, column: str, default: str | None = None) -> str:
        if column not in self.cells and default is None:
            raise self.error(f"the {column} column is blank. Fill it in, or delete the row.")
        return str(self.cells.get(column, default)).strip()

    def date(self) -> date:
        self.text("date")
        return self.cells["date"].date()

    def amount(self, column: str, default: float | None = None, most: float = MAX_FISH) -> float:
        value = self.cells.get(column, default)
        if value is None:
            raise self.error(f"the {column} column is blank. Enter a number, with 0 for none.")
        if not 0 <= value <= most:
            raise self.error(
                f"{value:,.10g} in the {column} column is not between 0 and {most:,.0f}. Correct it."
            )
        return float(value)

    def count(self, column: str, default: int | None = None) -> int:
        value = self.amount(column, default)
        if not value.is_integer():
            raise self.error(f"{value:,.10g} in the {column} column is not a whole number. Enter a count.")
        return int(value)

    def year(self, column: str = "year") -> int:
        value = self.count(column)
        if not FIRST_YEAR <= value <= LAST_YEAR:
            raise self.error(f"{value} in the {column} column is not a year. Write it in four digits.")
        return value

    def __contains__(self, column: str) -> bool:
        return column in self.cells


@dataclass(frozen=True)
class Rows:
    place: str
    columns: tuple[str, ...]
    other_columns: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[Note, ...]
    year: int | None = None

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def filled(self, column: str) -> bool:
        return any(column in row for row in self.rows)

    def grouped(self, column: str, default: str, most: int = MAX_STRATA) -> dict[str, list[Row]]:
        """Rows by their name in a column, whatever its case. An empty column makes one group, `default`."""
        fallback = None if self.filled(column) else default
        spellings: dict[str, str] = {}
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            name = row.text(column, fallback)
            groups.setdefault(spellings.setdefault(name.casefold(), name), []).append(row)
        if len(groups) > most:
            raise InputError(
                f"{self.place}: the {column} column has {len(groups):,} different names, and the limit is "
                f"{most}. Join some, or split the table."
            )
        return groups

    def of_year(self, wanted: int | None) -> "Rows":
        """The rows of one year, by the year column or else the dates. Years are never pooled by accident."""
        if self.filled("year"):
            years = [row.year() for row in self.rows]
        elif any(isinstance(row.cells.get("date"), date) for row in self.rows):
            years = [row.date().year for row in self.rows]
        else:
            return replace(self, year=wanted)
        if wanted is None and len(set(years)) > 1:
            raise InputError(
                f"{self.place} covers {year_list(years)}. Choose one with the year option. "
                "If one season runs over New Year, add a year column that gives all its rows the same year."
            )
        if wanted is not None and wanted not in years:
            raise InputError(
                f"{self.place} covers {year_list(years)}, not {wanted}. Change or clear the year option."
            )
        chosen = wanted or years[0]
        rows = tuple(row for row, year in zip(self.rows, years, strict=True) if year == chosen)
        picked = [note(f"Only the rows of {chosen} are used.")] if len(rows) < len(self.rows) else []
        return replace(self, rows=rows, year=chosen, notes=(*self.notes, *picked))


def read_rows(
    sheet: Sheet, fields: Sequence[Field], other_columns: Literal["ignore", "number"] = "ignore"
) -> Rows:
    records = _records(sheet, fields, other_columns)
    is_numbered = numbers_the_fish(records)
    frame = records.frame.assign(fish=1.0) if is_numbered else records.frame
    if len(frame) > MAX_ROWS:
        raise InputError(f"{sheet.place} has over {MAX_ROWS:,} rows. Keep one season's rows.")
    rows = [
        Row(f"{sheet.place}, row {number}", {str(k): v for k, v in cells.items() if pd.notna(v) and v != ""})
        for number, cells in zip(frame.index, frame.to_dict("records"), strict=True)
    ]
    if not any(row.cells for row in rows):
        raise InputError(f"{sheet.place} has headings but no data. Fill in the rows under them.")
    rows, totals = _without_totals([row for row in rows if row.cells])
    known = {field.name for field in fields}
    others = tuple(column for column in frame.columns if column not in known)
    left_out = {
        "Left out as totals": [row.place for row in totals],
        "Rows not read": [f"{s.row} ({s.reason})" for s in records.skipped if s.reason not in _HARMLESS],
    }
    notes = [note(f"{what}: {listed(which)}.") for what, which in left_out.items() if which]
    notes += [] if others else unused_column_notes(sheet, records, fields)
    if is_numbered:
        text = "The fish column seems to hold each fish's own number, so each row counts as one fish."
        notes.append(warning(f"{text} If they are numbers of fish, head the column “count”."))
    if 0 < len(wholes := [row for row in rows if _named(row, _EVERYTHING)]) < len(rows):
        text = "its name suggests that it includes another row's fish, yet the two are added."
        notes.append(warning(f"{wholes[0].place}: {text} If it does include them, delete one row."))
    return Rows(sheet.place, tuple(frame.columns), others, tuple(rows), (*records.notes, *notes))


def _records(sheet: Sheet, fields: Sequence[Field], other_columns: Literal["ignore", "number"]) -> Records:
    records, reading = try_records(sheet, fields, other_columns, _corrections(sheet, fields))
    if isinstance(sheet, StudySheet):
        sheet.readings.append(reading)
    if records is None:
        raise refusal_of(sheet, reading)
    return records


def _corrections(sheet: Sheet, fields: Sequence[Field]) -> ReadOptions:
    """The user's corrections. The fields are noted, as the roles that a column can be given."""
    if not isinstance(sheet, StudySheet):
        return NO_OPTIONS
    sheet.fields.extend(field.name for field in fields if field.name not in sheet.fields)
    return sheet.options


def heading_matches(sheet: Sheet, pattern: re.Pattern[str]) -> list[str]:
    """The pattern's first group in each cell that may be a heading, for columns whose names vary."""
    cells = {cell.strip() for row in sheet.cells[:ROWS_WITH_HEADINGS] for cell in row if len(cell) < 40}
    return sorted({match[1] for cell in cells if (match := pattern.fullmatch(cell))})


def _named(row: Row, pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(row.text(column, "")) for column in _NAME_COLUMNS)


def _without_totals(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows to use, and those whose name says that they would count the others' fish again."""
    parts = [row for row in rows if not _named(row, _TOTAL)] or rows
    narrower = [row for row in parts if not _named(row, _EVERYTHING)]
    kept = narrower if len(narrower) > 1 else parts
    places = {row.place for row in kept}
    return kept, [row for row in rows if row.place not in places]


def has_columns(sheet: Sheet, *fields: Field) -> bool:
    """Whether the headings include all of these, whatever is under them."""
    try:
        read_records(
            sheet,
            [replace(field, type="text", required=True) for field in fields],
            options=_corrections(sheet, fields),
        )
    except InputError:
        return False
    return True


def one_value(rows: Sequence[Row], column: str, owner: str) -> float | None:
    """A number that belongs to several rows, and may be written on one of them or on all."""
    values = list(dict.fromkeys(row.amount(column) for row in rows if column in row))
    if len(values) > 1:
        differing = next(row for row in rows if row.cells.get(column) == values[1])
        raise differing.error(
            f"{owner} has more than one {column} value ({listed(f'{v:,.10g}' for v in values)}). "
            "Make them agree."
        )
    return values[0] if values else None


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place before an estimator's refusal, which knows only numbers."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
