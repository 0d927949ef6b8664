"""How wide a table's columns should be."""

from dataclasses import dataclass

from components.exhibits.tables import Rows
from components.exports.text import width_pt

LONGEST_UNBROKEN_EMS = 9


@dataclass(frozen=True)
class Span:
    least: float
    """Any narrower would break a number or a word."""
    ideal: float
    """No cell would wrap."""


def spans(rows: Rows, size_pt: float, padding_pt: float) -> list[Span]:
    found = []
    for at, column in enumerate(rows.columns):
        texts = [str(cells[at]) for cells in rows.cells]
        words = [word for text in texts for word in text.split()]
        longest = max((width_pt(word, size_pt) for word in words), default=0)
        least = max(
            longest if column.format else min(longest, LONGEST_UNBROKEN_EMS * size_pt),
            max((width_pt(word, size_pt, bold=True) for word in column.label.split()), default=0),
        )
        ideal = max([least, *(width_pt(text, size_pt) for text in texts)])
        found.append(Span(least + padding_pt, ideal + padding_pt))
    return found


def share_out(columns: list[Span], room_pt: float) -> list[float]:
    """Widths that fill the room. Where it is short, only the widest columns wrap."""
    if (spare := room_pt - sum(column.ideal for column in columns)) >= 0:
        return [column.ideal + spare / len(columns) for column in columns]

    def capped(cap: float) -> list[float]:
        return [max(column.least, min(column.ideal, cap)) for column in columns]

    widths = next((w for cap in range(int(room_pt), 0, -2) if sum(w := capped(cap)) <= room_pt), capped(0))
    return [width * room_pt / sum(widths) for width in widths]
