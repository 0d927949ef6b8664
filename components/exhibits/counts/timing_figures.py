"""When the fish passed: every season together, and one day by day."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.passage.expansions import Expansions
from analysis.passage.run_timing import run_timing
from analysis.passage.uncounted_days import spans
from analysis.reading.rain_units import rain_unit_of
from components.exhibits.counts.season_axes import (
    dates,
    day_axis,
    has_weir,
    passage_of,
    run_days,
    shown_season,
)
from components.exhibits.figure import Plot, figure
from components.exhibits.theme import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    SKY,
    area,
    axis,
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

MAX_TIMING_CURVES = 60


def _shares_passed(found: Expansions, row: int, total: float) -> FloatArray:
    """The fish added to a season are spread over the days that it missed, as the base years' were."""
    seasons, daily = found.seasons, found.seasons.daily[row].copy()
    if count := found.counts.get(int(seasons.years[row])):
        days = np.arange(len(daily))
        missed = seasons.gaps[row] | (days < (count.first_day or 0)) | (days > (count.last_day or len(days)))
        usual = np.diff(found.base.cumulative.sum(axis=0), prepend=0).clip(0) * missed
        daily += (total - seasons.totals[row]) * usual / max(usual.sum(), 1e-9)
    return np.where(seasons.gaps[row], np.nan, daily.cumsum() / total)


@figure(
    "run-timing",
    "Cumulative run timing",
    "The share of each season's fish that had passed by each date. "
    "Truncated seasons are scaled to their estimates, "
    "and stop when the weir came out.",
    has_weir,
)
def cumulative_timing(view: View) -> Plot:
    passage, picked = passage_of(view), shown_season(view)
    seasons, base = passage.expansions.seasons, passage.expansions.roles.base
    groups: dict[str, tuple[list[float], list[float], list[str]]] = {}
    for row, year in list(enumerate(seasons.years.tolist()))[::-1]:
        total = passage.chosen[year].passage if year in passage.chosen else seasons.totals[row]
        if (
            year in passage.unestimated
            or total <= 0
            or (row < len(seasons.years) - MAX_TIMING_CURVES and year != picked)
        ):
            continue
        passed = _shares_passed(passage.expansions, row, total)
        days = np.arange(seasons.first_day[row], seasons.last_day[row] + 1)
        x, y, text = groups.setdefault(
            str(year) if year == picked else "Base years" if base[row] else "Other years", ([], [], [])
        )
        x += [*days.tolist(), np.nan]
        y += [*passed[days].round(3).tolist(), np.nan]
        text += [str(year)] * (len(days) + 1)
    styles = {"Other years": (PALE, 1.0), "Base years": (BLUE, 1.6), str(picked): (ORANGE, 3.0)}
    data = [
        line(
            *groups[name][:2],
            name,
            colour,
            width,
            text=groups[name][2],
            hovertemplate="%{text}: %{y:.0%}<extra></extra>",
        )
        for name, (colour, width) in styles.items()
        if name in groups
    ]
    return Plot(
        data,
        {"xaxis": day_axis(*run_days(seasons)), "yaxis": share_axis("Share passed")},
        {"l": 4.6, "b": 2},
    )


@figure(
    "timing-by-year",
    "Run timing by year",
    "From the first fish counted to the last, with the middle half of the count as a bar. A truncated "
    "season looks earlier than it was.",
    has_weir,
)
def timing_by_year(view: View) -> Plot:
    expansions = passage_of(view).expansions
    timings = need(run_timing(expansions.seasons) or None, "No season has any fish.")
    years = np.array([timing.year for timing in timings])
    first, q1, median, q3, mean, last = np.array(
        [(t.first_fish, *t.quartiles, t.mean_day, t.last_fish) for t in timings]
    ).T
    cut = np.isin(years, list(expansions.outcomes))
    data = [
        line(segments(years, years), segments(first, last), "First to last fish", GREY, 1, hoverinfo="skip")
    ]
    for rows, name, colour in ((~cut, "Middle half", SKY), (cut, "Truncated season", PALE)):
        if rows.any():
            data.append(
                bars(
                    years[rows],
                    (q3 - q1 + 1)[rows],
                    name,
                    colour,
                    base=(q1[rows] - 0.5).tolist(),
                    width=0.6,
                    hoverinfo="skip",
                )
            )
    hover = "%{x}: %{text}"
    data += [
        dots(years, median, "Median", INK, 8, "line-ew-open", text=dates(median), hovertemplate=hover),
        dots(years, mean, "Mean", RED, 6, text=dates(mean.round()), hovertemplate=hover),
    ]
    layout = {"xaxis": year_axis(years), "yaxis": day_axis(first.min(), last.max()), "barmode": "overlay"}
    return Plot(data, layout, {"l": 4.2})


@figure(
    "season", "One season, day by day", "Daily counts at the weir, with any rain that was recorded.", has_weir
)
def season(view: View) -> Plot:
    found, year = passage_of(view).expansions, shown_season(view)
    seasons, row = found.seasons, found.seasons.row(year)
    start, end = int(seasons.first_day[row]), int(seasons.last_day[row])
    first, last = run_days(seasons)
    days = np.arange(min(first, start), max(last, end) + 1)
    unit = rain_unit_of(view.study.stock)
    fish, rain, filled = (
        seasons.daily[row, days],
        found.daily_rain_cm[row, days] / unit.cm,
        seasons.interpolated[row, days],
    )
    top, bottom = ceiling(1.35 * fish.max()), min(fish.min(), 0)
    left, right = days[0] - 0.7, days[-1] + 0.7
    out = [
        (left, start - 0.5),
        *((a - 0.5, b + 0.5) for a, b in spans(seasons.gaps[row])),
        (end + 0.5, right),
    ]
    data = [
        area(
            [x for a, b in out for x in (a, a, b, b, np.nan)],
            [bottom, top, top, bottom, np.nan] * len(out),
            "Weir out",
            GREY,
            0.14,
            zorder=-1,
            legendrank=2000,
        )
    ]
    for rows, name, colour in (
        (~filled & (seasons.covered[row, days] | (fish != 0)), f"Counted in {year}", INK),
        (filled, "Interpolated", ORANGE),
    ):
        if rows.any():
            data.append(
                bars(
                    days[rows],
                    fish[rows],
                    name,
                    colour,
                    width=0.85,
                    hovertext=dates(days[rows]),
                    hovertemplate="%{hovertext}: %{y:,.0f}",
                )
            )
    layout = {
        "xaxis": day_axis(days[0], days[-1], showgrid=False),
        "yaxis": axis("Fish a day", range=[bottom, top]),
        "barmode": "overlay",
    }
    if not np.isfinite(rain).any():
        return Plot(data, layout, {"b": 2})
    hover = {"hovertext": dates(days), "hovertemplate": f"%{{hovertext}}: %{{y:.2f}} {unit.symbol}"}
    data.append(bars(days, rain, "Rain", faint(SKY, 0.85), yaxis="y2", width=0.85, **hover))
    hanging = [ceiling(2.5 * np.nanmax(rain)), 0]
    layout["yaxis2"] = axis(
        f"Rain ({unit.symbol})", overlaying="y", side="right", range=hanging, showgrid=False, tickmode="auto"
    )
    return Plot(data, layout, {"r": 3.6, "b": 2})
