"""A sheet that gives the same dates or years twice: a table and its working, or two stocks' tables."""

import numpy as np

from analysis.reading.block import Block
from analysis.reading.questions_and_notes import WORKING, Inquiry
from analysis.reading.reading_result import ALL
from analysis.reading.sums import Floats, agree
from analysis.reading.text.date_forms import span_readings
from analysis.reading.text.headings import GROUPS, KEYS, heading_year, holds_numbers
from analysis.reading.text.numbers import rough_numbers

_MOST_CONTINUED = 20
Cells = dict[tuple[object, ...], float]


def set_aside(inquiry: Inquiry, block: Block, reason: str = WORKING) -> None:
    for row in block.rows:
        inquiry.skip(row, reason)
    if block.rows and reason != WORKING:
        inquiry.note(f"Cells {block.cells} were skipped, as {reason}.")


def without_repeats(inquiry: Inquiry, blocks: list[Block]) -> list[Block]:
    """The blocks are all of one kind. Those that continue each other stay."""
    if len(blocks) < 2:
        return blocks
    versions: list[tuple[list[Block], Cells]] = []
    for block in blocks:
        cells = _cells(inquiry, block)
        home = next(
            (v for v in versions[:_MOST_CONTINUED] if len(cells.keys() & v[1].keys()) <= len(cells) / 2), None
        )
        if home is None:
            versions.append(home := ([], {}))
        home[0].append(block)
        home[1].update(cells)
    if len(versions) < 2:
        return blocks
    choices = {
        group[0].cells: f"Cells {group[0].cells}" + (f": {group[0].title[:60]}" if group[0].title else "")
        for group, _ in versions
    }
    first = next(iter(choices))
    derived = all(_is_worked_from(cells, versions[0][1]) for _, cells in versions[1:])
    question = f"{len(versions)} tables cover the same dates or years. Which should be used?"
    answer = inquiry.ask("table", question, choices | {ALL: "Add them together"}, first if derived else None)
    if answer == ALL:
        inquiry.answers.setdefault("duplicates", "sum")
        return blocks
    chosen = versions[list(choices).index(answer)][0]
    for block in blocks:
        if not any(block is other for other in chosen):
            set_aside(inquiry, block, WORKING if derived else "another table")
    return chosen


def _cells(inquiry: Inquiry, block: Block) -> Cells:
    """Each number, by its row's dates and labels and its column's year or role."""
    wide = bool(block.first("years"))

    def day(text: str) -> object:
        days = [day for end in span_readings(text) for day in end.values()] if wide else ()
        return days[0][1:] if days else text

    columns = [map(day, s.texts) if s.role == "date" else s.texts for s in block.with_role(*KEYS, *GROUPS)]
    keys = list(zip(*columns, strict=True))
    return {
        (
            *key,
            heading_year(strip.heading)
            if wide
            else strip.heading
            if strip.role in ("ages", "months")
            else strip.role,
        ): value
        for strip in block.strips
        if holds_numbers(strip.role)
        for key, value in zip(keys, rough_numbers(inquiry, strip), strict=False)
    }


def _is_worked_from(cells: Cells, first: Cells) -> bool:
    """Shares, running totals, or a copy with a few cells changed."""
    shared = [key for key in cells if key in first]
    own, theirs = (np.array([table[key] for key in shared]) for table in (cells, first))
    known: Floats = own[np.isfinite(own)]
    if len(known) < 0.2 * np.isfinite(theirs).sum() or (
        known.max(initial=0) <= 1.001 < np.nan_to_num(theirs).max()
    ):
        return True
    return agree(own, theirs, 0.8) or agree(np.diff(own), theirs[1:], 0.6)
