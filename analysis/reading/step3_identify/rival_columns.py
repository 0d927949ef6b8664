"""Several columns that claim one role."""

from itertools import pairwise

from analysis.notes import Message
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.reading_result import ALL, AND
from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.step3_identify.block_sums import is_proven, run_sums
from analysis.reading.step3_identify.plain_columns import SPAWNERS
from analysis.reading.step3_identify.several_series import INDEX, looks_like_a_count_method
from analysis.reading.step3_identify.unused_numbers import EACH
from analysis.reading.text.cells import is_missing, listed, without_digits
from analysis.reading.text.headings import (
    CHOSEN,
    holds_numbers,
    meaning_of,
    words_of,
)
from analysis.reading.text.vocabulary import FILLERS, PLACES, WORDS

_SUMMABLE = ("count", "adults", "jacks", "escapement", "spawners", "recruits", "harvest", "broodstock")
_WORKED_UP = {"expanded", "estimated", "total", "final", "net"}
_HALVES = {"male", "males", "female", "females", "unknown", "bank", "left", "right", "north", "south"}


def choose_column(inquiry: Inquiry, blocks: list[Block], role: str) -> None:
    """Choose among the columns that claim a role. Tables that continue each other share one choice."""
    rivals = {
        block: _rivals(block, role) for block in blocks if not (block.adds_columns and role in _SUMMABLE)
    }
    waiting = [block for block, strips in rivals.items() if len(strips) > 1]
    key = f"{role}_column"
    while waiting:
        first = waiting[0]
        names = {_name(strip, rivals[first]) for strip in rivals[first]}
        alike = [b for b in waiting if len(names & {_name(strip, rivals[b]) for strip in rivals[b]}) > 1]
        extra = [s for b in alike for s in rivals[b] if _name(s, rivals[b]) not in names]
        wanted, answer = _ask(inquiry, first, role, rivals[first], key, extra)
        chosen = {_name(strip, rivals[first]) for strip in wanted}
        done = [b for b in alike if chosen <= {_name(strip, rivals[b]) for strip in rivals[b]}]
        for block in done:
            own = [strip for strip in rivals[block] if _name(strip, rivals[block]) in chosen]
            if answer == INDEX:
                for strip in own[1:]:
                    strip.role = INDEX
            _pass_over(inquiry, block, role, [strip for strip in rivals[block] if strip not in own], own)
        waiting = [block for block in waiting if block not in done]
        key = f"{role}_column_{waiting[0].cells.partition(':')[0]}" if waiting else key


def _rivals(block: Block, role: str) -> list[Strip]:
    claimants = [strip for strip in block.with_role(role) if not strip.added]
    rivals = [strip for strip in claimants if not all(map(is_missing, strip.texts))] or claimants[:1]
    for strip in claimants:
        strip.role = role if strip in rivals else None
    return rivals


def _name(strip: Strip, rivals: list[Strip]) -> tuple[str, int]:
    """What a column has in common with the one that continues it, which may be headed for another year."""
    name = without_digits(strip.heading)
    return name, [other for other in rivals if without_digits(other.heading) == name].index(strip)


def _ask(
    inquiry: Inquiry, block: Block, role: str, rivals: list[Strip], key: str, extra: list[Strip]
) -> tuple[list[Strip], str]:
    """The columns to use, and the answer. `extra` are rivals that only a later table has."""
    are_unnamed = not any(meaning_of(strip.heading).role for strip in rivals)
    separate = block.sums.separate(rivals)
    balancing = _balancing(block, rivals)
    clear = _clear_choice(role, rivals)
    if clear and balancing and clear not in balancing and clear.rank != CHOSEN:
        clear = clear if clear.texts == balancing[0].texts else None
    first = clear or (separate[0] if are_unnamed else min(balancing or separate, key=_preference))
    choices = likeliest_first({strip.address: strip.name for strip in rivals}, first.address)
    parts = list(choices) if role in _SUMMABLE else []
    if parts:
        is_all = len(separate) == len(rivals) and not extra
        label = "Add them together" if is_all else f"All of the fish in {listed([s.name for s in separate])}"
        choices[ALL] = label + (", as an index" if role == "escapement" and len(separate) > 1 else "")
        are_halves = all(_HALVES & set(words_of(strip.heading)) for strip in separate) and not balancing
        choices = likeliest_first(
            choices, ALL if len(separate) > 1 and (are_halves or balancing == separate) else None
        )
    if role in ("escapement", "spawners") and not block.with_role("recruits", "brood_ages"):
        choices[INDEX] = "They count the same escapement in different ways: use them all"
        are_methods = all(map(looks_like_a_count_method, rivals)) and len(set(map(_place, rivals)) - {""}) < 2
        choices = likeliest_first(
            choices, INDEX if are_methods and not balancing and separate == rivals else None
        )
    subject = f"the {LABELS[role].lower()}"
    if are_unnamed and role == "escapement":
        choices[EACH], subject = "They hold different things: ask about each", "this stock or stream"
    question = (
        f"Several columns could be {subject}: {listed([s.name for s in rivals])}. Which should be used?"
    )
    if extra:
        question += f" A later table also has {listed([s.name for s in extra])}, which will be left out."
    answer = inquiry.ask(key, question, choices, clear.address if clear else None, parts)
    if answer == INDEX:
        return rivals, answer
    wanted = separate if answer == ALL else [strip for strip in rivals if strip.address in answer.split(AND)]
    if len(wanted) > 1:
        inquiry.note(f"These were added together: {listed([strip.name for strip in wanted])}.")
    if not clear and role in SPAWNERS and block.first("run") and not block.first("harvest"):
        text = Message(
            "The harvest is the run less the chosen column.",
            "Check that it is the run's whole escapement.",
            instead="That column is taken to be the whole escapement.",
        )
        inquiry.note(text, warning=True)
    return wanted, answer


