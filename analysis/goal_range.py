"""A goal range: as computed, as rounded, and as managers state it."""

import math
import re
from dataclasses import dataclass, replace

from analysis.notes import Note

LOWER_BOUND_SEG = "Lower-bound SEG"
GOAL_TYPES = {
    "BEG": "biological escapement goal",
    "SEG": "sustainable escapement goal",
    LOWER_BOUND_SEG: "lower-bound sustainable escapement goal",
    "OEG": "optimal escapement goal",
    "Inriver": "inriver goal",
}
_SPELLINGS = {
    re.sub(r"\W", "", spelling.lower()): name
    for name, words in GOAL_TYPES.items()
    for spelling in (name, words, words.removesuffix(" escapement goal"))
} | dict.fromkeys(("lbseg", "seglb", "seglowerbound", "segthreshold"), LOWER_BOUND_SEG)


@dataclass(frozen=True)
class Goal:
    lower: float
    upper: float | None
    """None where one percentile gives a lower bound alone."""
    lower_rounded: int
    upper_rounded: int | None
    step: int

    @property
    def edges(self) -> tuple[float, ...]:
        return (self.lower,) if self.upper is None else (self.lower, self.upper)

    @property
    def top(self) -> float:
        return self.edges[-1]

    @property
    def in_words(self) -> str:
        return str(self).replace("–", " to ")

    @property
    def unrounded(self) -> str:
        return str(Bounds(self.lower, self.upper))

    def __str__(self) -> str:
        return str(Bounds(self.lower_rounded, self.upper_rounded))


@dataclass(frozen=True)
class Bounds:
    """A goal as managers state it. `upper` is None for a goal with only a lower bound.

    >>> print(Bounds(4000, 9000, "SEG").with_type)
    4,000–9,000 (SEG)
    """

    lower: float
    upper: float | None
    type: str = ""

    @property
    def kind(self) -> str:
        """One of GOAL_TYPES however it was spelt, or else the type as given."""
        name = _SPELLINGS.get(re.sub(r"[\W_]", "", self.type.lower()), self.type)
        return LOWER_BOUND_SEG if name == "SEG" and self.upper is None else name

    @property
    def with_type(self) -> str:
        return f"{self} ({self.kind})" if self.type else str(self)

    def is_same_as(self, other: "Bounds | None") -> bool:
        """Whether they are one goal, however its type is spelt."""
        return other is not None and replace(self, type=self.kind) == replace(other, type=other.kind)

    def __str__(self) -> str:
        return f"at least {self.lower:,.0f}" if self.upper is None else f"{self.lower:,.0f}–{self.upper:,.0f}"


def round_to_step(fish: float, step: int) -> int:
    return math.floor(fish / step + 0.5) * step


def suitable_step(fish: float) -> int:
    """1 or 5 times a power of ten, and at most a tenth of the number, so rounding moves it 5% or less."""
    power = int(10 ** math.floor(math.log10(max(fish / 10, 1))))
    return 5 * power if 5 * power <= fish / 10 else power


def rounded_goal(lower: float, upper: float | None, step: int | None) -> tuple[Goal, list[Note]]:
    notes = []
    fine = suitable_step(lower)
    if (
        step
        and step > fine
        and not 0 < round_to_step(lower, step) < (round_to_step(upper, step) if upper else math.inf)
    ):
        notes.append(
            Note("goal", f"Rounding to {step:,} would wipe out this range, so it is rounded to {fine:,}.")
        )
        step = None
    step = step or fine
    return Goal(
        lower, upper, round_to_step(lower, step), round_to_step(upper, step) if upper else None, step
    ), notes
