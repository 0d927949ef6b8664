"""What every field method returns, in a shape that one page and one command can show."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from analysis.column import Column
from analysis.field.estimators.uncertainty import Value
from analysis.notes import Note
from analysis.reading.text import cells

Unit = Literal["fish", "proportion"]
Quantity = Literal["escapement", "harvest", "ages"]
Cell = str | float | None

# Formats that Python and d3, in the browser, both understand.
TEXT, YEAR, FISH, PERCENT, TENTHS, THOUSANDTHS = "", "d", ",.0f", ".1%", ",.1f", ".3f"
UNIT_FORMATS: dict[Unit, str] = {"fish": FISH, "proportion": PERCENT}


@dataclass(frozen=True)
class Stratum:
    """One part of an estimate, such as a week or a stream, with its standard error and interval."""

    name: str
    estimate: float
    se: float | None
    lower: float | None
    upper: float | None

    @classmethod
    def of(cls, name: str, value: Value) -> "Stratum":
        return cls(name, value.estimate, value.se, value.lower, value.upper)


@dataclass(frozen=True)
class ResultTable:
    """A table of a field estimate. Its cells are unrounded, with None for unknown."""

    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]

    @classmethod
    def of(cls, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> "ResultTable":
        return cls(title, tuple(columns), tuple(tuple(map(_plain, row)) for row in rows))


@dataclass(frozen=True)
class Offer:
    """What an estimate can put into a review. `ages` are proportions under tidy age column names."""

    quantity: Quantity
    source: str
    value: float | None = None
    cv: float | None = None
    ages: Mapping[str, float] = field(default_factory=dict)
    sample_size: int | None = None


@dataclass(frozen=True)
class Estimate:
    """The result of a field study.

    `label` says what the headline number is. `detail` is the method's own result, for drawing.
    """

    label: str
    value: Value
    unit: Unit
    strata: tuple[Stratum, ...]
    detail: object
    tables: tuple[ResultTable, ...] = ()
    verdicts: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    year: int | None = None
    offers: tuple[Offer, ...] = ()

    @property
    def estimate(self) -> float:
        return self.value.estimate

    @property
    def se(self) -> float | None:
        return self.value.se

    @property
    def cv(self) -> float | None:
        return self.value.cv

    @property
    def lower(self) -> float | None:
        return self.value.lower

    @property
    def upper(self) -> float | None:
        return self.value.upper

    @property
    def headline(self) -> str:
        return f"{self.label}: {describe(self.value, self.unit)}"

    @property
    def headline_table(self) -> ResultTable:
        numbers = value_columns("Estimate", UNIT_FORMATS[self.unit])
        columns = [Column("Quantity", TEXT), Column("Year", YEAR), *numbers, Column("CV", PERCENT)]
        return ResultTable.of("Result", columns, [(self.label, self.year, *value_cells(self.value), self.cv)])

    @property
    def strata_table(self) -> ResultTable:
        columns = [Column("Stratum", TEXT), *value_columns("Estimate", UNIT_FORMATS[self.unit])]
        rows = [(s.name, s.estimate, s.se, s.lower, s.upper) for s in self.strata]
        return ResultTable.of("Estimates", columns, rows)


def describe(value: Value, unit: Unit = "fish") -> str:
    """An estimate in words, as a report would put it.

    "8,497 fish (SE 732, CV 8.6%, 95% interval 7,280 to 10,389)".
    """
    style = UNIT_FORMATS[unit]
    parts = ["standard error unknown" if value.se is None else f"SE {value.se:{style}}"]
    if value.cv is not None:
        parts.append(f"CV {value.cv:.1%}")
    if value.lower is not None and value.upper is not None:
        parts.append(f"95% interval {value.lower:{style}} to {value.upper:{style}}")
    return f"{value.estimate:{style}}{' fish' if unit == 'fish' else ''} ({', '.join(parts)})"


def value_columns(label: str, style: str = FISH) -> list[Column]:
    return [Column(name, style) for name in (label, "SE", "Lower 95%", "Upper 95%")]


def value_cells(value: Value | None) -> tuple[Cell, ...]:
    return (value.estimate, value.se, value.lower, value.upper) if value else (None,) * 4


def note(text: str) -> Note:
    return Note("data", text)


def warning(text: str) -> Note:
    return Note("data", text, warning=True)


def listed(names: Iterable[object], most: int = 8) -> str:
    """Names joined by commas, cut short when there are many."""
    return cells.listed([str(name) for name in names], most)


def _plain(cell: Cell) -> Cell:
    if cell is None or isinstance(cell, str | int):
        return cell
    return float(cell) if math.isfinite(cell) else None
