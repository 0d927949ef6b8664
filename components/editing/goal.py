"""Setting the proposed goal, and recording the current one."""

from analysis import InputError, Kind, Settings
from analysis.appraisal.methods import every_method
from analysis.goals.amending import with_current_goal
from analysis.goals.goal import GOAL_TYPES, LOWER_BOUND_SEG, round_to_step, suitable_step
from analysis.lines import first_year_of
from components.editing.downloads import current_view
from components.editing.session import Session
from components.editing.typed_settings import PERCENT, parse_number, with_text
from components.viewing.wording import about, fraction_label, percent

MAX_TYPE_LENGTH = 40


def propose(session: Session, lower: float | None, upper: float | None) -> None:
    """With no bounds, the proposal follows the computed range."""
    settings = session.settings
    session.change_settings(
        settings.replace(proposal=settings.proposal.replace(lower=lower, upper=upper, remove=False))
    )


def set_type(session: Session, kind: str) -> None:
    proposal = session.settings.proposal
    # A BEG and a plain SEG are ranges. The other types may be either.
    lower_only = kind == LOWER_BOUND_SEG or (proposal.lower_bound_only and kind not in ("BEG", "SEG"))
    proposal = proposal.replace(
        type="SEG" if kind == LOWER_BOUND_SEG else kind, lower_bound_only=lower_only, remove=False
    )
    session.change_settings(session.settings.replace(proposal=proposal))


def keep_current(session: Session) -> None:
    if (current := session.view().review.history.current) is None:
        raise InputError("There is no current goal to keep. Enter it below first.")
    kind = "SEG" if current.kind == LOWER_BOUND_SEG else current.kind
    proposal = session.settings.proposal.replace(
        lower=current.lower,
        upper=current.upper,
        lower_bound_only=current.upper is None,
        type=kind if kind in GOAL_TYPES else None,
        remove=False,
    )
    session.change_settings(session.settings.replace(proposal=proposal))


def set_bound(session: Session, side: str, text: str) -> None:
    """Setting one bound fixes the other where it stands, so that the pair no longer follows the curve."""
    review = session.view().review
    typed = with_text(Settings(), f"proposal.{side}", text).proposal
    if not (text and review.proposed):
        session.change_settings(with_text(session.settings, f"proposal.{side}", text))
        return
    bounds = review.proposed
    lower = bounds.lower if typed.lower is None else typed.lower
    upper = bounds.upper if typed.upper is None else typed.upper
    if upper is not None and lower > upper:
        # Either bound may be typed first, so the other one makes way.
        width = (bounds.upper or bounds.lower) - bounds.lower
        lower, upper = (lower, lower + width) if typed.upper is None else (max(upper - width, 0), upper)
        session.tell(
            f"The other bound moved too, to keep the two in order: {lower:,.0f}–{upper:,.0f}. Check it."
        )
    propose(session, lower, upper)


def drag_bound(session: Session, side: str, top: float, bottom: float) -> None:
    """`top` and `bottom` are where the line's two ends were left on the axis."""
    goal, fish = session.view().review.goal, max((top + bottom) / 2, 0)
    set_bound(session, side, str(round_to_step(fish, suitable_step(goal.lower if goal else fish))))


def propose_range_of(session: Session, key: str) -> None:
    for method in every_method(current_view(session).review).ranges:
        if method.key == key:
            lower, upper = method.goal.lower_rounded, method.goal.upper_rounded
            kind = "BEG" if method.s_msy else "SEG"
            proposal = session.settings.proposal.replace(
                lower=lower, upper=upper, lower_bound_only=upper is None, type=kind, remove=False
            )
            session.change_settings(session.settings.replace(proposal=proposal))
            session.tell(f"The proposed goal is now {method.goal}, from: {method.name}.", offers_undo=True)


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
        f"Escapements of {found[0]:,.0f} to {found[1]:,.0f} have {aim}. The proposal is rounded inwards."
    )


def write_reasons(session: Session, text: str, line: str = "") -> None:
    """`line` is the one that they were typed for. Not a step of Undo, because the box has its own."""
    settings = session.plan.settings
    if line and line != session.view().review.line:
        settings = settings.replace(other_line_proposal=settings.other_line_proposal.replace(reasons=text))
    else:
        session.tab.reasons, settings = text, with_text(settings, "proposal.reasons", text)
    if settings != session.plan.settings:
        session.keep_plan(session.plan.replace(settings=settings))


def reasons_to_show(session: Session, box_is_new: bool) -> str | None:
    """None while they are what this tab last typed or was shown, so that typing is never overwritten."""
    reasons = session.plan.settings.proposal.reasons
    shown, session.tab.reasons = session.tab.reasons, reasons
    return reasons if box_is_new or reasons != shown else None


def set_current_goal(session: Session, lower: str, upper: str, kind: str, year: str) -> None:
    if not (year.isdecimal() and len(year) == 4 and 1700 <= int(year) <= 2200):
        raise InputError("Give the first year of the current goal, such as 2015.")
    least, most = (
        _fish("The current goal's lower bound", lower),
        _fish("The current goal's upper bound", upper) if upper else None,
    )
    if most is not None and most < least:
        raise InputError("The current goal's lower bound must not be above its upper bound.")
    line, copied = session.view().review.line, session.is_example
    first, earlier = first_year_of(line, int(year)), session.dataset.stock.table(Kind.GOALS)
    table = with_current_goal(earlier, line, first, least, most, kind[:MAX_TYPE_LENGTH])
    session.change_data(session.dataset.with_table(Kind.GOALS, table))
    where = f" It is in {session.dataset.name}, and the example is unchanged." if copied else ""
    session.tell(f"The current goal is {session.view().review.history.current}, from {first}.{where}")


def _fish(name: str, text: str) -> float:
    try:
        if 0 < (fish := parse_number(text)) <= 1e10:
            return fish
    except ValueError:
        pass
    raise InputError(f"{name}, “{text[:40]}”, is not a number of fish.")
