"""The tables that weigh a goal."""

import numpy as np

from analysis.column import Column
from analysis.models.percentile_approach import TIERS, percents_label
from analysis.what_if.appraisal.every_method import every_method
from analysis.what_if.appraisal.goal_simulation import simulate_goals
from analysis.what_if.appraisal.risk import DROPS, risks_of
from analysis.what_if.appraisal.yield_table import bins_of
from components.exhibits import bases
from components.exhibits.goal.yield_table_figure import has_broods
from components.exhibits.marks import has_curve, has_run
from components.exhibits.table import PERCENT, TENTH_PERCENT, TEXT, TWO, Number, Rows, table
from components.exhibits.view import View, need, shown
from components.exhibits.wording import about_range

BOUNDS = [Column("Lower bound"), Column("Upper bound")]


@table(
    "every-method",
    "The range from every method",
    "In fish, before rounding.",
    has_run,
    basis=bases.EACH_METHOD,
)
def method_ranges(view: View) -> Rows:
    found = every_method(view.review)
    rows = [
        [
            one.name,
            one.goal.lower,
            one.goal.upper,
            one.s_msy,
            "Suits this stock" if one.key == found.suited else one.remark,
        ]
        for one in need(found.shown or None, view.review.problem)
    ]
    return Rows([Column("Method", TEXT), *BOUNDS, Column("S_MSY"), Column("Remarks", TEXT)], rows)


@table(
    "tiers",
    "The range under every tier",
    "Before rounding. The first four are from Clark and others (2014), and the older ones from Bue and "
    "Hasbrouck.",
    lambda view: not view.review.uses_curve,
)
def tiers(view: View) -> Rows:
    found = need(view.review.percentiles, view.review.problem)
    rows = [
        [
            rule.name + " (in use)" * (tier == found.rule),
            rule.meant_for,
            percents_label(rule.percents),
            *np.percentile(found.spawners, rule.percents),
        ]
        for tier, rule in TIERS.items()
    ]
    if found.rule is None:
        rows.insert(0, ["Chosen (in use)", "", percents_label(found.percents), found.lower, found.upper])
    return Rows([Column("Tier", TEXT), Column("Meant for", TEXT), Column("Percentiles", TEXT), *BOUNDS], rows)


@table(
    "risks",
    "The risks at each bound",
    "Unneeded action is a concern when nothing has changed. A missed drop is no concern after a lasting "
    "drop. The risks with doubt allow for how little these years say of the autocorrelation.",
    has_run,
    basis=bases.RISK_ANALYSIS,
)
def risks(view: View) -> Rows:
    found, review = shown(risks_of, view), view.review
    goals = {view.goal_role: review.proposed, "Current": review.history.current}
    bounds = {role: goal.lower for role, goal in goals.items() if goal}
    pairs = [
        (risks, np.array([float(fish)])) for fish in bounds.values() for risks in (found, found.with_doubt)
    ]
    rows: list[list[object]] = [["Unneeded action", *(risks.unneeded(at)[0] for risks, at in pairs), None]]
    rows += [
        [
            f"Missed drop of {drop:.0%}",
            *(risks.inaction(at, drop)[0] for risks, at in pairs),
            found.crossing(drop),
        ]
        for drop in DROPS
    ]
    columns = [
        Column(label, TENTH_PERCENT)
        for role, fish in bounds.items()
        for label in (f"{role}, at {fish:,.0f}", f"{role}, with doubt")
    ]
    return Rows([Column("Risk", TEXT), *columns, Column("Risks are equal at")], rows)


@table(
    "yield-table",
    "Yield table",
    "The bins overlap by half. Yield is recruits less spawners. A bin with under three broods says little, "
    "and empty ones are not shown.",
    has_broods,
    basis=bases.NO_CURVE,
)
def yield_bins(view: View) -> Rows:
    bins = [one for one in shown(bins_of, view) if one.broods]
    rows = [
        [
            f"{one.lower:,.0f}"
            + (f"–{one.upper:,.0f}" if one.upper else " or more")
            + " (few)" * one.is_thin,
            *(one.broods, one.spawners, one.recruits, one.recruits_per_spawner),
            *(one.mean_yield, one.least_yield, one.most_yield),
        ]
        for one in bins
    ]
    means = [Column("Mean spawners"), Column("Mean return"), Column("Ratio", TWO), Column("Mean yield")]
    found = Rows(
        [Column("Escapement", TEXT), Column("Broods", "d"), *means, Column("Least"), Column("Most")], rows
    )
    found.faint = {at for at, one in enumerate(bins) if one.is_thin}
    return found


@table(
    "trial",
    "Simulated results of each goal",
    "The yearly harvest is the average in the median future. The rest are of all the simulated years. A "
    "miss is an escapement below the lower bound.",
    has_curve,
)
def trial(view: View) -> Rows:
    found = shown(simulate_goals, view)
    rows = [
        [
            f"{role}, {one.goal}",
            one.harvest_in_median_future,
            one.median_harvest,
            about_range(one.low_harvest, one.high_harvest),
            one.below,
            one.within,
            one.above,
            Number(one.closed, TENTH_PERCENT),
            one.run_of_misses,
        ]
        for role, one in ((view.goal_role, found.proposed), ("Current", found.current))
        if one
    ]
    shares = [Column(name, PERCENT) for name in ("Below", "Within", "Above", "Closed", "Ever 4 misses in 5")]
    return Rows(
        [
            Column("Goal", TEXT),
            Column("Yearly harvest"),
            Column("Median year"),
            Column("In 8 years of 10"),
            *shares,
        ],
        rows,
    )
