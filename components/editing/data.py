"""Adding, correcting and removing a review's data."""

from dataclasses import replace

from analysis import InputError, Plan
from analysis.notes import year_list
from analysis.reading import Sheet, load_sheets, paste_sheet
from analysis.region.saved_region import is_saved_region
from analysis.saved_review import is_saved_review, open_review
from analysis.updating.stages import years_known
from components.editing.reviews import NEW_NAME, name_from_files
from components.editing.session import Session
from components.editing.uploads import File
from components.storage.dataset import Dataset, Source, read_arrivals


def upload(session: Session, files: list[File]) -> None:
    """Saved reviews open, and other files are added. One bad file does not stop the rest."""
    sheets: list[Sheet] = []
    refusals, opened = [], 0
    for name, content in files:
        try:
            if is_saved_review(content):
                study = open_review(name, content)
                session.start(Dataset.of_study(study), study.plan)
                opened += 1
                others = f" The {opened:,} reviews that opened are listed under Stock." if opened > 1 else ""
                session.tell(f"Opened {study.stock.name} from {name}.{others}")
            elif is_saved_region(content):
                raise InputError(f"{name} is a saved region. Drop it on the Region page.")
            else:
                sheets += load_sheets(name, content)
        except InputError as error:
            refusals.append(str(error))
    if sheets:
        _add(session, _read(session, sheets))
    if refusals:
        earlier = [session.notice.text] if session.notice else []
        session.tell(" ".join([*refusals, *earlier]), error=True)


def paste(session: Session, text: str) -> None:
    if not text.strip():
        raise InputError("Paste a table first.")
    places = {source.place for source in session.dataset.sources}
    # Letters, because names that differ only in digits are joined as parts of one table.
    name = next(
        (
            name
            for name in ("Pasted table", *(f"Pasted table {x}" for x in "BCDEFGHIJKLMNOP"))
            if name not in places
        ),
        "Pasted table",
    )
    _add(session, _read(session, [paste_sheet(text, name)]))


def _read(session: Session, sheets: list[Sheet]) -> list[Source]:
    return read_arrivals(sheets, [table for source in session.dataset.sources for table in source.tables])


def _add(session: Session, arrivals: list[Source]) -> None:
    before = session.dataset
    if session.is_example and any(s.tables or s.open_questions or s.waits_to_be_picked for s in arrivals):
        before = leave_example(session)
    after = before.with_sources(arrivals)
    session.change_data(named_from_files(after))
    session.next_page, session.options["tab:data"] = "data", "tables"
    session.options.pop("source", None)

    report_arrivals(session, before, arrivals)


def report_arrivals(session: Session, before: Dataset, arrivals: list[Source]) -> None:
    after, ids = session.dataset, {source.id for source in arrivals}
    own = [source for source in after.sources if source.id in ids]
    kinds = list(dict.fromkeys(table.kind for source in own for table in source.tables))
    fresh = [kind.label for kind in kinds if not before.stock.table(kind)]
    parts = [f"Tables read: {', '.join(fresh)}."] if fresh else []
    for kind in kinds:
        if (old := before.stock.table(kind)) and (new := after.stock.table(kind)):
            years = year_list(years_known(new) - years_known(old))
            done = f"gained {years}" if years else "is unchanged" if new == old else "was updated"
            parts.append(f"The {kind.label} table {done}.")
    if fresh and before.stock.tables:
        parts.append("If the new files are another stock's, choose Undo and then Start another review.")
    if session.plan.scenarios and before.stock.checksum != after.stock.checksum:
        parts.append("The pinned scenarios now use these data.")
    stuck = [source for source in own if source.problem and not source.spare]
    refusals = [source.problem or "" for source in stuck if not source.waits]
    if len(stuck) > len(refusals):
        parts.append("Answer the questions to finish reading.")
    session.tell(" ".join([*parts, *refusals[:3]]), error=bool(refusals))


def named_from_files(dataset: Dataset) -> Dataset:
    if dataset.name != NEW_NAME:
        return dataset
    return replace(
        dataset, name=name_from_files(source.sheet.file for source in dataset.sources if source.tables)
    )


def leave_example(session: Session) -> Dataset:
    """Start the user's own review, taking along any of their sheets that were waiting to be fixed."""
    waiting = tuple(source for source in session.dataset.sources if not source.tables)
    if waiting:
        session.change_data(session.dataset.without(source.id for source in waiting))
    session.start(Dataset(NEW_NAME, sources=waiting), Plan(), keep_options=True)
    return session.dataset


def replace_table(session: Session, source_id: str, files: list[File]) -> None:
    old = session.dataset.source(source_id)
    if not files:
        return
    arrivals = _read(session, load_sheets(*files[0]))
    if not old.tables:
        session.change_data(session.dataset.without([old.id]))
        _add(session, arrivals)
        return
    if not any(source.tables for source in arrivals):
        # The old table stays until the new one can be read.
        _add(session, arrivals)
        return
    if not (fitting := [source for source in arrivals if source.kinds & old.kinds]):
        found = ", ".join(table.kind.label for source in arrivals for table in source.tables)
        raise InputError(
            f"{files[0][0]} holds {found}, not {old.tables[0].kind.label}, so {old.place} was kept."
        )
    session.change_data(session.dataset.with_replacement(old, fitting))
    session.tell(f"{files[0][0]} replaces {old.place}.")


def remove(session: Session, source_id: str) -> None:
    source = session.dataset.source(source_id)
    session.change_data(session.dataset.without([source.id]))
    session.tell(f"Removed {source.place}. Undo brings it back.")


def undo(session: Session) -> None:
    session.services.library.database.undo(session.key, session.opened.id)
    session.reload()
    session.tell("The last change to the data is undone.")
