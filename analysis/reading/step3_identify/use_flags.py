"""A column that marks the years to use, or those to leave out."""

import re

from analysis.notes import year_list
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.brood_or_run import are_shares, sum_of
from analysis.reading.text.cells import is_missing, year_of
from analysis.reading.text.headings import CHOSEN, UNNAMED, words_of
from analysis.reading.text.vocabulary import OMIT_WORDS, USE_WORDS

_YES, _NO = {"1", "y", "yes", "t", "true", "x"}, {"0", "n", "no", "f", "false"}
_NEGATIONS = {"not", "don", "dont", "never"}
# "Use in fit" is a flag, but "Video used" describes the count.
_PADDING = {
    *("in", "for", "from", "the", "to", "is", "do", "t", "y", "n", "yn", "flag", "data", "year", "row"),
    *("brood", "return", "returns", "fit", "analysis", "model", "sr", "sra", "regression", "curve"),
}
_UNFINISHED = re.compile(r"(?i)incomplete|partial|not complete|unfinished")


def apply_flags(inquiry: Inquiry, block: Block) -> None:
    for strip in block.with_role(None, UNNAMED):
        if strip.rank == CHOSEN or strip.across:
            continue
        words = {word for word in words_of(strip.heading) if not word.isdigit()} - _PADDING
        marks = {text.lower() for text in strip.texts if not is_missing(text)}
        if (
            words - _NEGATIONS
            and words <= USE_WORDS | OMIT_WORDS | _NEGATIONS
            and marks
            and marks <= _YES | _NO
        ):
            omits = bool(words & OMIT_WORDS) != bool(words & _NEGATIONS)
            _ask(inquiry, block, strip, marked_for_use(strip, omits), "not to be used", "yes")
        elif strip.role is None and _returns(inquiry, block) and any(map(_UNFINISHED.search, marks)):
            _ask(inquiry, block, strip, [not _UNFINISHED.search(t) for t in strip.texts], "incomplete", None)


def marked_for_use(flag: Strip, omits: bool) -> list[bool]:
    """Whether each row is marked for use.

    Where only the rows to leave out are marked, a blank is one to use.
    """
    marks = [text.lower() for text in flag.texts]
    blank_is_used = not _YES & set(marks)
    return [m not in _YES if omits else m in _YES or (blank_is_used and m not in _NO) for m in marks]


def _ask(
    inquiry: Inquiry, block: Block, flag: Strip, used: list[bool], mark: str, default: str | None
) -> None:
    flag.rank = CHOSEN
    flag.set_aside("marks the rows to use")
    choices = {"yes": "Yes, leave them out", "no": "No, use every row"}
    question = f"Should the rows that the {flag.in_words} marks as {mark} be left out?"
    if not all(used) and inquiry.ask(f"flag_{flag.address}", question, choices, default) == "yes":
        leave_out(inquiry, block, flag, used)


def leave_out(inquiry: Inquiry, block: Block, flag: Strip, used: list[bool]) -> None:
    """A brood that is left out keeps its spawners, which belong to the history of escapements."""
    year = None if block.is_daily else block.first("year")
    years = [year_of(text) or 0 for text, ok in zip(year.texts, used, strict=True) if not ok] if year else []
    inquiry.note(
        f"Left out, as the {flag.in_words} says: {year_list(years) or f'{used.count(False):,} rows'}."
    )
    if not (returns := _returns(inquiry, block)):
        for row in block.keep(used):
            inquiry.skip(row, "marked as not to be used")
    for strip in returns:
        strip.texts = [text if ok else "NA" for text, ok in zip(strip.texts, used, strict=True)]


def _returns(inquiry: Inquiry, block: Block) -> list[Strip]:
    """The columns that hold a brood's offspring. None in any other table."""
    ages, spawners = sum_of(inquiry, block, "ages"), sum_of(inquiry, block, "spawners", "escapement")
    by_age = ages is not None and spawners is not None and not are_shares(ages) and (ages > spawners).any()
    if block.roles & {"recruits", "returns", "brood_ages"} or (by_age and "harvest" not in block.roles):
        return block.with_role("recruits", "returns", "total", "ages", "brood_ages")
    return []
