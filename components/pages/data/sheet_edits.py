"""A review's sheets: keeping a correction, choosing a kind, and picking among a workbook's."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from analysis.reading import ReadOptions, roles_for
from analysis.reading.remembered import layout_of
from analysis.reading.text.cells import without_digits
from components.services.storage.dataset import Source
from components.shell.edits.data_edits import leave_example, named_from_files
from components.shell.loop.session import Session
from components.shell.sheets.corrections import OWNERS, OpenSheet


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


def correct_kind(session: Session, source_id: str, kind: str) -> None:
    source = session.dataset.source(source_id)
    _correct(session, replace(source, options=source.options.replace(kind=kind or None, roles=())))


def review_sheet(session: Session, source_id: str) -> OpenSheet:
    source = session.dataset.source(source_id)
    # Unless the user has fixed the kind, another role may change it.
    roles = dict([*roles_for(source.reading.kind), *(() if source.options.kind else roles_for(None))])
    return OpenSheet(
        source.id,
        source.sheet,
        source.options,
        source.reading,
        roles,
        correct=partial(_keep_options, session, source),
        edit=lambda sheet, label: _correct(session, source.edited(sheet), label),
        read=lambda options: replace(source, options=options).reading,
        problem=source.problem or "",
    )


def _keep_options(session: Session, source: Source, options: ReadOptions, label: str) -> None:
    """New answers hold too for the waiting sheets that differ only in their year."""
    answers = set(options.answers) - set(source.options.answers)
    alike = [
        replace(other, options=other.options.replace(answers=(*other.options.answers, *answers)))
        for other in session.dataset.sources
        if other.id != source.id and without_digits(other.place) == without_digits(source.place)
        if dict(answers).keys() & {question.key for question in other.open_questions}
        and layout_of(other.reading) == layout_of(source.reading)
    ]
    _correct(session, replace(source, options=options), label, alike=alike)


OWNERS[""] = review_sheet
