"""The outlook, the changes in productivity behind it, and its hindcast: figures, tables and words."""

from functools import partial

import numpy as np

from analysis import InputError, Review
from analysis.arrays import quantiles
from analysis.column import Column
from analysis.goal_range import Bounds, rounded_goal
from analysis.goals.productivity import FALL_LEVEL, RISE_LEVEL
from analysis.models import drift, regime_shift
from analysis.models.curves import RICKER
from analysis.models.ricker import ricker_line
from analysis.notes import year_list
from analysis.what_if.hindcast import BOARD_CYCLE, PREDICTED, hindcasts
from analysis.what_if.outlook import (
    LEVEL,
    MOST_TIMES_LARGEST,
    Futures,
    futures_of,
    maturity_of,
    maybe_unfinished,
    outlook_at,
    productivity_of,
)
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import current_lines, has_curve, proposed_band, yield_grid, yields_of
from components.exhibits.table import PERCENT, TEXT, Rows, table
from components.exhibits.theme import (
    BLUE,
    INK,
    MUTED,
    ORANGE,
    RED,
    axis,
    band,
    ceiling,
    dots,
    faint,
    line,
    segments,
    year_axis,
)
from components.exhibits.view import View, need, shown
from components.exhibits.wording import about, counted, percent

INTERVAL = f"{LEVEL:.0%} interval"
YIELD_HOVER = "%{x:,.0f} spawners: %{y:,.0f} fish a year"


def _goals(view: View) -> dict[str, Bounds]:
    goals = {view.goal_role: view.review.proposed, "Current": view.review.history.current}
    return {role: goal for role, goal in goals.items() if goal}


def _margin_for(top: float) -> dict[str, float]:
    """Room for the ticks of a stock of millions."""
    return {"l": 5.4 + 0.45 * max(len(f"{top:,.0f}") - 6, 0)}


def _fish(surplus: float) -> str:
    return about(surplus) if surplus > 0 else "none"


@figure(
    "outlook",
    "The yield to expect in the next two Board cycles",
    "Returns less spawners, averaged over the coming broods, if each had so many spawners. Productivity "
    "starts from where it now is, and may drift. The dashes are the long-term curve that gives the goal.",
    has_curve,
    basis=bases.of_outlook,
)
def outlook(view: View) -> Plot:
    futures, grid = shown(futures_of, view), yield_grid(view, [view.review])
    long_term = yields_of(view).expected_recruits(grid) - grid
    coming = futures.yields(grid)
    central = max(long_term.max(), coming.centre.max())
    top = ceiling(max(1.1 * central, min(coming.upper.max(), 3 * central)))
    bottom = -0.15 * top
    data = [
        *proposed_band(view, grid[-1], bottom, top),
        *current_lines(view, bottom, top),
        band(grid, coming.lower, coming.upper, INTERVAL, BLUE),
        line(grid, long_term, "Long-term", INK, 1.8, "dash", hovertemplate=YIELD_HOVER),
        line(
            grid, coming.centre, f"Broods of {year_list(futures.years)}", BLUE, 3, hovertemplate=YIELD_HOVER
        ),
    ]
    layout = {
        "xaxis": axis("Spawners", range=[0, grid[-1]]),
        "yaxis": axis("Yield a year", range=[bottom, top]),
    }
    return Plot(data, layout, _margin_for(top))


@table(
    "outlook",
    "The outlook at each goal",
    "Yields are medians, in fish a year. The interval is at the goal's middle, or at a lone lower bound. A "
    "short run is one below the lower bound before any fishing.",
    has_curve,
    basis=bases.of_outlook,
)
def outlook_table(view: View) -> Rows:
    rows = []
    for role, goal in need(_goals(view) or None, view.review.problem).items():
        found = shown(partial(outlook_at, goal=goal), view)
        yields = [max(one.median, 0) for one in found.yields]
        spread = f"{_fish(found.central.lower)} to {_fish(found.central.upper)}"
        rows.append([f"{role}, {goal}", *(*yields, None, None)[:3], spread, found.chance_run_short])
    places = [Column(f"At {place}") for place in ("lower bound", "middle", "upper bound")]
    return Rows(
        [
            Column("Goal", TEXT),
            *places,
            Column(f"{INTERVAL}", TEXT),
            Column("Chance of a short run", PERCENT),
        ],
        rows,
    )


def outlook_finding(view: View) -> str:
    review = view.review
    futures = futures_of(review)
    if (goal := review.proposed or review.history.current) is None:
        return "Without a goal there is no outlook."
    found = outlook_at(review, goal)
    one, broods = found.central, f"the broods of {year_list(futures.years)}"
    expected = (
        f"should yield about {about(one.median)} fish a year"
        if one.median > 0
        else "will probably yield nothing"
    )
    run = f"a run of {year_list(found.run_years)}" if maturity_of(review) else "a coming brood's return"
    return (
        f"With {one.spawners:,.0f} spawners a year, {broods} {expected} ({INTERVAL}: {_fish(one.lower)} to "
        f"{_fish(one.upper)}). The chance that {run} is under {goal.lower:,.0f} even with no fishing is "
        f"{percent(found.chance_run_short)}.{_on_the_last_brood(futures)}"
    )


