"""Starting, opening, describing and deleting reviews."""

from collections.abc import Iterable
from dataclasses import replace

from analysis import InputError, Plan
from analysis.notes import printable
from analysis.reading.naming import shared_name
from analysis.region.names import MAX_NAME_LENGTH, key_of, species_of_cell
from components.exhibits.stock_sections import SECTIONS
from components.exhibits.wording import clean
from components.services.storage.dataset import Dataset
from components.services.storage.errors import DamagedError, StorageError
from components.services.storage.library import examples
from components.services.storage.region_store import RegionStore
from components.shell.loop.session import Session

NEW_NAME = "My stock"
PROFILE_LABELS = {
    "species": "species",
    "method": "counting method",
    "aliases": "other names",
    "designated": "designation",
}


def start_new(session: Session) -> None:
    session.start(Dataset(NEW_NAME), Plan(asks_conventions=True), "starting a review")
    session.next_page = "data"


def open_stored(session: Session, review_id: str) -> None:
    try:
        opened = session.work.open(review_id)
    except DamagedError:
        _open_last_whole(session, review_id)
        return
    if opened is None:
        raise InputError("That review is not stored for this browser.")
    session.show(opened)


def _open_last_whole(session: Session, review_id: str) -> None:
    if (earlier := session.work.last_whole(review_id)) is None:
        raise InputError(
            "That review is damaged, and no earlier version of it can be read. "
            "Use a saved copy, or start again from its files."
        )
    copy = replace(earlier.dataset, name=f"{earlier.dataset.name}, earlier version")
    session.start(copy, earlier.plan, "copying a damaged review")
    session.tell(
        "That review is damaged. This copy is the latest of its earlier versions that can be read. "
        "Check its tables and settings, and add what is missing.",
        error=True,
    )


def rename(session: Session, text: str) -> None:
    name = " ".join(printable(text).split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"Give the stock a name of up to {MAX_NAME_LENGTH} characters.")
    dataset = session.dataset
    if key_of(name) != key_of(dataset.name) and dataset.name != NEW_NAME and is_in_region(session):
        # The region's files will go on listing it under the old name.
        dataset = replace(dataset, profile=dataset.profile.also_named(dataset.name))
    session.change_data(replace(dataset, name=name), f"renaming {dataset.name}")


def is_in_region(session: Session) -> bool:
    try:
        return session.opened.id in RegionStore(session.work).members
    except StorageError:
        return False


def set_profile(session: Session, review_id: str, name: str, value: object) -> None:
    """Change the species, counting method, other names or designation of any of the user's reviews."""
    if (opened := session.work.open(review_id)) is None or name not in PROFILE_LABELS:
        raise InputError("That review is not stored for this browser.")
    text = " ".join(printable(str(value or "")).split())
    if name == "aliases":
        value = [alias.strip() for alias in text.split(";") if alias.strip()]
    else:
        value = bool(value) if name == "designated" else species_of_cell(text) if name == "species" else text
    if (profile := opened.dataset.profile.with_value(name, value)) != opened.dataset.profile:
        session.work.change(opened, replace(opened.dataset, profile=profile))
        session.label = f"changing the {PROFILE_LABELS[name]} of {opened.dataset.name}"


def write_section(session: Session, name: str, text: str) -> None:
    if name not in SECTIONS:
        raise InputError("The report has no such section. Reload the page.")
    if (profile := session.dataset.profile.with_value(name, clean(text))) != session.dataset.profile:
        session.change_data(replace(session.dataset, profile=profile), f"writing “{SECTIONS[name].heading}”")


def copy(session: Session) -> None:
    session.copy()
    session.tell("This is now your own copy. Files that you add will join its tables.")


def delete(session: Session, review_id: str) -> None:
    session.options.pop("deleting", None)
    if (item := session.work.item(review_id)) is None:
        return
    session.work.delete(review_id)
    is_example = review_id in examples()
    session.label = f"forgetting your changes to {item.name}" if is_example else f"deleting {item.name}"
    if review_id == session.opened.id:
        session.show_example(review_id)
    session.tell(f"{item.name} is as it first came." if is_example else f"Deleted {item.name}.")


def name_from_files(files: Iterable[str]) -> str:
    return shared_name(files)[:MAX_NAME_LENGTH] or NEW_NAME
