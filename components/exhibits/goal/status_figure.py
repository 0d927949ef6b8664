"""The Kobe plot: each year against the reference points."""

import numpy as np

from analysis.arrays import FloatArray, IntArray
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import year_labels, yields_of
from components.exhibits.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    area,
    axis,
    ceiling,
    dots,
    line,
)
from components.exhibits.view import View, need


def has_harvest_rates(view: View) -> bool:
    run = view.review.run
    return view.review.uses_curve and run is not None and bool(run.harvest.observed.any())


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
