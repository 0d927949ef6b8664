"""Adopting a proposed goal, and carrying over the decisions of releases that only inferred them."""

from contextlib import suppress
from dataclasses import replace

from analysis.notes import STOCK_FAULTS, InputError
from analysis.pipeline import review
from analysis.result import Review
from analysis.settings import Settings
from analysis.settings.proposal import proposed_goal
from analysis.stock import Stock
from analysis.study import Study


def adopted(result: Review) -> Settings:
    """The review's settings, with its proposed goal as a decision."""
    if result.proposed is None and not result.proposal.remove:
        raise InputError("There is no goal to adopt yet. Type its bounds, or keep the current goal.")
    decision = result.as_decision()
    proposal = result.proposal.fixed_at(decision.goal).replace(decision=decision)
    return result.settings.replace(proposal=proposal)


def without_sampling(stock: Stock, settings: Settings) -> Review:
    """Enough of a review to decide on bounds that are given: no state-space fit, and no warnings."""
    return review(stock, settings, lambda inputs: None, tested=False)


def with_current_goal_kept(stock: Stock, settings: Settings) -> Settings:
    """The settings with a decision of no change, if the stock has a current goal."""
    result = without_sampling(stock, settings)
    if (current := result.history.current) is None:
        return settings
    return adopted(replace(result, settings=settings.replace(proposal=settings.proposal.keeping(current))))


def with_inferred_decisions(study: Study) -> Study:
    """A study from release 1.0 or 1.1, where a typed bound, a switch or a reason counted as a decision."""
    settings = study.plan.settings
    other_line = "odd" if settings.line == "even" else "even"
    other = settings.replace(line=other_line, proposal=settings.other_line_proposal)
    # A review that cannot be analysed showed no goal, and must still open.
    with suppress(*STOCK_FAULTS):
        settings = _inferred(study, settings)
        settings = settings.replace(other_line_proposal=_inferred(study, other).proposal)
    return replace(study, plan=study.plan.replace(settings=settings))


def _inferred(study: Study, settings: Settings) -> Settings:
    proposal = settings.proposal
    if proposal.decision or not (proposal.is_set or proposal.remove or proposal.reasons.strip()):
        return settings
    result, record = without_sampling(study.stock, settings), study.record
    is_typed = proposal.lower is not None and (proposal.upper is not None or proposal.lower_bound_only)
    if record and record.is_of(study.stock.checksum, settings):
        result = replace(result, goal=record.outcome.goal)
    elif result.pending and not (is_typed or proposal.remove):
        result = review(study.stock, settings, tested=False)
    # Those releases suggested a type whatever the current goal's was.
    shown = proposed_goal(proposal, result.goal, None, result.uses_curve)
    if result.run is None or not (proposal.remove or (shown and not result.is_reserved)):
        return settings
    current = result.history.current
    if current and shown and not proposal.type and str(shown) == str(current):
        proposal = proposal.keeping(current)
    else:
        proposal = proposal.fixed_at(shown)
    return adopted(replace(result, settings=settings.replace(proposal=proposal)))
