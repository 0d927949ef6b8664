"""What each way of weighing a goal finds, in a sentence."""

import numpy as np

from analysis.notes import year_list
from analysis.what_if.appraisal.every_method import every_method
from analysis.what_if.appraisal.goal_simulation import simulate_goals
from analysis.what_if.appraisal.risk import risks_of
from analysis.what_if.appraisal.yield_table import bins_of
from components.exhibits.goal.status_figure import status
from components.exhibits.view import View
from components.exhibits.wording import about, counted, percent

TYPICAL_DROP = 0.75


def methods(view: View) -> str:
    return every_method(view.review).reason


def risks(view: View) -> str:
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
        f"missing a drop of {TYPICAL_DROP:.0%} is {percent(found.inaction(at, TYPICAL_DROP)[0])}. With "
        f"doubt about autocorrelation, they are {percent(found.with_doubt.unneeded(at)[0])} and "
        f"{percent(found.with_doubt.inaction(at, TYPICAL_DROP)[0])}.{zeros}"
    )


def yields(view: View) -> str:
    if len(bins := [one for one in bins_of(view.review) if not one.is_thin]) < 2:
        return "Too few bins have three broods for their yields to be compared."
    if (best := max(bins, key=lambda one: one.mean_yield)).mean_yield <= 0:
        return "No bin with three broods or more has yielded a surplus."
    span = f"{best.lower:,.0f}" + (f" to {best.upper:,.0f}" if best.upper else " or more")
    return (
        f"Of the bins with three broods or more, {span} spawners yielded most: {about(best.mean_yield)} "
        "fish on average."
    )


def simulation(view: View) -> str:
    found = simulate_goals(view.review)
    if (one := found.proposed or found.current) is None:
        return "There is no goal to try."
    return (
        f"In the median future, a goal of {one.goal} gives a harvest of "
        f"{about(one.harvest_in_median_future)} fish a year. The fishery is closed in {percent(one.closed)} "
        "of all years."
    )


def kobe(view: View) -> str:
    years, spawners, rates = status(view)
    return (
        f"Spawners were below S_MSY in {(spawners < 1).sum()} of {counted(len(years), 'year')}, and the "
        f"harvest rate was above U_MSY in {(rates > 1).sum() or 'none'}."
    )
