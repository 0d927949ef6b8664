"""Columns of numbers that plainly cannot change the result, by their headings or by the numbers."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from analysis.reading.block import NOT_FISH_COUNTS, Block, Strip
from analysis.reading.sums import (
    Floats,
    is_running_total,
    numbers_the_rows,
)
from analysis.reading.text.cells import is_missing, looks_like_number, mostly
from analysis.reading.text.headings import (
    NOT_FISH,
    UNNAMED,
    words_of,
)
from analysis.reading.text.vocabulary import COUNTS, FISHERIES, NOT_DATA, PLACES, SELDOM_DATA, WORDS

SPAWNERS, COUNTED = ("escapement", "spawners"), ("count", "adults")
_CELLS_SAMPLED = 300
_RATIO_OR_CODE = re.compile(r"^\w ?/ ?\w$|[%°$]|(?<=[a-z]{2})ID$|[A-Z]{4}ID$|^cuid$")
_FISH_WORDS = {*COUNTS, *FISHERIES, *WORDS, "fishery", "interpolated", "bank"}
_RAW_COUNTS = {"weir", "tower", "sonar", "survey", "aerial", "raw", "peak"}


@dataclass
class Numbers:
    """A block's columns of numbers."""

    values: dict[Strip, Floats]

    def of(self, *roles: str) -> list[Floats]:
        return [values for strip, values in self.values.items() if strip.role in roles]


def has_numbers(strip: Strip) -> bool:
    filled = islice((text for text in strip.texts if not is_missing(text)), _CELLS_SAMPLED)
    return mostly(list(filled), looks_like_number)


def is_not_data(strip: Strip) -> bool:
    """Whether its heading shows that a column is not data: a rate, a temperature, a code and so on."""
    if strip.role == "ages":
        return bool(
            {"difference", "diff", "se", "cv", "length", "weight"}
            & set(words_of(f"{strip.above} {strip.heading}"))
        )
    words = {word for word, after in pairwise([*words_of(strip.heading), ""]) if after not in PLACES}
    words -= {"t"} if "+" in strip.heading else set()  # t+4 is a year, and not tonnes.
    is_measure = words & (NOT_DATA | NOT_FISH) or (words & SELDOM_DATA and not words & _FISH_WORDS)
    return strip.role == UNNAMED and bool(is_measure or _RATIO_OR_CODE.search(strip.heading))


def unnamed_data(block: Block) -> list[Strip]:
    """Columns of numbers whose headings neither name them nor rule them out."""
    return [strip for strip in block.with_role(UNNAMED) if not is_not_data(strip)]


def is_raw_count(strip: Strip) -> bool:
    """What a named escapement was worked up from."""
    return strip.role == "count" and bool(_RAW_COUNTS & set(words_of(strip.heading)))


def set_aside_plain(block: Block, numbers: Numbers) -> None:
    """The only column that could be the main one is left."""
    plain = [s for s in numbers.values if s.role == UNNAMED and _is_plain(block, s, numbers)]
    for strip in plain if len(plain) < len(numbers.values) else ():
        strip.set_aside(NOT_FISH_COUNTS)


def _is_plain(block: Block, strip: Strip, numbers: Numbers) -> bool:
    values, words = numbers.values[strip], set(words_of(strip.heading))
    known = [other for s, other in numbers.values.items() if s.role != UNNAMED]
    filled = values[np.isfinite(values) & (values != 0)]
    if not filled.size or is_not_data(strip):
        return True
    if any(_is_worked_from(values, other) for other in known) or any(
        is_running_total(values, other) for other in list(numbers.values.values())[:20]
    ):
        return True
    if words & {"tagged", "marked"}:
        return any(not (values > count).any() for count in numbers.of(*COUNTED))
    if len(filled) <= 0.8 * len(values) or words & _FISH_WORDS:
        return False
    # The same number every year may be an allowance, such as a usual subsistence catch.
    is_code = block.is_daily or len(set(filled)) > 1 or not known
    return (is_code and numbers_the_rows(values)) or bool(
        known and block.is_daily and (filled % 1 != 0).mean() > 0.5
    )


def _is_worked_from(values: Floats, other: Floats) -> bool:
    """A running total of it, or the same numbers in any order."""
    own, theirs = (np.sort(column[np.isfinite(column)]) for column in (values, other))
    return is_running_total(values, other) or (len(own) > 1 and np.array_equal(own, theirs))
