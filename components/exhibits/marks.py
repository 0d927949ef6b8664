"""Marks and axes that several figures share, with the same meaning in each.

Solid is the present analysis and dashed an earlier one. Grey is the current goal and brown the proposed one.
"""

from typing import Any

import numpy as np

from analysis import Review
from analysis.arrays import FloatArray, IntArray
from analysis.goals.reference import Reference
from components.exhibits.theme import (
    BROWN,
    GREY,
    INK,
    PURPLE,
    RED,
    Trace,
    area,
    ceiling,
    dots,
    line,
    segments,
)
from components.exhibits.view import View, need

CURVE_STEPS = 71
MAX_LABELS = 60
CROWD, CROWDED_SCALE = 25, 0.82
"""Beyond this many broods, their points and labels shrink and the axes close in."""
# A typical plot, and a two-digit label with its gap from the point, in multiples of the font size.
WIDTH_EM, HEIGHT_EM, LABEL_EM, GAP_EM = 40, 14, np.array([1.5, 1.0]), 0.35
POSITIONS = {
    "top center": (0, 1),
    "middle right": (1, 0),
    "bottom center": (0, -1),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "bottom right": (1, -1),
    "top left": (-1, 1),
    "bottom left": (-1, -1),
}


def has_curve(view: View) -> bool:
    return view.review.uses_curve


def has_run(view: View) -> bool:
    return view.review.run is not None


def is_crowded(review: Review) -> bool:
    return _mark_scale(len(review.candidates)) < 1


def _mark_scale(points: int) -> float:
    return CROWDED_SCALE if points > CROWD else 1


def yields_of(view: View) -> Reference:
    return need(view.review.yields, view.review.problem)


def compared(view: View) -> list[Review]:
    return [view.review, view.baseline] if view.baseline else [view.review]


def last_curve(view: View) -> Reference | None:
    return view.comparison.curve if view.comparison else None


def last_review_line(x: FloatArray, y: FloatArray) -> Trace:
    return line(x, y, "Last review", PURPLE, 2.2, "dash", hoverinfo="skip", legendrank=4)


def years_last_review_had(view: View) -> tuple[int, ...]:
    return view.comparison.earlier.used_years if view.comparison and view.comparison.earlier else ()


def spawner_grid(reviews: list[Review]) -> FloatArray:
    """Escapements from zero to past every point and goal. Dropping a year does not move its end."""
    ends = [1.05 * review.points.spawners.max(initial=0) for review in reviews if review.points]
    ends += [1.1 * review.goal.top for review in reviews if review.goal]
    return np.linspace(0, ceiling(max(ends, default=1), any(map(is_crowded, reviews))), CURVE_STEPS)


def yield_grid(view: View, reviews: list[Review] | None = None) -> FloatArray:
    """Escapements from zero to about where the baseline's yield runs out, and past every goal."""
    anchor = (view.baseline and view.baseline.yields) or view.review.yields
    ends = [min(anchor.point("s_eq"), 4 * anchor.point("s_msy")) * 1.05] if anchor else []
    ends += [1.15 * review.goal.top for review in reviews or compared(view) if review.goal]
    ends += [
        1.1 * (goal.upper or goal.lower)
        for goal in (view.review.proposed, view.review.history.current)
        if goal
    ]
    return np.linspace(0, ceiling(max(ends, default=1)), CURVE_STEPS)


def proposed_band(view: View, right: float, bottom: float, top: float) -> list[Trace]:
    if (bounds := view.review.proposed) is None:
        return []
    left, right = bounds.lower, bounds.upper or right
    name = view.goal_name
    return [area([left, left, right, right], [bottom, top, top, bottom], name, BROWN, 0.14, legendrank=2000)]


def current_lines(view: View, bottom: float, top: float) -> list[Trace]:
    if (bounds := view.review.history.current) is None:
        return []
    edges = [bounds.lower] if bounds.upper is None else [bounds.lower, bounds.upper]
    heights = segments([bottom] * len(edges), [top] * len(edges))
    name = f"Current goal {bounds}"
    return [line(segments(edges, edges), heights, name, GREY, 2, hoverinfo="skip", legendrank=2001)]


def year_labels(
    years: IntArray, x: FloatArray, y: FloatArray, spans: tuple[float, float], height_em: float = HEIGHT_EM
) -> dict[str, Any]:
    """Put each year beside its point, where it covers no other. One with no room is left to the hover."""
    if len(years) > MAX_LABELS:
        return {"text": [""] * len(years), "textposition": ["top center"] * len(years)}
    scale = _mark_scale(len(years))
    points = np.column_stack([x, y]) / np.array(spans) * (WIDTH_EM, height_em) / scale
    directions = np.array(list(POSITIONS.values()))
    spots = points[:, None] + directions * (LABEL_EM / 2 + GAP_EM)
    free = ~(np.abs(spots[:, :, None] - points) < LABEL_EM / 2 + 0.9 * GAP_EM).all(axis=3).any(axis=2)
    free &= spots[..., 0] - LABEL_EM[0] / 2 > points[:, 0].min(initial=0) - GAP_EM
    # In a crowd, a label at a corner seems to belong to a neighbour.
    free &= (scale == 1) | ~directions.all(axis=1)
    texts, names = [""] * len(years), list(POSITIONS)
    positions = names[:1] * len(years)
    form = "{}" if scale == 1 else f'<span style="font-size:{scale:.0%}">{{}}</span>'
    # Those with the least room choose first.
    for i in np.argsort(free.sum(axis=1), kind="stable"):
        if free[i, choice := int(free[i].argmax())]:
            texts[i], positions[i] = form.format(f"’{years[i] % 100:02d}"), names[choice]
            free &= ~(np.abs(spots - spots[i, choice]) < LABEL_EM).all(axis=2)
    return {"text": texts, "textposition": positions}


def brood_dots(
    review: Review,
    x: FloatArray,
    y: FloatArray,
    spans: tuple[float, float],
    hover: str,
    name: str = "Brood year",
    hollow: tuple[int, ...] = (),
    height_em: float = HEIGHT_EM,
) -> list[Trace]:
    """The candidate years: dots, or crosses for those dropped. `customdata` tells a click which it was.

    Those that the last review had are `hollow`.
    """
    years = np.array(review.candidates, dtype=int)
    labels = year_labels(years, x, y, spans, height_em)
    used = np.isin(years, review.used_years)
    traces = []
    old = used & np.isin(years, hollow)
    groups = [
        (used & ~old, f"New {name.lower()}" if old.any() else name, INK, "circle"),
        (~used, "Dropped", RED, "x"),
    ]
    groups += [(old, "In the last review too", INK, "circle-open")] if old.any() else []
    for rows, title, colour, symbol in groups:
        traces.append(
            dots(
                x[rows],
                y[rows],
                title if rows.any() else None,
                colour,
                (11 if symbol == "x" else 9) * _mark_scale(len(years)),
                symbol,
                mode="markers+text",
                customdata=years[rows].tolist(),
                textfont={"color": colour},
                hovertemplate=f"<b>%{{customdata}}</b><br>{hover}<extra></extra>",
                **{key: np.array(values, dtype=object)[rows].tolist() for key, values in labels.items()},
            )
        )
    return traces
