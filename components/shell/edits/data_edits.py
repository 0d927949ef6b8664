"""Adding, correcting and removing a review's data."""

from dataclasses import replace

from analysis import InputError, Kind, Plan
from analysis.notes import year_list
from analysis.reading import Sheet, load_sheets, paste_sheet
from analysis.reading.text.cells import listed
from analysis.region.saved_region import is_saved_region
from analysis.saved_review import is_saved_review, open_review
from analysis.updating.stages import years_known
from components.services.storage.dataset import Dataset, Source, read_arrivals, wrong_replacement
from components.shell.edits.review_edits import NEW_NAME, name_from_files
from components.shell.edits.uploads import File
from components.shell.loop.session import Session


def upload(session: Session, files: list[File]) -> None:
    """Saved reviews open, and other files are added. One bad file does not stop the rest."""
    sheets: list[Sheet] = []
    refusals, opened = [], 0
    for name, content in files:
        try:
            if is_saved_review(content):
                study = open_review(name, content)
                label = f"opening {opened + 1:,} saved reviews" if opened else f"opening {name}"
                session.start(Dataset.of_study(study), study.plan, label, wanted_id=study.id)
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
    # Posterior draws belong to the stock that is open, even to an example.
    of_a_stock = [source for source in arrivals if {table.kind for table in source.tables} != {Kind.DRAWS}]
    if session.is_example and any(s.tables or s.open_questions or s.waits_to_be_picked for s in of_a_stock):
        before = leave_example(session)
    after = before.with_sources(arrivals)
    files = list(dict.fromkeys(source.sheet.file for source in arrivals))
    session.change_data(named_from_files(after), f"adding {listed(files, 3)}")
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
    if fresh and before.stock.tables and kinds != [Kind.DRAWS]:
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
    label = "starting a review"
    if waiting:
        session.change_data(session.dataset.without(source.id for source in waiting), label)
    session.start(Dataset(NEW_NAME, sources=waiting), Plan(asks_conventions=True), label, keep_options=True)
    return session.dataset


def replace_table(session: Session, source_id: str, files: list[File]) -> None:
    """A sheet that cannot be read yet waits, and takes the old one's place as soon as it can."""
    before, old = session.dataset, session.dataset.source(source_id)
    if not files:
        return
    arrivals, label = _read(session, load_sheets(*files[0])), f"replacing {old.place}"
    if not old.tables and old.replaces not in (source.id for source in before.sources):
        session.change_data(before.without([old.id]), label)
        _add(session, arrivals)
        return
    if not old.tables:
        before, old = before.without([old.id]), before.source(old.replaces)
    fitting = [source for source in arrivals if source.kinds & old.kinds]
    unread = [source for source in arrivals if not (source.tables or source.spare)]
    # The reader's guess at a sheet's kind decides only where it finds a sheet of the right one.
    waiting = [source for source in unread if source.reading.kind in old.kinds] or ([] if fitting else unread)
    if not (fitting or waiting):
        if any(source.tables for source in arrivals):
            raise InputError(wrong_replacement(arrivals, old))
        raise InputError(f"{files[0][0]} holds no table that is known, so {old.place} was kept.")
    after = before.with_replacement(old, fitting) if fitting else before
    waiting = [replace(source, replaces=old.id) for source in waiting]
    session.change_data(after.with_sources(waiting, vouched=True), label)
    if not waiting:
        session.tell(f"{files[0][0]} replaces {old.place}.")
    elif any(source.waits for source in waiting):
        session.tell(f"Answer the questions, and {files[0][0]} will then replace {old.place}.")
    else:
        session.tell(f"{waiting[0].problem} Once that is fixed, it will replace {old.place}.", error=True)


def remove(session: Session, source_id: str) -> None:
    source = session.dataset.source(source_id)
    session.change_data(session.dataset.without([source.id]), f"removing {source.place}")
    session.tell(f"Removed {source.place}.")
