"""A table is defined once, with real numbers and their formats, for the page and every export."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from analysis.column import UNKNOWN, Column
from analysis.reading import spreadsheet_safe
from components.exhibits.captioned import OfReview, OptionalWords
from components.exhibits.view import View

# Python's format specifications.
TEXT, YEAR, FISH, PERCENT, TENTH_PERCENT, TWO, THREE, SMALL = (
    "",
    "d",
    ",.0f",
    ".0%",
    ".1%",
    ".2f",
    ".3f",
    ".3e",
)
SHADE = "FBD9C2"


@dataclass(frozen=True)
class Number:
    """A cell whose format differs from its column's."""

    value: float | None
    format: str
    shaded: bool = False


@dataclass(frozen=True, slots=True)
class Cell:
    value: str | float | None
    """Unrounded. None is unknown."""
    format: str
    shaded: bool = False
    """It stands out, as does an escapement below its goal."""

    def __str__(self) -> str:
        if self.value is None:
            return UNKNOWN
        return (
            self.value if isinstance(self.value, str) else format(self.value, self.format).replace("-", "−")
        )


class Rows:
    def __init__(self, columns: Sequence[Column], rows: Iterable[Sequence[object]]) -> None:
        self.columns = tuple(columns)
        self.faint: set[int] = set()
        """Rows that rest on too little, which the page greys."""
        self.cells = [
            [_cell(value, column) for value, column in zip(row, columns, strict=True)] for row in rows
        ]

    @classmethod
    def of_columns(cls, columns: Sequence[tuple[Column, Iterable[Any]]]) -> "Rows":
        return cls([column for column, _ in columns], zip(*(values for _, values in columns), strict=True))

    def to_csv(self) -> str:
        """Unrounded numbers. Text that looks like a formula stays text."""
        text = io.StringIO()
        labels = [column.label for column in self.columns]
        rows: Iterable[Sequence[object]] = (labels, *([cell.value for cell in cells] for cells in self.cells))
        for row in rows:
            csv.writer(text).writerow(
                spreadsheet_safe(value) if isinstance(value, str) else value for value in row
            )
        return text.getvalue()


def _cell(value: object, column: Column) -> Cell:
    style, shaded = column.format, False
    if isinstance(value, Number):
        style, shaded, value = value.format, value.shaded, value.value
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str) or (isinstance(value, (int, float)) and math.isfinite(value)):
        return Cell(value, style, shaded)
    return Cell(None, style)


@dataclass(frozen=True)
class TableSpec(OfReview):
    build: Callable[[View], Rows]
    build_for_export: Callable[[View], Rows] | None = None
    """Where an export, which has no baseline, needs other rows."""
    in_appendix: bool = False
    """It is long or wide, so a report holds it back until the end."""


TABLES: dict[str, TableSpec] = {}


def table(
    name: str,
    title: str,
    caption: str,
    applies: Callable[[View], object],
    build_for_export: Callable[[View], Rows] | None = None,
    in_appendix: bool = False,
    **words: Unpack[OptionalWords],
) -> Callable[[Callable[[View], Rows]], TableSpec]:
    """Declare the table whose rows the decorated function builds."""

    def register(build: Callable[[View], Rows]) -> TableSpec:
        TABLES[name] = TableSpec(name, title, caption, applies, build, build_for_export, in_appendix, **words)
        return TABLES[name]

    return register
