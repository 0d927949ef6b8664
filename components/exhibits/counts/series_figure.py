"""Several series of one escapement, on the anchor's scale."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.state_space_fit import state_interval
from analysis.run.run_table import RunTable
from analysis.settings import Counted
from analysis.what_if.series_scales import scales
from components.exhibits.figure import Plot, figure
from components.exhibits.theme import BLUE, INK, SERIES, Trace, axis, band, dots, line, year_axis
from components.exhibits.view import View, need

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")
COLOURS = (INK, *(colour for colour in SERIES if colour not in (BLUE, INK)))


def has_series(view: View) -> bool:
    return bool(view.review.run and view.review.run.indices)


def _not_spawning(run: RunTable, counted: Counted) -> FloatArray:
    """Of the fish at one stage of the run, those that were later caught or taken for broodstock."""
    if counted in ("spawners", "passage"):
        return run.broodstock + (run.harvest_above if counted == "passage" else 0)
    return (run.inriver if counted == "inriver" else run.total) - run.spawners


def series_dots(view: View) -> list[Trace]:
    """Each series over its q, less the fish that it counted and that did not spawn."""
    run = need(view.review.run, view.review.problem)
    indices, traces = need(run.indices, None), []
    values, _ = indices.at(run.years)
    for at, scale in enumerate(need(scales(view.review) or None, view.review.problem)):
        if np.isnan(scale.q):
            continue
        counts = values[:, indices.names.index(scale.series)]
        name = f"{scale.series} ÷ {scale.q:.3g}" if at else f"{scale.series} (anchor)"
        traces.append(
            dots(
                run.years,
                counts / scale.q - _not_spawning(run, indices.counts[indices.names.index(scale.series)]),
                name,
                COLOURS[at % len(COLOURS)],
                7,
                SYMBOLS[at % len(SYMBOLS)],
                text=[f"{count:,.0f}" for count in np.nan_to_num(counts)],
                hovertemplate="%{x}: %{y:,.0f}, counted as %{text}<extra></extra>",
            )
        )
    return traces


@figure(
    "series",
    "Each series on the anchor's scale",
    "Each mark is a count divided by its series' q, which is what that series counts for each fish of the "
    "anchor's. The line is the spawners in use.",
    has_series,
)
def series(view: View) -> Plot:
    run, fit = need(view.review.run, view.review.problem), view.review.fit
    if fit and (posterior := fit.posterior):
        lower, median, upper = state_interval(posterior, "spawners", view.level)
        data = [
            band(posterior.years, lower, upper, f"{view.level:.0%} interval", BLUE),
            line(posterior.years, median, "Estimated spawners", BLUE, 2),
        ]
    else:
        data = [
            line(run.years, np.where(run.passage.observed, run.spawners, np.nan), "Spawners in use", BLUE, 2)
        ]
    layout = {"xaxis": year_axis(run.years), "yaxis": axis("Spawners", rangemode="tozero")}
    return Plot([*data, *series_dots(view)], layout)
