"""What the analysis tells its user: notes, warnings and refusals."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Literal, Self

Stage = Literal["data", "passage", "run", "brood", "fit", "goal"]
# Effects on the goal, for the warnings that cannot work out their own.
SLIGHT, MODERATE, LARGE, TOTAL = 0.05, 0.2, 0.5, 10.0
STOCK_FAULTS = (ArithmeticError, LookupError, TypeError, ValueError, AssertionError)
"""What an analysis may raise on one stock's odd data, and what must then not stop the other stocks."""

# The codes of the notes that other code acts on.
OUT_OF_DATE, MISREAD, OTHER_LINE = "decision-out-of-date", "maybe-misread", "other-line"
FOOTNOTE_MARKS, MARKED_INCOMPLETE, OTHER_COLUMN = "footnote-marks", "marked-incomplete", "other-column"


class Message(str):
    """A message as the page shows it: a fact, and then advice. A report states the fact alone.

    Where the advice carries a fact of its own, `instead` gives the words that a report has in its place.
    """

    fact: str

    def __new__(cls, fact: str, advice: str = "", *, instead: str = "") -> Self:
        message = super().__new__(cls, f"{fact} {advice}".strip() if advice else fact)
        message.fact = f"{fact_of(fact)} {instead}".strip()
        return message

    def after(self, lead: str) -> "Message":
        """This message with some words before it, such as the name of a file."""
        message = Message(lead + self)
        message.fact = lead + self.fact
        return message


def fact_of(message: str | None) -> str:
    """What a report says of a message. Plain text has no advice to leave out."""
    return message.fact if isinstance(message, Message) else message or ""


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the cure."""

    def __init__(self, fact: str | None = None, advice: str = "") -> None:
        self.message = Message(fact or "", advice)
        super().__init__(str(self.message))


@dataclass(frozen=True)
class Note:
    """Something that a reviewer should know. A warning is a reason to doubt the goal.

    Attributes:
        stage: The stage of the analysis that it is about.
        text: The note as the page shows it, with any advice.
        warning: Whether it is a warning.
        code: Names the kind of note, for code that must know it whatever its words.
        fact: The note as a report states it, without the advice.
        years: The years that it is about, where other code needs them.

    >>> note = Note("run", Message("The harvest of 1990 is missing.", "Enter it."), warning=True)
    >>> note.text, note.fact
    ('The harvest of 1990 is missing. Enter it.', 'The harvest of 1990 is missing.')
    """

    stage: Stage
    text: str
    warning: bool = False
    code: str = field(default="", kw_only=True)
    fact: str = field(default="", kw_only=True)
    years: tuple[int, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "fact", self.fact or fact_of(self.text))
        object.__setattr__(self, "text", str(self.text))
        object.__setattr__(self, "years", tuple(self.years))

    @property
    def message(self) -> Message:
        message = Message(self.text)
        message.fact = self.fact
        return message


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
    code: str = field(kw_only=True)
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


def listed(items: list[str]) -> str:
    """Items as a sentence has them: "weir, sonar and survey"."""
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _spans(years: Iterable[int]) -> list[str]:
    parts: list[str] = []
    for stretch in stretches(years):
        parts += [f"{stretch[0]}–{stretch[-1]}"] if len(stretch) > 2 else map(str, stretch)
    return parts


def year_list(years: Iterable[int]) -> str:
    """Years as a sentence has them: "1983, 1995 and 2002–2013"."""
    return listed(spans) if (spans := _spans(years)) else ""


def broods_were(years: Iterable[int]) -> str:
    """How a sentence about them starts: "The brood of 2019 was", or "Broods of 2018 and 2019 were"."""
    years = set(years)
    return f"Broods of {year_list(years)} were" if len(years) > 1 else f"The brood of {year_list(years)} was"


def year_entry(years: Iterable[int]) -> str:
    """Years as a box or a table's cell has them: "1983, 1995, 2002–2013"."""
    return ", ".join(_spans(years))


_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def date_label(day: date) -> str:
    """A day of the year as people write it, "24 Aug", whatever the computer's language."""
    return f"{day.day} {_MONTHS[day.month - 1]}"


def printable(text: str) -> str:
    """Users' text on one line, without the control characters that a terminal or a picture would trip on."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)
