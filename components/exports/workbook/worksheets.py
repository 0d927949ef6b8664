"""Worksheets of real numbers with their formats. Text is always written as text."""

import itertools
import math
import re
from datetime import datetime
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from analysis import Table
from components.exhibits.table import SHADE
from components.exhibits.tables import Rows
from components.exhibits.theme import MUTED
from components.exhibits.wording import clean, one_line
from components.exports.column_widths import spans
from components.exports.text import height_pt

NAVY = "#12324a"
FONT_PT, PT_PER_CHARACTER, WIDEST_PT, TALLEST_ROW_PT = 11, 5.25, 380, 409
NARROWEST_PT, DEFAULT_COLUMN_PT, CAPTION_PT = 76, 48, 560
HEADER_ROW = 4
MAX_NAME = 31
FIRST_DATE = datetime(1900, 3, 1)


def number_format(spec: str) -> str:
    """Excel's form of one of Python's format specifications."""
    if spec == "d":
        return "0"
    if spec.startswith("+"):
        return "+{0};-{0};0".format(number_format(spec[1:]))
    if not (found := re.fullmatch(r"(,?)\.(\d)([f%e])", spec)):
        return "General"
    thousands, places, kind = found.groups()
    digits = ("#,##0" if thousands else "0") + ("." + "0" * int(places)).rstrip(".")
    return digits + {"f": "", "%": "%", "e": "E+00"}[kind]


def sheet_title(text: str, most: int = MAX_NAME) -> str:
    """A name that Excel allows for a sheet. Excel counts UTF-16 units, so an emoji takes two."""
    units = re.sub(r"[\[\]:*?/\\']", "", one_line(text)).encode("utf-16-le")
    return units[: 2 * most].decode("utf-16-le", errors="ignore").strip()


class Sheets:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def look(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **properties})
        return self._formats[key]

    def add(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(sheet_title(name))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P")
        return sheet

    def text(self, sheet: Any, row: int, column: int, text: str, **look: object) -> None:
        text = clean(text)
        # XlsxWriter would take this for its own rich text, and write it into the XML unescaped.
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "
        # The prefix keeps it text even after somebody edits the cell.
        guard = {"quote_prefix": True} if text.lstrip().startswith(("=", "+", "-", "@")) else {}
        if text:
            sheet.write_string(row, column, text, self.look(**look, **guard))

    def header(self, sheet: Any, row: int, labels: list[tuple[str, bool]]) -> None:
        """Labels, each with whether its column holds numbers."""
        look = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "bottom"}
        for column, (label, numeric) in enumerate(labels):
            side = {"align": "right"} if numeric else {"align": "left", "indent": 1}
            self.text(sheet, row, column, label, **look, **side)
        sheet.freeze_panes(row + 1, 1)
        sheet.repeat_rows(row)

    def add_results(self, name: str, headings: tuple[str, str, str], rows: Rows) -> str:
        """A sheet under its title, its caption and its stock. Returns the sheet's name."""
        sheet = self.add(name)
        self.text(sheet, 0, 0, headings[0], bold=True, font_size=14, font_color=NAVY)
        self.header(sheet, HEADER_ROW, [(column.label, bool(column.format)) for column in rows.columns])
        widths = [min(max(span.ideal, NARROWEST_PT), WIDEST_PT) for span in spans(rows, FONT_PT, 22)]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width / PT_PER_CHARACTER)
        # The caption wraps over the table's columns, and over empty ones beside a narrow table.
        reach = list(itertools.accumulate([*widths, *[DEFAULT_COLUMN_PT] * 12]))
        last = next(at for at, width in enumerate(reach) if at and width >= CAPTION_PT)
        for row in (1, 2):
            text = one_line(headings[row])
            sheet.merge_range(row, 0, row, last, "", self.look())
            self.text(sheet, row, 0, text, font_color=MUTED, text_wrap=True)
            sheet.set_row(row, row_height(text, reach[last]))
        labels = zip(rows.columns, widths, strict=True)
        sheet.set_row(HEADER_ROW, 3 + max(row_height(column.label, width - 8) for column, width in labels))
        for row, cells in enumerate(rows.cells, HEADER_ROW + 1):
            wrapped = [str(cell) for cell, width in zip(cells, widths, strict=True) if width == WIDEST_PT]
            if wrapped:
                sheet.set_row(row, 2 + max(row_height(text, WIDEST_PT - 22) for text in wrapped))
            for column, cell in enumerate(cells):
                if isinstance(cell.value, str):
                    side = {"align": "right"} if cell.format else {"align": "left", "indent": 1}
                    self.text(sheet, row, column, cell.value, text_wrap=True, **side)
                elif cell.value is not None:
                    shade = {"bg_color": f"#{SHADE}", "bold": True} if cell.shaded else {}
                    look = self.look(num_format=number_format(cell.format), **shade)
                    sheet.write_number(row, column, cell.value, look)
        return str(sheet.name)

    def add_input(self, table: Table) -> str:
        """The tidy table and nothing else, as the analysis read it."""
        sheet, frame = self.add(f"Input {table.kind.label}"), table.frame
        sheet.set_tab_color(MUTED)
        sheet.set_portrait()
        numeric = [not pd.api.types.is_string_dtype(frame[name].dtype) for name in frame]
        self.header(sheet, 0, list(zip(frame.columns, numeric, strict=True)))
        for column, name in enumerate(frame.columns):
            values = frame[name].dropna()
            longest = 0 if numeric[column] else max(map(len, map(str, values)), default=0)
            sheet.set_column(column, column, min(max(12, len(name) + 3, longest + 3), 60))
            look = self.look(num_format=_input_format(name, values))
            for row, value in enumerate(frame[name].tolist(), 1):
                if isinstance(value, str):
                    self.text(sheet, row, column, value, align="left", indent=1)
                elif isinstance(value, datetime) and value < FIRST_DATE:
                    # Excel's calendar does not reach back so far.
                    self.text(sheet, row, column, value.date().isoformat(), align="right")
                elif isinstance(value, datetime):
                    sheet.write_datetime(row, column, value, look)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(row, column, value, look)
        return str(sheet.name)


def row_height(text: str, width_pt: float) -> float:
    return min(1.12 * height_pt(text, width_pt, FONT_PT), TALLEST_ROW_PT)


def _input_format(name: str, values: pd.Series) -> str:
    if name == "date":
        return "yyyy-mm-dd"
    if name == "year" or not pd.api.types.is_numeric_dtype(values.dtype):
        return "0"
    places = next((places for places in range(4) if values.round(places).equals(values)), 4)
    return number_format(f",.{places}f")
