"""What higher and lower goals would do to the fishery, in simulation."""

import numpy as np

from analysis.what_if.appraisal.goal_simulation import simulate_goals
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import current_lines, has_curve, proposed_band
from components.exhibits.theme import BLUE, BROWN, ORANGE, RED, axis, dots, line, share_axis
from components.exhibits.view import View, shown
from components.exhibits.wording import about

HOVER = "Lower bound %{x:,.0f}: %{y:.0%}"


@figure(
    "trial",
    "Simulated results of higher and lower goals",
    "The lines are simulated futures under goals with the proportions of the proposed one, by their lower "
    "bound. Harvest is that of the median future. The brown points are the proposed goal's own.",
    has_curve,
)
def trial(view: View) -> Plot:
    found = shown(simulate_goals, view)
    best = max(1.0, *(one.harvest_in_median_future for one in (*found.sweep, found.proposed) if one))
    goals = [one.goal.upper or one.goal.lower for one in (found.current, found.proposed) if one]
    lowers = [one.goal.lower for one in found.sweep]
    right = max([lowers[-1], *(1.08 * fish for fish in goals)])
    measures = np.array(
        [(one.harvest_in_median_future / best, one.closed, one.run_of_misses) for one in found.sweep]
    ).T
    names = (f"Harvest, as a share of {about(best)}", "Years closed", "Ever 4 misses in 5 years")
    data = [*proposed_band(view, right, 0, 1.03), *current_lines(view, 0, 1.03)]
    data += [
        line(lowers, shares, name, colour, hovertemplate=HOVER)
        for shares, name, colour in zip(measures, names, (BLUE, RED, ORANGE), strict=True)
    ]
    if own := found.proposed:
        shares = [own.harvest_in_median_future / best, own.closed, own.run_of_misses]
        data.append(dots([own.goal.lower] * 3, shares, None, BROWN, 11, hovertemplate=HOVER))
    layout = {"xaxis": axis("Lower bound", range=[0, right]), "yaxis": share_axis("Share", dtick=0.25)}
    return Plot(data, layout, {"l": 4.6})
