"""Figures of closed mark-recapture: by stratum, in time strata, and by length."""

import numpy as np

from analysis.field import Estimate
from analysis.field.methods.darroch import DarrochDetail
from analysis.field.methods.lengths import LengthDetail
from analysis.field.methods.mark_recapture import MarkRecaptureDetail
from components.exhibits.field.field_marks import FieldFigure, hover, intervals, name_axis, value_of
from components.exhibits.figure import Plot
from components.exhibits.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    SERIES,
    Trace,
    axis,
    bars,
    line,
    share_axis,
)

TOTAL = "Total"
SAMPLE_COLOURS = {"Marked": BLUE, "Examined": ORANGE, "Recaptured": GREEN}
AGAINST_WEIR = "A weir count below its interval suggests that fish passed uncounted."


def mark_recapture(estimate: Estimate, detail: MarkRecaptureDetail) -> list[FieldFigure]:
    names, results = list(detail.strata), list(detail.strata.values())
    parts = [(name, result.abundance) for name, result in detail.strata.items()] if len(names) > 1 else []
    counts = {**detail.weir_counts, TOTAL: detail.weir_count}
    samples = []
    for sample, colour in SAMPLE_COLOURS.items():
        fish = [getattr(result, sample.lower()) for result in results]
        shown = {"texttemplate": "%{y:,.0f}", "textposition": "outside", "cliponaxis": False}
        samples.append(bars(np.arange(len(names)), fish, sample, colour, hoverinfo="y+name", **shown))
    return [
        FieldFigure(
            "strata",
            "Escapement by stratum",
            f"Chapman's estimate for each stratum, and their sum. {AGAINST_WEIR}",
            intervals(parts, [(TOTAL, estimate.value)], weir_counts=counts),
        ),
        FieldFigure(
            "samples",
            "The samples",
            "The fewer the recaptures, the wider a stratum's interval.",
            Plot(samples, {"xaxis": name_axis(names, "Stratum"), "yaxis": axis("Fish")}, {"t": 1.2}),
        ),
    ]


def darroch(estimate: Estimate, detail: DarrochDetail) -> list[FieldFigure]:
    matrix = detail.matrix
    totals = [("Pooled" + ("" if detail.uses_darroch else " (used)"), detail.pooled.abundance)]
    if detail.stratified:
        totals.append(("Darroch" + (" (used)" if detail.uses_darroch else ""), detail.stratified.abundance))
    parts = [(s.name, value_of(s)) for s in estimate.strata] if len(estimate.strata) > 1 else []
    recaptures = [
        bars(
            np.arange(len(fish)),
            fish,
            f"Marked: {name}",
            SERIES[row % len(SERIES)],
            **hover(
                [f"Marked {name}, found {at}: {n:,.0f}" for at, n in zip(matrix.recovery, fish, strict=True)]
            ),
        )
        | {"showlegend": len(matrix.marking) <= len(SERIES)}
        for row, (name, fish) in enumerate(zip(matrix.marking, matrix.recaptures, strict=True))
    ]
    layout = {
        "xaxis": name_axis(matrix.recovery, "Recovery stratum"),
        "yaxis": axis("Recaptures"),
        "barmode": "stack",
    }
    return [
        FieldFigure(
            "estimators",
            "Pooled and stratified estimates",
            "The two totals differ when early and late fish had different chances of being caught.",
            intervals(parts, totals, weir_counts={name: detail.weir_count for name, _ in totals}),
        ),
        FieldFigure(
            "recaptures",
            "When the marks were found",
            "If marked fish mixed completely, every bar would have the same blend of colours.",
            Plot(recaptures, layout, {"l": 4.4}),
        ),
    ]


def lengths(estimate: Estimate, detail: LengthDetail) -> list[FieldFigure]:
    parts = [(name, result.abundance) for name, result in detail.strata.items()]
    wholes, counts = [(TOTAL, estimate.value)], {TOTAL: detail.weir_count}
    if adjusted := detail.adjusted:
        wholes.append(("Size-adjusted count", adjusted.total))
        counts |= zip(
            detail.strata, (adjusted.large_in_count.estimate, adjusted.small_in_count), strict=False
        )
    return [
        FieldFigure(
            "lengths",
            "Cumulative lengths",
            "The share of each sample at or under each length. "
            "A gap between the marked and the examined fish shows selection by size.",
            _cumulative(detail),
        ),
        FieldFigure(
            "sizes",
            "Escapement by size",
            f"Chapman's estimate either side of the threshold, and their sum. {AGAINST_WEIR}",
            intervals(parts if len(parts) > 1 else [], wholes, weir_counts=counts),
        ),
    ]


def _cumulative(detail: LengthDetail) -> Plot:
    length_mm, trips = detail.samples.length_mm, detail.samples.trips
    data: list[Trace] = []
    for name, shares in detail.cumulative.items():
        if name in trips and len(trips) == 1:
            continue
        style = (GREY, 1, "dot") if name in trips else (SAMPLE_COLOURS[name], 2.2, "solid")
        trace = line(np.r_[length_mm[0], length_mm], np.r_[0, shares], name, *style)
        trace["line"]["shape"] = "hv"
        if name in trips:
            first = not any(earlier["name"] == "Each trip" for earlier in data)
            trace |= {"name": "Each trip" if first else name, "showlegend": first, "legendrank": 1500}
            trace["hovertemplate"] = f"{name}: %{{y:.0%}}<extra></extra>"
        data.append(trace)
    if (threshold := detail.threshold_mm) is not None:
        name = f"Threshold, {threshold:g} mm"
        data.append(line([threshold] * 2, [0, 1.03], name, INK, 1.5, "dash", legendrank=2000))
    layout = {"xaxis": axis("Length (mm)"), "yaxis": share_axis("Share at or under")}
    return Plot(data, layout, {"l": 4.6})
