"""Numbered columns that only look like ages, such as recruits under three assumptions."""

import re

import numpy as np

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.brood_or_run import are_shares
from analysis.reading.step3_identify.sums import Floats, agree, row_sums
from analysis.reading.text.cells import listed
from analysis.reading.text.headings import LIKELY, UNNAMED, holds_numbers, meaning_of, written_age
from analysis.reading.text.numbers import rough_numbers

# Of the log ratio of two columns. Two ages of a real stock differ far more from year to year.
_MOST_SD, _MOST_MEAN, _FEWEST_ROWS = 0.2, np.log(3), 4


def ask_if_not_ages(inquiry: Inquiry, block: Block) -> None:
    """Ages are added up, so three estimates of one return would triple it."""
    numbered = [strip for strip in block.with_role("ages") if strip.rank == LIKELY]
    if len(numbered) < 2 or len(numbered) < len(block.with_role("ages")):
        return
    columns = [rough_numbers(inquiry, strip) for strip in numbered]
    if not (_look_like_percents(numbered) or _move_together(columns)):
        return
    sums = row_sums(columns)
    others = (strip for strip in block.strips if holds_numbers(strip.role) and strip not in numbered)
    if are_shares(sums) or any(agree(sums, rough_numbers(inquiry, strip), 0.5) for strip in others):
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


def _move_together(columns: list[Floats]) -> bool:
    fish = np.array(columns)
    ratios = np.diff(np.log(fish[:, (fish > 0).all(axis=0)]), axis=0)
    return ratios.shape[1] >= _FEWEST_ROWS and bool(
        ((ratios.std(axis=1) < _MOST_SD) & (np.abs(ratios.mean(axis=1)) < _MOST_MEAN)).all()
    )