def _balancing(block: Block, rivals: list[Strip]) -> list[Strip]:
    """The rivals with which the run or the ages add up. Empty if the sums favour none."""
    proven = block.sums.separate([strip for strip in rivals if is_proven(block, strip)])
    in_one_sum = any(set(proven) <= set(one.parts) for one in run_sums(block))
    totals = [one.total for one in run_sums(block) if one.total in rivals]
    return totals[:1] or (proven if len(proven) == 1 or in_one_sum else [])


def _place(strip: Strip) -> str:
    """The name before a word such as Creek in a column's heading."""
    pairs = pairwise(words_of(strip.heading))
    return next((name for name, word in pairs if word in PLACES or word == "r"), "")


def _clear_choice(role: str, rivals: list[Strip]) -> Strip | None:
    """The one column among rivals that is plainly meant.

    Of fish, only the user can say which column is meant, unless they hold the same numbers.
    """
    top = max(strip.rank for strip in rivals)
    best = [strip for strip in rivals if strip.rank == top or (role in _SUMMABLE and top != CHOSEN)]
    if role not in _SUMMABLE:
        best = [strip for strip in best if strip.heading.lower() in (role, "rainfall_cm")] or best
    # A weather service gives the rain, and the same with the snow's water added.
    is_weather = role == "rainfall" and sorted("rain" in s.heading.lower() for s in best) == [False, True]
    return min(best, key=_preference) if is_weather or all(s.texts == best[0].texts for s in best) else None


def _preference(strip: Strip) -> tuple[bool, bool, int, int, bool]:
    """An estimate before what was only seen, the fuller column, and precipitation before rain alone."""
    words, gaps = set(words_of(strip.heading)), 20 * sum(map(is_missing, strip.texts)) // len(strip.texts)
    return "observed" in words, not words & _WORKED_UP, gaps, -strip.rank, "rain" in strip.heading.lower()


def _pass_over(inquiry: Inquiry, block: Block, role: str, others: list[Strip], wanted: list[Strip]) -> None:
    """Set aside the columns that were not chosen, each with the CV that follows it."""
    for left, strip in pairwise([None, *block.strips]):
        assert strip
        is_its_error = left in others and strip.role in (f"{role}_cv", f"{role}_se")
        if strip in others or (is_its_error and strip.rank != CHOSEN and strip.heading.lower() != strip.role):
            strip.set_aside("another column was chosen")
    if role in SPAWNERS:
        _ask_about_namesakes(inquiry, block, others, wanted)


def _ask_about_namesakes(inquiry: Inquiry, block: Block, others: list[Strip], wanted: list[Strip]) -> None:
    """A harvest or ages that bear the name of a stock that was not chosen may be that stock's, or shared."""

    def names(strip: Strip) -> set[str]:
        words = set(words_of(f"{strip.above} {strip.heading}"))
        return {word for word in words if len(word) > 1 and not word.isdigit()} - {*WORDS, *FILLERS, *PLACES}

    own = set().union(*map(names, wanted))
    other_names = set().union(*map(names, others)) - own
    fish = [s for s in block.strips if holds_numbers(s.role) and s.rank != CHOSEN and s not in wanted]
    theirs = [strip for strip in fish if names(strip) & other_names and not names(strip) & own]
    for strip in theirs:
        if str(strip.role).endswith(("cv", "se")):
            strip.set_aside("belongs to a column that was not chosen")
    if not (theirs := [strip for strip in theirs if strip.role]):
        return
    is_paired = {strip.role for strip in theirs} <= {strip.role for strip in fish if names(strip) & own}
    choices = {IGNORE: "No, leave them out", "use": "Yes, use them"}
    question = (
        f"These columns share a name with one that was not chosen: {listed([s.name for s in theirs])}. "
        f"Do they belong with {wanted[0].name}?"
    )
    in_order = likeliest_first(choices, IGNORE if is_paired else "use")
    if inquiry.ask("namesakes", question, in_order, IGNORE if is_paired else None) == IGNORE:
        for strip in theirs:
            strip.set_aside("belongs to another stock")
