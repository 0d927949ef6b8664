"""Starting, opening, naming and deleting reviews."""

from collections.abc import Iterable
from dataclasses import replace

from analysis import InputError, Plan
from analysis.naming import shared_name
from analysis.notes import printable
from components.editing.session import Session
from components.storage.dataset import Dataset
from components.storage.errors import DamagedError

NEW_NAME = "My stock"
MAX_NAME_LENGTH = 120


def start_new(session: Session) -> None:
    session.start(Dataset(NEW_NAME), Plan())
    session.next_page = "data"


def open_stored(session: Session, review_id: str) -> None:
    try:
        opened = session.services.library.open(session.key, review_id)
    except DamagedError:
        _open_last_whole(session, review_id)
        return
    if opened is None:
        raise InputError("That review is not stored for this browser.")
    session.show(opened)


def _open_last_whole(session: Session, review_id: str) -> None:
    if (earlier := session.services.library.last_whole(session.key, review_id)) is None:
        raise InputError(
            "That review is damaged, and no earlier version of it can be read. "
            "Use a saved copy, or start again from its files."
        )
    session.start(replace(earlier.dataset, name=f"{earlier.dataset.name}, earlier version"), earlier.plan)
    session.tell(
        "That review is damaged. This copy has its settings, and the latest of its earlier data that can be "
        "read. Check the tables, and add what is missing.",
        error=True,
    )


def rename(session: Session, text: str) -> None:
    name = " ".join(printable(text).split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"Give the stock a name of up to {MAX_NAME_LENGTH} characters.")
    session.change_data(replace(session.dataset, name=name))


def copy(session: Session) -> None:
    session.copy()
    session.tell("This is now your own copy. Files that you add will join its tables.")


def delete(session: Session, review_id: str) -> None:
    session.services.library.database.delete(session.key, review_id)
    session.options.pop("deleting", None)
    if review_id == session.opened.id:
        session.tab.undo, session.tab.redo = [], []
        session.show_example(review_id)


def name_from_files(files: Iterable[str]) -> str:
    return shared_name(files)[:MAX_NAME_LENGTH] or NEW_NAME
