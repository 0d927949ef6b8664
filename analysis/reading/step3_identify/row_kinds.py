"""A column that sorts one stock's rows into kinds, such as fish going up and fish going down."""

import re
from collections import Counter

from analysis.notes import year_list
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.result import ALL, AND
from analysis.reading.text.cells import BLANK, is_missing, is_total, listed, one_spelling, year_of
from analysis.reading.text.headings import CHOSEN, GROUPS, KEYS, UNNAMED, holds_numbers, words_of
from analysis.reading.text.vocabulary import DESCRIPTIONS, KIND_WORDS, NOT_PASSAGE, OMIT_WORDS, USE_WORDS

NET = "net"
_MOST_KINDS = 15
_YES, _NO = {"1", "y", "yes", "t", "true", "x"}, {"0", "n", "no", "f", "false"}


def sorts_rows(strip: Strip) -> bool:
    """Its heading says so."""
    return bool(KIND_WORDS & set(words_of(strip.heading))) and len(set(strip.texts)) <= _MOST_KINDS


def apply_flags(inquiry: Inquiry, block: Block) -> None:
    for strip in block.with_role(None, UNNAMED):
        if strip.rank != CHOSEN and not strip.across and _is_flag(strip):
            _apply_flag(inquiry, block, strip)


def choose_kinds(inquiry: Inquiry, block: Block) -> None:
    roles = block.roles
    if not block.has_fish or {"quantity", "value"} <= roles or ("years" in roles and not block.is_daily):
        return
    for strip in block.with_role(None, "kind", "type", "source", *([] if block.is_daily else ["stage"])):
        if (strip.rank != CHOSEN or strip.role == "kind") and _splits(block, strip):
            _choose(inquiry, block, strip)


def _is_flag(strip: Strip) -> bool:
    marks = {text.lower() for text in strip.texts if not is_missing(text)}
    is_named = (USE_WORDS | OMIT_WORDS) & set(words_of(strip.heading))
    return bool(is_named) and bool(marks) and marks <= _YES | _NO


def _apply_flag(inquiry: Inquiry, block: Block, flag: Strip) -> None:
    """A brood that is flagged out keeps its spawners, which belong to the history of escapements."""
    omits = bool(OMIT_WORDS & set(words_of(flag.heading)))
    marks = [text.lower() for text in flag.texts]
    # Where only the rows to leave out are marked, a blank is one to use.
    used = [m not in _YES if omits else m in _YES or (m not in _NO and not _YES & set(marks)) for m in marks]
    flag.role, flag.rank = None, CHOSEN
    choices = {"yes": "Yes, leave them out", "no": "No, use every row"}
    question = f"Should the rows that the {flag.in_words} marks as not to be used be left out?"
    if all(used) or inquiry.ask(f"flag_{flag.address}", question, choices, "yes") == "no":
        return
    year = block.first("year")
    years = [year_of(t) or 0 for t, ok in zip(year.texts, used, strict=True) if not ok] if year else []
    which = year_list(years) if years and not block.is_daily else f"{used.count(False):,} rows"
    inquiry.note(f"Left out, as the {flag.in_words} says: {which}.")
    if returns := block.with_role("recruits", "returns"):
        for strip in (*returns, *block.with_role("ages", "brood_ages", UNNAMED)):
            strip.texts = [text if ok else "NA" for text, ok in zip(strip.texts, used, strict=True)]
        return
    for row in block.keep(used):
        inquiry.skip(row, "marked as not to be used")


def _splits(block: Block, strip: Strip) -> bool:
    if len(set(strip.texts)) < 2:
        return False
    fish = [other.texts for other in block.strips if holds_numbers(other.role)]
    counted = (text for entry, text in enumerate(strip.texts) if not all(is_missing(f[entry]) for f in fish))
    labels = Counter("" if is_missing(text) else text.casefold() for text in counted)
    rows = labels.total()
    words = set(words_of(strip.heading))
    if len(labels) < 2:
        return False
    if strip.role in ("kind", "stage") or (sorts_rows(strip) and not words & DESCRIPTIONS):
        return True
    if max(map(len, labels)) > 40 or labels[""] > rows / 5:
        return False
    if len(labels) <= rows / 2 and _repeats(block, strip) < _repeats(block) / 2:
        return True
    is_few = len(labels) <= min(_MOST_KINDS, rows / 2) and all(text[:1].isalpha() for text in labels if text)
    return is_few and not words & DESCRIPTIONS


def _repeats(block: Block, *more: Strip) -> int:
    strips = [*block.with_role(*KEYS, *GROUPS), *more]
    return len(block.rows) - len(set(zip(*(strip.texts for strip in strips), strict=True)))


def _choose(inquiry: Inquiry, block: Block, strip: Strip) -> None:
    spellings = one_spelling(strip.texts)
    names = list(dict.fromkeys(spellings.values()))
    parts = [name for name in names if not is_total(name)] or names
    passing = [name for name in parts if not NOT_PASSAGE & set(words_of(name))]
    falling = [name for name in names if re.search(r"(?i)\bdown|fallback", name)] if block.is_daily else []
    choices = {AND.join(passing): f"Only {listed(passing, 4)}"} if 0 < len(passing) < len(parts) else {}
    choices |= {NET: f"The same, less {listed(falling)}"} if passing and falling else {}
    choices |= {ALL: "All of them"} | {name: f"Only {name}" for name in names if name not in choices}
    question = f"The {strip.in_words} sorts the rows into {listed(names)}. Which count?"
    key = f"rows_{strip.address}"
    answer = inquiry.ask(key, question, choices, parts=names)
    wanted = {ALL: parts, NET: passing}.get(answer) or ([answer] if answer in names else answer.split(AND))
    less = f", less {listed(falling)}" if answer == NET else ""
    inquiry.note(f"By the {strip.in_words}, these rows were counted: {listed(wanted, 10)}{less}.")

    strip.role, strip.texts = "kind", [spellings[text] for text in strip.texts]
    block.adds.append("kind")
    # A day with only carcasses or downstream fish was watched, and had no fish going up.
    watched = [n for n in names if block.is_daily and n not in (*wanted, *passing, BLANK) and n in parts]
    for entry, name in enumerate(strip.texts):
        if name in watched:
            is_subtracted = answer == NET and name in falling
            if not is_subtracted:
                inquiry.skip(block.rows[entry], "another kind")
            for fish in (other for other in block.strips if holds_numbers(other.role)):
                if not is_missing(text := fish.texts[entry]):
                    fish.texts[entry] = f"-{text.lstrip('-')}" if is_subtracted else "0"
            block.totals = []
    for row in block.keep([name in wanted or name in watched for name in strip.texts]):
        inquiry.skip(row, "another kind")
