"""What broods have yielded at each level of escapement."""

import numpy as np

from analysis.what_if.appraisal.yield_table import bins_of, broods_of
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import current_lines, proposed_band
from components.exhibits.theme import BLUE, MUTED, PALE, axis, ceiling, dots, line, segments
from components.exhibits.view import View, shown


def has_broods(view: View) -> bool:
    return view.review.brood is not None and not view.review.implausible


@figure(
    "yield-table",
    "Yields by level of escapement",
    "Each point is a brood's recruits less its spawners, and each bar the mean of the broods in that bin.",
    has_broods,
    basis=bases.NO_CURVE,
)
def yield_bins(view: View) -> Plot:
    bins, broods = shown(bins_of, view), shown(broods_of, view)
    yields, right = broods.recruits - broods.spawners, ceiling(1.05 * broods.spawners.max())
    low, high = min(yields.min(), 0) - 0.06 * np.ptp(yields), max(yields.max(), 0) + 0.06 * np.ptp(yields)
    data = [*proposed_band(view, right, low, high), *current_lines(view, low, high)]
    for thin, name, colour in ((False, "Mean of a bin", BLUE), (True, "Under three broods", PALE)):
        if own := [one for one in bins if one.broods and one.is_thin == thin]:
            means = [one.mean_yield for one in own]
            spans = segments([one.lower for one in own], [one.upper or right for one in own])
            data.append(line(spans, segments(means, means), name, colour, 4, hoverinfo="y"))
    hover = "%{text}: yield %{y:,.0f}<extra></extra>"
    data.append(
        dots(broods.spawners, yields, "Brood", MUTED, 7, text=broods.years.tolist(), hovertemplate=hover)
    )
    layout = {
        "xaxis": axis("Spawners", range=[0, right]),
        "yaxis": axis("Yield", range=[float(low), float(high)], nticks=6),
    }
    return Plot(data, layout)
