"""How the goal moves with each year, each method and each past review."""

from typing import Any

import numpy as np

from analysis.settings import EXPANSION_LABELS
from analysis.what_if.propagation import propagate
from analysis.what_if.variants import Variant, influence, retrospective, robustness
from components.exhibits import bases
from components.exhibits.counts.season_axes import has_expansions
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import has_curve, proposed_band
from components.exhibits.theme import (
    BLUE,
    BROWN,
    GREEN,
    GREY,
    INK,
    METHOD_STYLES,
    ORANGE,
    RED,
    area,
    axis,
    band,
    bars,
    ceiling,
    dots,
    faint,
    line,
    segments,
    whiskers,
    year_axis,
)
from components.exhibits.view import View, need
from components.exhibits.what_if_cache import STILL_FITTING, is_pending, what_if
from components.exhibits.wording import about, about_range

MAX_RANKED = 16


def has_years(view: View) -> bool:
    return bool(view.review.candidates)


def _centre_name(view: View) -> str:
    if view.review.goal and view.review.goal.upper is None:
        return "Lower bound"
    return "S_MSY" if view.review.uses_curve else "Middle of the range"


def _columns(variants: list[Variant]) -> np.ndarray:
    return np.array([(v.lower, v.centre, v.upper) for v in variants], dtype=float).reshape(-1, 3).T


def _rows_axis(labels: list[str]) -> dict[str, Any]:
    ticks: dict[str, Any] = {"tickvals": list(range(len(labels))), "ticktext": labels}
    return axis(range=[len(labels) - 0.45, -0.55], showgrid=False, zeroline=False, **ticks)


@figure(
    "influence",
    "Each year left out in turn",
    "How far the answer moves when one year is left out, with the most influential year first.",
    has_years,
)
def influence_figure(view: View) -> Plot:
    found = what_if(influence, view)
    present = need(found.present.centre, found.present.problem)
    variants = [variant for variant in found.left_out if variant.is_known][:MAX_RANKED]
    shift = np.nan_to_num(_columns(variants)[1] / present - 1)
    texts = np.array(["no goal" if v.centre is None else about(v.centre) for v in variants])
    years, rows = np.array([v.year for v in variants]), np.arange(len(variants))
    data = [
        bars(
            shift[side],
            rows[side],
            name,
            colour,
            orientation="h",
            width=0.72,
            text=texts[side].tolist(),
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            customdata=years[side].tolist(),
            hovertemplate="Without %{customdata}: %{text} (%{x:+.1%})<extra></extra>",
        )
        for side, name, colour in ((shift >= 0, "Raises it", BLUE), (shift < 0, "Lowers it", ORANGE))
    ]
    reach = 1.3 * max(np.abs(shift).max(initial=0), 0.01)
    ranked = f", top {MAX_RANKED} of {len(found.left_out)} years" if len(found.left_out) > MAX_RANKED else ""
    x_axis = axis(
        f"{_centre_name(view)}: change from {about(present)}{ranked}",
        "+~%",
        range=[-reach, reach],
        zerolinecolor=INK,
    )
    return Plot(
        data,
        {"xaxis": x_axis, "yaxis": _rows_axis([str(year) for year in years]), "barmode": "overlay"},
        {"l": 3.4},
    )


