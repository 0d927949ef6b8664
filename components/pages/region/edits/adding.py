"""Files dropped on the Region page. What they would change in a stock is shown before it is changed."""

import hashlib
from dataclasses import replace
from pathlib import PurePath

from analysis import InputError, Kind
from analysis.reading import ReadOptions, Sheet
from analysis.reading.naming import shared_name
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.remembered import layout_of
from analysis.reading.text.cells import listed
from analysis.region.changes import Change, plan_changes
from analysis.region.reading.arrivals import Part, read_files, years_of
from analysis.region.reading.regional_headings import REGION_ROLES
from analysis.region.region import RegionSettings, name_of
from analysis.region.saved_region import is_saved_region, open_region
from analysis.saved_review import is_table_file
from analysis.updating.merging import Preference
from components.exhibits.wording import counted
from components.pages.region.edits.overview import (
    assessed,
    commit,
    finished_fits,
    region_in,
    start,
    state_of,
    store_for_job,
)
from components.services.jobs import Job, Outcome
from components.services.progress import Progress, between
from components.services.region_state import Pending, RegionState
from components.services.storage.dataset import Dataset, Source
from components.services.storage.library import examples
from components.services.storage.region_store import RegionStore
from components.services.storage.workspace import Workspace
from components.shell.edits.uploads import File
from components.shell.loop.session import Services, Session
from components.shell.sheets.corrections import OWNERS, OpenSheet

CHANGED = "A review has changed since these differences were worked out, so here they are again."


def upload(session: Session, files: list[File]) -> None:
    """Read dropped files. They join any files that are still waiting."""
    if saved := [file for file in files if is_saved_region(file[1])]:
        if len(files) > 1:
            raise InputError(f"{saved[0][0]} is a whole region. Open it alone, and then add the other files.")
        _open_saved(session, saved[0])
        return
    waiting = state_of(session).pending or Pending([])
    named = dict([*waiting.files, *files])
    _propose(
        session,
        Pending(list(named.items()), waiting.corrections, waiting.choices),
        may_apply=not waiting.files,
    )


def region_sheet(session: Session, name: str) -> OpenSheet:
    """A waiting sheet that the reader is unsure of, by its `sheet_name`."""
    pending = _waiting(session)
    unsure = pending.delivery.unsure if pending.delivery else []
    if (found := next((pair for pair in unsure if sheet_name(pair[0]) == name), None)) is None:
        raise InputError("That sheet is no longer waiting.")
    sheet, reading = found

    def correct(options: ReadOptions, _: str) -> None:
        # A workbook with a sheet for each stock is asked about once.
        alike = [
            one
            for one, its in unsure
            if one is sheet or (its.columns and layout_of(its) == layout_of(reading))
        ]
        corrections = pending.corrections | {
            one.place: options if one is sheet else options.replace(cells="") for one in alike
        }
        _propose(session, replace(pending, corrections=corrections, delivery=None))

    options = pending.corrections.get(sheet.place, NO_OPTIONS)
    return OpenSheet(f"region:{name}", sheet, options, reading, REGION_ROLES, correct)


def sheet_name(sheet: Sheet) -> str:
    """A name for a sheet that is safe in a control's id."""
    return hashlib.sha256(sheet.place.encode(errors="replace")).hexdigest()[:12]


OWNERS["region"] = region_sheet


def choose(session: Session, arrival: str, choice: str) -> None:
    pending = _waiting(session)
    _propose(session, replace(pending, choices=pending.choices | {arrival: choice}))


def discard(session: Session) -> None:
    state_of(session).pending = None
    session.tell("The files were left out. Nothing was changed.")


def accept(session: Session, prefer: Preference) -> None:
    services, store, state, pending = (
        session.services,
        store_for_job(session),
        state_of(session),
        _waiting(session),
    )
    if not pending.replaces_example and pending.marks != store.marks:
        _propose(session, replace(pending))
        session.tell(CHANGED, error=True)
        return
    start(
        session,
        "Updating the region",
        lambda job: _apply(services, store, state, pending, prefer, job.report),
        changes_reviews=True,
    )


def _waiting(session: Session) -> Pending:
    if (pending := state_of(session).pending) is None:
        raise InputError("Those files are no longer waiting. Add them again.")
    return pending


def _propose(session: Session, pending: Pending, may_apply: bool = False) -> None:
    services, store, state = session.services, store_for_job(session), state_of(session)

    def work(job: Job) -> Outcome:
        delivery = pending.delivery or read_files(
            pending.files, progress=between(job.report, 0, 0.4), corrections=pending.corrections
        )
        if not (delivery.arrivals or delivery.questions or delivery.unsure):
            problems = " ".join(one.problem for one in delivery.unread[:3])
            raise InputError(problems or "No stock was found in those files.")
        pending.delivery, pending.marks = delivery, store.marks
        members = region_in(store, between(job.report, 0.4, 0.45)).members
        ours, theirs = [name_of(study.stock) for study in members], [one.name for one in delivery.arrivals]
        pending.replaces_example = store.region.is_example and not any(
            name.key == own.key and name.may_be(own) for own in ours for name in theirs
        )
        pending.changes = plan_changes(
            () if pending.replaces_example else members,
            delivery.arrivals,
            pending.choices,
            between(job.report, 0.45, 0.5),
        )
        changes = pending.changes
        is_plain = not (
            delivery.questions or changes.mismatches or any(one.before for one in changes.touched)
        )
        if may_apply and is_plain and delivery.arrivals:
            return _apply(services, store, state, pending, "new", between(job.report, 0.5, 1))
        state.pending = pending
        return Outcome()

    start(session, "Reading the files", work, changes_reviews=True)


