"""Several columns that claim one role."""

from itertools import pairwise

from analysis.notes import Message
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.reading_result import ALL, AND
from analysis.reading.roles import LABELS
from analysis.reading.step3_identify.several_series import INDEX, looks_like_a_count_method
from analysis.reading.step3_identify.unused_numbers import EACH
from analysis.reading.text.cells import is_missing, listed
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


def choose_column(inquiry: Inquiry, block: Block, role: str) -> None:
    claimants = [strip for strip in block.with_role(role) if not strip.added]
    rivals = [strip for strip in claimants if not all(map(is_missing, strip.texts))] or claimants[:1]
    for strip in claimants:
        strip.role = role if strip in rivals else None
    if len(rivals) < 2 or (block.adds_columns and role in _SUMMABLE):
        return
    are_unnamed = not any(meaning_of(strip.heading).role for strip in rivals)
    clear = _clear_choice(role, rivals)
    first = clear or (rivals[0] if are_unnamed else min(rivals, key=_preference))
    choices = likeliest_first({strip.address: strip.name for strip in rivals}, first.address)
    parts = list(choices) if role in _SUMMABLE else []
    if parts:
        choices[ALL] = "Add them together" + (", as an index" if role == "escapement" else "")
        are_halves = all(_HALVES & set(words_of(strip.heading)) for strip in rivals)
        choices = likeliest_first(choices, ALL if are_halves else None)
    if role in ("escapement", "spawners") and not block.with_role("recruits", "brood_ages"):
        choices[INDEX] = "They count the same escapement in different ways: use them all"
        choices = likeliest_first(choices, INDEX if all(map(looks_like_a_count_method, rivals)) else None)
    subject = f"the {LABELS[role].lower()}"
    if are_unnamed and role == "escapement":
        choices[EACH], subject = "They hold different things: ask about each", "this stock or stream"
    question = (
        f"Several columns could be {subject}: {listed([s.name for s in rivals])}. Which should be used?"
    )
    answer = inquiry.ask(f"{role}_column", question, choices, clear.address if clear else None, parts)
    if answer == INDEX:
        for strip in rivals[1:]:
            strip.role = INDEX
        return
    wanted = [strip for strip in rivals if answer == ALL or strip.address in answer.split(AND)]
    if len(wanted) > 1:
        inquiry.note(f"These were added together: {listed([strip.name for strip in wanted])}.")
    if not clear and role in ("escapement", "spawners") and block.first("run") and not block.first("harvest"):
        text = Message(
            "The harvest is the run less the chosen column.",
            "Check that it is the run's whole escapement.",
            instead="That column is taken to be the whole escapement.",
        )
        inquiry.note(text, warning=True)
    _pass_over(block, role, [strip for strip in rivals if strip not in wanted], wanted)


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


def _pass_over(block: Block, role: str, others: list[Strip], wanted: list[Strip]) -> None:
    """Set aside the columns that were not chosen.

    With a column go the CV that follows it, and the harvest or ages that bear its stock's name.
    """

    def names(strip: Strip) -> set[str]:
        words = set(words_of(f"{strip.above} {strip.heading}"))
        return {word for word in words if word not in WORDS and not word.isdigit()} - FILLERS - PLACES

    own = set().union(*map(names, wanted))
    theirs = set().union(*map(names, others)) - own if role in ("escapement", "spawners") else set()
    for left, strip in pairwise([None, *block.strips]):
        assert strip
        is_its_error = left in others and strip.role in (f"{role}_cv", f"{role}_se")
        is_theirs = holds_numbers(strip.role) and names(strip) & theirs and not names(strip) & own
        if strip in others or (
            strip.rank != CHOSEN and (is_theirs or (is_its_error and strip.heading.lower() != strip.role))
        ):
            strip.role = None
