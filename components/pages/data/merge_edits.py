"""Answering for a file that differs from the review's tables, or that may be another stock's."""

from dataclasses import replace

from analysis import InputError, Plan
from components.services.storage.dataset import Dataset, Source
from components.shell.edits.data_edits import named_from_files, report_arrivals
from components.shell.edits.review_edits import NEW_NAME
from components.shell.loop.session import Session


def held_with(dataset: Dataset, source: Source) -> list[Source]:
    """Files that came with one that looks like another stock's share its answer."""
    if source.held != "other stock":
        return [source]
    return [other for other in dataset.sources if other.held and other.problem == source.problem]


def answer(session: Session, source_id: str, choice: str) -> None:
    before = session.dataset
    if not (source := before.source(source_id)).held:
        raise InputError("That question has been answered already.")
    waiting = [one.read() for one in held_with(before, source)]
    after = before.without(one.id for one in waiting)
    label = f"answering the question about {source.place}"
    match choice:
        case "new" | "old":
            after = after.with_sources([replace(one, prefer=choice) for one in waiting], vouched=True)
        case "add":
            after = after.with_sources(waiting, vouched=True)
        case "replace":
            for kind in {kind for one in waiting for kind in one.kinds}:
                after = after.with_table(kind, None)
            after = after.with_sources(waiting, vouched=True)
        case "own":
            session.change_data(after, label)
            session.start(named_from_files(Dataset(NEW_NAME).with_sources(waiting)), Plan(), label)
            session.tell(f"The files start a review of their own. {before.name} is as it was.")
            return
    session.change_data(after, label)
    if choice == "leave":
        session.tell(f"Left out: {', '.join(one.place for one in waiting)}.")
    elif choice == "replace":
        _tell_replaced(session, waiting)
    else:
        report_arrivals(session, before, waiting)


def use_only(session: Session, source_id: str) -> None:
    source = session.dataset.source(source_id)
    session.change_data(session.dataset.with_only(source), f"using only {source.place}")
    _tell_replaced(session, [source])


def _tell_replaced(session: Session, sources: list[Source]) -> None:
    kinds = dict.fromkeys(table.kind.label for source in sources for table in source.tables)
    session.tell(f"Replaced: {', '.join(kinds)}.")
