"""Goal ranges as labelled bars, one under another."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.goal_range import Goal
from components.exhibits.figure import Plot
from components.exhibits.theme import INK, Trace, axis, bars, dots, label

EDGE = 0.6


@dataclass(frozen=True)
class RangeBar:
    name: str
    goal: Goal | None
    s_msy: float | None
    text: str
    series: tuple[str, str]
    """Its name in the legend, and its colour."""


def range_bars(rows: Sequence[RangeBar], right: float, behind: Sequence[Trace] = ()) -> Plot:
    """A bar with no upper bound runs to the edge."""
    data = list(behind)
    for series in dict.fromkeys(one.series for one in rows):
        if goals := {at: one.goal for at, one in enumerate(rows) if one.goal and one.series == series}:
            starts = [goal.lower for goal in goals.values()]
            widths = [(goal.upper or right) - goal.lower for goal in goals.values()]
            data.append(
                bars(
                    widths,
                    list(goals),
                    *series,
                    base=starts,
                    orientation="h",
                    width=0.54 * min(len(rows) / 4, 1),
                    hoverinfo="skip",
                )
            )
    if peaks := {at: one.s_msy for at, one in enumerate(rows) if one.s_msy}:
        hover = "%{x:,.0f} spawners<extra></extra>"
        data.append(dots(list(peaks.values()), list(peaks), "S_MSY", INK, 10, "diamond", hovertemplate=hover))
    beside = {"xanchor": "left", "xshift": 4, "showarrow": False, "bgcolor": "rgba(255,255,255,0.8)"}
    texts = [
        {"x": one.goal.top if one.goal else 0, "y": at, "text": one.text, **beside}
        for at, one in enumerate(rows)
    ]
    names = axis(
        tickvals=list(range(len(rows))),
        ticktext=[label(one.name) for one in rows],
        range=[len(rows) - 1 + EDGE, -EDGE],
        showgrid=False,
        zeroline=False,
        automargin=True,
    )
    layout = {"xaxis": axis("Spawners", range=[0, right], nticks=6), "yaxis": names, "annotations": texts}
    return Plot(data, {**layout, "barmode": "overlay"})
