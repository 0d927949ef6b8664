"""Account for every column of numbers: it is used, or plainly not data, or the user is asked about it."""

import re

import numpy as np

from analysis.notes import Message
from analysis.reading.block import BY_CHOICE, NOT_FISH_COUNTS, Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.step3_identify.block_sums import explained_by_sums, name_by_sums
from analysis.reading.step3_identify.column_answers import (
    apply_answer,
    choices_for,
    hinted_roles,
    likeliest_for,
)
from analysis.reading.step3_identify.harvest_stages import may_be_above, settle_if_above
from analysis.reading.step3_identify.plain_columns import (
    COUNTED,
    SPAWNERS,
    Numbers,
    has_numbers,
    is_not_data,
    is_raw_count,
    set_aside_plain,
)
from analysis.reading.step3_identify.several_series import looks_like_a_count_method
from analysis.reading.text.cells import is_missing, is_words, listed, looks_like_number, mostly
from analysis.reading.text.headings import (
    CHOSEN,
    SURE,
    UNNAMED,
    heading_year,
    holds_numbers,
    words_of,
)
from analysis.reading.text.numbers import rough_numbers
from analysis.reading.text.vocabulary import COUNTS, FISHERIES, SPECIES

EACH = "each"
_MOST_ASKED_SINGLY = 6
_PER_SPAWNER = re.compile(r"(?i)rps|(r|rec|recruits?|returns?)( ?/ ?|[ _.]per[ _.])(s|sp|spawners?)")


def account_for_numbers(inquiry: Inquiry, block: Block) -> None:
    """Give a role to each column that has none and could change the result, or set it aside."""
    _ask_about_text(inquiry, block)
    _doubt_weak_headings(block)
    _use_ratios(inquiry, block)
    name_by_sums(inquiry, block)
    for strip in block.with_role("harvest") if not block.is_daily else ():
        if strip.rank != CHOSEN and may_be_above(strip.heading):
            settle_if_above(inquiry, block, strip, column_key(inquiry, block, strip))
    _ask_about_unnamed(inquiry, block)
    # The last step asks about any column that a later rule left over, and its answer takes effect here.
    answered = [
        s for s in block.strips if s.rank != CHOSEN and column_key(inquiry, block, s) in inquiry.answers
    ]
    ask_about_columns(inquiry, block, [s for s in answered if has_numbers(s) and not s.added], singly=True)


def _ask_about_unnamed(inquiry: Inquiry, block: Block) -> None:
    strips = [s for s in block.strips if holds_numbers(s.role) and not str(s.role).endswith(("cv", "se"))]
    if not block.has_fish or not any(
        s.role in (UNNAMED, "total", "value", "jacks", *COUNTED) for s in strips
    ):
        return
    numbers = Numbers({strip: rough_numbers(inquiry, strip) for strip in strips})
    _warn_of_shifted_cells(inquiry, numbers)
    set_aside_plain(block, numbers)
    ask_about_columns(inquiry, block, _doubtful(inquiry, block, numbers))


def _doubt_weak_headings(block: Block) -> None:
    words = {strip: set(words_of(strip.heading)) for strip in block.strips if strip.rank != CHOSEN}
    for strip, own in words.items():
        # Beside a count of permits, landings are deliveries.
        are_deliveries = "landings" in own and any("permits" in other for other in words.values())
        if are_deliveries or (strip.role == "ages" and is_not_data(strip)):
            strip.set_aside(NOT_FISH_COUNTS)
        # "Sockeye" beside a harvest may be either the escapement or more of the catch.
        is_vague = strip.role == "count" and own & COUNTS <= {*SPECIES, "fish", "number", "salmon"}
        is_vague &= not looks_like_a_count_method(strip)
        if (
            is_vague
            and "harvest" in block.roles
            and not (block.is_daily or block.roles & {*SPAWNERS, "total"})
        ):
            strip.role = UNNAMED


def _use_ratios(inquiry: Inquiry, block: Block) -> None:
    """A ratio is working, unless it is all that stands between the table and a curve."""
    spawners = block.first("spawners") or block.first("escapement")
    if spawners is None or block.is_daily or block.roles & {"recruits", "returns", "run", "harvest", "ages"}:
        return
    for strip in block.with_role(UNNAMED):
        if _PER_SPAWNER.fullmatch(strip.heading):
            recruits = rough_numbers(inquiry, strip) * rough_numbers(inquiry, spawners)
            strip.role, strip.rank = "recruits", CHOSEN
            strip.texts = [f"{fish:.0f}" if np.isfinite(fish) else "NA" for fish in recruits]
            inquiry.note(f"Recruits were worked out as the spawners times {strip.name}.")
        elif re.search(r"(?i)(harvest|exploitation)[ _.]?rate", strip.heading):
            text = Message(
                f"The {strip.in_words} was not used.", "For a stock-recruit curve, give the harvest in fish."
            )
            inquiry.note(text, warning=True)


