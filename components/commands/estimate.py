"""`estimate METHOD FILE`: work up a field study and print the result."""

import argparse
import json
import textwrap
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Literal, get_args, get_origin

from analysis.field import METHODS, Estimate, Method, ResultTable
from analysis.field.field_result import TEXT
from analysis.notes import InputError
from analysis.reading import Sheet, load_path

TEXT_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    methods = parser.add_subparsers(dest="method", metavar="METHOD", required=True)
    for method in METHODS.values():
        command = methods.add_parser(
            method.name,
            help=_escaped(method.description),
            description=f"{method.description} {method.layout}",
            epilog=f"Template: {method.template}",
        )
        command.add_argument("file", metavar="FILE", type=Path, help="a CSV file or a workbook")
        command.add_argument("--sheet", help="which worksheet to read, if there are several")
        command.add_argument("--cells", metavar="A4:F20", help="read only this block, with its headings")
        command.add_argument("--json", action="store_true", help="print JSON, with unrounded numbers")
        for name, field in method.options.model_fields.items():
            default = "" if field.default in (None, "") else f" Default: {field.default}."
            command.add_argument(
                f"--{name.replace('_', '-')}",
                choices=get_args(field.annotation) if get_origin(field.annotation) is Literal else None,
                help=_escaped(f"{field.description}{default}"),
            )


def run(args: argparse.Namespace) -> int:
    method = METHODS[args.method]
    given = {
        name: value for name in method.options.model_fields if (value := getattr(args, name)) is not None
    }
    sheet = _choose_sheet(args.file, args.sheet)
    estimate = method.run(sheet.only(args.cells) if args.cells else sheet, method.options.parse(given))
    print(
        json.dumps(as_json(method, estimate), indent=2, allow_nan=False) if args.json else as_text(estimate)
    )
    return 0


def as_json(method: Method, estimate: Estimate) -> dict[str, object]:
    return {
        "method": method.name,
        "label": estimate.label,
        "unit": estimate.unit,
        "year": estimate.year,
        **asdict(estimate.value),
        "cv": estimate.cv,
        "strata": [asdict(stratum) for stratum in estimate.strata],
        "tables": [
            {"title": table.title, "columns": [column.label for column in table.columns], "rows": table.rows}
            for table in estimate.tables
        ],
        "verdicts": estimate.verdicts,
        "notes": [note.text for note in estimate.notes],
        "warnings": [note.text for note in estimate.notes if note.warning],
        "offers": [asdict(offer) for offer in estimate.offers],
    }


def as_text(estimate: Estimate) -> str:
    remarks = [f"{'Warning' if note.warning else 'Note'}: {note.text}" for note in estimate.notes]
    blocks = [
        estimate.headline,
        _wrapped(estimate.verdicts),
        *map(_table_text, (estimate.strata_table, *estimate.tables)),
        _wrapped(remarks),
    ]
    return "\n\n".join(filter(None, blocks))


def _choose_sheet(path: Path, name: str | None) -> Sheet:
    sheets = [sheet for sheet in load_path(path) if any(map(any, sheet.cells))]
    if not sheets:
        raise InputError(f"{path.name} is empty. Choose a file with a table in it.")
    names = [sheet.name or sheet.file for sheet in sheets]
    if name is None:
        chosen = [sheet for sheet in sheets if not sheet.hidden]
    else:
        chosen = [
            sheet for sheet, own in zip(sheets, names, strict=True) if own.casefold() == name.casefold()
        ]
    if len(chosen) != 1:
        raise InputError(f"{path.name} holds {', '.join(names)}. Name one of them with --sheet.")
    return chosen[0]


def _table_text(table: ResultTable) -> str:
    columns = []
    for index, column in enumerate(table.columns):
        if any(row[index] is not None for row in table.rows):
            cells = [column.label, *(column.show(row[index]) for row in table.rows)]
            width = max(map(len, cells))
            columns.append(
                [cell.ljust(width) if column.format == TEXT else cell.rjust(width) for cell in cells]
            )
    return "\n".join([table.title, *(f"  {'  '.join(line)}".rstrip() for line in zip(*columns, strict=True))])


def _wrapped(sentences: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(sentence, TEXT_WIDTH, subsequent_indent="  ") for sentence in sentences)


def _escaped(help_text: str) -> str:
    """argparse reads % in a help text as a format."""
    return help_text.replace("%", "%%")
