"""The options that say how to read files, which every command that reads a stock's tables shares."""

import argparse
import re

from analysis.notes import InputError
from analysis.reading import ReadOptions
from analysis.reading.sheet import column_index
from analysis.stock import Kind


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files")
    group.add_argument("--kind", choices=[kind.value for kind in Kind], help="what a single table holds")
    group.add_argument(
        "--sheet", action="append", default=[], metavar="NAME", help="read only this sheet; may be repeated"
    )
    group.add_argument(
        "--cells", default="", metavar="A4:F20", help="read only this block, with its headings"
    )
    group.add_argument(
        "--role",
        action="append",
        default=[],
        metavar="COLUMN=ROLE",
        help="say what a column holds, by its letter: C=harvest, D=ignore",
    )
    group.add_argument(
        "--for",
        dest="meant_file",
        default="",
        metavar="FILE",
        help="the file that --kind, --cells and --role are for",
    )
    group.add_argument(
        "--rain-unit",
        choices=["cm", "mm", "in", "tenths", "hundredths"],
        help="tenths of a mm, or hundredths of an inch",
    )
    group.add_argument("--date-order", choices=["mdy", "dmy", "ymd"], help="mdy if 7/8/1983 is 8 July")
    group.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="answer any question about a file, as its message shows: species=Sockeye",
    )


def reading_options(args: argparse.Namespace) -> ReadOptions:
    answers = dict(named_value("--answer", text, "species=Sockeye") for text in args.answer)
    answers |= {key: getattr(args, key) for key in ("rain_unit", "date_order") if getattr(args, key)}
    roles = {}
    for letter, role in (named_value("--role", text, "C=harvest") for text in args.role):
        if not re.fullmatch(r"[A-Za-z]{1,2}", letter):
            raise InputError(f'There is no column "{letter}". Give its letter, as in --role C=harvest.')
        roles[column_index(letter.upper())] = role
    chosen = {"kind": args.kind, "cells": args.cells, "sheets": args.sheet, "file": args.meant_file}
    return ReadOptions.parse(chosen | {"roles": roles, "answers": answers})


def named_value(flag: str, text: str, example: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (equals and key.strip() and value.strip()):
        raise InputError(f'{flag} "{text}" needs a name and a value, as in {flag} {example}.')
    return key.strip(), value.strip()
