"""Drafting and adopting the proposed goal, and recording the current one."""

import secrets
from dataclasses import replace

from analysis import InputError, Kind, Settings, Table
from analysis.goal_range import GOAL_TYPES, LOWER_BOUND_SEG, Bounds, round_to_step, suitable_step
from analysis.run.pink_lines import first_year_of
from analysis.settings import with_text
from analysis.settings.proposal import Proposal
from analysis.settings.text_forms import PERCENT, parse_number
from analysis.updating.deciding import adopted
from analysis.updating.past_goals import with_goal_added, with_goal_corrected
from analysis.what_if.appraisal.every_method import every_method
from components.exhibits.wording import about, counted, fraction_label, percent
from components.shell.edits.downloads import current_view
from components.shell.loop.session import Session

MAX_TYPE_LENGTH = 40
FORM_SAVED = "tab:goal-saved"
"""An option that changes with each saving of the current goal, so that its boxes forget what was typed."""


def _draft(session: Session, proposal: Proposal, label: str = "changing the proposed goal") -> None:
    was_decided = session.settings.proposal.decision is not None
    session.change_settings(session.settings.replace(proposal=proposal), label)
    if was_decided and proposal.decision is None and not session.presenting:
        session.tell("The goal was decided, and is now a draft again. Adopt it when it is ready.")


def adopt(session: Session) -> None:
    review = session.view().review
    is_typed = review.proposal.lower is not None and (
        review.proposal.upper or review.proposal.lower_bound_only
    )
    if review.pending and not (is_typed or review.proposal.remove):
        raise InputError("The model has not finished with these settings. Adopt the goal when it has.")
    session.change_settings(adopted(review), "adopting the goal")
    goal = review.proposed.with_type if review.proposed else "no goal"
    session.tell(f"Decided: {goal}. It stays so until you change it.")


def reopen(session: Session) -> None:
    """The decision becomes a draft of the same numbers."""
    _draft(session, session.view().review.proposal.replace(decision=None), "reopening the decision")


def propose(session: Session, lower: float | None, upper: float | None) -> None:
    """Draft a goal. With no bounds, the proposal follows the computed range."""
    proposal = session.view().review.proposal
    if proposal.lower_bound_only and lower is not None:
        # An upper bound that was typed earlier waits, in case the switch goes off again.
        upper = proposal.upper if (proposal.upper or 0) >= lower else None
    _draft(session, proposal.replace(lower=lower, upper=upper, remove=False))


def set_type(session: Session, kind: str) -> None:
    """Anything but a standard type stands for that of the current goal, whatever it is called."""
    proposal = session.view().review.proposal
    # A BEG and a plain SEG are ranges. The other types may be either.
    lower_only = kind == LOWER_BOUND_SEG or (proposal.lower_bound_only and kind not in ("BEG", "SEG"))
    chosen = "SEG" if kind == LOWER_BOUND_SEG else kind if kind in GOAL_TYPES else None
    proposal = proposal.replace(type=chosen, lower_bound_only=lower_only, remove=False, decision=None)
    _draft(session, proposal, "changing the type of the proposed goal")


def set_lower_bound_only(session: Session, wanted: bool) -> None:
    review = session.view().review
    proposal, current = review.proposal.replace(lower_bound_only=wanted), review.history.current
    if not wanted and proposal.type is None and current and current.kind == LOWER_BOUND_SEG:
        proposal = proposal.replace(type="SEG")
    _draft(session, proposal, "switching Lower bound only")


def set_removal(session: Session, wanted: bool) -> None:
    _draft(session, session.view().review.proposal.replace(remove=wanted), "switching Remove the goal")


def keep_current(session: Session) -> None:
    review = session.view().review
    if (current := review.history.current) is None:
        raise InputError("There is no current goal to keep. Enter it below first.")
    _draft(session, review.proposal.keeping(current), "drafting no change")


def set_bound(session: Session, side: str, text: str) -> None:
    """Setting one bound fixes the other where it stands, so that the pair no longer follows the curve."""
    review = session.view().review
    typed = with_text(Settings(), f"proposal.{side}", text).proposal
    if not (text and review.proposed):
        _draft(session, review.proposal.with_value(side, typed.value_at(side)))
        return
    bounds = review.proposed
    lower = bounds.lower if typed.lower is None else typed.lower
    upper = bounds.upper if typed.upper is None else typed.upper
    is_crossed = upper is not None and lower > upper
    if upper is not None and is_crossed:
        # Either bound may be typed first, so the other one makes way.
        width = (bounds.upper or bounds.lower) - bounds.lower
        lower, upper = (lower, lower + width) if typed.upper is None else (max(upper - width, 0), upper)
    propose(session, lower, upper)
    if is_crossed:
        session.tell(
            f"The other bound moved too, to keep the two in order: {lower:,.0f}–{upper:,.0f}. Check it."
        )


def drag_bound(session: Session, side: str, top: float, bottom: float) -> None:
    """Move a bound to where its line was dragged.

    `top` and `bottom` are where the line's two ends were left on the axis.
    """
    goal, fish = session.view().review.goal, max((top + bottom) / 2, 0)
    set_bound(session, side, str(round_to_step(fish, suitable_step(goal.lower if goal else fish))))


