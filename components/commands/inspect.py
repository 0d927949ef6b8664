"""`inspect FILE`: the tidy table as CSV on stdout; its kind and notes on stderr."""

import argparse
import sys
from itertools import groupby
from pathlib import Path

from analysis.notes import printable
from analysis.reading import Reading, load_sheets, table_to_csv
from analysis.reading.files import chosen_sheets, read_each, rival_sheets, tables_of, which_sheet
from analysis.reading.step1_open.loading import read_bytes
from analysis.reading.table_summary import sentence
from analysis.saved_review import is_saved_review, open_review
from analysis.stock import Table
from components.commands.reading_options import add_reading_arguments, reading_options

_ROWS_LISTED = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV or TSV file, workbook or saved review")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    data = read_bytes(args.file)
    if is_saved_review(data):
        tables = list(open_review(args.file.name, data).stock.tables)
    else:
        tables = _read(args, data)
    for table in tables:
        rows = len(table.frame)
        _tell(f"{table.file}: {table.kind.label}, {rows:,} {'row' if rows == 1 else 'rows'}")
        _tell(sentence(table))
        for note in table.notes:
            _tell(f"{'Warning' if note.warning else 'Note'}: {note.text}")
    sys.stdout.write("\n".join(map(table_to_csv, tables)))
    return 0


def _read(args: argparse.Namespace, data: bytes) -> list[Table]:
    options = reading_options(args)
    sheets = chosen_sheets(load_sheets(args.file.name, data), options)
    readings = read_each(sheets, options)
    tables = tables_of(sheets, readings, options)
    for sheet, reading in zip(sheets, readings, strict=True):
        if reading.tables:
            _describe(sheet.place, reading)
    if rivals := rival_sheets(sheets, tables):
        _tell(which_sheet(rivals))
    return tables


def _describe(place: str, reading: Reading) -> None:
    _tell(f"{place}: {reading.layout}, in cells {reading.cells}")
    for role, group in groupby(reading.columns, lambda column: column.role):
        _tell(f"  {role or 'not used'}: {', '.join(column.heading or '(no heading)' for column in group)}")
    for reason, group_of_rows in groupby(sorted(reading.skipped, key=lambda s: s.reason), lambda s: s.reason):
        rows = [str(skipped.row) for skipped in group_of_rows]
        more = f" and {len(rows) - _ROWS_LISTED:,} more" if len(rows) > _ROWS_LISTED else ""
        _tell(f"  skipped ({reason}): row {', '.join(rows[:_ROWS_LISTED])}{more}")
    for question in reading.questions:
        _tell(f"  {question.text} Taken as --answer {question.key}={question.answer}")


def _tell(text: str) -> None:
    print(printable(text), file=sys.stderr)
