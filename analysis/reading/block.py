"""A table as it lies in a sheet: its rows, and the strip of cells under each heading."""

from dataclasses import dataclass, field
from itertools import compress

from analysis.notes import InputError
from analysis.reading.sheet import column_letter
from analysis.reading.sums import Sums
from analysis.reading.text.cells import quoted

BY_CHOICE, NOT_FISH_COUNTS = "left out by choice", "not a number of fish"


@dataclass(eq=False)
class Strip:
    """The cells under one heading: a column, or a row of a table that runs across."""

    heading: str
    texts: list[str]
    line: int
    """The index of the column, or of the row if `across`."""
    positions: list[int]
    """The index of each cell's row, or of its column if `across`."""
    role: str | None = None
    rank: int = 0
    """How surely the heading names the role. The highest rank wins among rivals."""
    across: bool = False
    above: str = ""
    """What spans this heading and its neighbours, as "Harvest" may span three ages."""
    added: bool = False
    """The user said to add it to the column that has the same role."""
    label: str = ""
    """Tells apart the strips that were drawn from one column of a long table."""
    letter: str = ""
    """The column's letter in the user's file."""
    why_unused: str = ""
    """Numbers that have neither a role nor this are asked about, before any table is given."""

    def set_aside(self, reason: str) -> None:
        self.role, self.why_unused = None, reason

    @property
    def address(self) -> str:
        """How a question's key or answer names it."""
        return self.label or (
            f"row{self.line + 1}" if self.across else self.letter or column_letter(self.line)
        )

    @property
    def in_words(self) -> str:
        return f"{self.name[:40]} {'row' if self.across else 'column'}"

    @property
    def name(self) -> str:
        return self.heading or (
            f"row {self.line + 1}" if self.across else self.letter or column_letter(self.line)
        )

    @property
    def rows(self) -> list[int]:
        return [self.line] * len(self.texts) if self.across else self.positions

    def locate(self, text: str) -> str:
        """The place where some text first occurs: `row 212: "1,2O4" in the count column`."""
        return self.locate_entry(self.texts.index(text))

    def locate_entry(self, entry: int) -> str:
        position, text = self.positions[entry], quoted(self.texts[entry])
        if self.across:
            return f"row {self.line + 1}: {text} in column {column_letter(position)}"
        return f"row {position + 1}: {text} in the {self.name[:40]} column"


@dataclass(eq=False)
class Block:
    """Data rows that follow each other under one title and one set of headings."""

    header_row: int | None
    title: str
    strips: list[Strip]
    rows: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)
    upright: list[Strip] = field(default_factory=list)
    """The sheet's own columns, if the strips have been turned to run across."""
    faults: dict[int, InputError] = field(default_factory=dict)
    """Rows that cannot be read. They matter only if they turn out to be this stock's."""
    adds: list[str] = field(default_factory=list)
    """The roles of the labels whose rows are to be added together."""
    adds_columns: bool = False
    displaced: list[Strip] = field(default_factory=list)
    """Columns of escapement that the user put another in place of."""
    series: list[Strip] = field(default_factory=list)
    """Several columns of escapement, the anchor first."""
    errors: dict[Strip, Strip] = field(default_factory=dict)
    """The CV or standard error of each of them."""
    rain_unit: str | None = None
    """The unit that a weather service's format implies."""
    sums: Sums[Strip] = field(default_factory=Sums)

    @property
    def roles(self) -> set[str | None]:
        return {strip.role for strip in self.strips}

    @property
    def key(self) -> Strip | None:
        """The column that tells data rows from the others. A table that runs across has labels instead."""
        if key := self.first("date") or self.first("day_of_year") or self.first("day"):
            return key
        return None if self.first("years") else self.first("year")

    @property
    def is_daily(self) -> bool:
        return bool(self.with_role("date", "day", "day_of_year"))

    @property
    def has_fish(self) -> bool:
        """Whether it has numbers of fish, and not only rain or goals."""
        is_total = any(strip.heading.lower() == "total" for strip in self.with_role("total"))
        others = self.roles & {"count", "adults", "escapement", "spawners", "harvest"}
        return is_total or bool(others) or not self.roles & {"rainfall", "lower"}

    @property
    def cells(self) -> str:
        """Its place in the sheet, as A4:F20."""
        lines = [strip.line for strip in self.upright or self.strips if strip.line >= 0]
        top = (
            self.rows[0] if self.header_row is None or self.header_row < self.rows[0] - 4 else self.header_row
        )
        return f"{column_letter(min(lines))}{top + 1}:{column_letter(max(lines))}{self.rows[-1] + 1}"

    def keep(self, wanted: list[bool]) -> list[int]:
        """Keep these rows, and return the others. Printed totals then no longer apply."""
        dropped = [row for row, keeps in zip(self.rows, wanted, strict=True) if not keeps]
        if dropped:
            self.rows, self.totals = list(compress(self.rows, wanted)), []
            for strip in self.strips:
                strip.texts = list(compress(strip.texts, wanted))
                strip.positions = list(compress(strip.positions, wanted))
        return dropped

    def with_role(self, *roles: str | None) -> list[Strip]:
        return [strip for strip in self.strips if strip.role in roles]

    def first(self, role: str) -> Strip | None:
        return next(iter(self.with_role(role)), None)
