"""The running record of one reading: its notes, its questions and the rows it passed over."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import takewhile
from typing import Any

from analysis.notes import InputError, Message, Note, year_list
from analysis.reading.block import Strip
from analysis.reading.read_options import ReadOptions
from analysis.reading.reading_result import AND, Balance, Question, Reading, Skipped
from analysis.reading.sheet import Sheet
from analysis.reading.text.cells import clean

WORKING = "working"


class Inquiry:
    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet = sheet
        self.options = options
        self.answers = dict(options.answers)
        self.is_guessing = False
        """True once a question is open. What is done from then on is not reported as fact."""
        cleaned, width = cache(clean), sheet.width
        cells = sheet.only(options.cells).cells if options.cells else sheet.cells
        self.rows = [[*map(cleaned, row), *[""] * (width - len(row))] for row in cells]
        self.questions: dict[str, Question] = {}
        self.decimal_mark = "."
        # The first headings, so that a reading that fails early can still show its columns.
        self.header_row: int | None = None
        self.strips: list[Strip] = []
        self._notes: dict[Note, None] = {}
        self.balances: dict[Balance, None] = {}
        self._topics: set[str] = set()
        self._skipped: dict[int, str] = {}
        for remark in sheet.remarks:
            self.note(remark)
        if options.cells:
            self.note(f"Only cells {options.cells.upper()} were read.")

    @property
    def title_above(self) -> str:
        """The words just above the chosen cells, which may give their unit or their year."""
        if not self.options.cells:
            return ""
        above = self.sheet.cells[: self.sheet.corners(self.options.cells)[0] - 1]
        rows = takewhile(lambda row: sum(map(bool, row)) < 2, reversed(above))
        return " ".join(reversed([clean(text) for row in rows for text in row if text]))

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(self._notes)

    @property
    def skipped(self) -> tuple[Skipped, ...]:
        return tuple(Skipped(row + 1, reason) for row, reason in sorted(self._skipped.items()))

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]

    def reading(self, **more: Any) -> Reading:
        """What has been understood, as a result."""
        return Reading(
            header_row=None if self.header_row is None else self.header_row + 1,
            skipped=self.skipped,
            questions=tuple(self.questions.values()),
            notes=self.notes,
            sums=tuple(self.balances),
            **more,
        )

    def note(self, text: str, warning: bool = False, code: str = "") -> None:
        if not self.is_guessing:
            self._notes[Note("data", Message(text).after(f"{self.sheet.place}: "), warning, code=code)] = None

    def note_once(self, topic: str, text: str, warning: bool = False, code: str = "") -> None:
        """A note that would otherwise be repeated for each column."""
        if topic not in self._topics:
            self._topics.add(topic)
            self.note(text, warning, code)

    def balance(self, claim: str, misses: str = "") -> None:
        """Record a sum, with the years or rows in which it does not hold."""
        self.balances[Balance(f"{claim}, except in {misses}" if misses else claim, not misses)] = None

    def skip(self, row: int, reason: str) -> None:
        if reason == "empty" and any(map(str.strip, self.sheet.cells[row])):
            reason = WORKING if any(self.rows[row]) else "outside the chosen cells"
        if not self.is_guessing:
            self._skipped[row] = reason

    def note_working(self) -> None:
        rows = [row + 1 for row, reason in self._skipped.items() if reason == WORKING]
        if rows:
            self.note(f"Working was skipped in {'rows' if rows[1:] else 'row'} {year_list(rows)}.")

    def keep(self, rows: list[int]) -> None:
        """Rows that one table used are not skipped, though the table beside it had nothing there."""
        for row in self._skipped.keys() & set(rows):
            del self._skipped[row]

    def error(self, text: str) -> InputError:
        return InputError(f"{self.sheet.place}{', ' if text.startswith('row') else ': '}{text}")

    def ask(
        self,
        key: str,
        text: str,
        choices: Mapping[str, str],
        default: str | None = None,
        parts: Sequence[str] = (),
    ) -> str:
        """The user's answer, or else the default.

        With neither, the question stays open. The reading goes on with the first choice, only to find what
        else must be asked, and gives no table.
        """
        given = self.answers.get(key)
        answer = default if given is None else _match(given, choices, parts)
        question = Question(key, text, tuple(choices.items()), answer, tuple(parts))
        if key not in self.questions or (answer is None and self.questions[key].answer is not None):
            self.questions[key] = question
        self.is_guessing |= answer is None
        return next(iter(choices)) if answer is None else answer


def _match(given: str, choices: Mapping[str, str], parts: Sequence[str]) -> str | None:
    spellings = {value.casefold(): value for value in (*parts, *choices)}
    if given.casefold() in spellings:
        return spellings[given.casefold()]
    several = [spellings.get(part.strip().casefold()) for part in given.split(AND if AND in given else "+")]
    return AND.join(map(str, several)) if set(several) <= set(parts) else None


def likeliest_first(choices: Mapping[str, str], likeliest: str | None) -> dict[str, str]:
    return dict(sorted(choices.items(), key=lambda choice: choice[0] != likeliest))
