"""The region's settings, which reviews are in it, and decisions for many stocks at once."""

from analysis import InputError, Settings, Study
from analysis.region.region import check_size
from analysis.region.region_sources import example_region
from analysis.region.screening import Row, Screening
from analysis.settings.text_forms import parse_number
from analysis.updating.deciding import with_current_goal_kept
from components.exhibits.wording import counted, one_line
from components.pages.region.edits.overview import commit, overview, start, state_of, store_for_job, store_of
from components.services.jobs import Job, Outcome
from components.services.storage.library import examples
from components.services.storage.region_store import RegionStore, StoredRegion
from components.shell.edits import review_edits
from components.shell.loop.session import Session

NUMBERS = ("misses", "met", "window", "last_year", "years_shown", "shift")
TEXTS = ("name", "briefing.presenter", "briefing.agency", "briefing.meeting", "briefing.date")


def set_setting(session: Session, name: str, text: str) -> None:
    store, value = store_of(session), one_line(text)
    settings = store.region.settings
    if name in TEXTS:
        settings = settings.with_value(name, value)
    elif name == "last_year" and not value:
        settings = settings.replace(last_year=None)
    elif name in NUMBERS:
        try:
            number = parse_number(value.removesuffix("%"))
        except ValueError:
            raise InputError(f"“{value[:40]}” is not a number. Nothing was changed.") from None
        settings = settings.with_value(name, number / 100 if name == "shift" else number)
    _change(session, store, "changing a setting of the region", settings=settings)


def _change(session: Session, store: RegionStore, label: str, **changes: object) -> None:
    if store.region.replace(**changes) != store.region:
        store.put(**changes)
        session.label = label


def include(session: Session, review_id: str, is_wanted: bool) -> None:
    store = store_of(session)
    if not (name := store.name_of(review_id)):
        raise InputError("That review is not stored for this browser.")
    if is_wanted != (review_id in store.members):
        store.include(review_id, is_wanted)
        store.put(is_example=False)
        session.label = f"putting {name} in the region" if is_wanted else f"taking {name} out of the region"


def edit_member(session: Session, review_id: str, name: str, value: object) -> None:
    """A cell of the table of reviews: whether one is in the region, or a part of its profile."""
    if name == "included":
        include(session, review_id, bool(value))
    else:
        review_edits.set_profile(session, review_id, name, value)


def include_all(session: Session) -> None:
    store = store_of(session)
    ids = list(dict.fromkeys([*store.region.reviews, *sorted(store.own_reviews, key=store.name_of)]))
    check_size(len(store.latest_of(ids)))
    _change(session, store, "putting all your reviews in the region", reviews=ids, is_example=False)


def forget_unread(session: Session) -> None:
    _change(session, store_of(session), "dismissing the unread files", unread=())


def open_example(session: Session) -> None:
    region, label = example_region(), "opening the example region"
    ids = [study.id for study in region.members]
    _change(
        session, store_of(session), label, reviews=ids, settings=region.settings, unread=(), is_example=True
    )
    state_of(session).pending = None


def start_afresh(session: Session) -> None:
    _change(session, store_of(session), "starting another region", **dict(StoredRegion()))
    state_of(session).pending = None
    session.tell("The region is empty. Its reviews are still stored.")


def open_stock(session: Session, review_id: str, line: str) -> str:
    """Open a stock's review. Returns the page to go to: Data, if that is where the work is."""
    if not store_of(session).name_of(review_id):
        raise InputError("That file could not be read, so it has no review. Correct it, and add it again.")
    review_edits.open_stored(session, review_id)
    if line and session.view().review.line not in (None, line):
        session.change_settings(session.settings.with_value("line", line))
    return "data" if session.dataset.unread or session.view().review.run is None else ""


def keepable(screening: Screening) -> list[Row]:
    """Goals that nobody has decided on."""
    return [
        row
        for row in screening.rows
        if row.goal and row.results and row.id not in examples()
        if not any(result.decided for result in row.results)
    ]


def keep_goals(session: Session, unflagged_only: bool) -> None:
    """Decide to keep the current goals.

    Most goals do not change, and nobody should have to say so once for each.
    """
    services, store, rows = session.services, store_for_job(session), keepable(overview(session).screening)
    rows = [row for row in rows if not (unflagged_only and row.needs_a_look)]

    def work(job: Job) -> Outcome:
        for done, row in enumerate(rows):
            job.report(done / len(rows), row.name)
            if opened := store.work.open(row.id):
                settings = _keeping(opened.study, row)
                store.work.change(opened, plan=opened.plan.replace(settings=settings))
        commit(services, store, f"keeping {counted(len(rows), 'goal')}")
        return Outcome(f"Decided: no change for {counted(len(rows), 'goal')}.", offers_undo=True)

    start(session, "Keeping the goals", work, changes_reviews=True)


def _keeping(study: Study, row: Row) -> Settings:
    """A decision of no change for each of the row's lines. The line on show stays as it is."""
    settings = study.plan.settings
    for result in row.results:
        is_alone = len(row.results) == 1 and not row.line
        if is_alone or result.line is None or (result.line == "even") == (settings.line == "even"):
            settings = with_current_goal_kept(study.stock, settings)
        else:
            other = with_current_goal_kept(study.stock, settings.with_value("line", result.line))
            settings = settings.replace(other_line_proposal=other.proposal)
    return settings