def _apply(
    services: Services,
    store: RegionStore,
    state: RegionState,
    pending: Pending,
    prefer: Preference,
    progress: Progress,
) -> Outcome:
    assert pending.delivery
    changes = [change for change in pending.changes.touched if not change.is_idle]
    names = {name for name, _ in pending.files}
    reviews = [] if pending.replaces_example else list(store.region.reviews)
    for done, change in enumerate(changes):
        progress(done / len(changes), f"Reviewing {change.name.text}")
        review_id = _store(store.work, change, prefer)
        if change.before and change.before.id != review_id:
            earlier = (review_id, change.before.previous.id if change.before.previous else "")
            reviews = [review_id if id == change.before.id else id for id in reviews if id not in earlier]
        elif review_id not in reviews:
            reviews.append(review_id)
        assessed(services, store, review_id, finished_fits(services))
    unread = [one for one in store.region.unread if one.name.partition(", sheet ")[0] not in names]
    store.put(
        reviews=reviews,
        unread=(*unread, *pending.delivery.unread),
        is_example=False,
        settings=_settings_after(store, pending),
    )
    progress(1, "Storing the reviews")
    is_change = commit(services, store, f"adding {listed(sorted(names), 2)} to the region")
    state.pending = None
    return Outcome(_report(pending, changes), bool(pending.delivery.unread), offers_undo=is_change)


def _settings_after(store: RegionStore, pending: Pending) -> RegionSettings:
    """A last year that was set must not hide the season that has just been added."""
    settings = RegionSettings() if pending.replaces_example else store.region.settings
    tables = [name for name, _ in pending.files if is_table_file(name)]
    is_first = not any(one.before for one in pending.changes.stocks)
    if (
        is_first
        and settings.name == RegionSettings().name
        and len(tables) < min(3, len(pending.changes.stocks))
    ):
        settings = settings.replace(name=shared_name(tables)[:120] or settings.name)
    added = [year for change in pending.changes.touched for year in change.added]
    return (
        settings.replace(last_year=None) if max(added, default=0) > (settings.last_year or 9999) else settings
    )


def _store(work: Workspace, change: Change, prefer: Preference) -> str:
    """Store one stock's change.

    Returns the review's id, which is new if the stock had none, or had only an example.
    """
    opened = work.open(change.before.id) if change.before and not change.study else None
    dataset = opened.dataset if opened else Dataset.of_study(change.base)
    dataset = replace(dataset, profile=change.profile)
    failed = [part for part in change.parts if part.problem]
    if opened or change.study:
        sources = [replace(Source.of_table(table), prefer=prefer) for table in change.tables]
        sources += map(_source, failed)
    else:
        sources = list(map(_source, change.parts))
    if opened and not (sources or change.goals):
        return work.change(opened, dataset).id
    if change.tables and not failed:
        years = {year for table in change.tables for year in table.years}
        dataset = dataset.without(source.id for source in dataset.unread if _is_mended(source, years))
    dataset = dataset.with_sources(sources, vouched=True)
    dataset = dataset.with_table(Kind.GOALS, change.goals) if change.goals else dataset
    if opened and opened.id not in examples():
        return work.change(opened, dataset).id
    return work.create(dataset, change.base.plan, change.base.id).id


def _is_mended(source: Source, years: set[int]) -> bool:
    """Whether years that an earlier file could not give have now come. Other years leave its gap."""
    lost = years_of(source.sheet)
    return source.place.endswith(")") and (not lost or bool(lost & years))


def _source(part: Part) -> Source:
    return replace(Source.of(part.sheet, part.tables), options=part.options, problem=part.problem or None)


def _report(pending: Pending, changes: list[Change]) -> str:
    assert pending.delivery
    new = sum(not change.before for change in changes)
    said = [f"Added {counted(new, 'stock')}."] * bool(new)
    said += [f"Updated {counted(len(changes) - new, 'stock')}."] * (len(changes) > new)
    if lacking := pending.changes.without_goals:
        said.append(f"The table of goals does not mention {listed(lacking)}.")
    said += [*pending.delivery.notes[:4], *(one.problem for one in pending.delivery.unread[:2])]
    return " ".join(said) or "The region had all of that already."


def _open_saved(session: Session, file: File) -> None:
    services, store = session.services, store_for_job(session)
    had_members = bool(store.members)

    def work(job: Job) -> Outcome:
        region, ids = open_region(*file, between(job.report, 0, 0.3)), []
        for done, study in enumerate(region.members):
            job.report(0.3 + 0.7 * done / len(region.members), f"Reviewing {study.stock.name}")
            ids.append(store.work.create(Dataset.of_study(study), study.plan, study.id).id)
            assessed(services, store, ids[-1], finished_fits(services))
        text = f"Opened {region.settings.name}, with {counted(len(ids), 'stock')}."
        if had_members:
            text += " Your other reviews are still stored, and Settings can put them back in."
        if lacking := [one.name for one in region.unopened]:
            text += f" {listed(lacking)} could not be opened, so keep that file."
        store.put(reviews=ids, settings=region.settings, unread=region.unread, is_example=False)
        commit(services, store, f"opening {PurePath(file[0]).name}")
        return Outcome(text, error=bool(lacking), offers_undo=True)

    start(session, "Opening the region", work, changes_reviews=True)
    state_of(session).pending = None
