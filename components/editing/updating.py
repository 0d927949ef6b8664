"""Starting the next review, and choosing the last one."""

from dataclasses import replace

import numpy as np

from analysis import InputError, Kind, Plan, Study
from analysis.goals.amending import with_current_goal
from analysis.goals.goal import Bounds
from analysis.goals.history import REMOVED
from analysis.lines import first_year_of
from analysis.result import Review
from analysis.saved_review import is_saved_review, open_review
from analysis.settings import Proposal
from analysis.updating.previous import frozen, typed_review, with_previous
from analysis.updating.recording import record_of
from components.editing.downloads import current_view
from components.editing.reviews import MAX_NAME_LENGTH
from components.editing.session import Session
from components.editing.typed_settings import parse_number, with_text
from components.editing.uploads import File
from components.storage.dataset import Dataset

TYPED = ("ln α", "β", "σ")


def start_next(session: Session) -> None:
    """The present review stays as it is. The next begins with its data, its choices and its adopted goal."""
    view, dataset = current_view(session), session.dataset
    review = view.review
    if review.run is None:
        raise InputError("There is no review to follow yet. Add your files first.")
    previous = frozen(replace(session.study, record=record_of(review)))
    for line in (review, view.other_line):
        dataset = _with_adopted_goal(dataset, line) if line else dataset
    proposals = {
        name: _afresh(review.settings.value_at(name)) for name in ("proposal", "other_line_proposal")
    }
    settings = review.settings.replace(**proposals)
    name = f"{dataset.name.removesuffix(', next review')[: MAX_NAME_LENGTH - 13]}, next review"
    briefing = session.plan.briefing.replace(meeting="", date="")
    session.start(
        replace(dataset, name=name, previous=previous, record=None),
        Plan(settings=settings, baseline=settings, briefing=briefing),
    )
    session.next_page = "data"
    adopted = f" Its goal of {review.proposed} is now the current one." if review.proposed else ""
    session.tell(f"The last review is frozen.{adopted} Drop the new years' files here.")


def _with_adopted_goal(dataset: Dataset, review: Review) -> Dataset:
    if review.finding in (None, "no change") or review.run is None:
        return dataset
    history, goal = review.history, review.proposed or Bounds(np.nan, None, REMOVED)
    first = first_year_of(
        review.line, 1 + max([int(review.run.years[-1]), *dict(history.goals), *history.removals])
    )
    table = with_current_goal(
        dataset.stock.table(Kind.GOALS), review.line, first, goal.lower, goal.upper, goal.type
    )
    return dataset.with_table(Kind.GOALS, table)


def _afresh(proposal: Proposal) -> Proposal:
    """The kind of goal carries over. Its bounds and reasons are for the next review to find."""
    return Proposal(type=proposal.type, lower_bound_only=proposal.lower_bound_only)


def choose_file(session: Session, files: list[File]) -> None:
    for name, content in files[:1]:
        if not is_saved_review(content):
            raise InputError(f"{name} is not a saved review. Choose a file that was made with Save review.")
        _choose(session, open_review(name, content))


def choose_stored(session: Session, review_id: str) -> None:
    if (opened := session.services.library.open(session.key, review_id)) is None:
        raise InputError("That review is not stored for this browser.")
    _choose(session, opened.dataset.study(opened.plan))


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
    settings = settings.replace(model="ricker", bias_correction=bias_correction)
    ln_alpha, beta, sigma = values
    _choose(session, typed_review(ln_alpha, beta, sigma, settings, float(np.nanmax(run.spawners))))


def _choose(session: Session, previous: Study) -> None:
    chosen = with_previous(session.study, previous).previous
    session.change_data(replace(session.dataset, previous=chosen))
    session.options.pop("tab:update", None)
    session.tell(f"The last review is now: {previous.stock.name}.")


def forget(session: Session) -> None:
    session.change_data(replace(session.dataset, previous=None))
    session.tell("There is no last review now. Undo, on the Data page, brings it back.")
