"""Harvests that were taken after the fish were counted, or at sea, told apart from the others."""

import numpy as np

from analysis.reading.block import BY_CHOICE, Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.roles import IGNORE, OTHER_STAGES
from analysis.reading.step3_identify.block_sums import run_sums
from analysis.reading.step3_identify.plain_columns import SPAWNERS
from analysis.reading.text.cells import is_total, quoted
from analysis.reading.text.headings import CHOSEN, words_of
from analysis.reading.text.numbers import rough_numbers

ABOVE = "harvest_above"
_ABOVE_WORDS = {"above", "abv", "upstream", "upriver"}


def may_be_above(name: str) -> bool:
    return bool(_ABOVE_WORDS & set(words_of(name)))


def ask_if_above(inquiry: Inquiry, key: str, name: str, is_net: bool = False) -> str:
    """The role of a harvest whose name says "above". `is_net` if the escapement seems to leave it out."""
    choices = {
        ABOVE: "Yes: take them from the count to give the spawners",
        "harvest": "No, or the escapement already leaves them out",
        IGNORE: "Leave them out",
    }
    question = f"Were the fish of {quoted(name)} caught after they had been counted as escapement?"
    return inquiry.ask(key, question, likeliest_first(choices, "harvest" if is_net else ABOVE))


def settle_if_above(inquiry: Inquiry, block: Block, strip: Strip, key: str) -> None:
    escapements = block.with_role(*SPAWNERS)
    # A run that is the escapement plus this harvest has it only once if the escapement leaves it out.
    is_net = any(strip in one.parts and set(escapements) & set(one.parts) for one in run_sums(block))
    is_net |= bool(block.first("spawners")) or any(
        {strip, escapement} <= set(one.parts) for one in block.sums.found for escapement in escapements
    )
    strip.role, strip.rank = ask_if_above(inquiry, key, strip.name, is_net), CHOSEN
    if strip.role == IGNORE:
        strip.set_aside(BY_CHOICE)


def separate_stages(inquiry: Inquiry, block: Block) -> None:
    """Leave plain "harvest" with only the fish that no other stage has, so that none is counted twice."""
    if not (staged := block.with_role(*OTHER_STAGES)):
        return
    for total in block.with_role("harvest"):
        held = [strip for strip in staged if strip in block.sums.held_by(total)]
        if (
            any(
                all(part.role in ("harvest", *OTHER_STAGES) for part in one.parts)
                for one in block.sums.of(total)
            )
            and held
        ):
            total.set_aside("a sum of other columns")
        elif held := held or _inside_total(inquiry, total, staged):
            rest = rough_numbers(inquiry, total) - sum(np.nan_to_num(rough_numbers(inquiry, s)) for s in held)
            total.texts = [f"{fish:.0f}" if np.isfinite(fish) else "NA" for fish in rest]
            inquiry.note(
                f"The harvest below the count is {total.name} less {' and '.join(s.name for s in held)}."
            )
    if not block.first("harvest") and not block.first("run"):
        first = staged[0]
        block.strips.append(Strip("", ["0"] * len(first.texts), -1, first.positions, "harvest", CHOSEN))


def _inside_total(inquiry: Inquiry, total: Strip, staged: list[Strip]) -> list[Strip]:
    if not is_total(total.heading):
        return []
    question = (
        f"Does the {total.in_words} include the fish of {' and '.join(strip.name for strip in staged)}?"
    )
    return staged if inquiry.ask("total_stages", question, {"yes": "Yes", "no": "No"}) == "yes" else []
