"""What the figures of field estimates share: their description, and estimates drawn with their intervals."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.field import Estimate, Stratum
from analysis.field.estimators.uncertainty import Value
from analysis.field.field_result import UNIT_FORMATS, Unit, describe
from components.exhibits.captioned import Captioned
from components.exhibits.figure import Plot
from components.exhibits.theme import BLUE, INK, RED, Trace, axis, bars, dots, faint, label, whiskers

MAX_LABELS = 24


@dataclass(frozen=True)
class FieldFigure(Captioned):
    """A figure of a field estimate, already drawn."""

    plot: Plot


def name_axis(names: Sequence[str], title: str = "", down: bool = False) -> dict[str, Any]:
    """Names at 0, 1, 2 and so on, so that 1.3 stays a name and two that are alike stay apart."""
    ticks = list(range(0, len(names), 1 + (len(names) - 1) // MAX_LABELS))
    width, lines = (18, 3) if len(names) <= 5 else (26, 1)
    wrapped = [textwrap.wrap(names[i], width, max_lines=lines, placeholder="…") for i in ticks]
    limits = [-0.6, len(names) - 0.4]
    return axis(
        title,
        tickvals=ticks,
        ticktext=["<br>".join(map(label, parts)) for parts in wrapped],
        range=limits[::-1] if down else limits,
        showgrid=False,
        zeroline=False,
        automargin=True,
        tickangle="auto",
        ticklabelstandoff=4,
    )


def hover(texts: Sequence[str]) -> dict[str, Any]:
    return {"hovertext": [label(text) for text in texts], "hoverinfo": "text"}


def limits_of(values: Sequence[Value], colour: str) -> dict[str, Any]:
    """Whiskers for the values that have an interval."""
    centre, lower, upper = np.array([(v.estimate, v.lower, v.upper) for v in values], dtype=float).T
    return whiskers(centre, lower, upper, colour) | {"thickness": 1.8, "width": 3}


def value_of(stratum: Stratum) -> Value:
    return Value(stratum.estimate, stratum.se, stratum.lower, stratum.upper)


def intervals(
    parts: Sequence[tuple[str, Value]],
    wholes: Sequence[tuple[str, Value]],
    unit: Unit = "fish",
    title: str = "Fish",
    weir_counts: Mapping[str, float | None] | None = None,
) -> Plot:
    """A row for each part and then each whole, with the weir's count of any that it names."""
    rows = [*parts, *wholes]
    data: list[Trace] = []
    thickness = min(0.12 * len(rows) + 0.1, 0.6)
    for group, start, colour in ((parts, 0, BLUE), (wholes, len(parts), INK)):
        if not group:
            continue
        values = [value for _, value in group]
        bounded = any(value.lower is not None for _, value in rows)
        trace = dots(
            [value.estimate for value in values],
            start + np.arange(len(group)),
            None if data else "Estimate and 95% interval" if bounded else "Estimate (no interval)",
            colour,
            10,
            error_x=limits_of(values, colour),
            **hover([f"{name}: {describe(value, unit)}" for name, value in group]),
        )
        shade = faint(colour, 0.16)
        data += [bars(trace["x"], trace["y"], None, shade, orientation="h", width=thickness), trace]
    counts = {
        row: count
        for row, (name, _) in enumerate(rows)
        if (count := (weir_counts or {}).get(name)) is not None
    }
    if counts:
        texts = [f"Weir count: {count:,.0f}" for count in counts.values()]
        under = np.array(list(counts)) + min(0.03 * len(rows), 0.25)
        data.append(dots(list(counts.values()), under, "Weir count", RED, 11, "triangle-up", **hover(texts)))
    reach = [end or 0 for _, value in rows for end in (value.estimate, value.upper)] + list(counts.values())
    span = [min(min(reach), 0) - 0.04 * max(reach), 1.04 * max(reach) or 1]
    scale = axis(title, ",~f" if unit == "fish" else ".1~%", range=span, nticks=5)
    names = name_axis([name for name, _ in rows], down=True)
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    printed = [format(value.estimate, UNIT_FORMATS[unit]) for _, value in rows]
    numbers = [{"y": row, "text": f"<b>{printed[row]}</b>", **beside} for row in names["tickvals"]]
    margins = {"l": 2, "r": 1.4 + 0.55 * max(map(len, printed))}
    return Plot(data, {"xaxis": scale, "yaxis": names, "annotations": numbers, "barmode": "overlay"}, margins)


def strata_and_total(estimate: Estimate, total: str, title: str = "Fish", weir: float | None = None) -> Plot:
    parts = [(s.name, value_of(s)) for s in estimate.strata] if len(estimate.strata) > 1 else []
    return intervals(parts, [(total, estimate.value)], estimate.unit, title, {total: weir})
