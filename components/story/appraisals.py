"""The ways to weigh a goal: each with its figure, its table and what it finds, for the page and exports."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis import InputError
from analysis.appraisal.methods import every_method
from analysis.appraisal.productivity import productivity_change
from analysis.appraisal.risk import risks_of
from analysis.appraisal.trials import trials_of
from analysis.appraisal.yield_table import bins_of
from analysis.models.registry import MODELS
from analysis.notes import year_list
from components.figures import FIGURES
from components.figures.appraisal.productivity import status
from components.viewing.view import View
from components.viewing.wording import about, counted, percent

TYPICAL_DROP = 0.75


@dataclass(frozen=True)
class Appraised:
    name: str
    tab: str
    title: str
    figure: str
    table: str | None
    finds: Callable[[View], str]
    is_relied_on: Callable[[View], object] = lambda view: False
    """Whether the goal rests on it, so that the exports show it unasked."""

    def sentence(self, view: View) -> str:
        """What it finds, or why it cannot be done."""
        try:
            return self.finds(view)
        except InputError as reason:
            return str(reason)

    def is_exported(self, view: View) -> bool:
        return self.name in view.review.settings.appraisal.exported or bool(self.is_relied_on(view))


def _risks(view: View) -> str:
    found, goal = risks_of(view.review), view.review.proposed
    zeros = (
        f" Zero has no logarithm, so {year_list(found.zeros)} is left out and the risks are too low."
        if found.zeros
        else ""
    )
    if goal is None:
        return (
            f"For a lasting drop of {TYPICAL_DROP:.0%}, the two risks are equal at "
            f"{about(found.crossing(TYPICAL_DROP))} fish.{zeros}"
        )
    at = np.array([float(goal.lower)])
    return (
        f"At {goal.lower:,.0f} fish, the risk of unneeded action is {percent(found.unneeded(at)[0])}, and of "
        f"missing a drop of {TYPICAL_DROP:.0%} is {percent(found.inaction(at, TYPICAL_DROP)[0])}.{zeros}"
    )


def _yields(view: View) -> str:
    if len(bins := [one for one in bins_of(view.review) if not one.is_thin]) < 2:
        return "Too few bins have three broods for their yields to be compared."
    if (best := max(bins, key=lambda one: one.mean_yield)).mean_yield <= 0:
        return "No bin with three broods or more has yielded a surplus."
    span = f"{best.lower:,.0f}" + (f" to {best.upper:,.0f}" if best.upper else " or more")
    return (
        f"Of the bins with three broods or more, {span} spawners yielded most: {about(best.mean_yield)} "
        "fish on average."
    )


def _trial(view: View) -> str:
    found = trials_of(view.review)
    if (one := found.proposed or found.current) is None:
        return "There is no goal to try."
    return (
        f"A goal of {one.goal} would give a mean harvest of {about(one.mean_harvest)} fish a year, with the "
        f"fishery closed in {percent(one.closed)} of years."
    )


def _productivity(view: View) -> str:
    shift = productivity_change(view.review).shift
    change = np.exp(shift.after - shift.before) - 1
    step = f"{'a fall' if change < 0 else 'a rise'} of {abs(change):.0%} from the {shift.year} brood"
    p_value = "p < 0.001" if shift.p_value < 0.001 else f"p = {shift.p_value:.2g}"
    if shift.is_clear:
        return f"Productivity has shifted, with {step} ({p_value})."
    return f"There is no clear shift in productivity: {step} could be chance ({p_value})."


def _status(view: View) -> str:
    years, spawners, rates = status(view)
    return (
        f"Spawners were below S_MSY in {(spawners < 1).sum()} of {counted(len(years), 'year')}, and the "
        f"harvest rate was above U_MSY in {(rates > 1).sum() or 'none'}."
    )


APPRAISALS = {
    one.name: one
    for one in (
        Appraised(
            "methods",
            "Every method",
            "What each method gives",
            "every-method",
            "every-method",
            lambda view: every_method(view.review).reason,
        ),
        Appraised(
            "risk",
            "Risks",
            "The risks of a lower bound",
            "risks",
            "risks",
            _risks,
            lambda view: view.review.proposed and view.review.proposed.upper is None,
        ),
        Appraised(
            "yield-table",
            "Yield table",
            "What broods have yielded",
            "yield-table",
            "yield-table",
            _yields,
            lambda view: view.review.uses_curve and view.review.goal is None,
        ),
        Appraised("simulation", "Trial", "The goal on trial", "trial", "trial", _trial),
        Appraised(
            "productivity",
            "Productivity",
            "Whether productivity has changed",
            "changing-productivity",
            "changing-productivity",
            _productivity,
            lambda view: MODELS[view.review.model].varies_in_time,
        ),
        Appraised("kobe", "Status", "How the stock has stood", "kobe", None, _status),
    )
}


def offered(view: View) -> list[Appraised]:
    """Those that suit this kind of data."""
    return [one for one in APPRAISALS.values() if FIGURES[one.figure].applies(view)]


def in_use(view: View) -> list[Appraised]:
    return [one for one in offered(view) if one.is_exported(view)]
