"""`inspect FILE`: the tidy table as CSV on stdout; its kind and notes on stderr."""

import argparse
import sys
from itertools import groupby
from pathlib import Path

from analysis.notes import InputError, printable
from analysis.reading import Reading, ReadOptions, load_sheets, table_to_csv
from analysis.reading.files import read_each, tables_of
from analysis.reading.sheet import column_letter
from analysis.reading.step1_open.loading import read_bytes
from analysis.saved_review import is_saved_review, open_review
from analysis.stock import Kind, Table

_ROWS_LISTED = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV or TSV file, workbook or saved review")
    parser.add_argument("--sheet", help="read only this sheet of a workbook")
    parser.add_argument(
        "--role",
        action="append",
        default=[],
        metavar="COLUMN=ROLE",
        help="say what a column holds, by its letter: C=harvest, D=ignore",
    )
    add_reading_arguments(parser)


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files")
    group.add_argument("--kind", choices=[kind.value for kind in Kind], help="what a single table holds")
    group.add_argument("--rain-unit", choices=["cm", "mm", "in"], help="the unit of rainfall")
    group.add_argument("--date-order", choices=["mdy", "dmy", "ymd"], help="mdy if 7/8/1983 is 8 July")
    group.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="answer any question about a file, as its message shows: species=Sockeye",
    )


def reading_options(args: argparse.Namespace) -> ReadOptions:
    answers = dict(_pair("--answer", text, "species=Sockeye") for text in args.answer)
    answers |= {key: getattr(args, key) for key in ("rain_unit", "date_order") if getattr(args, key)}
    return ReadOptions.parse({"kind": args.kind, "answers": answers})


def run(args: argparse.Namespace) -> int:
    data = read_bytes(args.file)
    if is_saved_review(data):
        tables = list(open_review(args.file.name, data).stock.tables)
    else:
        tables = _read(args, data)
    for table in tables:
        rows = len(table.frame)
        _tell(f"{table.file}: {table.kind.label}, {rows:,} {'row' if rows == 1 else 'rows'}")
        for note in table.notes:
            _tell(f"{'Warning' if note.warning else 'Note'}: {note.text}")
    sys.stdout.write("\n".join(map(table_to_csv, tables)))
    return 0


def _read(args: argparse.Namespace, data: bytes) -> list[Table]:
    sheets = load_sheets(args.file.name, data)
    if args.sheet is not None:
        names = ", ".join(sheet.name for sheet in sheets if sheet.name) or "none, as it is not a workbook"
        sheets = [sheet for sheet in sheets if sheet.name.casefold() == args.sheet.casefold()]
        if not sheets:
            raise InputError(f'{args.file.name} has no sheet named "{args.sheet}". Its sheets: {names}.')
    options = reading_options(args)
    letters = {column_letter(index): index for index in range(max(sheet.width for sheet in sheets))}
    for text in args.role:
        letter, role = _pair("--role", text, "C=harvest")
        if letter.upper() not in letters:
            raise InputError(f'{args.file.name} has no column "{letter}". Give its letter, as in C=harvest.')
        options = options.with_role(letters[letter.upper()], role)
    readings = read_each(sheets, options)
    tables = tables_of(sheets, readings, options)
    for sheet, reading in zip(sheets, readings, strict=True):
        if reading.tables:
            _describe(sheet.place, reading)
    return tables


def _describe(place: str, reading: Reading) -> None:
    _tell(f"{place}: {reading.layout}, with headings in row {reading.header_row}")
    for role, group in groupby(reading.columns, lambda column: column.role):
        _tell(f"  {role or 'not used'}: {', '.join(column.heading or '(no heading)' for column in group)}")
    for reason, group_of_rows in groupby(sorted(reading.skipped, key=lambda s: s.reason), lambda s: s.reason):
        rows = [str(skipped.row) for skipped in group_of_rows]
        more = f" and {len(rows) - _ROWS_LISTED:,} more" if len(rows) > _ROWS_LISTED else ""
        _tell(f"  skipped ({reason}): row {', '.join(rows[:_ROWS_LISTED])}{more}")
    for question in reading.questions:
        _tell(f"  {question.text} Taken as --answer {question.key}={question.answer}")


def _pair(flag: str, text: str, example: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (equals and key.strip() and value.strip()):
        raise InputError(f'{flag} "{text}" needs a name and a value, as in {flag} {example}.')
    return key.strip(), value.strip()


def _tell(text: str) -> None:
    print(printable(text), file=sys.stderr)
