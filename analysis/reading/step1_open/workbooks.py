"""Workbooks as sheets of text: .xlsx, .xlsm, .xlsb, .xls and .ods."""

import json
import re
import sys
from pathlib import Path
from typing import Any

from analysis.notes import InputError
from analysis.reading import limits
from analysis.reading.processes import output_within
from analysis.reading.sheet import Sheet, column_index
from analysis.reading.step1_open.archives import ZIP_MARK, open_archive, read_member
from analysis.reading.step1_open.formulas import NO_RESULT, Marks, cells_without_results

XLS_MARK = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")
_CELL_WITH_CONTENT = re.compile(rb'<(?:\w+:)?c\s[^<>]{0,200}?\br="([A-Z]{1,3})(\d{1,10})"[^<>]{0,200}(?<!/)>')
# The Date1904 record with its flag set, and the start of the CalcPrecision record that follows it.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
_MARKS_1904 = {"workbook.xml": rb'date1904="(1|true)"', "content.xml": rb'null-date[^<>]{0,80}"1904-'}
_NO_RESULTS = "Some formulas have an error or no saved result, and were read as missing."


def workbook_sheets(file: str, data: bytes) -> list[Sheet]:
    marks = _check_archive(file, data) if data.startswith(ZIP_MARK) else {}
    found, from_1904 = _read(file, data), _counts_days_from_1904(file, data)
    if len(found) > limits.MAX_SHEETS:
        raise InputError(f"{file} has more than the limit of {limits.MAX_SHEETS} sheets. Remove some.")
    sheets = []
    for sheet in found:
        limits.check_grid_size(f"{file}, sheet {sheet['name']}", *sheet.pop("size"))
        if sheet["cells"] is None:
            raise InputError(
                f"{file} has more than the limit of {limits.MAX_CELLS:,} cells or "
                f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB of text. Remove some sheets."
            )
        if any(map(any, sheet["cells"])):
            remarks = _mark(sheet["cells"], marks.get(sheet["name"], {}))
            sheets.append(Sheet(file=file, remarks=remarks, dates_from_1904=from_1904, **sheet))
    if not sheets:
        raise InputError(f"{file} is empty. Choose a file with a heading row and some rows of numbers.")
    return sheets


def _check_archive(file: str, data: bytes) -> dict[str, Marks]:
    """Calamine allots memory for a sheet's whole rectangle, so one far-off cell must be found first."""
    with open_archive(file, data) as archive:
        names = archive.namelist()
        if {"content.xml", "xl/workbook.bin"} & set(names):
            return {}  # An .ods or .xlsb workbook is held to the limits by the process that opens it.
        if not any(name.lower().endswith("workbook.xml") for name in names):
            raise InputError(
                f"{file} is a zip archive, and not a workbook. "
                "Unzip it and choose the files inside, or save the workbook as .xlsx."
            )
        for name in (name for name in names if "worksheets/" in name):
            rows, columns = 0, set()
            for cell in _CELL_WITH_CONTENT.finditer(read_member(archive, name)):
                rows = max(rows, int(cell[2]))
                columns.add(cell[1].decode())
                if rows > limits.MAX_SHEET_ROWS:
                    break
            limits.check_grid_size(file, rows, max(map(column_index, columns), default=-1) + 1)
        return cells_without_results(archive)


def _counts_days_from_1904(file: str, data: bytes) -> bool:
    """Calamine allows for this in cells that are formatted as dates, but not in plain day numbers."""
    if not data.startswith(ZIP_MARK):
        return _XLS_1904 in data
    with open_archive(file, data) as archive:
        parts = (
            (name, mark)
            for name in archive.namelist()
            for end, mark in _MARKS_1904.items()
            if name.lower().endswith(end)
        )
        return any(re.search(mark, read_member(archive, name), re.DOTALL) for name, mark in parts)


def _mark(cells: list[list[str]], marks: Marks) -> tuple[str, ...]:
    for (row, column), text in marks.items():
        if row < len(cells) and column < len(cells[row]):
            cells[row][column] = text
    return (_NO_RESULTS,) if NO_RESULT in marks.values() else ()


def _read(file: str, data: bytes) -> list[dict[str, Any]]:
    bounds = {
        "cells": limits.MAX_CELLS,
        "letters": limits.MAX_UNPACKED_BYTES,
        "cell_length": limits.MAX_CELL_LENGTH,
        "memory": limits.MAX_WORKBOOK_MEMORY,
    }
    # -P keeps this folder off the import path, where its modules could hide a library's.
    command = [sys.executable, "-P", str(_SCRIPT), json.dumps(bounds)]
    output = output_within(command, data, limits.MAX_WORKBOOK_SECONDS, limits.MAX_WORKBOOK_MEMORY)
    if output is None:
        raise InputError(
            f"{file} is damaged, locked with a password, far too large or not a workbook. "
            "Open it in Excel, and save a copy as .xlsx with no password."
        )
    return json.loads(output)
