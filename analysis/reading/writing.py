"""Tidy tables as CSV, and back again exactly."""

import csv
import io
import math
import re

import pandas as pd

from analysis.stock import Kind, Table

TEXT_COLUMNS = ("type", "quantity", "source", "line", "series", "name")
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d+)?")


def spreadsheet_safe(text: str) -> str:
    """Text that a spreadsheet would run as a formula, with an apostrophe in front to keep it text.

    >>> print(spreadsheet_safe("=1+1"), spreadsheet_safe("-5"))
    '=1+1 -5
    """
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def undo_spreadsheet_safe(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def table_to_csv(table: Table) -> str:
    """A tidy table as CSV text, which reads back exactly.

    >>> table_to_csv(Table(Kind.HARVEST, pd.DataFrame({"year": [2001], "harvest": [900.0]}))).split()
    ['year,harvest', '2001,900']
    """
    frame = table.frame
    # A blank in a rain table is a dry day.
    missing = "NA" if table.kind == Kind.RAINFALL else ""
    columns = [_column_text(frame[name], missing) for name in frame]
    _mark_decimals([cells for name, cells in zip(frame, columns, strict=True) if name not in TEXT_COLUMNS])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([spreadsheet_safe(str(name)) for name in frame])
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def _mark_decimals(columns: list[list[str]]) -> None:
    """Keep decimals from being read as thousands.

    If every decimal looks like 1.234, which is a thousand or so in Europe, write one as 1.2340.
    """
    decimals = [(cells, index) for cells in columns for index, text in enumerate(cells) if "." in text]
    if decimals and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cells[index]) for cells, index in decimals):
        cells, index = decimals[0]
        cells[index] += "0"


def _column_text(column: pd.Series, missing: str) -> list[str]:
    if column.name == "date":
        return list(column.dt.strftime("%Y-%m-%d"))
    if column.name in TEXT_COLUMNS:
        return [spreadsheet_safe(text) if isinstance(text, str) else "" for text in column]
    return [missing if math.isnan(value) else repr(value).removesuffix(".0") for value in map(float, column)]


def frame_from_csv(text: str) -> pd.DataFrame:
    """The inverse of `table_to_csv`, with no guesswork. Raises ValueError for anything else."""
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    columns = list(zip(*rows, strict=True)) or [()] * len(header)
    return pd.DataFrame({name: _column(name, cells) for name, cells in zip(header, columns, strict=True)})


def _column(name: str, cells: tuple[str, ...]) -> pd.Series:
    if name == "date":
        return pd.Series(pd.to_datetime(list(cells), format="%Y-%m-%d")).astype("datetime64[us]")
    if name == "year":
        return pd.Series([int(cell) for cell in cells], dtype="int64")
    if name in TEXT_COLUMNS:
        return pd.Series([undo_spreadsheet_safe(cell) for cell in cells], dtype="str")
    return pd.Series([math.nan if cell in ("", "NA") else float(cell) for cell in cells], dtype="float64")
