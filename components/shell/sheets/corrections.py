"""Correcting how a sheet is read: accepting a reading, an answer, a column's role, the block, a cell."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from analysis import InputError
from analysis.reading import Reading, ReadOptions, Sheet
from analysis.reading.reader import likeliest_reading
from analysis.reading.roles import IGNORE
from components.shell.loop.session import Session

SHARED_ROLES = ("ages", "brood_ages", "years", "months", "days", "harvest", "index", "stock_column", IGNORE)
SPARE_ROWS, SPARE_COLUMNS = 12, 1


@dataclass(frozen=True)
class OpenSheet:
    """A sheet, its reading, and how its owner keeps a correction. Each change comes with its label."""

    id: str
    sheet: Sheet
    options: ReadOptions
    reading: Reading
    roles: Mapping[str, str]
    """The label of each role that a column can be given."""
    correct: Callable[[ReadOptions, str], None]
    edit: Callable[[Sheet, str], None] | None = None
    read: Callable[[ReadOptions], Reading] | None = None
    """None where reading again takes too long for a page to wait."""
    problem: str = ""

    @cached_property
    def likeliest(self) -> tuple[ReadOptions, Reading]:
        """The reading that one click accepts, and the options that give it."""
        if self.read and self.reading.open_questions:
            return likeliest_reading(self.read, self.options)
        return self.options.with_first_choices(self.reading.open_questions), self.reading


OWNERS: dict[str, Callable[[Session, str], OpenSheet]] = {}
"""Each page that has sheets says here how to find one. A sheet's id is its owner, a colon and its name."""


def open_sheet(session: Session, sheet_id: str) -> OpenSheet:
    owner, _, name = sheet_id.rpartition(":")
    if owner not in OWNERS:
        raise InputError("That sheet is no longer here. Reload the page.")
    return OWNERS[owner](session, name)


def accept(session: Session, sheet_id: str) -> None:
    shown = open_sheet(session, sheet_id)
    shown.correct(shown.likeliest[0], f"accepting the reading of {shown.sheet.place}")


def answer(session: Session, sheet_id: str, question: str, choice: str) -> None:
    shown = open_sheet(session, sheet_id)
    shown.correct(
        shown.options.with_answer(question, choice), f"answering a question about {shown.sheet.place}"
    )


def correct_cells(session: Session, sheet_id: str, cells: str) -> None:
    """Choose the block of cells to read. If it is blank, the reader finds the table itself."""
    shown = open_sheet(session, sheet_id)
    if cells := cells.strip():
        shown.sheet.only(cells)  # A mistyped block is refused before anything changes.
    shown.correct(shown.options.replace(cells=cells), f"choosing the cells of {shown.sheet.place}")


def correct_role(session: Session, sheet_id: str, column: str, role: str) -> None:
    """The column takes the role from any that the reader had guessed, so the two are not added up."""
    shown = open_sheet(session, sheet_id)
    chosen = {str(index) for index, _ in shown.options.roles} | {column}
    guessed = [c for c in shown.likeliest[1].columns if c.role == role and str(c.index) not in chosen]
    displaced = [] if role in SHARED_ROLES else guessed
    roles = (*shown.options.roles, *((c.index, IGNORE) for c in displaced), (column, role))
    shown.correct(shown.options.replace(roles=roles), f"changing how {shown.sheet.place} is read")
    if displaced:
        session.tell(f"No longer used: {', '.join(c.heading for c in displaced)}.")


def edit_cell(session: Session, sheet_id: str, row: int, column: str, text: str) -> None:
    shown = open_sheet(session, sheet_id)
    sheet = shown.sheet
    is_in_grid = (
        column in map(str, range(sheet.width + SPARE_COLUMNS)) and row <= len(sheet.cells) + SPARE_ROWS
    )
    if not (shown.edit and is_in_grid):
        raise InputError("That cell cannot be edited.")
    label = f"editing cell {sheet.letter(int(column))}{row} of {sheet.place}"
    shown.edit(sheet.with_cell(row - 1, int(column), text), label)
