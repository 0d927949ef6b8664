"""The proposed goal: a draft until the biologist adopts it, and from then on a decision."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, ValidationInfo, field_validator, model_validator

from analysis.choices import Caption, Choices, Fish, Line
from analysis.goal_range import LOWER_BOUND_SEG, Bounds, Goal
from analysis.settings.declaration import Setting
from analysis.settings.text_forms import NUMBER

GoalType = Literal["BEG", "SEG", "OEG", "Inriver"]
Finding = Literal[
    "no change", "change of range", "change of type", "change of range and type", "new goal", "removal"
]


class Decision(Choices):
    """A proposal as it was adopted, with the current goal and the data that it was made on."""

    finding: Finding | None
    """None where a stock has no goal and is to get none."""
    goal: Bounds | None
    current: Bounds | None
    line: Line | None
    checksum: Caption
    """Of the line's tables, apart from those of goals and of covariates."""
    covariates_checksum: Caption = ""
    """Of the table of covariates, if the goal rested on it."""
    last_year: int | None
    """The latest year that had an escapement."""

    def was_made_against(self, current: Bounds | None) -> bool:
        return self.current.is_same_as(current) if self.current else current is None


class Proposal(Choices):
    """The goal that the biologist recommends. A bound that is left blank follows the computed range."""

    lower: Annotated[Fish | None, Setting("Lower bound", NUMBER)] = None
    upper: Annotated[Fish | None, Setting("Upper bound", NUMBER)] = None
    lower_bound_only: bool = False
    type: GoalType | None = None
    """None keeps the current goal's type. A lower-bound SEG is an SEG with `lower_bound_only`."""
    remove: bool = False
    """The stock should no longer have a goal."""
    reasons: Annotated[str, Field(max_length=10_000), Setting("Reasons")] = ""
    decision: Decision | None = None
    """None for a draft. Changing a bound or the type makes the proposal a draft again."""

    @property
    def is_set(self) -> bool:
        return self.lower is not None or self.upper is not None or self.lower_bound_only

    @property
    def decided_line(self) -> Line | None:
        return self.decision.line if self.decision else None

    def fixed_at(self, goal: Bounds | None) -> Self:
        """A draft of exactly this goal, or with None, of having no goal."""
        if goal is None:
            return self.replace(remove=True, decision=None)
        kind = _plain_type(goal)
        return self.replace(
            lower=goal.lower,
            upper=goal.upper,
            lower_bound_only=goal.upper is None,
            type=kind if kind in get_args(GoalType) else None,
            remove=False,
            decision=None,
        )

    def keeping(self, current: Bounds) -> Self:
        """A draft of no change."""
        return self.fixed_at(current).replace(type=None)

    @field_validator("decision")
    @classmethod
    def _only_while_unchanged(cls, decision: Decision | None, info: ValidationInfo) -> Decision | None:
        values, goal = info.data, decision.goal if decision else None
        if goal is None or values.get("remove"):
            return decision if goal is None and values.get("remove") else None
        bounds = values.get("lower"), values.get("upper"), values.get("lower_bound_only")
        is_unchanged = bounds == (goal.lower, goal.upper, goal.upper is None)
        return decision if is_unchanged and values.get("type") in (None, _plain_type(goal)) else None

    @model_validator(mode="after")
    def _bounds_in_order(self) -> Self:
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError("the lower bound must not be above the upper bound")
        return self


def proposal_in_force(proposal: Proposal, current: Bounds | None) -> Proposal:
    """The stored proposal, as it applies beside the present current goal."""
    decision = proposal.decision
    if decision and decision.finding == "no change" and not decision.was_made_against(current):
        # Whoever kept the old goal did not decide to go back to it from a newer one.
        return proposal.keeping(current) if current else Proposal(reasons=proposal.reasons)
    keeps_type = proposal.type is None and proposal.upper is None and not decision
    if keeps_type and current and current.kind == LOWER_BOUND_SEG:
        return proposal.replace(lower_bound_only=True)
    return proposal


def proposed_goal(
    proposal: Proposal, goal: Goal | None, current: Bounds | None, from_yield: bool
) -> Bounds | None:
    """The decided goal, or else the draft's bounds with the computed ones standing in for any left blank."""
    if proposal.decision:
        return proposal.decision.goal
    lower = proposal.lower if proposal.lower is not None or goal is None else goal.lower_rounded
    upper = proposal.upper if proposal.upper is not None or goal is None else goal.upper_rounded
    if lower is None or proposal.remove:
        return None
    if upper is not None and upper < lower:
        # A typed bound has crossed the computed one. The typed bound stands.
        lower, upper = (lower, None) if proposal.lower is not None else (upper, upper)
    if proposal.lower_bound_only:
        upper = None
    if current and proposal.type is None and (lower, upper) == (current.lower, current.upper):
        return Bounds(lower, upper, _plain_type(current) if upper is None else current.kind)
    kind = proposal.type or (_plain_type(current) if current else "BEG" if from_yield else "SEG")
    # A BEG is a range around S_MSY, so a lower bound alone cannot be one.
    return Bounds(lower, upper, "SEG" if kind == "BEG" and upper is None else kind)


def finding_for(current: Bounds | None, proposed: Bounds | None, remove: bool) -> Finding | None:
    """The review's finding.

    It follows from the two goals, so it cannot contradict them. None while nothing is proposed.
    """
    if proposed is None:
        return "removal" if remove and current else None
    if current is None:
        return "new goal"
    moved = (current.lower, current.upper) != (proposed.lower, proposed.upper)
    if current.type and current.kind != proposed.kind:
        return "change of range and type" if moved else "change of type"
    return "change of range" if moved else "no change"


def why_out_of_date(made: Decision, now: Decision) -> str | None:
    """What has changed since a decision was made. `now` is the same decision, were it made today."""
    causes = []
    if made.line != now.line:
        causes.append(f"It was made for {f'{made.line} years only' if made.line else 'all years together'}.")
    elif made.last_year and now.last_year and now.last_year > made.last_year:
        causes.append(f"It was made on the data through {made.last_year}, before {now.last_year} was added.")
    elif made.checksum != now.checksum or made.covariates_checksum not in ("", now.covariates_checksum):
        causes.append("The data have changed since it was made.")
    if not made.was_made_against(now.current):
        was, since = (goal.with_type if goal else "none" for goal in (made.current, now.current))
        before = "It kept the goal of" if made.finding == "no change" else "The current goal was then"
        causes.append(f"{before} {was}, and the current goal is now {since}.")
    return " ".join(causes) or None


def _plain_type(goal: Bounds) -> str:
    return "SEG" if goal.kind == LOWER_BOUND_SEG else goal.kind
