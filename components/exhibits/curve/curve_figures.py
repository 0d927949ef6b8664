"""The stock-recruit curve, and the yield that it implies."""

import numpy as np

from analysis import Review
from analysis.arrays import FloatArray
from analysis.models.state_space_fit import state_interval
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import (
    CURVE_STEPS,
    brood_dots,
    compared,
    current_lines,
    has_curve,
    is_crowded,
    last_curve,
    last_review_line,
    proposed_band,
    spawner_grid,
    years_last_review_had,
    yield_grid,
    yields_of,
)
from components.exhibits.theme import (
    BLUE,
    GREY,
    INK,
    MUTED,
    Trace,
    axis,
    band,
    ceiling,
    dots,
    faint,
    line,
    segments,
)
from components.exhibits.view import View, need
from components.exhibits.wording import about, about_range, fraction_label

PREDICTION = "tab:prediction"
"""The option that adds the band in which a single brood's return should lie."""


def _on_last_review(view: View) -> str:
    if not last_curve(view):
        return ""
    hollow = " Hollow points are the broods that it had too." if years_last_review_had(view) else ""
    return f"The dashed line is the last review's.{hollow}"


def _remarks(view: View) -> str:
    as_observed = "The points are as observed, and the curve is for the stated values of the covariates."
    return f"{as_observed if view.review.covariates else ''} {_on_last_review(view)}".strip()


@figure(
    "stock-recruit",
    "Spawners and the adults they produced",
    "Each point is a brood year, and the curve is the return expected from each escapement. Returns above "
    "the dotted replacement line are a surplus that can be harvested.",
    has_curve,
    remark=_remarks,
)
def stock_recruit(view: View) -> Plot:
    review, baseline = view.review, view.baseline
    points = need(review.points if review.candidates else None, review.problem)
    grid = spawner_grid(compared(view))
    peaks = [1.1 * other.points.recruits.max(initial=0) for other in compared(view) if other.points]
    peaks += [
        1.04 * other.reference.expected_recruits(grid).max()
        for other in compared(view)
        if other.yields and other.reference
    ]
    last = curve.expected_recruits(grid) if (curve := last_curve(view)) else None
    top = ceiling(_with_room_for(last, max(peaks), view), is_crowded(review) or view.is_on_slide)

    is_spare = view.is_on_slide and last is not None
    data = [*proposed_band(view, grid[-1], 0, top), *([] if is_spare else current_lines(view, 0, top))]
    data += [] if last is None else [last_review_line(grid, last)]
    data.append(line(grid[[0, -1]], grid[[0, -1]], None, GREY, 1.2, "dot"))
    if reference := review.reference:
        expected = reference.expected_recruits(grid)
        if view.options.get(PREDICTION) and not reference.fit.flaw:
            spread = reference.predicted_recruits(grid[::2], view.level, review.settings.seed)
            name = f"{view.level:.0%} of returns"
            data.append(band(grid[::2], spread.lower, np.minimum(spread.upper, 3 * top), name, BLUE, 0.1))
        if reference.fit.posterior and not is_spare:
            curves = reference.recruits(grid[::2], view.level)
            upper = np.minimum(curves.upper, 3 * top)
            data.append(band(grid[::2], curves.lower, upper, f"{view.level:.0%} of curves", BLUE, 0.1))
            data += [] if view.is_on_slide else [_error_bars(review)]
        data.append(line(grid, expected, "Expected return", BLUE, hoverinfo="skip", legendrank=2))
    if yields := review.yields:
        s_msy = yields.point("s_msy")
        peak = float(np.interp(s_msy, grid, expected))
        data.append(
            dots(
                [s_msy], [peak], f"S_MSY {about(s_msy)}", BLUE, 12, "diamond", hoverinfo="skip", legendrank=5
            )
        )
    if baseline and baseline.reference:
        earlier = baseline.reference.expected_recruits(grid)
        data.append(
            line(grid, earlier, view.baseline_name, MUTED, 1.6, "dash", hoverinfo="skip", legendrank=3)
        )
        if baseline.points and baseline.points != points and not (review.fit and review.fit.posterior):
            moved = baseline.points
            data.append(
                dots(
                    moved.spawners,
                    moved.recruits,
                    f"{view.baseline_name} year",
                    GREY,
                    7,
                    "circle-open",
                    hoverinfo="skip",
                )
            )
    hover = "%{x:,.0f} spawners<br>%{y:,.0f} recruits"
    data += [
        {**trace, "legendrank": 1}
        for trace in brood_dots(
            review,
            points.spawners,
            points.recruits,
            (grid[-1], top),
            hover,
            hollow=years_last_review_had(view),
            height_em=11 if view.is_on_slide else 18,
        )
    ]
    edge = min(grid[-1], top)
    replacement = {
        "x": edge,
        "y": edge,
        "text": "Replacement",
        "xanchor": "right",
        "yanchor": "top" if edge == top else "bottom",
    }
    return Plot(
        data,
        {
            "xaxis": axis("Spawners", range=[0, grid[-1]]),
            "yaxis": axis("Recruits", range=[0, top]),
            "annotations": [{**replacement, "showarrow": False, "font": {"color": MUTED}}],
        },
    )


