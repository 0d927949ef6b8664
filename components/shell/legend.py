"""A figure's legend as page text. Plotly's own wastes rows, and moves the axes as it grows."""

import html as markup
import re
from functools import lru_cache
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.exhibits.theme import Trace
from components.shell.loop.sending import LEGEND
from components.shell.widgets import Id, rich

DEFAULT_RANK = 1000


def legend(traces: list[Trace], graph_id: Id | None) -> Component:
    shown = sorted(
        (t for t in traces if t.get("showlegend")), key=lambda t: t.get("legendrank", DEFAULT_RANK)
    )
    named: dict[str, Any] = {"id": LEGEND(graph_id["name"])} if isinstance(graph_id, dict) else {}
    return html.Div([_entry(trace) for trace in shown], className="legend", disable_n_clicks=True, **named)


def _entry(trace: Trace) -> Component:
    marker, stroke = trace.get("marker", {}), trace.get("line")
    style: dict[str, Any] = {"--colour": trace.get("fillcolor") or (stroke or marker)["color"]}
    if stroke:
        look, style["--width"] = f"line {stroke['dash']}", f"{min(stroke['width'], 5) / 12:.2f}em"
    elif "symbol" in marker:
        look = f"mark {marker['symbol']}"
    elif pattern := marker.get("pattern"):
        look, style["--colour"] = "box hatched", pattern["fgcolor"]
    else:
        look = "box"
    return _label(trace["name"], look, tuple(style.items()))


@lru_cache(maxsize=256)
def _label(name: str, look: str, style: tuple[tuple[str, str], ...]) -> Component:
    text = markup.unescape(re.sub(r"<sub>(\w+)</sub>", r"_\1", name))
    return html.Span(rich(text), className=look, style=dict(style))