@figure(
    "robustness",
    "The goal range under every choice",
    "A thick line is the goal range from all the years, and each thin line below it leaves one year out.",
    lambda view: has_years(view) and not (view.review.goal and view.review.goal.upper is None),
    basis=bases.of_each_expansion,
)
def robustness_figure(view: View) -> Plot:
    found = what_if(robustness, view)
    uppers = need([v.upper for v in found.variants if v.upper] or None, view.review.problem)
    # One wild rerun must not squeeze the rest. Its line runs off the edge.
    right = 1.04 * min(max(uppers), 3 * float(np.median(uppers)))
    # The range from all the years has its label beside it.
    ends = [
        one.upper * (1 + 0.05 * len(about(one.upper))) for one in found.variants if one.upper and not one.year
    ]
    right = ceiling(max([right, *ends]))
    methods, expanded = found.methods, has_expansions(view)
    bottom = len(methods) - 0.45
    data = proposed_band(view, right, -0.55, bottom)
    if not is_pending(found.variants) and (common := found.common):
        name = f"In every range: {about_range(*common)}"
        data.append(area(np.repeat(common, 2), [-0.55, bottom, bottom, -0.55], name, GREEN, 0.22))
    # Lines too many to tell apart fade, so that they pile up as shading.
    opacity = float(np.clip(45 / len(found.variants), 0.1, 0.75))
    for row, method in enumerate(methods):
        whole, *variants = (variant for variant in found.variants if variant.expansion == method)
        colour = METHOD_STYLES[method][0] if expanded else BLUE
        lower, centre, upper = _columns(variants)
        heights = row + np.linspace(-0.1, 0.34, len(variants))
        texts = [
            f"Without {v.year}: {about_range(v.lower, v.upper)}" if v.lower and v.upper else ""
            for v in variants
        ]
        data += [
            line(
                segments(lower, upper),
                segments(heights, heights),
                None,
                faint(colour, opacity),
                2 if len(found.variants) <= MAX_RANKED else 0.8,
            ),
            dots(
                centre,
                heights,
                None,
                colour,
                3 if expanded else 6,
                text=texts,
                hovertemplate="%{text}<extra></extra>",
                cliponaxis=True,
            ),
        ]
        data[-1]["marker"]["line"]["width"] = 0
        if whole.lower and whole.upper:
            text = ["", f" {about_range(whole.lower, whole.upper)}"]
            data.append(
                line(
                    [whole.lower, whole.upper],
                    [row - 0.3] * 2,
                    None,
                    colour,
                    6,
                    mode="lines+text",
                    text=text,
                    textposition="middle right",
                    cliponaxis=False,
                )
            )
    wholes = [variant for variant in found.variants if variant.year is None]
    data += [
        line([np.nan], [np.nan], "All years", GREY, 5),
        line([np.nan], [np.nan], "Less one year", GREY, 1),
        dots(
            _columns(wholes)[1],
            np.arange(len(methods)) - 0.3,
            _centre_name(view),
            INK,
            9,
            "diamond",
            hoverinfo="x",
        ),
    ]
    labels = [EXPANSION_LABELS[method] if expanded else "" for method in methods]
    layout = {"xaxis": axis("Spawners", range=[0, right]), "yaxis": _rows_axis(labels)}
    return Plot(data, layout, {"l": 8.2 if expanded else 1.5, "r": 3})


@figure(
    "retrospective",
    "The goal as each year was added",
    "What a review would have found with the years known at the time, using today's counts. A steady line "
    "means that new years no longer change the answer.",
    has_years,
)
def retrospective_figure(view: View) -> Plot:
    every = what_if(retrospective, view)
    variants = [variant for variant in every if variant.is_known]
    need(next((variant for variant in variants if variant.lower), None), view.review.problem or STILL_FITTING)
    years, span = (np.array([variant.year for variant in some]) for some in (variants, every))
    lower, centre, upper = _columns(variants)
    known = np.isfinite(centre)
    upper = np.fmax(upper, lower)
    top = ceiling(1.05 * min(np.nanmax(upper), 3 * np.nanmedian(upper)))
    data = [
        band(years[known], lower[known], upper[known], "Goal range", BROWN, 0.2),
        line(years, centre, _centre_name(view), BLUE, mode="lines+markers", marker={"size": 6}),
    ]
    if not known.all():
        data.append(dots(years[~known], 0 * years[~known], "No goal", RED, 9, "x"))
    return Plot(
        data, {"xaxis": year_axis(span, "Last year included"), "yaxis": axis("Spawners", range=[0, top])}
    )


def has_count_errors(view: View) -> bool:
    return (
        has_curve(view)
        and view.review.brood is not None
        and bool((need(view.review.run, None).passage.cv > 0).any())
    )


@figure(
    "propagation",
    "Where the doubt comes from",
    "Medians and 95% intervals for the Ricker goal: "
    "from the errors of the escapement estimates alone, from the "
    "scatter about the curve alone, and from both.",
    has_count_errors,
    basis=bases.of_usual_model,
)
def propagation_figure(view: View) -> Plot:
    found = need(what_if(propagate, view), "The Ricker curve gives no goal to carry the errors to.")
    sources = (
        (found.expansions_only, f"Escapement errors ({found.share:.0%} of the variance)", ORANGE),
        (found.curve_only, "Scatter about the curve", BLUE),
        (found.both, "Both", INK),
    )
    data = []
    for offset, (spread, name, colour) in zip((-0.22, 0, 0.22), sources, strict=True):
        lower, median, upper = np.array([spread.lower, spread.s_msy, spread.upper]).T
        error_x = whiskers(median, lower, upper, colour) | {"thickness": 3}
        data.append(
            dots(median, np.arange(3) + offset, name, colour, 10, error_x=error_x, hoverinfo="x+name")
        )
    labels = ["Lower<br>bound", "S<sub>MSY</sub>", "Upper<br>bound"]
    return Plot(data, {"xaxis": axis("Spawners", rangemode="tozero"), "yaxis": _rows_axis(labels)}, {"l": 4})
