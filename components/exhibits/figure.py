"""A figure is defined once, and drawn at any size for the page, a slide or a report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Unpack

from components.exhibits.captioned import OfReview, OptionalWords
from components.exhibits.theme import FONT, INK, MUTED, Trace, label
from components.exhibits.view import View

BASE_FONT_PX, EXPORT_FONT_PX = 12, 16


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


def standalone(spec: Figure, view: View, font_px: float = EXPORT_FONT_PX) -> dict[str, Any]:
    """The figure with its stock, years and methods, so that it survives being pasted elsewhere."""
    return render(spec.draw(view), font_px, (f"{view.study.stock.name}: {spec.title}", spec.basis_in(view)))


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
