"""Figures of a Jolly-Seber study."""

import numpy as np

from analysis.field import Estimate
from analysis.field.estimators.jolly_seber_likelihood import summed_draws
from analysis.field.field_result import describe
from analysis.field.methods.jolly_seber import JollySeberDetail
from components.exhibits.field.field_marks import FieldFigure, hover, limits_of, name_axis, strata_and_total
from components.exhibits.figure import Plot
from components.exhibits.theme import INK, PALE, SERIES, SKY, axis, bars, line

BINS = 40


def jolly_seber(estimate: Estimate, detail: JollySeberDetail) -> list[FieldFigure]:
    return [
        FieldFigure(
            "events",
            "Fish present at each event",
            "With 95% intervals. The first and last events have no estimate.",
            _events(detail),
        ),
        FieldFigure(
            "streams",
            "Escapement by stream",
            "All the fish that entered each stream during the study, and their sum.",
            strata_and_total(estimate, "Total", weir=detail.weir_count),
        ),
        FieldFigure(
            "resamples",
            "The total, resampled",
            "The interval holds the middle 95% of the resamples. The most extreme 1% are not drawn.",
            _resamples(estimate, detail),
        ),
    ]


def _events(detail: JollySeberDetail) -> Plot:
    # Events are numbers or ISO dates, so the shorter name comes first.
    events = sorted({e for names in detail.event_names.values() for e in names}, key=lambda e: (len(e), e))
    data, streams = [], len(detail.streams)
    for index, (stream, result) in enumerate(detail.streams.items()):
        pairs = zip(detail.event_names[stream], result.abundance_by_event, strict=True)
        present = {event: value for event, value in pairs if value}
        colour, nudge = SERIES[index % len(SERIES)], 0.3 * (index - (streams - 1) / 2) / streams
        trace = line(
            [events.index(event) + nudge for event in present],
            [value.estimate for value in present.values()],
            stream,
            colour,
            2,
            mode="lines+markers",
            marker={"size": 7},
            error_y=limits_of(list(present.values()), colour) | {"thickness": 1.2},
            **hover([f"{stream}, event {event}: {describe(value)}" for event, value in present.items()]),
        )
        data.append(trace | {"showlegend": streams <= len(SERIES)})
    return Plot(data, {"xaxis": name_axis(events, "Event"), "yaxis": axis("Fish", rangemode="tozero")})


def _resamples(estimate: Estimate, detail: JollySeberDetail) -> Plot:
    draws = summed_draws(detail.streams.values())
    draws = draws[np.isfinite(draws)]
    span = tuple(np.quantile(draws, [0.005, 0.995])) if draws.size else None
    counts, edges = np.histogram(draws, BINS, span)
    middles = (edges[:-1] + edges[1:]) / 2
    inside = (middles >= (estimate.lower or 0)) & (middles <= (estimate.upper or 0))
    data = [
        bars(middles[inside], counts[inside], "95% interval", SKY, width=edges[1] - edges[0]),
        bars(middles[~inside], counts[~inside], "Outside it", PALE, width=edges[1] - edges[0]),
        line([estimate.estimate] * 2, [0, 1.05 * counts.max()], "Estimate", INK, 2),
    ]
    layout = {
        "xaxis": axis("Fish", showgrid=False, nticks=5),
        "yaxis": axis("Resamples", nticks=4),
        "barmode": "overlay",
    }
    return Plot(data, layout, {"l": 4})
