"""The running record of one reading: its notes, its questions and the rows it passed over."""

from collections.abc import Mapping
from functools import cache

from analysis.notes import InputError, Note
from analysis.reading.block import Strip
from analysis.reading.options import ReadOptions
from analysis.reading.result import Question, Skipped
from analysis.reading.sheet import Sheet
from analysis.reading.text.cells import clean


class OpenQuestion(InputError):
    """The reading cannot go on without an answer."""


class Inquiry:
    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet = sheet
        self.options = options
        self.answers = dict(options.answers)
        cleaned, width = cache(clean), sheet.width
        self.rows = [[*map(cleaned, row), *[""] * (width - len(row))] for row in sheet.cells]
        self.questions: dict[str, Question] = {}
        self.decimal_mark = "."
        # The first headings, so that a reading that fails early can still show its columns.
        self.header_row: int | None = None
        self.strips: list[Strip] = []
        self._notes: dict[Note, None] = {}
        self._topics: set[str] = set()
        self._skipped: dict[int, str] = {}
        for remark in sheet.remarks:
            self.note(remark)

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(self._notes)

    @property
    def skipped(self) -> tuple[Skipped, ...]:
        return tuple(Skipped(row + 1, reason) for row, reason in sorted(self._skipped.items()))

    def note(self, text: str, warning: bool = False) -> None:
        self._notes[Note("data", f"{self.sheet.place}: {text}", warning)] = None

    def note_once(self, topic: str, text: str, warning: bool = False) -> None:
        """A note that would otherwise be repeated for each column."""
        if topic not in self._topics:
            self._topics.add(topic)
            self.note(text, warning)

    def skip(self, row: int, reason: str) -> None:
        self._skipped[row] = reason

    def keep(self, rows: list[int]) -> None:
        """Rows that one table used are not skipped, though the table beside it had nothing there."""
        for row in self._skipped.keys() & set(rows):
            del self._skipped[row]

    def error(self, text: str) -> InputError:
        return InputError(f"{self.sheet.place}{', ' if text.startswith('row') else ': '}{text}")

    def ask(self, key: str, text: str, choices: Mapping[str, str], default: str | None = None) -> str:
        """The user's answer, or else the default. An answer that is not a choice leaves the question open."""
        given = self.answers.get(key)
        matches = (value for value in choices if given is not None and value.casefold() == given.casefold())
        answer = default if given is None else next(matches, None)
        question = Question(key, text, tuple(choices.items()), answer)
        if answer is None:
            self.questions[key] = question
            raise OpenQuestion(f"{self.sheet.place}: {text}")
        self.questions.setdefault(key, question)
        return answer
