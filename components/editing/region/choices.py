"""The region's settings, which reviews are in it, and decisions for many stocks at once."""

from collections.abc import Sequence

from analysis import InputError, Settings
from analysis.goals.goal import LOWER_BOUND_SEG
from analysis.region.names import species_of_cell
from analysis.region.region import Facts, RegionSettings, check_size
from analysis.region.screening import Row, Screening
from analysis.region.sources import example_region
from analysis.settings import Proposal
from components.editing import reviews
from components.editing.region.overview import desk_of, overview, start, store_of
from components.editing.region.steps import one_step
from components.editing.region.tasks import Outcome, Task
from components.editing.session import Session
from components.editing.typed_settings import parse_number
from components.exports.text import one_line
from components.storage.library import examples
from components.storage.region_store import RegionStore
from components.viewing.wording import counted

NUMBERS = ("misses", "met", "window", "last_year", "years_shown", "shift")
TEXTS = ("name", "briefing.presenter", "briefing.agency", "briefing.meeting", "briefing.date")
_TYPES = {"BEG": "BEG", "SEG": "SEG", LOWER_BOUND_SEG: "SEG", "OEG": "OEG", "Inriver": "Inriver", "": None}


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
    store.put(store.region.replace(settings=settings))


def edit_member(session: Session, review_id: str, name: str, value: object) -> None:
    """Whether a review is in the region, and what no file has said of it."""
    store = store_of(session)
    members = store.members
    if name == "included":
        _include(store, [id for id in members if id != review_id] + [review_id] * bool(value))
    elif review_id not in members:
        raise InputError("Put that review in the region first.")
    elif name in ("designated", "species", "method"):
        text = one_line(str(value or ""))
        value = bool(value) if name == "designated" else species_of_cell(text) if name == "species" else text
        store.keep(members | {review_id: members[review_id].with_value(name, value)})


def include_all(session: Session) -> None:
    store = store_of(session)
    _include(store, [*store.region.shelved, *store.reviews])


def _include(store: RegionStore, ids: Sequence[str]) -> None:
    known = store.region.shelved | store.members
    members = {id: known.get(id, Facts()) for id in ids if store.name_of(id)}
    check_size(len(members))
    store.keep(members, is_example=False)


def forget_unread(session: Session) -> None:
    store = store_of(session)
    store.put(store.region.replace(unread=()))


def open_example(session: Session) -> None:
    store, region = store_of(session), example_region()
    with one_step(session.services, store, "opening the example"):
        members = {member.id: member.facts for member in region.members}
        store.keep(members, settings=region.settings, unread=(), is_example=True)
    desk_of(session).pending = None


def start_afresh(session: Session) -> None:
    store = store_of(session)
    with one_step(session.services, store, "starting another region"):
        store.keep({}, settings=RegionSettings(), unread=(), is_example=False)
    desk_of(session).pending = None
    session.tell("The region is empty. Its reviews are still stored, and Undo puts them back.")


def open_stock(session: Session, review_id: str, line: str) -> str:
    """Returns the page to go to: Data, if that is where the work is."""
    if not store_of(session).name_of(review_id):
        raise InputError("That file could not be read, so it has no review. Correct it, and add it again.")
    reviews.open_stored(session, review_id)
    if line and session.view().review.line not in (None, line):
        session.change_settings(session.settings.with_value("line", line))
    return "data" if session.dataset.unread or session.view().review.run is None else ""


def keepable(screening: Screening) -> list[Row]:
    """Goals that nobody has decided on, of a type that a review can propose."""
    return [
        row
        for row in screening.rows
        if row.goal and row.goal.kind in _TYPES and row.results and row.id not in examples()
        if not any(result.decided for result in row.results)
    ]


def keep_goals(session: Session, unflagged_only: bool) -> None:
    """Most goals do not change, and nobody should have to say so once for each."""
    services, found = session.services, overview(session)
    store, rows = found.store, keepable(found.screening)
    rows = [row for row in rows if not (unflagged_only and (row.has("unsupported") or row.has("concern")))]
    stocks: dict[str, list[Row]] = {}
    for row in rows:
        stocks.setdefault(row.id, []).append(row)

    def work(task: Task) -> Outcome:
        with one_step(services, store, f"keeping {counted(len(rows), 'goal')}") as writer:
            for done, (review_id, own) in enumerate(stocks.items()):
                task.report(done / len(stocks), own[0].name)
                with services.turn(store.key):
                    if opened := store.library.open(store.key, review_id):
                        writer.replan(
                            opened, opened.plan.replace(settings=_keeping(opened.plan.settings, own))
                        )
        return Outcome(f"The finding is now no change for {counted(len(rows), 'goal')}.")

    start(session, "Keeping the goals", work, changes_reviews=True)


def _keeping(settings: Settings, rows: list[Row]) -> Settings:
    for row in rows:
        goal = row.goal
        assert goal
        values = {"lower": goal.lower, "upper": goal.upper, "lower_bound_only": goal.upper is None}
        for result in row.results:
            is_alone = len(row.results) == 1 and not row.line
            is_shown = is_alone or (result.line == "even") == (settings.line == "even")
            name = "proposal" if is_shown else "other_line_proposal"
            settings = settings.with_value(name, Proposal.parse(values | {"type": _TYPES[goal.kind]}))
    return settings
