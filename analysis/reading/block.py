"""A table as it lies in a sheet: its rows, and the strip of cells under each heading."""

from dataclasses import dataclass, field

from analysis.reading.sheet import column_letter
from analysis.reading.text.cells import quoted


@dataclass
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

    @property
    def name(self) -> str:
        return self.heading or (f"row {self.line + 1}" if self.across else column_letter(self.line))

    @property
    def rows(self) -> list[int]:
        return [self.line] * len(self.texts) if self.across else self.positions

    def locate(self, text: str) -> str:
        """Where some text first occurs: `row 212: "1,2O4" in the count column`."""
        return self.locate_entry(self.texts.index(text))

    def locate_entry(self, entry: int) -> str:
        position, text = self.positions[entry], quoted(self.texts[entry])
        if self.across:
            return f"row {self.line + 1}: {text} in column {column_letter(position)}"
        return f"row {position + 1}: {text} in the {self.name[:40]} column"


@dataclass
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

    def with_role(self, *roles: str | None) -> list[Strip]:
        return [strip for strip in self.strips if strip.role in roles]

    def first(self, role: str) -> Strip | None:
        return next(iter(self.with_role(role)), None)
