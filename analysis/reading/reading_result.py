"""What the reader understood of a sheet."""

from dataclasses import dataclass
from typing import NamedTuple

from analysis.notes import Note
from analysis.stock import Kind, Table

AND = " + "
ALL = "all"


class Column(NamedTuple):
    """A column of a sheet, and the role that the reader gave it."""

    index: int  # type: ignore[assignment]
    """Counted from 0."""
    heading: str
    role: str | None


class Skipped(NamedTuple):
    """A row that was not read, by its number in the sheet, and why."""

    row: int
    """As the user sees it, counted from 1."""
    reason: str


class Balance(NamedTuple):
    """A sum that a sheet has, or ought to have, in words, and whether it holds throughout."""

    text: str
    holds: bool


@dataclass(frozen=True)
class Question:
    """Something the file leaves open, or that was settled for the user and can be changed."""

    key: str
    text: str
    choices: tuple[tuple[str, str], ...]
    """(value, label) pairs. While the question is open, the likeliest comes first."""
    answer: str | None
    """The value in force. None means that the question blocks the reading."""
    parts: tuple[str, ...] = ()
    """Values of which any few may be given as one answer, joined by `AND`."""


@dataclass(frozen=True)
class Reading:
    """What the reader made of a sheet: its tables, or the error or the open questions that stopped it."""

    kind: Kind | None = None
    tables: tuple[Table, ...] = ()
    """Empty after an error, and while a question is open."""
    error: str | None = None
    layout: str = ""
    header_row: int | None = None
    """As the user sees it, counted from 1."""
    columns: tuple[Column, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    questions: tuple[Question, ...] = ()
    notes: tuple[Note, ...] = ()
    cells: str = ""
    """Where the first table lies, as A4:F20."""
    sums: tuple[Balance, ...] = ()
    unused: tuple[tuple[int, str], ...] = ()
    """Each column of numbers that is not used, by its index, and why."""

    @property
    def open_questions(self) -> tuple[Question, ...]:
        return tuple(question for question in self.questions if question.answer is None)
