"""The chance that an escapement meets each objective."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.arrays import FloatArray
from analysis.goals.reference import PROFILE_FRACTIONS, Reference
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import (
    current_lines,
    has_curve,
    last_review_line,
    proposed_band,
    yield_grid,
    yields_of,
)
from components.exhibits.theme import (
    BLUE,
    BROWN,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    RED,
    Trace,
    axis,
    dots,
    line,
    share_axis,
)
from components.exhibits.view import View
from components.exhibits.wording import fraction_label, percent

Profile = Callable[[Reference, FloatArray, float], FloatArray]
COLOURS = dict(zip(PROFILE_FRACTIONS, (GREEN, BLUE, ORANGE), strict=True))
HOVER = "%{x:,.0f} spawners: %{y:.0%}"


def fine_grid(view: View) -> FloatArray:
    return np.linspace(0, yield_grid(view)[-1], 121)


def _last_profile(view: View, profile: Profile, grid: FloatArray) -> list[Trace]:
    """The last review's profile, for this review's fraction. A typed curve has no chances."""
    earlier = view.comparison.earlier if view.comparison else None
    if not (earlier and earlier.yields):
        return []
    return [last_review_line(grid, profile(earlier.yields, grid, view.review.settings.yield_fraction))]


def _profiles(view: View, profile: Profile, of: str, title: str) -> Plot:
    yields, grid = yields_of(view), fine_grid(view)
    chosen = view.review.settings.yield_fraction
    data = [*proposed_band(view, grid[-1], 0, 1.03), *current_lines(view, 0, 1.03)]
    for fraction in sorted({*PROFILE_FRACTIONS, chosen}):
        name, width = f"{fraction_label(fraction)} of {of}", 3 if fraction == chosen else 1.6
        chances = profile(yields, grid, fraction)
        data.append(line(grid, chances, name, COLOURS.get(fraction, INK), width, hovertemplate=HOVER))
    data += _last_profile(view, profile, grid)
    if view.baseline and view.baseline.yields:
        data.append(
            line(grid, profile(view.baseline.yields, grid, chosen), view.baseline_name, MUTED, 1.6, "dash")
        )
    return Plot(
        data,
        {"xaxis": axis("Spawners", range=[0, grid[-1]]), "yaxis": share_axis(title, dtick=0.25)},
        {"l": 4.6},
    )


@figure(
    "yield-profile",
    "Chance of near-maximum yield",
    "The chance that holding escapement at each level gives at least 70, "
    "80 or 90% of the maximum sustained yield.",
    has_curve,
)
def yield_profile(view: View) -> Plot:
    return _profiles(view, Reference.optimal_yield, "MSY", "Chance")


@figure(
    "overfishing-profile",
    "Chance of overfishing",
    "The chance that an escapement is so low that yield falls below 70, 80 or 90% of the maximum.",
    has_curve,
)
def overfishing_profile(view: View) -> Plot:
    return _profiles(view, Reference.overfishing, "MSY", "Chance of less")


@figure(
    "recruitment-profile",
    "Chance of near-maximum returns",
    "The chance that an escapement produces at least 70, 80 or 90% of the largest possible return.",
    has_curve,
)
def recruitment_profile(view: View) -> Plot:
    return _profiles(view, Reference.max_recruitment, "maximum", "Chance")


@figure(
    "goal-chances",
    "The proposed goal and its chances",
    "The chance of near-maximum yield, and of overfishing, at each escapement. The numbers are the chances "
    "of near-maximum yield at the proposed bounds.",
    has_curve,
    report_title=lambda view: "" if view.review.proposed else "Chances of yield and of overfishing",
    report_caption=lambda view: (
        ""
        if view.review.proposed
        else "The chance of near-maximum yield, and of overfishing, at each escapement."
    ),
)
def goal_chances(view: View) -> Plot:
    yields, grid, bounds = yields_of(view), fine_grid(view), view.review.proposed
    fraction = view.review.settings.yield_fraction
    share = f"{fraction_label(fraction)} of MSY"
    edges = np.array(
        [edge for edge in (bounds.lower, bounds.upper) if edge is not None] if bounds else [], dtype=float
    )
    chances = yields.optimal_yield(edges, fraction)
    # Labels on a white ground, since they lie among the lines.
    labels = [
        {
            "x": x,
            "y": y,
            "text": f"<b>{percent(y)}</b>",
            "xanchor": side,
            "xshift": shift,
            "showarrow": False,
            "bgcolor": "white",
        }
        for x, y, side, shift in zip(
            edges.tolist(), chances.tolist(), ("left", "right"), (12, -12), strict=False
        )
    ]
    data = [
        *proposed_band(view, grid[-1], 0, 1.03),
        *current_lines(view, 0, 1.03),
        line(grid, yields.optimal_yield(grid, fraction), f"At least {share}", BLUE, 3, hovertemplate=HOVER),
        line(grid, yields.overfishing(grid, fraction), "Overfishing", RED, 1.8, "dot", hovertemplate=HOVER),
        *_last_profile(view, Reference.optimal_yield, grid),
        dots(edges, chances, None, BROWN, 11),
    ]
    layout = {"xaxis": axis("Spawners", range=[0, grid[-1]]), "yaxis": share_axis("Chance", dtick=0.25)}
    return Plot(data, {**layout, "annotations": labels}, {"l": 4.6})


def with_handles(plot: Plot, view: View) -> Plot:
    """Add the proposed bounds as lines that can be dragged. The first is the lower bound."""
    bounds = view.review.proposed
    edges = [edge for edge in (bounds.lower, bounds.upper) if edge is not None] if bounds else []
    # They reach well past the plot, so that only their middles can be taken hold of.
    bottom, top = plot.layout["yaxis"]["range"]
    style = {
        "type": "line",
        "y0": 2 * bottom - top,
        "y1": 2 * top - bottom,
        "line": {"color": BROWN, "width": 5},
        "opacity": 0.75,
    }
    return replace(plot, layout={**plot.layout, "shapes": [{**style, "x0": x, "x1": x} for x in edges]})
