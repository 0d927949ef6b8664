"""Starting, opening, naming and deleting reviews."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from analysis import InputError, Plan
from analysis.notes import printable
from analysis.reading.text.vocabulary import COUNTS, SPECIES, WORDS
from components.editing.session import Session
from components.storage.dataset import Dataset

NEW_NAME = "My stock"
MAX_NAME_LENGTH = 120
# Words that say what a file holds, and not whose it is.
_CONTENTS = {*WORDS, *COUNTS, "weir", "tower", "sonar", "age", "ages", "brood", "broods", "goal", "goals"}
_CHAFF = {
    "data",
    "table",
    "master",
    "final",
    "copy",
    "of",
    "and",
    "pasted",
    "book",
    "sheet",
    "sr",
    "na",
    "new",
}


def start_new(session: Session) -> None:
    session.start(Dataset(NEW_NAME), Plan())
    session.next_page = "data"


def open_stored(session: Session, review_id: str) -> None:
    if (opened := session.services.library.open(session.key, review_id)) is None:
        raise InputError("That review is not stored for this browser.")
    session.show(opened)


def rename(session: Session, text: str) -> None:
    name = " ".join(printable(text).split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"Give the stock a name of up to {MAX_NAME_LENGTH} characters.")
    session.change_data(replace(session.dataset, name=name))


def copy(session: Session) -> None:
    session.copy()
    session.tell("This is now your own copy. Files that you add will join its tables.")


def delete(session: Session, review_id: str) -> None:
    library = session.services.library
    library.database.delete(session.key, review_id)
    session.options.pop("deleting", None)
    if review_id == session.opened.id:
        session.tab.undo, session.tab.redo = [], []
        example = library.example(review_id)
        session.show(library.open(session.key, example.id) or example)


def name_from_files(files: Iterable[str]) -> str:
    """The words that most of the files share, such as "Situk sockeye" in situk_sockeye_weir_1988.csv."""
    noise = (_CONTENTS | _CHAFF) - SPECIES.keys()
    names = []
    for file in dict.fromkeys(files):
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", PurePath(file).stem)
        words = [word for word in re.findall(r"[^\W\d_]{2,}", spaced) if word.lower() not in noise]
        names += [words] if words else []
    held = [{word.lower() for word in words} for words in names]
    shared = [[w for w in words if 2 * sum(w.lower() in own for own in held) > len(held)] for words in names]
    longest: list[str] = max(shared, key=len, default=[])
    name = " ".join(longest or next(iter(names), []))
    return (name[:1].upper() + name[1:])[:MAX_NAME_LENGTH] or NEW_NAME
