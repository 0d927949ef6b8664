"""Correcting how a sheet is read: its kind, its block of cells, a column's role, a cell, an answer."""

from collections.abc import Sequence
from dataclasses import replace

from analysis import InputError
from analysis.reading.remembered import layout_of
from analysis.reading.roles import IGNORE
from analysis.reading.sheet import column_letter
from analysis.reading.text.cells import without_digits
from components.services.storage.dataset import Source
from components.shell.edits.data_edits import leave_example, named_from_files
from components.shell.loop.session import Session

SHARED_ROLES = ("ages", "brood_ages", "years", "months", "days", IGNORE)


def _correct(
    session: Session,
    changed: Source,
    label: str = "",
    set_aside: Sequence[str] = (),
    alike: Sequence[Source] = (),
) -> None:
    if session.is_example and not (changed.tables or changed.replaces) and changed.read().tables:
        leave_example(session)
    dataset = session.dataset.with_set_aside(set_aside)
    for source in (changed, *alike):
        dataset = dataset.with_change(source)
    session.change_data(named_from_files(dataset), label or f"changing how {changed.place} is read")


def use_sheet(session: Session, source_id: str) -> None:
    """The workbook's other sheets of the same kind stop waiting to be picked."""
    source = session.dataset.source(source_id)
    rivals = [s.id for s in _waiting_beside(session, source) if s.reading.kind == source.reading.kind]
    _correct(session, source, f"reading {source.place}", rivals)


def keep_numbers(session: Session, source_id: str) -> None:
    """Keep a sheet's numbers as an earlier release read them."""
    source = session.dataset.source(source_id).checked()
    session.change_data(session.dataset.with_updated(source), f"keeping the numbers of {source.place}")


def use_no_more_sheets(session: Session, source_id: str) -> None:
    source = session.dataset.source(source_id)
    rest = [source.id, *(other.id for other in _waiting_beside(session, source))]
    session.change_data(session.dataset.with_set_aside(rest), "setting the other sheets aside")


def _waiting_beside(session: Session, source: Source) -> list[Source]:
    others = (other for other in session.dataset.sources if other.id != source.id)
    return [other for other in others if other.waits_to_be_picked and other.problem == source.problem]


def correct_cells(session: Session, source_id: str, cells: str) -> None:
    """Choose the block of cells to read. If it is blank, the reader finds the table itself."""
    source = session.dataset.source(source_id)
    if cells := cells.strip():
        source.sheet.only(cells)  # A mistyped block is refused before anything changes.
    _correct(session, replace(source, options=source.options.replace(cells=cells)))


def correct_kind(session: Session, source_id: str, kind: str) -> None:
    source = session.dataset.source(source_id)
    _correct(session, replace(source, options=source.options.replace(kind=kind or None, roles=())))


def correct_role(session: Session, source_id: str, column: str, role: str) -> None:
    """The column takes the role from any that the reader had guessed, so the two are not added up."""
    source = session.dataset.source(source_id)
    chosen = {str(index) for index, _ in source.options.roles} | {column}
    guessed = [c for c in source.reading.columns if c.role == role and str(c.index) not in chosen]
    displaced = [] if role in SHARED_ROLES else guessed
    roles = (*source.options.roles, *((c.index, IGNORE) for c in displaced), (column, role))
    _correct(session, replace(source, options=source.options.replace(roles=roles)))
    if displaced:
        session.tell(f"No longer used: {', '.join(c.heading for c in displaced)}.")


def answer(session: Session, source_id: str, question: str, choice: str) -> None:
    """Answer one of the reader's questions.

    It holds too for the waiting sheets that differ only in their year.
    """
    source = session.dataset.source(source_id)
    alike = [
        other
        for other in session.dataset.sources
        if other.id != source.id and without_digits(other.place) == without_digits(source.place)
        if question in (q.key for q in other.open_questions)
        and layout_of(other.reading) == layout_of(source.reading)
    ]
    first, *rest = (replace(s, options=s.options.with_answer(question, choice)) for s in (source, *alike))
    _correct(session, first, f"answering a question about {source.place}", alike=rest)


def take_first_choice(session: Session, source_id: str, question: str) -> None:
    for asked in session.dataset.source(source_id).open_questions:
        if asked.key == question:
            answer(session, source_id, question, asked.choices[0][0])


def edit_cell(session: Session, source_id: str, row: int, column: str, text: str) -> None:
    source = session.dataset.source(source_id)
    if not column.isdecimal():
        raise InputError("That cell cannot be edited.")
    edited = source.edited(source.sheet.with_cell(row - 1, int(column), text))
    _correct(session, edited, f"editing cell {column_letter(int(column))}{row} of {source.place}")
