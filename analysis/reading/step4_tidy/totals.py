"""Check printed totals against the numbers that they claim to add up."""

import re
from collections import defaultdict

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.text.cells import is_total, listed
from analysis.reading.text.headings import heading_year, holds_numbers
from analysis.reading.text.numbers import plain_number

_NOT_ADDED = ("cv", "_se", "lower", "upper")


def check_totals(inquiry: Inquiry, blocks: list[Block]) -> None:
    """A total may cover the rows since the last total, or every page so far."""
    if any(block.totals for block in blocks):
        running: dict[tuple[int, str], list[str]] = defaultdict(list)
        since: dict[tuple[int, str], list[str]] = defaultdict(list)
        wrong: dict[int, list[tuple[str, bool]]] = defaultdict(list)
        for block in blocks:
            for strip in filter(_adds_up, block.strips):
                key, cells = (strip.line, strip.heading), dict(zip(strip.positions, strip.texts, strict=True))
                for row in sorted([*cells, *block.totals]):
                    if row in cells:
                        running[key].append(cells[row])
                        since[key].append(cells[row])
                        continue
                    printed = inquiry.rows[row][strip.line]
                    if found := disagreement(inquiry, strip.name, printed, since.pop(key, []), running[key]):
                        wrong[row].append(found)
        for row in [row for block in blocks for row in block.totals][:3]:
            misses = listed([text.partition(" (printed")[0] for text, _ in wrong.get(row, ())], 4)
            inquiry.balance(f"Row {row + 1} = the rows above it", misses)
        for row, found_in_row in list(wrong.items())[:20]:
            report(inquiry, f"The total in row {row + 1}", found_in_row)
    for block in blocks:
        _check_crosswise(inquiry, block)


def _adds_up(strip: Strip) -> bool:
    return holds_numbers(strip.role) and not str(strip.role).endswith(_NOT_ADDED)


def _check_crosswise(inquiry: Inquiry, block: Block) -> None:
    """A Total beside ages, or beside adults and jacks."""
    parts = block.with_role("ages") or block.with_role("adults", "jacks")
    totals = [s for s in block.strips if s.role is None and s.heading.lower() in ("total", "totals", "sum")]
    if len(parts) < 2 or len(totals) != 1 or not is_total(totals[0].heading):
        return
    key = block.first("date") or block.first("year") or block.strips[0]
    found = [
        disagreement(inquiry, key.texts[entry], printed, [part.texts[entry] for part in parts])
        for entry, printed in enumerate(totals[0].texts)
    ]
    report(inquiry, "The printed total", [item for item in found if item])


def disagreement(
    inquiry: Inquiry, name: str, printed: str, *candidates: list[str]
) -> tuple[str, bool] | None:
    """How a total differs from every candidate sum, and whether by enough to worry about."""
    total = plain_number(inquiry, printed)
    sums = [(sum(plain_number(inquiry, t) or 0 for t in texts), len(texts)) for texts in candidates if texts]
    if total is None or not sums:
        return None
    decimals = re.search(rf"[{inquiry.decimal_mark}](\d+)", printed)
    for added, count in sums:
        rounding = 0.5 * 10.0 ** -len(decimals[1]) * (count + 1) if decimals else 0.5
        if abs(added - total) <= rounding + 1e-9:
            return None
    added = sums[0][0]
    if heading_year(name) == total - added:
        return f"{name} (printed {printed}, which includes the year in the heading)", False
    return f"{name} (printed {printed}, sum {added:,.10g})", abs(added - total) > 0.01 * abs(total)


def report(inquiry: Inquiry, subject: str, found: list[tuple[str, bool]]) -> None:
    if found:
        inquiry.note(
            f"{subject} disagrees with its numbers for {listed([text for text, _ in found], 8)}. "
            "The numbers were used, and not the total.",
            warning=any(large for _, large in found),
        )
