"""The region as the page shows it, from the stored reviews, and the work that the page waits for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from analysis import InputError, Study
from analysis.pipeline import Sampler
from analysis.region.region import MAX_STOCKS, Region, Unread
from analysis.region.screening import Entry, Screening, screen
from analysis.region.stock_assessment import Assessment, assess_stock
from components.services.jobs import Job, Outcome
from components.services.progress import Progress, silent
from components.services.region_state import RegionState
from components.services.storage.errors import UnreadableError
from components.services.storage.region_store import RegionStore, mark_of
from components.services.storage.workspace import Workspace
from components.shell.loop.session import Notice, Services, Session

AT_ONCE = 4
"""So few reviews are worked out within the drawing, with no progress to show."""
WAITING = "Not worked out yet."
OVERTAKEN = "The region or one of its reviews was changed meanwhile, so nothing was changed. Try again."


@dataclass(frozen=True)
class Overview:
    store: RegionStore
    screening: Screening
    unfinished: int
    over_limit: int


def store_of(session: Session) -> RegionStore:
    return RegionStore(session.work)


def store_for_job(session: Session) -> RegionStore:
    """The region's store with a workspace of its own, since the job outlasts the callback that starts it."""
    work = session.work
    return RegionStore(Workspace(work.library, work.key, work.request, work.refusal))


def state_of(session: Session) -> RegionState:
    return session.services.regions.of(session.key)


def job_of(session: Session) -> Job | None:
    """The region's job, until its outcome has been collected."""
    return session.services.regions.jobs.of(session.key)


def start(
    session: Session,
    label: str,
    work: Callable[[Job], Outcome],
    changes_reviews: bool = False,
    is_automatic: bool = False,
) -> None:
    if changes_reviews:
        session.work.require_permission()
    request = "" if is_automatic else session.work.request
    job = Job(
        label,
        work,
        session.services.sampler,
        changes_reviews=changes_reviews,
        is_automatic=is_automatic,
        tab=session.visit.tab,
        request=request,
    )
    session.services.regions.start(session.key, job)


def commit(services: Services, store: RegionStore, label: str) -> bool:
    """Store all that a job has changed, in one transaction. Returns whether there was anything."""
    with services.turn(store.work.key):
        if store.work.is_overtaken:
            raise InputError(OVERTAKEN)
        return store.work.commit(label)


def region_in(store: RegionStore, progress: Progress = silent) -> Region:
    members, unread, ids = list[Study](), list(store.region.unread), store.members
    for done, review_id in enumerate(ids):
        progress(done / len(ids), f"Opening {store.name_of(review_id)}")
        try:
            members += [opened.study] if (opened := store.work.open(review_id)) else []
        except UnreadableError as error:
            # It must not stop the others, and a saved region must not leave it out unremarked.
            unread.append(
                Unread(name=store.name_of(review_id), problem=str(error)[:2000], is_saved_stock=True)
            )
    return Region(store.region.settings, tuple(members), tuple(unread))


def overview(session: Session) -> Overview:
    """Starts on whatever is still to be worked out, unless the user has cancelled that."""
    services, store, state = session.services, store_of(session), state_of(session)
    marks = store.marks
    found = {id: services.regions.assessment(mark) for id, mark in list(marks.items())[:MAX_STOCKS]}
    if len(missing := [id for id, one in found.items() if one is None]) <= AT_ONCE:
        found |= {id: assessed(services, store, id, finished_fits(services)) for id in missing}
    unfinished = sum(one is None or one.pending for one in found.values())
    if unfinished and not (job_of(session) or state.paused):
        with suppress(InputError):
            own = store_for_job(session)
            start(
                session, "Working out the table", lambda job: _catch_up(services, own, job), is_automatic=True
            )
    entries = [Entry(id, one or Assessment(store.name_of(id), problem=WAITING)) for id, one in found.items()]
    screening = screen(entries, store.region.settings, store.region.unread)
    return Overview(store, screening, unfinished, len(marks) - len(found))


def finished_fits(services: Services) -> Sampler:
    return lambda inputs: services.sampler.result(inputs.key)


def awaited_fits(job: Job) -> Sampler:
    """The share done stays where it is, while the stage tells of the fit."""
    return lambda inputs: job.sampler.wait(
        job.visitor,
        inputs,
        lambda done, _: job.report(job.status[0], f"Fitting a state-space model, {done:.0%}"),
    )


def assessed(
    services: Services, store: RegionStore, review_id: str, sampler: Sampler, job: Job | None = None
) -> Assessment:
    try:
        opened = store.work.open(review_id)
        found = assess_stock(opened.study, sampler) if opened else Assessment(store.name_of(review_id))
    except UnreadableError as error:
        found = Assessment(store.name_of(review_id), problem=str(error))
    if job:
        # A fit that was cancelled is no result.
        job.report(*job.status)
    services.regions.remember(mark_of(review_id, store.work.item(review_id)), found)
    return found


def assess_all(
    services: Services, store: RegionStore, progress: Progress, job: Job | None = None
) -> list[Entry]:
    """Assess every stock. With a job, it waits for any state-space fits."""
    entries, marks = [], list(store.marks.items())[:MAX_STOCKS]
    for done, (review_id, mark) in enumerate(marks):
        progress(done / len(marks), f"{store.name_of(review_id)}, {done + 1:,} of {len(marks):,}")
        found = services.regions.assessment(mark)
        if found is None or (job and found.pending):
            sampler = awaited_fits(job) if job else finished_fits(services)
            found = assessed(services, store, review_id, sampler, job)
        entries.append(Entry(review_id, found))
    return entries


def _catch_up(services: Services, store: RegionStore, job: Job) -> Outcome:
    """The quick ones are shown first. The next drawing then starts on the fits."""
    marks = list(store.marks.values())[:MAX_STOCKS]
    is_first = any(services.regions.assessment(mark) is None for mark in marks)
    assess_all(services, store, job.report, None if is_first else job)
    return Outcome()


def collect(session: Session) -> Job | None:
    """The job while it runs. Afterwards its report goes to the browser, and its file to its own tab."""
    state = state_of(session)
    if (job := job_of(session)) and job.outcome is None:
        return job
    if job and (outcome := job.outcome):
        session.services.regions.collect(session.key, job)
        state.paused = job.stopped or (job.is_automatic and outcome.error)
        if outcome.file:
            state.finished = job
        elif outcome.text:
            session.notice = Notice(
                outcome.text[:5000], outcome.error, outcome.offers_undo and not outcome.error
            )
    if state.finished and state.finished.tab == session.visit.tab:
        take_file(session)
    return None


def take_file(session: Session) -> None:
    state = state_of(session)
    if state.finished and (outcome := state.finished.outcome) and outcome.file:
        session.download(*outcome.file)
        session.tell(outcome.text, outcome.error)
    state.finished = None


def cancel(session: Session) -> None:
    if job := job_of(session):
        job.stop()


def resume(session: Session) -> None:
    state_of(session).paused = False
