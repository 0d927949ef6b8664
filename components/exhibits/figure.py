"""A figure is defined once, and drawn at any size for the page, a slide or a report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from analysis.stock import stock_name
from components.exhibits.captioned import OfReview, OptionalWords
from components.exhibits.theme import FISH_TICKS, FONT, INK, MUTED, Trace, label, round_step
from components.exhibits.view import View

BASE_FONT_PX, EXPORT_FONT_PX = 12, 16
MILLION = 1_000_000


@dataclass(frozen=True)
class Plot:
    data: list[Trace]
    layout: dict[str, Any]
    margins: dict[str, float] = field(default_factory=dict)
    """Any that differ from the usual, in multiples of the font size."""


@dataclass(frozen=True)
class Figure(OfReview):
    draw: Callable[[View], Plot]
    draw_for_export: Callable[[View], Plot] | None = None
    """Where an export, which has no baseline, needs another drawing."""


FIGURES: dict[str, Figure] = {}


def figure(
    name: str,
    title: str,
    caption: str,
    applies: Callable[[View], object],
    draw_for_export: Callable[[View], Plot] | None = None,
    **words: Unpack[OptionalWords],
) -> Callable[[Callable[[View], Plot]], Figure]:
    """Declare the figure that the decorated function draws."""

    def register(draw: Callable[[View], Plot]) -> Figure:
        FIGURES[name] = Figure(name, title, caption, applies, draw, draw_for_export, **words)
        return FIGURES[name]

    return register


def render(
    plot: Plot, font_px: float = BASE_FONT_PX, heading: tuple[str, str] | None = None, legend: bool = True
) -> dict[str, Any]:
    """A Plotly figure. Marks grow with the type. `heading` is a title and a subtitle."""
    margins = {"l": 5.4, "r": 1.9, "t": 0.9, "b": 3.4} | plot.margins
    layout: dict[str, Any] = {
        "font": {"family": FONT, "size": font_px, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "dragmode": False,
        "showlegend": legend and any(trace.get("showlegend") for trace in plot.data),
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "margin": {side: round(size * font_px) for side, size in margins.items()},
    } | plot.layout
    layout |= {name: _in_millions(plot, name) for name in plot.layout if name[1:5] == "axis"}
    if heading:
        title, subtitle = map(label, heading)
        layout["title"] = {
            "text": f"<b>{title}</b>",
            "subtitle": {"text": subtitle, "font": {"size": font_px, "color": MUTED}},
            "font": {"size": 1.25 * font_px},
            "x": 0.012,
            "y": 1,
            "yanchor": "top",
            "pad": {"t": round(1.6 * font_px)},
        }
        layout["margin"]["t"] += round(7.4 * font_px)
    data = [part for trace in plot.data for part in _with_swatch(trace)] if legend else plot.data
    return {"data": [_scaled(trace, font_px / BASE_FONT_PX) for trace in data], "layout": layout}


def _in_millions(plot: Plot, name: str) -> dict[str, Any]:
    """An axis of fish that reaches seven digits is marked in millions, so that its labels fit the margins."""
    axis: dict[str, Any] = plot.layout[name]
    if axis.get("tickformat") != FISH_TICKS or "tickvals" in axis or axis.get("type") == "log":
        return axis
    least, most = sorted(axis.get("range") or _extent(plot, name))
    if max(most, -least) < MILLION:
        return axis
    step = round_step((most - least) / (axis.get("nticks", 8) - 1))
    ticks = np.arange(np.floor(least / step), np.ceil(most / step) + 1) * step
    title = f"{axis['title']['text']} (millions)" if axis["title"]["text"] else "Millions"
    texts = [f"{tick / MILLION:,g}".replace("-", "−") for tick in ticks + 0.0]
    return axis | {"tickvals": ticks.tolist(), "ticktext": texts, "title": axis["title"] | {"text": title}}


def _extent(plot: Plot, name: str) -> tuple[float, float]:
    """Of the marks on an axis that Plotly fits to them. Bars may be stacked."""
    side, own = name[0], name.replace("axis", "")
    traces = [trace for trace in plot.data if trace.get(f"{side}axis", side) == own]
    values = [[v for v in trace.get(side, ()) if isinstance(v, int | float)] or [0] for trace in traces] or [
        [0]
    ]
    highest = sum if plot.layout.get("barmode") == "stack" else max
    return min(0, *map(min, values)), highest(map(max, values))


def standalone(spec: Figure, view: View, font_px: float = EXPORT_FONT_PX) -> dict[str, Any]:
    """The figure with its stock, years and methods, so that it survives being pasted elsewhere."""
    return render(
        spec.draw(view), font_px, (f"{stock_name(view.study.stock.name)}: {spec.title}", spec.basis_in(view))
    )


def _with_swatch(trace: Trace) -> list[Trace]:
    """Plotly's legend shows a filled area as a sliver, so a square stands in for it."""
    if not (trace.get("showlegend") and "fill" in trace):
        return [trace]
    square = {"mode": "markers", "marker": {"symbol": "square", "size": 11, "color": trace["fillcolor"]}}
    return [{**trace, "showlegend": False}, {**trace, "x": [None], "y": [None], "fill": "none", **square}]


def _scaled(trace: Trace, scale: float) -> Trace:
    trace = dict(trace)
    for part, size in (
        ("line", "width"),
        ("marker", "size"),
        ("error_x", "thickness"),
        ("error_y", "thickness"),
    ):
        if size in trace.get(part, ()):
            trace[part] = {**trace[part], size: trace[part][size] * scale}
    return trace
