"""A script: a workbook on stdin, its cells as JSON on stdout.

Calamine can abort on a damaged file, which Python cannot catch, so it runs in a process of its own.
This file imports nothing from the project, which keeps that process quick to start.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import date, datetime, time

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    return value.isoformat() if isinstance(value, date) else str(value)


def worksheets(data: bytes, limits: dict[str, int]) -> list[dict[str, object]]:
    """Each worksheet's size, and its cells for as long as the workbook is within the limits."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: list[dict[str, object]] = []
    cells_left, letters_left = limits["cells"], limits["letters"]
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        grid = book.get_sheet_by_name(about.name)
        if grid.end is None:
            continue
        height, width = grid.end[0] + 1, grid.end[1] + 1
        cells_left -= height * width
        rows = grid.to_python(skip_empty_area=False) if cells_left >= 0 else []
        cells = [[cell_text(value)[: limits["cell_length"]] for value in row] for row in rows]
        letters_left -= sum(len(text) for row in cells for text in row)
        fits = cells_left >= 0 and letters_left >= 0
        hidden = about.visible != SheetVisibleEnum.Visible
        merged = [
            (top, left, bottom, right)
            for (top, left), (bottom, right) in grid.merged_cell_ranges or ()
            if top < len(cells) and left < width and cells[top][left][:1].isdigit()
        ]
        sheet = {"name": about.name, "hidden": hidden, "size": (height, width), "merged": merged}
        sheets.append({**sheet, "cells": cells if fits else None})
        if not fits:
            break
    return sheets


def main() -> None:
    limits = json.loads(sys.argv[1])
    # Windows has no such module, and macOS ignores the limit, so the parent watches the memory too.
    with suppress(ImportError, ValueError, OSError):
        if sys.platform != "win32":
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (limits["memory"], limits["memory"]))
    sys.stdout.write(json.dumps(worksheets(sys.stdin.buffer.read(), limits)))


if __name__ == "__main__":
    main()
