"""How truncated seasons were expanded."""

import numpy as np

from analysis.models.least_squares import Line
from analysis.passage.days import day_label
from analysis.passage.expansion_methods import Estimate
from analysis.reading.rain_units import rain_unit_of
from analysis.settings import EXPANSION_LABELS
from components.exhibits.counts.season_axes import dates, has_expansions, passage_of, shown_season
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import year_labels
from components.exhibits.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    METHOD_STYLES,
    ORANGE,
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
    share_axis,
    whiskers,
    year_axis,
)
from components.exhibits.view import NothingToShow, View, need


@figure(
    "expansions",
    "Fish counted, and each method's estimate",
    "Bars are the fish counted at the weir. "
    "Marks are each method's estimate of the whole season, with one standard "
    "error each way. The ring is the one that is used.",
    has_expansions,
)
def expansions(view: View) -> Plot:
    passage, run = passage_of(view), need(view.review.run, view.review.problem)
    seasons, outcomes = passage.expansions.seasons, passage.expansions.outcomes
    base, hover = passage.expansions.roles.base, "%{x:.0f}: %{y:,.0f}"
    data = [
        bars(
            seasons.years[rows],
            seasons.totals[rows],
            name,
            colour,
            width=0.86,
            hovertemplate=hover,
            customdata=seasons.years[rows].tolist(),
        )
        for rows, name, colour in ((base, "Base year", GREY), (~base, "Counted", "#dbe0e6"))
        if rows.any()
    ]
    methods = [method for method in METHOD_STYLES if method != "none"]
    offsets = dict(zip(methods, np.linspace(-0.3, 0.3, len(methods)).tolist(), strict=True))
    highest = [np.nanmax([*run.passage.values, *seasons.totals])]
    for method, offset in offsets.items():
        found = {year: o for year in passage.chosen if isinstance(o := outcomes[year][method], Estimate)}
        if not found:
            continue
        years = np.array(list(found))
        fish, se = np.array([(estimate.passage, estimate.se) for estimate in found.values()]).T
        floor = seasons.totals[np.searchsorted(seasons.years, years)]
        colour, symbol = METHOD_STYLES[method]
        error_y = whiskers(fish, np.maximum(fish - se, floor), fish + se, faint(colour, 0.7))
        data.append(
            dots(
                years + offset,
                fish,
                EXPANSION_LABELS[method],
                colour,
                8,
                symbol,
                error_y=error_y,
                hovertemplate=hover,
                customdata=years.tolist(),
            )
        )
        highest.append(fish.max())
    rows = np.isfinite(run.passage.values) & ~np.isin(run.passage.origin, ("counted", "interpolated"))
    shifts = np.array([offsets.get(origin, 0) for origin in run.passage.origin])
    data.append(
        dots(
            (run.years + shifts)[rows],
            run.passage.values[rows],
            "Used",
            INK,
            15,
            "circle-open",
            hoverinfo="skip",
        )
    )
    if (own := rows & ~np.isin(run.passage.origin, list(METHOD_STYLES))).any():
        data.append(
            dots(run.years[own], run.passage.values[own], "Filled in or entered", INK, 6, hovertemplate=hover)
        )
    if blank := [year for year in passage.unestimated if np.isnan(run.passage.values[run.row(year)])]:
        heights = seasons.totals[np.searchsorted(seasons.years, blank)]
        data.append(dots(blank, heights, "No estimate", RED, 8, "x", hovertemplate=hover, customdata=blank))
    top = ceiling(1.1 * max(highest))
    return Plot(
        data, {"xaxis": year_axis(seasons.years), "yaxis": axis("Fish", range=[0, top]), "barmode": "overlay"}
    )


@figure(
    "counted",
    "Fish counted and fish estimated",
    "The dark part of each bar was counted at the weir. "
    "The light part is the estimate of the fish that passed while "
    "the weir was out, with one standard error each way.",
    has_expansions,
)
def counted_and_estimated(view: View) -> Plot:
    passage, run = passage_of(view), need(view.review.run, view.review.problem)
    rows = np.isfinite(run.counted)
    years, total = run.years[rows], run.passage.values[rows]
    counted, se = np.fmin(run.counted[rows], total), (run.passage.cv * run.passage.values)[rows]
    base, hover = ~passage.expansions.roles.truncated, "%{x}: %{y:,.0f}"
    error_y = whiskers(total, np.maximum(total - se, counted), total + se, INK)
    data = [
        bars(years[base], counted[base], "Counted, whole season", INK, hovertemplate=hover),
        bars(years[~base], counted[~base], "Counted, part season", BLUE, hovertemplate=hover),
        bars(
            years,
            total - counted,
            "Estimated (±1 standard error)",
            faint(SKY, 0.7),
            error_y=error_y,
            hovertemplate=hover,
        ),
    ]
    return Plot(data, {"xaxis": year_axis(years), "yaxis": axis("Fish past the weir"), "barmode": "stack"})


