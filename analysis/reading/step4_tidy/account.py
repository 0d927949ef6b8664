"""The last step: every number is used, explained or set aside for a reason, and none is counted twice."""

import numpy as np
import pandas as pd

from analysis.reading.block import BY_CHOICE, Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import OTHER_STAGES
from analysis.reading.step3_identify.plain_columns import has_numbers
from analysis.reading.step3_identify.unused_numbers import ask_about_columns
from analysis.reading.text.cells import listed, year_of
from analysis.reading.text.headings import KEYS, holds_numbers, meaning_of
from analysis.reading.text.numbers import rough_numbers

_ADDED_UP = ("count", "adults", "jacks", "escapement", "spawners", "recruits", "broodstock")


def check_account(inquiry: Inquiry, blocks: list[Block], frames: list[pd.DataFrame]) -> None:
    """Check one kind's blocks against the tables that they gave. What is left over is asked about."""
    years = {year for frame in frames if "year" in frame for year in frame["year"]}
    for block in blocks:
        _refuse_double_counts(inquiry, block)
        ask_about_columns(inquiry, block, _left_over(inquiry, block))
        if years:
            _refuse_lost_years(inquiry, block, years)
        _tell_what_is_unused(inquiry, block)


def _refuse_double_counts(inquiry: Inquiry, block: Block) -> None:
    for role in _ADDED_UP:
        added = block.with_role(role)
        for holder in added if len(added) > 1 else ():
            if part := next((strip for strip in added if strip in block.sums.held_by(holder)), None):
                raise inquiry.error(
                    f"the fish of the {part.in_words} are already in the {holder.in_words}, so adding them "
                    "would count them twice. Use one of the two."
                )


def _left_over(inquiry: Inquiry, block: Block) -> list[Strip]:
    """The columns of numbers that lost their role with no reason given, and that no sum explains."""
    used = [strip for strip in block.strips if holds_numbers(strip.role)]
    left = []
    for strip in block.with_role(None):
        if not (has_numbers(strip) and np.nan_to_num(rough_numbers(inquiry, strip)).any()):
            continue
        if strip.why_unused != BY_CHOICE and (reason := _place_in_sums(block, strip, used)):
            strip.why_unused = reason
        elif not strip.why_unused:
            left.append(strip)
    return left


def _place_in_sums(block: Block, strip: Strip, used: list[Strip]) -> str:
    if holder := next((other for other in used if strip in block.sums.held_by(other)), None):
        is_copy = any(one.parts == (strip,) for one in block.sums.of(holder))
        return f"{'much the same as' if is_copy else 'a part of'} {holder.name[:30]}"
    return "a sum of other columns" if block.sums.explains(strip, used) else ""


def _refuse_lost_years(inquiry: Inquiry, block: Block, years: set[int]) -> None:
    year, skipped = block.first("year"), {entry.row - 1 for entry in inquiry.skipped}
    for strip in (
        block.with_role(*_ADDED_UP, "harvest", *OTHER_STAGES) if year and not inquiry.is_guessing else ()
    ):
        assert year
        for entry in np.flatnonzero(rough_numbers(inquiry, strip) > 0).tolist():
            if year_of(year.texts[entry]) not in years and strip.rows[entry] not in skipped:
                raise inquiry.error(
                    f"{strip.locate_entry(entry)} found no place in the table. Check the rest of that row."
                )


def _tell_what_is_unused(inquiry: Inquiry, block: Block) -> None:
    unused = block.with_role(None)
    for strip in unused:
        if strip.across:
            inquiry.skip(strip.line, "total" if "total" in strip.heading.lower() else "not used")
    worth_telling = [
        strip.name
        for strip in unused
        if strip.why_unused not in ("", BY_CHOICE) and has_numbers(strip)
        if meaning_of(strip.heading).role not in ("total", "n", *KEYS)
    ]
    if worth_telling:
        inquiry.note(f"These numbers were not needed: {listed(worth_telling)}.")
