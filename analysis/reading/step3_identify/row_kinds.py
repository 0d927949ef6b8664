"""A column that sorts one stock's rows into kinds, such as fish going up and fish going down."""

import re
from collections import Counter
from itertools import pairwise

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.reading_result import ALL, AND
from analysis.reading.text.cells import BLANK, is_missing, is_total, listed, one_spelling
from analysis.reading.text.headings import CHOSEN, GROUPS, KEYS, holds_numbers, words_of
from analysis.reading.text.vocabulary import DESCRIPTIONS, KIND_WORDS, NOT_PASSAGE, ORIGINS, PLACES

NET = "net"
_MOST_KINDS, _MOST_COLUMNS = 15, 10
_NAMES = {"name", "origin", "sex", "direction"}


def sorts_rows(strip: Strip) -> bool:
    """Whether a column's heading says that it sorts the rows into kinds."""
    return bool(KIND_WORDS & set(words_of(strip.heading))) and len(set(strip.texts)) <= _MOST_KINDS


def choose_kinds(inquiry: Inquiry, block: Block) -> None:
    roles = block.roles
    if not block.has_fish or {"quantity", "value"} <= roles or ("years" in roles and not block.is_daily):
        return
    for strip in block.with_role(None, "kind", "type", "source", *([] if block.is_daily else ["stage"])):
        is_open = (strip.rank != CHOSEN or strip.role == "kind") and block.adds.count("kind") < _MOST_COLUMNS
        if is_open and _splits(block, strip):
            _choose(inquiry, block, strip)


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
    if (
        len(labels) <= _MOST_KINDS
        and any(map(_is_not_passage, labels))
        and not words & {"comment", "comments"}
    ):
        return True
    if len(labels) <= rows / 2 and _repeats(block, strip) < _repeats(block) / 2:
        return True
    is_few = len(labels) <= min(_MOST_KINDS, rows / 2) and all(text[:1].isalpha() for text in labels if text)
    return is_few and not words & DESCRIPTIONS


def _is_not_passage(label: str) -> bool:
    return bool(NOT_PASSAGE & set(words_of(label)))


def _only_describes(block: Block, strip: Strip, names: list[str]) -> bool:
    """Whether a column only describes the rows.

    With one row a year nothing is added up, so "final" and "preliminary" need not stop the reading.
    """
    labels = {word for name in names for word in words_of(name)}
    in_turn = sum(a != b for a, b in pairwise(strip.texts)) == len(names) - 1 and not sorts_rows(strip)
    is_telling = in_turn or labels & (NOT_PASSAGE | ORIGINS | PLACES) or _NAMES & set(words_of(strip.heading))
    return not (block.is_daily or is_telling or _repeats(block) or strip.rank == CHOSEN)


def _repeats(block: Block, *more: Strip) -> int:
    strips = [*block.with_role(*KEYS, *GROUPS), *more]
    return len(block.rows) - len(set(zip(*(strip.texts for strip in strips), strict=True)))


def _holds_other_rows(block: Block, strip: Strip, spellings: dict[str, str], name: str) -> bool:
    """Whether one kind's rows are totals. They cannot be if no other row has their date or year."""
    if not (is_total(name) or name.lower() == "both"):
        return False
    keys = zip(*(key.texts for key in block.with_role(*KEYS, *GROUPS) if key is not strip), strict=True)
    rows = list(zip(keys, strip.texts, strict=False))
    others = {key for key, text in rows if spellings[text] != name}
    return any(key in others for key, text in rows if spellings[text] == name)


def _choose(inquiry: Inquiry, block: Block, strip: Strip) -> None:
    spellings = one_spelling(strip.texts)
    names = list(dict.fromkeys(spellings.values()))
    parts = [name for name in names if not _holds_other_rows(block, strip, spellings, name)] or names
    passing = [name for name in parts if not _is_not_passage(name)]
    falling = [name for name in names if re.search(r"(?i)\bdown|fallback", name)] if block.is_daily else []
    choices = {AND.join(passing): f"Only {listed(passing, 4)}"} if 0 < len(passing) < len(parts) else {}
    choices |= {NET: f"The same, less {listed(falling)}"} if passing and falling else {}
    choices |= {
        ALL: "All of them" if parts == names else f"All but {listed([n for n in names if n not in parts])}"
    } | {name: f"Only {name}" for name in names if name not in choices}
    question = f"The {strip.in_words} sorts the rows into {listed(names)}. Which count?"
    key = f"rows_{strip.address}"
    answer = inquiry.ask(key, question, choices, ALL if _only_describes(block, strip, names) else None, names)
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
    if answer == ALL and parts != names:
        # A year that has only its total keeps it.
        keys = list(zip(*(k.texts for k in block.with_role(*KEYS, *GROUPS) if k is not strip), strict=True))
        in_parts = {key for key, name in zip(keys, strip.texts, strict=True) if name in parts}
        alone = [key not in in_parts for key in keys]
        strip.texts = [parts[0] if only else name for name, only in zip(strip.texts, alone, strict=True)]
    for row in block.keep([name in wanted or name in watched for name in strip.texts]):
        inquiry.skip(row, "another kind")
