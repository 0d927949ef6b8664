"""How the range got from the last review to this one."""

from analysis.updating.comparison import CAUSES, Comparison
from components.figures.spec import Plot, figure
from components.figures.theme import BLUE, INK, PURPLE, SKY, axis, bars, ceiling, dots, faint, label
from components.viewing.view import NothingToShow, View, need
from components.viewing.wording import about_range


def has_previous(view: View) -> bool:
    return view.study.previous is not None


def comparison_of(view: View) -> Comparison:
    comparison = need(view.comparison, "There is no last review to compare with.")
    if comparison.pending:
        raise NothingToShow("The comparison will appear when its state-space fits finish.")
    return comparison


@figure(
    "change-stages",
    "From the last review to this one",
    "Each bar is the computed range, before rounding, once that change has been added to those above it.",
    has_previous,
)
def change_stages(view: View) -> Plot:
    comparison = comparison_of(view)
    parts = need(comparison.parts or None, "The two reviews do not both give a range.")
    outcomes = [parts[0].before, *(part.after for part in parts)]
    names = ["Last review", *(f"+ {CAUSES[part.cause]}" for part in parts)]
    right = ceiling(1.3 * max(outcome.goal.upper for outcome in outcomes if outcome))
    data, end = [], len(parts)
    for rows, name, colour in (
        ([0], "Last review", PURPLE),
        (range(1, end), "On the way", faint(SKY, 0.7)),
        ([end], "This review", BLUE),
    ):
        if goals := {row: outcome.goal for row in rows if (outcome := outcomes[row])}:
            widths, starts = [g.upper - g.lower for g in goals.values()], [g.lower for g in goals.values()]
            more = {"base": starts, "orientation": "h", "width": 0.56, "hoverinfo": "skip"}
            data.append(bars(widths, list(goals), name, colour, **more))
    if peaks := {row: one.fit.s_msy for row, one in enumerate(outcomes) if one and one.fit.s_msy}:
        hover = "%{x:,.0f} spawners<extra></extra>"
        data.append(dots(list(peaks.values()), list(peaks), "S_MSY", INK, 10, "diamond", hovertemplate=hover))
    texts = [
        {
            "x": one.goal.upper if one else 0,
            "y": row,
            "text": about_range(one.goal.lower, one.goal.upper) if one else "no goal at this stage",
            "xanchor": "left",
            "xshift": 4,
            "showarrow": False,
        }
        for row, one in enumerate(outcomes)
    ]
    stages = axis(
        tickvals=list(range(end + 1)),
        ticktext=[label(name) for name in names],
        range=[end + 0.6, -0.6],
        showgrid=False,
        zeroline=False,
        automargin=True,
    )
    layout = {"xaxis": axis("Spawners", range=[0, right], nticks=6), "yaxis": stages, "annotations": texts}
    return Plot(data, {**layout, "barmode": "overlay"})