def _on_the_last_brood(futures: Futures) -> str:
    if (year := maybe_unfinished(futures)) is None:
        return ""
    return f" This leans on the very poor brood of {year}, and is too low if that one has not all returned."


def outlook_headline(view: View) -> str:
    if (goal := view.review.proposed or view.review.history.current) is None:
        return outlook_finding(view)
    found = outlook_at(view.review, goal)
    harvest = (
        f"to harvest about {about(found.central.median)} fish a year"
        if found.central.median > 0
        else "no surplus"
    )
    return (
        f"Expect {harvest} from the coming broods. The chance of a run too small for the goal is "
        f"{percent(found.chance_run_short)}."
    )


def outlook_methods(review: Review) -> list[str]:
    futures = futures_of(review)
    fitted = futures.drift
    runs = (
        "Each coming run was put together from the broods that return in it, by their mean age at maturity."
        if maturity_of(review)
        else "The ages were not known, so the return of each of the next broods stood in for a run."
    )
    text = (
        "For the outlook, the same kind of curve was fitted again to the broods of "
        f"{year_list(fitted.broods.years)}, with ln α taking a random walk (Peterman and others 2000). Its "
        f"step had a mean of −{-drift.MEAN_STEP:g} a brood. The step's standard deviation was estimated at "
        f"{np.median(fitted.sigma_walk):.2f}, against a scatter of {np.median(fitted.sigma):.2f}, with a "
        f"lognormal prior of median {drift.USUAL_RATIO:g} on their ratio. That prior and the mean step were "
        "chosen by hindcasts of Pacific salmon stocks, whose productivity has mostly drifted down. No coming "
        f"brood was allowed to return more than {MOST_TIMES_LARGEST} times the largest return seen. {runs} "
        "The outlook did not change the goal."
    )
    return [text]


def has_broods_over_time(view: View) -> bool:
    return view.review.productivity is not None


@figure(
    "changing-productivity",
    "Productivity, brood by brood",
    "Each point is a brood's productivity, ln α, once its spawners are allowed for. The line lets it drift, "
    "and goes on to the end of the outlook.",
    has_broods_over_time,
    basis=bases.of_outlook,
)
def changing_productivity(view: View) -> Plot:
    found = shown(productivity_of, view)
    try:
        futures = futures_of(view.review)
    except InputError:
        # With no outlook there are still the broods, on the plain Ricker line.
        broods, curve, data = found.adjusted_broods, RICKER, []
        beta, years = -ricker_line(broods).slope, broods.years
    else:
        fitted = futures.drift
        broods, curve, beta = fitted.broods, fitted.curve, float(np.median(fitted.beta))
        years = np.arange(broods.years[0], futures.years[-1] + 1, broods.step)
        is_past, last = years <= broods.years[-1], years >= broods.years[-1]
        draws = np.column_stack(
            [*map(fitted.past_ln_alpha, years[is_past]), fitted.ln_alpha(years[~is_past])]
        )
        lower, median, upper = np.quantile(draws, quantiles(LEVEL), axis=0)
        data = [
            band(years, lower, upper, INTERVAL, BLUE),
            line(years[is_past], median[is_past], "Drifting", BLUE, 3),
            line(years[last], median[last], "Outlook", BLUE, 3, "dot"),
        ]
    own = np.log(broods.recruits / curve.recruits(np.zeros(1), np.array([beta]), broods.spawners))
    if shift := found.shift:
        x = [years[0], shift.year - 0.5, shift.year - 0.5, broods.years[-1]]
        levels = [own[broods.years < shift.year].mean(), own[broods.years >= shift.year].mean()]
        data.append(line(x, np.repeat(levels, 2), f"A step in {shift.year}", ORANGE, 2, "dash"))
    data.append(dots(broods.years, own, "Brood", MUTED, 7))
    layout = {"xaxis": year_axis(years, "Brood year"), "yaxis": axis("ln α", hoverformat=".2f", nticks=6)}
    return Plot(data, layout, {"l": 3.8})


@table(
    "changing-productivity",
    "The goal under long-term and recent productivity",
    "Lower productivity lowers S_MSY, and the yield and the harvest rate that can be kept up. A lower goal "
    "for a failing stock is a choice with risks.",
    lambda view: view.review.productivity and view.review.productivity.recent,
    basis=bases.of_recent_productivity,
)
def changing_productivity_table(view: View) -> Rows:
    found, settings, rows = shown(productivity_of, view), view.review.settings, []
    own = None if settings.varies_in_time and settings.productivity_years else view.review.yields
    for name, curve in (
        ("Long-term, as for the goal" if own else "Long-term", own or found.curve(None)),
        ("Recent, {}–{}".format(*found.recent_years), found.curve(found.recent_years)),
    ):
        row: list[object] = [None, None, None, "no goal"]
        if not curve.flaw:
            goal, _ = rounded_goal(*curve.goal_range(settings.yield_fraction), settings.round_to)
            row = [*map(curve.point, ("s_msy", "msy", "u_msy")), str(goal)]
        rows.append([name, *row])
    columns = [Column("S_MSY"), Column("MSY"), Column("U_MSY", PERCENT), Column("Range")]
    return Rows([Column("Productivity", TEXT), *columns], rows)


