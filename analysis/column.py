"""A column of results, as a review's tables and a field estimate's both have them."""

from dataclasses import dataclass

UNKNOWN = "–"


@dataclass(frozen=True)
class Column:
    """A column of results: its label, and how its numbers are shown."""

    label: str
    format: str = ",.0f"
    """A format specification, blank for text. The default is for numbers of fish."""

    def show(self, cell: str | float | None) -> str:
        if cell is None:
            return UNKNOWN
        return cell if isinstance(cell, str) else format(cell, self.format)
