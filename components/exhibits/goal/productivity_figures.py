"""How the stock has fared: its productivity brood by brood, and each year against the reference points."""

import numpy as np
from scipy.special import ndtri

from analysis.arrays import FloatArray, IntArray
from analysis.models.ricker_walk import MIN_BROODS
from analysis.what_if.appraisal.productivity import productivity_change
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import year_labels, yields_of
from components.exhibits.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MUTED,
    ORANGE,
    RED,
    area,
    axis,
    band,
    ceiling,
    dots,
    line,
    year_axis,
)
from components.exhibits.view import View, need, shown


def has_long_record(view: View) -> bool:
    brood = view.review.brood
    return brood is not None and brood.usable.sum() >= MIN_BROODS and not view.review.implausible


def has_harvest_rates(view: View) -> bool:
    run = view.review.run
    return view.review.uses_curve and run is not None and bool(run.harvest.observed.any())


@figure(
    "changing-productivity",
    "Productivity, brood by brood",
    "Each point is a brood's productivity, ln α, once its spawners are allowed for. The line lets it drift, "
    "and the dashes are the one step that fits best.",
    has_long_record,
    basis=bases.CHANGING_PRODUCTIVITY,
)
def changing_productivity(view: View) -> Plot:
    change = shown(productivity_change, view)
    walk, shift, fit = change.walk, change.shift, need(change.long_term.fit, None)
    reach, broods = ndtri((1 + view.level) / 2) * walk.full_sd, fit.broods
    step_x = [walk.years[0], shift.year - 0.5, shift.year - 0.5, walk.years[-1]]
    data = [
        band(walk.years, walk.ln_alpha - reach, walk.ln_alpha + reach, f"{view.level:.0%} band", BLUE),
        line(step_x, np.repeat([shift.before, shift.after], 2), f"A step in {shift.year}", ORANGE, 2, "dash"),
        line(walk.years, walk.ln_alpha, "Drifting", BLUE, 3),
        dots(broods.years, broods.ln_productivity + fit.estimate.beta * broods.spawners, "Brood", MUTED, 7),
    ]
    layout = {
        "xaxis": year_axis(walk.years, "Brood year"),
        "yaxis": axis("ln α", hoverformat=".2f", nticks=6),
    }
    return Plot(data, layout, {"l": 3.8})


@figure(
    "kobe",
    "Each year against the reference points",
    "A Kobe plot. Years in the green corner had at least S_MSY spawners and a harvest rate of at most U_MSY. "
    "Those in the red one had too few spawners and too much harvest.",
    has_harvest_rates,
)
def kobe(view: View) -> Plot:
    years, x, y = status(view)
    right, top = ceiling(max(2, 1.06 * x.max())), ceiling(max(1.4, 1.06 * y.max()))
    data = [
        area([1, 1, right, right], [0, 1, 1, 0], None, GREEN, 0.13),
        area([0, 0, 1, 1], [1, top, top, 1], None, RED, 0.15),
        area([0, 0, 1, 1, right, right, 1, 1], [0, 1, 1, top, top, 1, 1, 0], None, ORANGE, 0.08),
        line(x, y, None, GREY, 0.8),
        dots(
            x,
            y,
            "Year",
            INK,
            8,
            mode="markers+text",
            hovertext=years.tolist(),
            hovertemplate="%{hovertext}: %{x:.2f} of S_MSY, %{y:.2f} of U_MSY<extra></extra>",
            **year_labels(years, x, y, (right, top)),
        ),
        dots(x[-1:], y[-1:], f"Latest, {years[-1]}", BLUE, 14, hoverinfo="skip"),
    ]
    layout = {
        "xaxis": axis("Spawners / S_MSY", range=[0, right]),
        "yaxis": axis("Harvest rate / U_MSY", range=[0, top]),
    }
    return Plot(data, layout, {"l": 4.2})


def status(view: View) -> tuple[IntArray, FloatArray, FloatArray]:
    """The years with both numbers of their own, their spawners over S_MSY, and harvest rate over U_MSY."""
    yields, run = yields_of(view), need(view.review.run, None)
    rows = run.passage.observed & run.harvest.observed & np.isfinite(run.spawners + run.harvest_rate)
    need(rows.any() or None, "No year has both its harvest and its escapement.")
    return (
        run.years[rows],
        run.spawners[rows] / yields.point("s_msy"),
        run.harvest_rate[rows] / yields.point("u_msy"),
    )
