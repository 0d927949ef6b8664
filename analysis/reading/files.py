"""Read whole files where nobody is there to answer: a failure or an open question is an error."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from analysis.notes import InputError, Note
from analysis.reading.options import NO_OPTIONS, ReadOptions
from analysis.reading.reader import read_sheet
from analysis.reading.result import Question, Reading
from analysis.reading.sheet import Sheet
from analysis.reading.step1_open.loading import load_path
from analysis.reading.text.cells import listed
from analysis.reading.tidy import in_tidy_order, is_tidy
from analysis.stock import Table

_FLAGS = {"kind": "--kind ", "rain_unit": "--rain-unit ", "date_order": "--date-order "}


def read_file(path: str | Path, options: ReadOptions = NO_OPTIONS) -> list[Table]:
    return read_sheets(load_path(path), options)


def read_sheets(sheets: Sequence[Sheet], options: ReadOptions = NO_OPTIONS) -> list[Table]:
    return tables_of(sheets, read_each(sheets, options), options)


def read_each(sheets: Sequence[Sheet], options: ReadOptions) -> list[Reading]:
    """Among several sheets, a chosen kind applies only to those that do not show their own."""
    if len(sheets) == 1 or options.kind is None:
        return [read_sheet(sheet, options) for sheet in sheets]
    readings = [read_sheet(sheet, options.replace(kind=None)) for sheet in sheets]
    return [r if r.kind else read_sheet(sheet, options) for sheet, r in zip(sheets, readings, strict=True)]


def tables_of(sheets: Sequence[Sheet], readings: Sequence[Reading], options: ReadOptions) -> list[Table]:
    """The tables. A workbook's hidden sheets, and those with no table, are passed over with a note."""
    tables: list[Table] = []
    notes: list[Note] = []
    shown = {s.file for s, reading in zip(sheets, readings, strict=True) if reading.tables and not s.hidden}
    for sheet, reading in zip(sheets, readings, strict=True):
        is_spare = bool(sheet.name) and sheet.file in shown
        if is_spare and sheet.hidden:
            notes.append(Note("data", f"{sheet.place} is hidden, and was not read."))
        elif is_spare and reading.error and not any(column.role for column in reading.columns):
            has_numbers = sum(cell[:1].isdigit() for row in sheet.cells[:200] for cell in row) > 3
            notes.append(
                Note("data", f"{sheet.place} has no table that is known, and was not read.", has_numbers)
            )
        elif reading.tables:
            tables += reading.tables
        elif sheet.file in shown or reading.error is None or _is_best_guess(sheet, sheets, readings):
            raise InputError(reading.error or _how_to_answer(sheet, reading.open_questions[0]))
    asked = {question.key for reading in readings for question in reading.questions} | set(_FLAGS)
    if unasked := [key for key, _ in options.answers if key not in asked]:
        notes.append(
            Note("data", f"These answers match no question, and had no effect: {listed(unasked)}.", True)
        )
    if tables and notes:
        tables[0] = Table(tables[0].kind, tables[0].frame, tables[0].file, (*tables[0].notes, *notes))
    return join_tables(tables)


def _is_best_guess(sheet: Sheet, sheets: Sequence[Sheet], readings: Sequence[Reading]) -> bool:
    """When no sheet of a file can be read, the cover sheet's failure is not the one to report."""
    own = [(s, r) for s, r in zip(sheets, readings, strict=True) if s.file == sheet.file and not r.tables]
    return sheet is max(own, key=lambda pair: any(column.role for column in pair[1].columns))[0]


def _how_to_answer(sheet: Sheet, question: Question) -> str:
    flag = _FLAGS.get(question.key, f"--answer {question.key}=")
    ways = [
        flag
        + (f'"{value}"' if " " in value else value)
        + ("" if label.lower() == value.lower() else f" ({label})")
        for value, label in question.choices
    ]
    return f"{sheet.place}: {question.text} Answer with one of: {listed(ways, 12)}."


def join_tables(tables: Sequence[Table]) -> list[Table]:
    """Join the parts of a table that is kept on a sheet or in a file for each year.

    Their names may differ only in digits, and no date or year may occur twice: anything else could be
    another species or stock.
    """
    families: dict[tuple[str, str], list[Table]] = {}
    for table in tables:
        families.setdefault((table.kind, re.sub(r"[\d\W_]+", "", table.file.lower())), []).append(table)
    joined: list[Table] = []
    for parts in families.values():
        kind, names = parts[0].kind, listed([part.file for part in parts], 3)
        if len(parts) > 1 and len({"count" in part.frame for part in parts}) == 1:
            frame = in_tidy_order(kind, pd.concat([part.frame for part in parts], ignore_index=True))
            if is_tidy(kind, frame):
                notes = [note for part in parts for note in part.notes]
                notes.append(Note("data", f"These were joined into one {kind.label} table: {names}."))
                parts = [Table(kind, frame, names, notes)]
        joined += parts
    return joined