def _regression_marks(
    curve: Line, grid: np.ndarray, shown_x: np.ndarray, shown_grid: np.ndarray, scale: float, colour: str
) -> list[Trace]:
    centre, se = curve.predict(grid) * scale, curve.prediction_se(grid) * scale
    return [
        band(shown_grid, centre - se, centre + se, "±1 SE", colour),
        line(shown_grid, centre, None, colour),
        dots(shown_x, curve.y * scale, "Base year", INK, hoverinfo="x+y"),
    ]


@figure(
    "rain-curve",
    "Rain and the share that had passed",
    "Rain lets fish up the stream. "
    "The curve from the base years turns each truncated season's rain into the share "
    "of its run that had passed by the end of the rain window.",
    lambda view: has_expansions(view) and np.isfinite(passage_of(view).expansions.window_rain_cm).any(),
)
def rain_curve(view: View) -> Plot:
    found = passage_of(view).expansions
    curve = need(found.base.rain_curve, "The rain curve needs at least 3 base years with different rainfall.")
    unit = rain_unit_of(view.study.stock)
    rain = found.window_rain_cm[found.roles.truncated & (found.window_rain_cm > 0)] / unit.cm
    base_rain = np.exp(curve.x) / unit.cm
    right = ceiling(1.05 * max(base_rain.max(), rain.max(initial=0)))
    grid = np.geomspace(right / 100, right, 60)
    data = _regression_marks(curve, np.log(grid * unit.cm), base_rain, grid, 0.01, BLUE)
    data[-1] |= {
        "mode": "markers+text",
        **year_labels(found.base.years[found.base.gauged], base_rain, curve.y, (right, 100)),
    }
    data.insert(
        2,
        dots(
            rain,
            np.clip(curve.predict(np.log(rain * unit.cm)) / 100, 0, 1),
            "Truncated season",
            ORANGE,
            8,
            "diamond",
        ),
    )
    first, last = dates(found.roles.rain_window)
    x_axis = axis(f"Rain from {first} to {last} ({unit.symbol})", hoverformat=".1f", range=[0, right])
    return Plot(data, {"xaxis": x_axis, "yaxis": share_axis(f"Passed by {last}")}, {"l": 4.6})


@figure(
    "count-regression",
    "Whole seasons against their part counts",
    "Each base year's total against its count on the days that the chosen season covered. The line turns "
    "that season's count into an estimate.",
    has_expansions,
)
def count_regression(view: View) -> Plot:
    found, year = passage_of(view).expansions, shown_season(view)
    estimate = need(
        found.outcomes.get(year), f"{year} is complete, so it is not expanded. Pick a truncated season."
    )["regression"]
    if not isinstance(estimate, Estimate):
        raise NothingToShow(f"The count regression cannot expand {year}: {estimate.reason}.")
    curve, row = need(estimate.line, None), found.seasons.row(year)
    fish = found.counts[year].fish
    grid = np.linspace(0, ceiling(1.05 * max(curve.x.max(), fish)), 30)
    data = _regression_marks(curve, grid, curve.x, grid, 1, GREEN)
    data.append(dots([fish], [estimate.passage], f"{year}: {estimate.passage:,.0f}", ORANGE, 12, "diamond"))
    days = [f"from {day_label(found.seasons.first_day[row])}"] if found.roles.late_start[row] else []
    days += [f"up to {day_label(found.seasons.last_day[row])}"] if found.roles.early_end[row] else []
    days += ["outside its gaps"] if found.roles.gapped[row] else []
    x_axis = axis(f"Fish counted {' '.join(days)}", range=[0, grid[-1]])
    return Plot(data, {"xaxis": x_axis, "yaxis": axis("Whole season", rangemode="nonnegative")})
