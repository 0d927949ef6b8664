"""How each expansion method does when a complete season is cut short."""

from typing import Any

import numpy as np

from analysis.settings import EXPANSION_LABELS
from analysis.what_if.holdout import GOOD_ERROR, Score, holdout_scores
from components.exhibits.counts.season_axes import day_axis, has_weir, passage_of
from components.exhibits.figure import Plot, figure
from components.exhibits.theme import GREY, METHOD_STYLES, axis, line
from components.exhibits.view import View, need

LARGEST_ERROR_SHOWN = 1.0


def scores_of(view: View) -> tuple[Score, ...]:
    return need(holdout_scores(passage_of(view).expansions) or None, "This test needs at least 2 base years.")


@figure(
    "holdout",
    "How each method does if the weir comes out early",
    "Each complete season is cut short and predicted from the others. "
    "A good method has no bias, a small error, and "
    "95% intervals that hold the truth 95% of the time.",
    lambda view: has_weir(view) and len(passage_of(view).expansions.base.years) > 1,
)
def holdout(view: View) -> Plot:
    scores = scores_of(view)
    first, last = scores[0].day, scores[-1].day
    worst = min(LARGEST_ERROR_SHOWN, 1.1 * max(GOOD_ERROR, *(score.error for score in scores)))
    panels = (
        ("bias", "Bias", [-worst, worst], 0.0),
        ("error", "Typical error", [0, worst], GOOD_ERROR),
        ("coverage", "Intervals right", [0, 1.05], 0.95),
    )
    data, layout = [], {"xaxis": day_axis(first, last, title="Last day of counting", anchor="y3")}
    for panel, (measure, title, limits, target) in enumerate(panels, start=1):
        name = "" if panel == 1 else str(panel)
        top = 1 - 0.37 * (panel - 1)
        layout[f"yaxis{name}"] = axis(
            title, ".0%", ".0%", range=limits, domain=[max(top - 0.26, 0), top], nticks=5
        )
        legend = "Target" if panel == 1 else None
        data.append(
            line(
                [first - 1, last + 1], [target] * 2, legend, GREY, 1, "dot", yaxis=f"y{name}", legendrank=2000
            )
        )
        for method, (colour, symbol) in METHOD_STYLES.items():
            if own := [score for score in scores if score.method == method]:
                values = np.array([getattr(score, measure) for score in own], dtype=float)
                style: dict[str, Any] = {
                    "mode": "lines+markers",
                    "marker": {"symbol": symbol, "size": 6},
                    "yaxis": f"y{name}",
                }
                trace = line(
                    [score.day for score in own],
                    values,
                    EXPANSION_LABELS[method],
                    colour,
                    1.6,
                    hoverinfo="y+name",
                    **style,
                )
                data.append(trace | {"showlegend": panel == 1})
    return Plot(data, layout, {"l": 5})
