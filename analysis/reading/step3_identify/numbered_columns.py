"""Numbered columns that only look like ages, such as recruits under three assumptions."""

import re

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.brood_or_run import are_shares
from analysis.reading.sums import move_together, row_sums
from analysis.reading.text.cells import listed
from analysis.reading.text.headings import LIKELY, UNNAMED, holds_numbers, meaning_of, written_age
from analysis.reading.text.numbers import rough_numbers

_MOST_RATIO = 3


def ask_if_not_ages(inquiry: Inquiry, block: Block) -> None:
    """Ages are added up, so three estimates of one return would triple it."""
    numbered = [strip for strip in block.with_role("ages") if strip.rank == LIKELY]
    if len(numbered) < 2 or len(numbered) < len(block.with_role("ages")):
        return
    columns = [rough_numbers(inquiry, strip) for strip in numbered]
    if not (_look_like_percents(numbered) or move_together(columns, _MOST_RATIO)):
        return
    if are_shares(row_sums(columns)) or any(set(numbered) <= set(one.parts) for one in block.sums.found):
        return
    choices = {"estimates": "Different estimates of the same fish", "ages": "The fish of each age"}
    question = f"The columns {listed([strip.name for strip in numbered])} may not be ages. What are they?"
    if inquiry.ask("numbered", question, choices) == "estimates":
        for strip in numbered:
            role = meaning_of(re.sub(r"\d+", " ", strip.heading).strip(" _.-")).role
            # Columns of harvest would be added up as fisheries, so each of those is asked about.
            strip.role = role if holds_numbers(role) and role != "harvest" else UNNAMED


def _look_like_percents(strips: list[Strip]) -> bool:
    return all(re.fullmatch(r"\d[05]", written_age(strip.heading, bare=True) or "") for strip in strips)
