"""The region as the page shows it, from the stored reviews, and the work that the page waits for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from analysis import InputError
from analysis.pipeline import Sampler
from analysis.region.assessment import Assessment, assess_stock
from analysis.region.region import MAX_STOCKS, Facts, Member, Region
from analysis.region.screening import Entry, Screening, screen
from components.editing.region.tasks import Desk, Outcome, Task
from components.editing.session import Services, Session
from components.exports.progress import Progress, silent
from components.storage.region_store import RegionStore

AT_ONCE = 4
"""So few reviews are worked out within the drawing, with no progress to show."""
WAITING = "Not worked out yet."


@dataclass(frozen=True)
class Overview:
    store: RegionStore
    screening: Screening
    unfinished: int
    over_limit: int


def store_of(session: Session) -> RegionStore:
    return RegionStore(session.services.library, session.key)


def desk_of(session: Session) -> Desk:
    return session.services.regions.of(session.key)


def start(
    session: Session,
    label: str,
    work: Callable[[Task], Outcome],
    changes_reviews: bool = False,
    is_chore: bool = False,
) -> None:
    task = Task(label, work, session.services.sampler, changes_reviews, is_chore)
    session.services.regions.start(session.key, task)


def member_of(store: RegionStore, review_id: str, facts: Facts) -> Member | None:
    """None for a review that is gone, or has nothing in it yet."""
    opened = store.library.open(store.key, review_id)
    if opened is None or not (opened.dataset.sources or facts != Facts()):
        return None
    problem = next((source.problem or "" for source in opened.dataset.unread), "")
    return Member(opened.dataset.study(opened.plan), facts, review_id, problem)


def region_in(store: RegionStore, progress: Progress = silent) -> Region:
    members, ids = list[Member](), store.members
    for done, (review_id, facts) in enumerate(ids.items()):
        progress(done / len(ids), f"Opening {store.name_of(review_id)}")
        # The table gives a damaged review its reason. It must not stop the others here.
        with suppress(InputError):
            members += filter(None, [member_of(store, review_id, facts)])
    return Region(store.region.settings, tuple(members), store.region.unread)


def overview(session: Session) -> Overview:
    """Starts on whatever is still to be worked out, unless the user has cancelled that."""
    services, store, desk = session.services, store_of(session), desk_of(session)
    members = dict(list(store.members.items())[:MAX_STOCKS])
    found = {id: services.regions.assessment(store.mark(id)) for id in members}
    if len(missing := [id for id, one in found.items() if one is None]) <= AT_ONCE:
        found |= {id: assessed(services, store, id, finished_fits(services)) for id in missing}
    unfinished = sum(one is None or one.pending for one in found.values())
    if unfinished and not (desk.task or desk.paused):
        with suppress(InputError):
            start(
                session, "Working out the table", lambda task: _catch_up(services, store, task), is_chore=True
            )
    entries = [
        Entry(id, one or Assessment(store.name_of(id), problem=WAITING), members[id])
        for id, one in found.items()
        if one is None or one.name
    ]
    screening = screen(entries, store.region.settings, store.region.unread)
    return Overview(store, screening, unfinished, len(store.members) - len(members))


def finished_fits(services: Services) -> Sampler:
    return lambda inputs: services.sampler.result(inputs.key)


def awaited_fits(task: Task) -> Sampler:
    """The share done stays where it is, while the stage tells of the fit."""
    return lambda inputs: task.sampler.wait(
        task.visitor,
        inputs,
        lambda done, _: task.report(task.status[0], f"Fitting a state-space model, {done:.0%}"),
    )


def assessed(
    services: Services, store: RegionStore, review_id: str, sampler: Sampler, task: Task | None = None
) -> Assessment:
    """One with no name is of an empty review."""
    with services.turn(store.key):
        mark = store.mark(review_id)
        try:
            member = member_of(store, review_id, store.region.facts.get(review_id, Facts()))
        except InputError as error:
            return _kept(services, mark, Assessment(store.name_of(review_id), problem=str(error)))
    found = assess_stock(member.study, sampler, member.problem) if member else Assessment("")
    if task:
        # A fit that was cancelled is no result.
        task.report(*task.status)
    return _kept(services, mark, found)


def _kept(services: Services, mark: str, found: Assessment) -> Assessment:
    services.regions.remember(mark, found)
    return found


def assess_all(
    services: Services, store: RegionStore, progress: Progress, task: Task | None = None
) -> list[Entry]:
    """With a task, it waits for any state-space fits."""
    entries, members = [], list(store.members.items())[:MAX_STOCKS]
    for done, (review_id, facts) in enumerate(members):
        progress(done / len(members), f"{store.name_of(review_id)}, {done + 1:,} of {len(members):,}")
        found = services.regions.assessment(store.mark(review_id))
        if found is None or (task and found.pending):
            found = assessed(
                services, store, review_id, awaited_fits(task) if task else finished_fits(services), task
            )
        entries += [Entry(review_id, found, facts)] if found.name else []
    return entries


def _catch_up(services: Services, store: RegionStore, task: Task) -> Outcome:
    """The quick ones are shown first. The next drawing then starts on the fits."""
    is_first = any(
        services.regions.assessment(store.mark(id)) is None for id in list(store.members)[:MAX_STOCKS]
    )
    assess_all(services, store, task.report, None if is_first else task)
    return Outcome()


def collect(session: Session) -> Task | None:
    """The task while it runs. What one that has ended has to say, or to give, goes to the browser."""
    desk = desk_of(session)
    if (task := desk.task) is None or (outcome := task.outcome) is None:
        return task
    desk.task = None
    desk.paused = task.stopped or (task.is_chore and outcome.error)
    if outcome.file:
        session.download(*outcome.file)
    if outcome.text:
        session.tell(outcome.text, outcome.error)
    if task.changes_reviews and session.services.library.open(session.key, session.opened.id) is None:
        session.show_example()
    return None


def cancel(session: Session) -> None:
    if task := desk_of(session).task:
        task.stop()


def resume(session: Session) -> None:
    desk_of(session).paused = False
