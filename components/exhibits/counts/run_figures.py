"""The total run, and its ages."""

from dataclasses import replace

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.run.run_table import ASSUMED, FILLED, RunTable, Series
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import has_run
from components.exhibits.theme import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    SERIES,
    SKY,
    axis,
    bars,
    line,
    share_axis,
    year_axis,
)
from components.exhibits.view import View, need


@figure(
    "total-run",
    "The run: caught, counted and estimated",
    "Each year's run is its harvest plus the fish that escaped the fisheries. "
    "Any hatched part was not measured, and is filled in.",
    lambda view: has_run(view) and need(view.review.run, None).harvest.observed.any(),
)
def total_run(view: View) -> Plot:
    run = need(view.review.run, view.review.problem)
    passage, harvests = _escaped_and_caught(run)
    at_weir = np.isfinite(run.counted)
    counted = np.where(at_weir, np.minimum(run.counted, passage), 0)
    passage_filled = np.array(run.passage.origin) == FILLED
    parts: tuple[tuple[str, FloatArray, str, bool], ...] = (
        ("Counted", counted, BLUE, False),
        ("Expanded", (passage - counted) * (at_weir & ~passage_filled), SKY, False),
        (
            "Annual escapement",
            passage * (~at_weir & ~passage_filled),
            GREEN if at_weir.any() else BLUE,
            False,
        ),
        ("Passage, filled in", (passage - counted) * passage_filled, BLUE, True),
    )
    for name, colour, harvest in harvests:
        is_filled = np.isin(harvest.origin, (FILLED, ASSUMED))
        parts += (
            (name, harvest.values * ~is_filled, colour, False),
            (
                f"{name}, {'assumed' if ASSUMED in harvest.origin else 'filled in'}",
                harvest.values * is_filled,
                colour,
                True,
            ),
        )
    data = []
    for name, fish, colour, hatched in parts:
        if (fish > 0.5).any():
            data.append(
                bars(
                    run.years, np.where(fish > 0, fish, np.nan), name, colour, hovertemplate="%{x}: %{y:,.0f}"
                )
            )
            if hatched:
                data[-1]["marker"]["pattern"] = {
                    "shape": "/",
                    "fgcolor": colour,
                    "bgcolor": "white",
                    "size": 5,
                    "solidity": 0.4,
                }
    if run.stages and run.stages.marine.values.any():
        data.append(line(run.years, run.inriver, "Inriver run", INK, 1.5))
    layout = {"xaxis": year_axis(run.years), "yaxis": axis("Fish"), "barmode": "stack"}
    if (unknown := np.isnan(run.harvest.values) & (passage > 0)).any():
        layout["xaxis"] = year_axis(run.years, "Year (? marks an unknown harvest)")
        marks = {
            "mode": "text",
            "text": "?",
            "textposition": "top center",
            "hoverinfo": "skip",
            "showlegend": False,
        }
        data.append(
            {"type": "scatter", "x": run.years[unknown].tolist(), "y": passage[unknown].tolist(), **marks}
        )
    return Plot(data, layout)


def _escaped_and_caught(run: RunTable) -> tuple[FloatArray, list[tuple[str, str, Series]]]:
    """The fish that escaped, and each stage's harvest with its name and colour. They add up to the run."""
    escaped = np.nan_to_num(
        np.where(np.isnan(run.spawners), run.passage.values, run.spawners + run.broodstock)
    )
    stages = [("Harvest", ORANGE, run.harvest)]
    if run.stages:
        stages = [
            ("Harvest above the count", SERIES[3], run.stages.above),
            (
                "Harvest below the count" if run.harvest_above.any() else "Inriver harvest",
                ORANGE,
                run.stages.below,
            ),
            ("Harvest at sea", SERIES[5], run.stages.marine),
        ]
    # The state-space model's harvest differs a little from the reported one.
    modelled = run.harvest_rate * run.total / np.where(run.harvest.values > 0, run.harvest.values, np.nan)
    scale = np.where(np.isnan(modelled), 1, modelled)
    return escaped, [
        (name, colour, replace(one, values=np.nan_to_num(one.values * scale))) for name, colour, one in stages
    ]


def age_bars(years: IntArray, ages: tuple[int, ...], shares: FloatArray, x_title: str, y_title: str) -> Plot:
    data = [
        bars(
            years,
            shares[:, column],
            f"Age {age}",
            SERIES[column % len(SERIES)],
            hovertemplate="%{x}: %{y:.1%}",
        )
        for column, age in enumerate(ages)
    ]
    layout = {
        "xaxis": year_axis(years, x_title),
        "yaxis": share_axis(y_title, range=[0, 1]),
        "barmode": "stack",
    }
    return Plot(data, layout, {"l": 4.6})


@figure(
    "run-ages",
    "Ages of the run",
    "The share of each year's run at each total age, with harvest and escapement weighted by their numbers.",
    lambda view: has_run(view) and need(view.review.run, None).ages,
)
def run_ages(view: View) -> Plot:
    run = need(view.review.run, view.review.problem)
    return age_bars(run.years, run.ages, run.composition, "Year", "Share of the run")
