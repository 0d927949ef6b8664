"""Starting the next review, and choosing the last one."""

from dataclasses import dataclass, replace

import numpy as np

from analysis import InputError, Kind, Plan, Study, Table
from analysis.goal_range import Bounds
from analysis.models.registry import USUAL_MODEL
from analysis.region.names import MAX_NAME_LENGTH
from analysis.result import Review
from analysis.run.pink_lines import first_year_of
from analysis.saved_review import is_saved_review, open_review
from analysis.settings import with_text
from analysis.settings.proposal import Proposal
from analysis.settings.text_forms import parse_number
from analysis.updating.past_goals import with_goal_added
from analysis.updating.previous import frozen, typed_review, with_previous
from analysis.updating.recording import record_of
from components.exhibits.findings import for_line
from components.exhibits.view import View
from components.services.storage.dataset import Dataset
from components.services.storage.region_store import RegionStore
from components.shell.edits.downloads import current_view
from components.shell.edits.goal_edits import typed_goal, typed_year
from components.shell.edits.uploads import File
from components.shell.loop.session import Session

TYPED = ("ln α", "β", "σ")
UNANSWERED = "Say what the Board adopted first. The next review takes that as its current goal."


@dataclass(frozen=True)
class BoardAction:
    """What the Board did with the goal of a stock, or of one of its lines."""

    choice: str = ""
    """A key of `board_choices`."""
    year: str = ""
    """The first in which a new goal applies. Blank is the year after the data end."""
    lower: str = ""
    upper: str = ""
    kind: str = ""
    """These three are for a goal other than the proposed one."""


def lines_under_review(view: View) -> list[Review]:
    return sorted(filter(None, [view.review, view.other_line]), key=lambda review: review.line == "even")


def board_choices(review: Review) -> dict[str, str]:
    current, proposed, choices = review.history.current, review.proposed, {}
    if proposed and not (proposed.is_same_as(current) or review.is_reserved):
        whose = "decided on" if review.is_decided else "in the draft"
        choices["proposed"] = f"The goal {whose} here: {proposed.with_type}"
    choices["current"] = f"No change: {current.with_type} stays" if current else "No goal was set"
    if current:
        choices["removed"] = "The goal was removed"
    return choices | {"other": "Another goal"}


def likely_choice(review: Review) -> str | None:
    """The Board usually follows a decision. A draft is no guide to what it did."""
    if not review.is_decided:
        return None
    choice = "removed" if review.proposed is None else "proposed"
    return choice if choice in board_choices(review) else "current"


def first_free_year(review: Review) -> int:
    assert review.run
    history = review.history
    return first_year_of(
        review.line, 1 + max([int(review.run.years[-1]), *dict(history.goals), *history.removals])
    )


def start_next(session: Session, *actions: BoardAction) -> None:
    """Start a review with this one's data and choices, and the goal that the Board adopted.

    There is one action for each of `lines_under_review`. The present review stays as it is.
    """
    view, dataset, settings = current_view(session), session.dataset, session.settings
    if view.review.run is None:
        raise InputError("There is no review to follow yet. Add your files first.")
    reviews = lines_under_review(view)
    if len(actions) != len(reviews):
        raise InputError(UNANSWERED)
    said = []
    for review, action in zip(reviews, actions, strict=True):
        goal, current = _adopted_goal(review, action), review.history.current
        if (goal or current) and not (goal and goal.is_same_as(current)):
            dataset = dataset.with_table(Kind.GOALS, _with_new_goal(dataset, review, goal, action.year))
        # The frozen review holds the Board's goal, which is what the next one is compared with.
        name = "proposal" if review is view.review else "other_line_proposal"
        settings = settings.with_value(name, settings.value_at(name).fixed_at(goal))
        said.append(f"The current goal{for_line(review)} is {goal.with_type if goal else 'none'}.")
    last = view.with_settings(settings)
    previous = frozen(replace(last.study, record=record_of(last.review)))
    settings = settings.replace(proposal=Proposal(), other_line_proposal=Proposal())
    name = f"{dataset.name.removesuffix(', next review')[: MAX_NAME_LENGTH - 13]}, next review"
    briefing = session.plan.briefing.replace(meeting="", date="")
    region = RegionStore(session.work)
    session.start(
        replace(dataset, name=name, previous=previous, record=None),
        Plan(settings=settings, baseline=settings, briefing=briefing),
        "starting the next review",
    )
    region.add_next_review(previous.id, session.opened.id)
    session.next_page = "data"
    session.tell(f"The last review is frozen. {' '.join(said)} Drop the new years' files here.")


def _adopted_goal(review: Review, action: BoardAction) -> Bounds | None:
    if action.choice not in board_choices(review):
        raise InputError(UNANSWERED)
    if action.choice == "other":
        return typed_goal(action.lower, action.upper, action.kind)
    return {"proposed": review.proposed, "current": review.history.current}.get(action.choice)


def _with_new_goal(dataset: Dataset, review: Review, goal: Bounds | None, year: str) -> Table:
    first = typed_year(year) if year else first_free_year(review)
    if first <= (latest := max([0, *dict(review.history.goals), *review.history.removals])):
        raise InputError(f"The Board's goal must begin after the last one, which began in {latest}.")
    return with_goal_added(dataset.stock.table(Kind.GOALS), review.line, first, goal)


def choose_file(session: Session, files: list[File]) -> None:
    for name, content in files[:1]:
        if not is_saved_review(content):
            raise InputError(f"{name} is not a saved review. Choose a file that was made with Save review.")
        _choose(session, open_review(name, content))


def choose_stored(session: Session, review_id: str) -> None:
    if (opened := session.work.open(review_id)) is None:
        raise InputError("That review is not stored for this browser.")
    _choose(session, opened.study)


def type_curve(session: Session, texts: list[str], fraction: str, bias_correction: bool) -> None:
    values = []
    for name, text in zip(TYPED, texts, strict=True):
        try:
            values.append(parse_number(text))
        except ValueError:
            raise InputError(f"{name}: “{text[:40]}” is not a number. Nothing was changed.") from None
    run = session.view().review.run
    if run is None or not np.isfinite(run.spawners).any():
        raise InputError("Add this review's data before choosing its last review.")
    settings = with_text(session.settings.analysis_only, "yield_fraction", fraction)
    settings = settings.replace(model=USUAL_MODEL, bias_correction=bias_correction)
    ln_alpha, beta, sigma = values
    _choose(session, typed_review(ln_alpha, beta, sigma, settings, float(np.nanmax(run.spawners))))


def _choose(session: Session, previous: Study) -> None:
    chosen = with_previous(session.study, previous).previous
    session.change_data(replace(session.dataset, previous=chosen), "choosing the last review")
    session.options.pop("tab:update", None)
    session.tell(f"The last review is now: {previous.stock.name}.")


def forget(session: Session) -> None:
    session.change_data(replace(session.dataset, previous=None), "removing the last review")
    session.tell("There is no last review now.")