def propose_range_of(session: Session, key: str) -> None:
    for method in every_method(current_view(session).review).ranges:
        if method.key == key:
            lower, upper = method.goal.lower_rounded, method.goal.upper_rounded
            proposal = session.view().review.proposal.replace(
                lower=lower, upper=upper, lower_bound_only=upper is None, remove=False
            )
            _draft(session, proposal)
            session.tell(f"The draft goal is now {method.goal}, from: {method.name}.")


def find_range(session: Session, typed: str, fish: str = "") -> None:
    """The range with the typed chance of so many `fish`, or with none given, of the share of MSY."""
    review = current_view(session).review
    if review.yields is None:
        raise InputError(review.problem or "This model gives no chances.")
    try:
        chance = PERCENT.parse(typed)
    except ValueError as wanted:
        raise InputError(f"Chance: “{typed[:40]}” is not {wanted}.") from None
    fraction = review.settings.yield_fraction
    target = _fish("The yield", fish) if fish else None
    what = f"a yield of {target:,.0f} fish" if target else f"{fraction_label(fraction)} of MSY"
    aim = f"a chance of {fraction_label(chance)} or more of reaching {what}"
    yields = review.yields
    if (
        found := yields.range_with_yield(target, chance)
        if target
        else yields.range_with_chance(fraction, chance)
    ) is None:
        best = (
            f"MSY is about {about(yields.point('msy'))}"
            if target
            else f"The best is {percent(yields.best_chance(fraction))}"
        )
        raise InputError(f"No escapement has {aim}. {best}.")
    # Rounded inwards, so that both bounds keep the chance.
    step = suitable_step(found[0])
    lower, upper = -(-found[0] // step) * step, found[1] // step * step
    propose(session, *((lower, upper) if lower < upper else map(round, found)))
    session.tell(
        f"Escapements of {found[0]:,.0f} to {found[1]:,.0f} have {aim}. The draft is rounded inwards."
    )


def write_reasons(session: Session, text: str, line: str = "") -> None:
    """Store the reasons for the goal. `line` is the one that they were typed for."""
    settings = session.plan.settings
    if line and line != session.view().review.line:
        settings = settings.replace(other_line_proposal=settings.other_line_proposal.replace(reasons=text))
    else:
        session.tab.reasons, settings = text, with_text(settings, "proposal.reasons", text)
    session.change_plan("writing the reasons", settings=settings)
    session.is_typing = True


def reasons_to_show(session: Session, box_is_new: bool) -> str | None:
    """The reasons for the box.

    None while they are what this tab last typed or was shown, so that typing is never overwritten.
    """
    reasons = session.plan.settings.proposal.reasons
    shown, session.tab.reasons = session.tab.reasons, reasons
    return reasons if box_is_new or reasons != shown else None


def add_goal(session: Session, lower: str, upper: str, kind: str, year: str) -> None:
    """Add a goal to the history. It is the current one, unless a later one is there already."""
    review, goal, first = session.view().review, typed_goal(lower, upper, kind), typed_year(year)
    first, history = first_year_of(review.line, first), review.history
    if goal.is_same_as(history.in_force(first)):
        raise InputError(
            f"That is already the goal in {first}. To change the year in which it began, choose Correct."
        )
    table = with_goal_added(session.dataset.stock.table(Kind.GOALS), review.line, first, goal)
    _keep_goals(session, table, f"adding the goal of {first}")


def correct_goal(session: Session, old_year: int, lower: str, upper: str, kind: str, year: str) -> None:
    review, table = session.view().review, session.dataset.stock.table(Kind.GOALS)
    if table is None or old_year not in dict(review.history.goals):
        raise InputError(f"The history no longer has a goal from {old_year}.")
    table = with_goal_corrected(
        table, review.line, old_year, typed_year(year), typed_goal(lower, upper, kind)
    )
    _keep_goals(session, table, f"correcting the goal of {old_year}")


def _keep_goals(session: Session, table: Table, label: str) -> None:
    copied, dataset = session.is_example, session.dataset.with_table(Kind.GOALS, table)
    session.change_data(replace(dataset, profile=dataset.profile.replace(goal_problem="")), label)
    session.options[FORM_SAVED], history = secrets.token_hex(4), session.view().review.history
    now = (
        f"The current goal is {history.current}, from {history.goals[-1][0]}"
        if history.current
        else "There is no current goal"
    )
    where = f" It is in {session.dataset.name}, and the example is unchanged." if copied else ""
    session.tell(f"{now}. The history has {counted(len(history.goals), 'goal')}.{where}")


def typed_year(text: str) -> int:
    if not (text.isdecimal() and len(text) == 4 and 1700 <= int(text) <= 2200):
        raise InputError("Give the first year of the goal, such as 2015.")
    return int(text)


def typed_goal(lower: str, upper: str, kind: str) -> Bounds:
    least = _fish("The goal's lower bound", lower)
    most = _fish("The goal's upper bound", upper) if upper else None
    if most is not None and most < least:
        raise InputError("The goal's lower bound must not be above its upper bound.")
    return Bounds(least, most, kind[:MAX_TYPE_LENGTH])


def _fish(name: str, text: str) -> float:
    try:
        if 0 < (fish := parse_number(text)) <= 1e10:
            return fish
    except ValueError:
        pass
    raise InputError(f"{name}, “{text[:40]}”, is not a number of fish.")
