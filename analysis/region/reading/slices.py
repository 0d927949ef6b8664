"""One stock's share of a table."""

from dataclasses import dataclass, field

from analysis.region.names import Name


@dataclass
class Slice:
    name: Name
    headings: list[str]
    title: str = ""
    columns: list[int] = field(default_factory=list)
    """Where each heading is in the user's file. Empty if the slice was turned."""
    rows: list[list[str]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    """Where each row is in the user's file, as "row 12"."""
    lines: list[str] = field(default_factory=list)
    """The line that each row's label names, if any."""
    problem: str = ""
    assumed: bool = False
    """Nothing says what its numbers are."""
    may_be_goals: bool = False
    is_stray: bool = False
    """It only tells of rows that name no stock."""

    def add(self, cells: list[str], place: str, line: str = "") -> None:
        self.rows.append(cells)
        self.places.append(place)
        self.lines.append(line)
