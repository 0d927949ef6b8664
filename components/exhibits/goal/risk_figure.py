"""The two risks of a lower bound, against that bound."""

import numpy as np

from analysis.what_if.appraisal.risk import DROPS, risks_of
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import current_lines, has_run, proposed_band
from components.exhibits.theme import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PURPLE,
    RED,
    axis,
    ceiling,
    dots,
    line,
    share_axis,
)
from components.exhibits.view import View, shown

HOVER = "%{x:,.0f} spawners: %{y:.1%}"


@figure(
    "risks",
    "The two risks of a lower bound",
    "A higher bound raises more needless concerns, and a lower one misses more real declines. Each dashed "
    "line is the chance of no concern after a lasting drop of that size.",
    has_run,
    basis=bases.RISK_ANALYSIS,
)
def risks(view: View) -> Plot:
    found, review = shown(risks_of, view), view.review
    crossings = np.array([found.crossing(drop) for drop in DROPS])
    lowers = [goal.lower for goal in (review.proposed, review.history.current) if goal]
    grid = np.linspace(0, ceiling(max([1.6 * crossings.max(), *(1.15 * lower for lower in lowers)])), 161)
    data = [*proposed_band(view, grid[-1], 0, 1.03), *current_lines(view, 0, 1.03)]
    data.append(line(grid, found.unneeded(grid), "Unneeded action", RED, 3, hovertemplate=HOVER))
    doubtful = found.with_doubt.unneeded(grid)
    data.append(
        line(grid, doubtful, "With doubt about autocorrelation", RED, 1.8, "dot", hovertemplate=HOVER)
    )
    data += [
        line(
            grid,
            found.inaction(grid, drop),
            f"Missed drop of {drop:.0%}",
            colour,
            1.8,
            "dash",
            hovertemplate=HOVER,
        )
        for drop, colour in zip(DROPS, (BLUE, GREEN, ORANGE, PURPLE), strict=True)
    ]
    data.append(dots(crossings, found.unneeded(crossings), "Equal risks", INK, 8, hovertemplate=HOVER))
    layout = {"xaxis": axis("Lower bound", range=[0, grid[-1]]), "yaxis": share_axis("Risk", dtick=0.25)}
    return Plot(data, layout, {"l": 4.6})
