"""One number that stands for several days."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from analysis.reading.block import Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step4_tidy.amounts import Floats


def spread(total: float, days: int, whole: bool = True) -> Floats:
    """Even shares that add up to the total, in whole fish if the total is whole."""
    running = np.linspace(0, total, days + 1)
    return np.diff(np.round(running) if whole and float(total).is_integer() else running) + 0.0


def spread_shared_cells(inquiry: Inquiry, strip: Strip, values: Floats, whole: bool) -> Floats:
    """A number in merged cells, or a gauge's total for several days, is shared evenly among them."""
    for total, entries in (*_merged(inquiry, strip), *_accumulated(strip)):
        if len(entries) > 1 and np.isfinite(values[total]):
            inquiry.note_once(
                "shared cells",
                "Numbers that stand for several days were spread evenly over them, keeping their totals "
                f"(first in {strip.locate_entry(total)}).",
            )
            values[entries] = spread(values[total], len(entries), whole)
    return values


def _merged(inquiry: Inquiry, strip: Strip) -> Iterator[tuple[int, list[int]]]:
    entries = (
        {position: entry for entry, position in enumerate(strip.positions)} if inquiry.sheet.merged else {}
    )
    for top, left, bottom, right in inquiry.sheet.merged:
        line, first, last = (top, left, right) if strip.across else (left, top, bottom)
        if line == strip.line and first in entries:
            rest = (entries[at] for at in range(first + 1, min(last, first + 366) + 1) if at in entries)
            yield entries[first], [entries[first], *takewhile(lambda entry: not strip.texts[entry], rest)]


def _accumulated(strip: Strip) -> Iterator[tuple[int, list[int]]]:
    """S marks the days before a total that ends in A. They follow it if the newest day is listed first."""
    texts = strip.texts
    for total in (entry for entry, text in enumerate(texts) if text.endswith("A") and text[0].isdigit()):
        sides = (range(total - 1, -1, -1), range(total + 1, len(texts)))
        before, after = (list(takewhile(lambda entry: texts[entry] == "S", side)) for side in sides)
        end = total + len(after) + 1
        is_next_lump = end < len(texts) and texts[end].endswith("A") and texts[end][0].isdigit()
        yield total, [total, *(before or ([] if is_next_lump else after))]