def productivity_finding(view: View) -> str:
    return productivity_of(view.review).finding


def productivity_methods(review: Review) -> list[str]:
    found = productivity_of(review)
    text = (
        "To test for a trend in productivity, the brood year was added to the Ricker regression. Its "
        "standard error was widened for any autocorrelation of the residuals, and the test was one-sided: at "
        f"the {FALL_LEVEL:.0%} level for a fall, and the {RISE_LEVEL:.0%} level for a rise."
    )
    if found.recent:
        text += (
            f" Separately, one step in ln α was fitted, with at least {regime_shift.EACH_SIDE} broods on "
            f"each side. Its F was set against the largest in each of {regime_shift.SIMULATIONS:,} series "
            "that had no step and the same autocorrelation. Recent productivity was the mean over the last "
            "generation, from a Ricker curve whose ln α took a random walk (Peterman and others 2000)."
        )
    return [text]


@figure(
    "hindcast",
    "What this method would have said, and what came",
    f"Each bar is the outlook for {PREDICTED} broods, made from the earlier broods alone and the spawners "
    "that they really had. The diamond is what they yielded. About nine in ten should lie on their bar.",
    has_curve,
    basis=bases.of_outlook,
)
def hindcast(view: View) -> Plot:
    found = shown(hindcasts, view)
    first, lower, median, upper, observed = (
        np.array([getattr(one, name) for one in found])
        for name in ("first_brood", "lower", "median", "upper", "observed")
    )
    held, hover = np.array([one.held for one in found]), "%{y:,.0f} fish a year"
    data = [
        line(
            segments(first, first), segments(lower, upper), INTERVAL, faint(BLUE, 0.3), 14, hoverinfo="skip"
        ),
        dots(first, median, "Expected", BLUE, 9, hovertemplate=hover),
        *(
            dots(first[rows], observed[rows], name, colour, 11, "diamond", hovertemplate=hover)
            for rows, name, colour in ((held, "What came", INK), (~held, "What came, outside it", RED))
            if rows.any()
        ),
    ]
    shown_ticks = found[:: 1 + len(found) // 9]
    ticks = {
        "tickvals": [one.first_brood for one in shown_ticks],
        "ticktext": [f"{one.first_brood}–{one.last_brood % 100:02d}" for one in shown_ticks],
        "range": [int(first[0]) - 2, int(first[-1]) + 2],
    }
    layout = {
        "xaxis": year_axis(first, "Brood years predicted", **ticks),
        "yaxis": axis("Yield a year", rangemode="tozero"),
    }
    return Plot(data, layout, _margin_for(max(upper.max(), observed.max())))


@table(
    "hindcast",
    "Hindcasts",
    "Mean yield, in fish a year. A negative one means that the broods did not replace themselves.",
    has_curve,
    basis=bases.of_outlook,
)
def hindcast_table(view: View) -> Rows:
    rows = [
        [
            f"{one.first_brood}–{one.last_brood}",
            one.median,
            one.lower,
            one.upper,
            one.observed,
            "Yes" if one.held else "No",
        ]
        for one in shown(hindcasts, view)
    ]
    fish = [Column(name) for name in ("Expected", f"Lower {LEVEL:.0%}", f"Upper {LEVEL:.0%}", "What came")]
    return Rows([Column("Broods", TEXT), *fish, Column("Held", TEXT)], rows)


def hindcast_finding(view: View) -> str:
    found = hindcasts(view.review)
    text = (
        f"On this stock's own past, the outlook's {INTERVAL} held in {sum(one.held for one in found)} of "
        f"{counted(len(found), 'hindcast')}."
    )
    if below := sum(one.observed < one.lower for one in found):
        text += f" The yield fell below it in {below}."
    return text


def hindcast_methods(review: Review) -> list[str]:
    text = (
        f"For the hindcasts, the record was cut short {BOARD_CYCLE} broods at a time. The outlook's model "
        f"was fitted to what was left, and predicted the next {PREDICTED} broods from their spawners. "
        "Neighbouring hindcasts share broods, so they are not independent tests."
    )
    if review.uses_sampler or review.covariates:
        text += (
            " The spawners and returns are as estimated from the whole record, which flatters them a little."
        )
    return [text]


def has_outlook(view: View) -> bool:
    try:
        return bool(view.review.yields and futures_of(view.review))
    except InputError:
        return False