def _with_room_for(last: FloatArray | None, peak: float, view: View) -> float:
    """On a slide, a far higher last curve runs off the top, so that it does not flatten the points."""
    wanted = max(peak, 0 if last is None else 1.04 * float(last.max()))
    return min(wanted, 1.2 * peak) if view.is_on_slide else wanted


def _error_bars(review: Review) -> Trace:
    assert review.fit and review.fit.posterior
    posterior, broods, level = review.fit.posterior, review.fit.broods, review.settings.interval
    spawners = state_interval(posterior, "spawners", level)[:, np.isin(posterior.years, broods.years)]
    recruits = state_interval(posterior, "recruits", level)[:, np.isin(posterior.brood_years, broods.years)]
    x = np.r_[segments(spawners[0], spawners[2]), segments(broods.spawners, broods.spawners)]
    y = np.r_[segments(broods.recruits, broods.recruits), segments(recruits[0], recruits[2])]
    # The more bars, the fainter, so that the points and their years stay in front.
    opacity = float(np.clip(5 / len(broods.years), 0.12, 0.28))
    return line(x, y, f"{level:.0%} intervals", faint(INK, opacity), 1, hoverinfo="skip")


@figure(
    "expected-yield",
    "Expected yield",
    "The harvest that each escapement would sustain, with its band. The thick part of the curve is the "
    "computed goal range, before rounding. Each point is a brood's recruits less its spawners.",
    has_curve,
    remark=_remarks,
)
def expected_yield(view: View) -> Plot:
    yields, review = yields_of(view), view.review
    goal = need(review.goal, review.problem)
    points = need(review.points, review.problem)
    grid = np.linspace(0, max(yield_grid(view)[-1], ceiling(points.spawners.max())), CURVE_STEPS)
    # The band costs more than the rest of the page, and needs fewer points than the curve.
    expected, spread = yields.expected_recruits(grid) - grid, yields.expected_yield(grid[::2], view.level)
    earlier = view.baseline.yields if view.baseline else None
    s_msy, msy = yields.point("s_msy"), yields.point("msy")
    last = curve.expected_recruits(grid) - grid if (curve := last_curve(view)) else None
    used = points.where(np.isin(points.years, review.used_years))
    observed = used.recruits - used.spawners
    peaks = [1.6 * (earlier or yields).point("msy"), 1.2 * msy, 1.03 * observed.max()]
    top = ceiling(_with_room_for(last, max(peaks), view))
    bottom = min(0.0, float(observed.min()) - 0.04 * top)

    inside = np.linspace(goal.lower, goal.top, 21)
    share = f"{fraction_label(review.settings.yield_fraction)} of MSY: {about_range(goal.lower, goal.top)}"
    data = [
        *proposed_band(view, grid[-1], bottom, top),
        *([] if view.is_on_slide and last is not None else current_lines(view, bottom, top)),
        band(
            grid[::2],
            np.maximum(spread.lower, bottom - top),
            np.minimum(spread.upper, 2 * top),
            f"{view.level:.0%} band",
            BLUE,
            0.1,
        ),
        line(
            grid,
            expected,
            None,
            BLUE,
            1.8,
            hovertemplate="%{x:,.0f} spawners<br>yield %{y:,.0f}<extra></extra>",
        ),
        line(inside, np.interp(inside, grid, expected), share, BLUE, 5, hoverinfo="skip", legendrank=1),
    ]
    if earlier:
        data.append(
            line(grid, earlier.expected_recruits(grid) - grid, view.baseline_name, MUTED, 1.6, "dash")
        )
    data += [] if last is None else [last_review_line(grid, last)]
    old, hover = np.isin(used.years, years_last_review_had(view)), "%{text}: yield %{y:,.0f}<extra></extra>"
    for rows, name, symbol in (
        (~old, "Observed", "circle"),
        (old, "Observed" if old.all() else None, "circle-open"),
    ):
        if rows.any():
            years = used.years[rows].tolist()
            data.append(
                dots(
                    used.spawners[rows],
                    observed[rows],
                    name,
                    MUTED,
                    7,
                    symbol,
                    text=years,
                    hovertemplate=hover,
                )
            )
    peak = float(np.interp(s_msy, grid, expected))
    data.append(dots([s_msy], [peak], f"S_MSY {about(s_msy)}", INK, 10, "diamond", legendrank=2))
    return Plot(
        data,
        {
            "xaxis": axis("Spawners", range=[0, grid[-1]]),
            "yaxis": axis("Yield", range=[bottom, top], nticks=6),
        },
    )
