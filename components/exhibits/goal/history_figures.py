"""Past escapements: against their goals, as a trend, and as percentiles."""

import numpy as np

from analysis import Review
from analysis.goal_range import Bounds
from analysis.goals.goal_history import History
from analysis.models.percentile_approach import percents_label
from components.exhibits.captioned import Words
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import brood_dots, has_run
from components.exhibits.theme import (
    BLUE,
    BROWN,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    SKY,
    Trace,
    axis,
    band,
    bars,
    ceiling,
    dots,
    faint,
    line,
    segments,
    share_axis,
    year_axis,
)
from components.exhibits.view import View, need
from components.exhibits.wording import about, about_range

HOVER = "%{x}: %{y:,.0f} spawners"


def _if_no_past_goal(words: str) -> Words:
    return lambda view: "" if view.review.history.goals else words


@figure(
    "escapement-history",
    "Escapements and their goals",
    "Each year's spawners, against any goal that was in force that year and the goal now proposed.",
    has_run,
    report_title=_if_no_past_goal("Escapements and the proposed goal"),
    report_caption=_if_no_past_goal("The bars are each year's spawners, and the band is the goal."),
)
def escapement_history(view: View) -> Plot:
    return _escapements(view.review, view.review.proposed, view.goal_name)


@figure(
    "escapement-record",
    "Escapements and past goals",
    "Each year's spawners, against any goal that was in force that year.",
    has_run,
    report_title=_if_no_past_goal("Escapements"),
    report_caption=_if_no_past_goal("The bars are each year's spawners."),
)
def escapement_record(view: View) -> Plot:
    return _escapements(view.review, None)


def _escapements(review: Review, proposed: Bounds | None, goal_name: str = "") -> Plot:
    run, history = need(review.run, review.problem), review.history
    need(np.isfinite(run.spawners).any() or None, "No year has an escapement yet.")
    goals = [bounds for _, bounds in history.goals] + ([proposed] if proposed else [])
    top = ceiling(1.05 * np.nanmax([0, *run.spawners, *(goal.upper or goal.lower for goal in goals)]))
    now = run.years[-1] + 0.7
    ends = [run.years[0] - 0.7, now + (max(2, len(run.years) / 10) if proposed else 0)]

    data = []
    if proposed:
        # One wide bar, because a filled line would be drawn over the other bars.
        name, height = goal_name, (proposed.upper or top) - proposed.lower
        across = {
            "base": proposed.lower,
            "width": float(np.ptp(ends)),
            "hoverinfo": "skip",
            "legendrank": 2000,
        }
        data.append(bars([np.mean(ends)], [height], name, faint(BROWN, 0.14), **across))
        levels = [level for level in (proposed.lower, proposed.upper) if level is not None]
        ahead = segments([now] * len(levels), [ends[1]] * len(levels))
        data.append(line(ahead, segments(levels, levels), None, BROWN, 3, hoverinfo="y"))
    standing = np.array([history.standings.get(year, "") for year in run.years.tolist()])
    for rows, name, colour in (
        (
            (standing == "") & run.passage.observed,
            "Before any goal" if history.standings else "Spawners",
            BLUE if not history.standings else PALE,
        ),
        (standing == "within", "Within" if any(goal.upper for _, goal in history.goals) else "Met", BLUE),
        (standing == "above", "Above", SKY),
        (standing == "below", "Below", RED),
        (~run.passage.observed, "Filled in", "#e4e8ec"),
    ):
        if (rows := rows & np.isfinite(run.spawners)).any():
            trace = bars(run.years[rows], run.spawners[rows], name, colour, width=0.72, hovertemplate=HOVER)
            if name == "Filled in":
                trace["marker"]["pattern"] = {"shape": "/", "fgcolor": GREY, "bgcolor": "white", "size": 5}
            data.append(trace)
    data += _goal_steps(history, now)
    layout = {
        "xaxis": year_axis(run.years, range=[float(end) for end in ends]),
        "yaxis": axis("Spawners", range=[0, top], nticks=6),
        "barmode": "overlay",
    }
    return Plot(data, layout)


def _goal_steps(history: History, end: float) -> list[Trace]:
    x: list[float] = []
    y: list[float] = []
    for first, bounds in history.goals:
        start, stop = first - 0.5, min(history.end_of(first) - 0.5, end)
        for level in (bounds.lower, bounds.upper):
            if level is not None and start < end:
                x += [start, stop, np.nan]
                y += [level, level, np.nan]
    return [line(x, y, "Goal at the time", "#4a5560", 2, hoverinfo="y")] if x else []


@figure(
    "trend",
    "Escapement trend",
    "A line through the medians of the first and last thirds of the latest years (Geiger and Zhang 2002). "
    "One extreme year cannot tilt it.",
    lambda view: view.review.trend,
)
def trend(view: View) -> Plot:
    run, found = need(view.review.run, None), need(view.review.trend, "The series is too short for a trend.")
    rows = np.isin(run.years, found.years)
    others = ~rows & run.passage.observed
    name = f"{'+' if found.slope >= 0 else ''}{about(found.slope)} fish a year"
    if np.isfinite(found.relative_slope):
        name += f" ({abs(found.relative_slope):.1%} of {about(found.year_zero)})"
    data = [
        dots(
            run.years[others],
            run.spawners[others],
            "Other years" if others.any() else None,
            GREY,
            7,
            "circle-open",
        ),
        dots(run.years[rows], run.spawners[rows], "In the trend", INK, hovertemplate=HOVER),
        line(found.years, found.line, name, ORANGE, 3),
    ]
    return Plot(data, {"xaxis": year_axis(run.years), "yaxis": axis("Spawners", rangemode="tozero")})


@figure(
    "percentiles",
    "Past escapements in order of size",
    "The goal's bounds are percentiles of past escapements. The usual ones depend on their contrast and how "
    "well they were measured (Clark and others 2014).",
    lambda view: not view.review.uses_curve,
)
def percentiles(view: View) -> Plot:
    review = view.review
    found, run = need(review.percentiles, review.problem), need(review.run, None)
    spawners = run.spawners[np.isin(run.years, review.candidates)]
    ranked, shares = np.sort(found.spawners), np.linspace(0, 1, len(found.spawners))
    rank = np.interp(spawners, ranked, shares)
    top, plural = ceiling(1.08 * spawners.max()), "s" * (found.upper is not None)
    name = f"{percents_label(found.percents)} percentile{plural}: {about_range(found.lower, found.upper)}"
    corners = list(zip(found.percents, (found.lower, found.upper or top), strict=False))
    corners_x = [x for percent, _ in corners for x in (percent / 100, percent / 100, 0, np.nan)]
    corners_y = [y for _, fish in corners for y in (0, fish, fish, np.nan)]
    data = [
        band([-0.03, 1.03], [found.lower] * 2, [found.upper or top] * 2, name, BROWN),
        line(corners_x, corners_y, None, BROWN, 1.2, "dot"),
        line(shares, ranked, None, BLUE),
        *brood_dots(review, rank, spawners, (1, top), "%{y:,.0f} spawners", "Year"),
    ]
    return Plot(
        data,
        {"xaxis": share_axis("Percentile", range=[-0.03, 1.03]), "yaxis": axis("Spawners", range=[0, top])},
    )