def _ask_about_text(inquiry: Inquiry, block: Block) -> None:
    """A heading such as "Seine opening" over cells that are mostly words."""
    fish = block.with_role("harvest", "broodstock", "jacks", *SPAWNERS, *COUNTED)
    fish += [
        strip
        for strip in block.with_role(None)
        if FISHERIES & set(words_of(strip.heading)) and any(map(looks_like_number, strip.texts))
    ]
    for strip in fish if len(fish) > 1 else ():
        filled = [text for text in strip.texts if not is_missing(text)]
        if strip.rank != CHOSEN and mostly(filled, is_words):
            role = strip.role or "harvest"
            question = f'The {strip.in_words} is mostly words, such as "{filled[0][:40]}". What is it?'
            choices = {IGNORE: "Leave it out", role: f"{LABELS[role]}, where it has a number"}
            is_used = inquiry.ask(column_key(inquiry, block, strip), question, choices) != IGNORE
            strip.role, strip.rank = role, CHOSEN
            if not is_used:
                strip.set_aside(BY_CHOICE)


def _warn_of_shifted_cells(inquiry: Inquiry, numbers: Numbers) -> None:
    last, filled = (
        list(numbers.values)[-1],
        [np.isfinite(values).mean() for values in numbers.values.values()],
    )
    if not last.heading and filled[-1] > 0.5 and any(s.heading for s in numbers.values) and 0 in filled:
        text = Message(
            f"Column {last.name} has numbers but no heading, and another has none.",
            "Check that they line up.",
        )
        inquiry.note(text, warning=True)


def _doubtful(inquiry: Inquiry, block: Block, numbers: Numbers) -> list[Strip]:
    """The columns that the kind of table would leave unused, less those that a sum explains."""
    roles = block.roles
    if "years" in roles or "months" in roles:
        return [strip for strip in block.with_role(UNNAMED) if heading_year(strip.heading)]
    named = {strip.role for strip in numbers.values} - {UNNAMED, None}
    if not named:
        if block.is_daily or inquiry.answers.get("escapement_column", "").casefold() != EACH:
            return []  # The questions of kind and of the main column account for these.
        ways = {EACH: "They hold different things", **{s.address: s.name for s in block.with_role(UNNAMED)}}
        inquiry.ask("escapement_column", "Which column is the escapement?", ways)
    spare = [UNNAMED]
    if block.is_daily:
        spare = [UNNAMED, "value"] if roles & {*COUNTED, *SPAWNERS} else [UNNAMED] if "total" in roles else []
    elif roles & {*SPAWNERS}:
        spare += ["total", "value", "jacks", *COUNTED]
    elif "count" in roles:
        spare += ["jacks"]
    explained = explained_by_sums(block)
    has_recruits = bool(block.roles & {*SPAWNERS}) and any(
        s.rank >= SURE for s in block.with_role("recruits")
    )
    return [
        strip
        for strip, values in numbers.values.items()
        if strip.role in spare and strip.rank != CHOSEN and np.nan_to_num(values).any()
        if strip not in explained and not is_raw_count(strip)
        # With spawners and recruits both named, only a flag or more recruits could change the curve.
        if not has_recruits
        or set(values[np.isfinite(values)]) == {0, 1}
        or "recruit" in strip.heading.lower()
    ]


def ask_about_columns(inquiry: Inquiry, block: Block, doubtful: list[Strip], singly: bool = False) -> None:
    """Ask what some columns of numbers hold, and give them the roles that the user says."""
    if not doubtful:
        return
    strips = [strip for strip in block.strips if holds_numbers(strip.role) or strip in doubtful]
    numbers = Numbers({strip: rough_numbers(inquiry, strip) for strip in strips})
    if len(doubtful) > _MOST_ASKED_SINGLY and not singly:
        names = listed([strip.name for strip in doubtful])
        question = f"{len(doubtful)} columns of numbers would not be used: {names}. Are any needed?"
        choices = {IGNORE: "No, leave them all out", EACH: "Yes, ask about each"}
        if inquiry.ask("other_columns", question, choices) == IGNORE:
            for strip in doubtful:
                strip.set_aside(BY_CHOICE)
            inquiry.note(f"These columns were left out by choice: {names}.")
            return
    # Those whose headings hint at a role come first, so that the others are not offered it.
    for strip in sorted(doubtful, key=lambda strip: not hinted_roles(strip)):
        values = numbers.values[strip]
        choices = choices_for(block, strip, values)
        likeliest = likeliest_for(block, strip, values, numbers)
        shown = " and ".join(
            f"{value:,.6g}" if value < 1e5 else f"{value:,.0f}"
            for value in values[np.nan_to_num(values) != 0][:2]
        )
        question = f"The {strip.in_words} has numbers that would not be used, such as {shown}. What are they?"
        apply_answer(
            inquiry,
            block,
            strip,
            inquiry.ask(column_key(inquiry, block, strip), question, likeliest_first(choices, likeliest)),
        )


def column_key(inquiry: Inquiry, block: Block, strip: Strip) -> str:
    """A table further down may have another column under the same letter."""
    is_first = block.header_row == inquiry.header_row or any(
        (other.line, other.heading) == (strip.line, strip.heading) for other in inquiry.strips
    )
    return f"column_{strip.address}" + ("" if is_first else str((block.header_row or 0) + 1))
