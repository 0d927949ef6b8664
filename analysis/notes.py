"""What the analysis tells its user: notes, warnings and refusals."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Literal

Stage = Literal["data", "passage", "run", "brood", "fit", "goal"]
# Effects on the goal, for the warnings that cannot work out their own.
SLIGHT, MODERATE, LARGE, TOTAL = 0.05, 0.2, 0.5, 10.0
STOCK_FAULTS = (ArithmeticError, LookupError, TypeError, ValueError, AssertionError)
"""What an analysis may raise on one stock's odd data, and what must then not stop the other stocks."""
OUT_OF_DATE, MISREAD = "decision-out-of-date", "maybe-misread"


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the cure."""


@dataclass(frozen=True)
class Note:
    """Something a reviewer should know. A warning is a reason to doubt the goal."""

    stage: Stage
    text: str
    warning: bool = False
    code: str = field(default="", kw_only=True)
    """Names the kind of note, for code that must know it whatever its words."""


@dataclass(frozen=True)
class Cure:
    """A change of settings that answers a warning."""

    label: str
    changes: tuple[tuple[str, object], ...]
    """Each setting's path, such as "weir.base_years", and its new value."""


@dataclass(frozen=True)
class Doubt(Note):
    """A warning that knows how much is at stake, and perhaps what to do about it."""

    warning: bool = True
    effect: float = MODERATE
    """Roughly how far it could move the goal, as a share of it."""
    cure: Cure | None = None


def effect_of(warning: Note) -> float:
    """Roughly how far it could move the goal. A table's stored notes cannot carry a figure of their own."""
    if isinstance(warning, Doubt):
        return warning.effect
    return TOTAL if warning.code == MISREAD else MODERATE


def cure(label: str, path: str, value: object) -> Cure:
    return Cure(label, ((path, value),))


USE_STATE_SPACE = cure("Use the state-space model", "model", "state-space")


def stretches(years: Iterable[int]) -> list[list[int]]:
    """The years in order, split wherever one is skipped."""
    groups = groupby(enumerate(sorted(set(map(int, years)))), lambda pair: pair[1] - pair[0])
    return [[year for _, year in pairs] for _, pairs in groups]


def year_list(years: Iterable[int]) -> str:
    """Years as people write them: "1983, 1995, 2002–2013"."""
    parts: list[str] = []
    for stretch in stretches(years):
        parts += [f"{stretch[0]}–{stretch[-1]}"] if len(stretch) > 2 else map(str, stretch)
    return ", ".join(parts)


_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def date_label(day: date) -> str:
    """A day of the year as people write it, "24 Aug", whatever the computer's language."""
    return f"{day.day} {_MONTHS[day.month - 1]}"


def printable(text: str) -> str:
    """Users' text on one line, without the control characters that a terminal or a picture would trip on."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)
