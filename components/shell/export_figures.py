"""Have the open page draw an export's figures, with assets/export_figures.js.

An export runs inside `with drawn_by(page)`, and the callback that polls its progress calls `send_next(page)`.
"""

from dash import (
    ClientsideFunction,
    Dash,
    Input,
    State,
    callback,
    clientside_callback,
    dcc,
    get_relative_path,
    set_props,
)
from dash.development.base_component import Component
from flask import Response
from plotly.offline import get_plotlyjs, get_plotlyjs_version

from components.services.open_page import OpenPage, deliver

NEXT_ORDER_SECONDS = 0.1
SCRIPT = f"plotly-{get_plotlyjs_version()}.js"


def serve_plotly(app: Dash) -> None:
    """The frame that draws the figures needs its own copy, and Dash does not say where it keeps one."""

    @app.server.get(app.config.routes_pathname_prefix + SCRIPT)
    def plotly_script() -> Response:
        return Response(
            get_plotlyjs(), mimetype="text/javascript", headers={"Cache-Control": "max-age=86400"}
        )


def layout() -> list[Component]:
    script = dcc.Store(id="plotly-address", data=get_relative_path(f"/{SCRIPT}"))
    return [script, dcc.Store(id="figure-to-draw"), dcc.Store(id="figure-drawn")]


def send_next(page: OpenPage, wait_seconds: float = 0) -> None:
    if order := page.next_order(wait_seconds):
        set_props("figure-to-draw", {"data": order})


clientside_callback(
    ClientsideFunction("exportFigures", "draw"),
    Input("figure-to-draw", "data"),
    State("plotly-address", "data"),
    prevent_initial_call=True,
)


@callback(Input("figure-drawn", "data"), prevent_initial_call=True)
def receive(drawn: object) -> None:
    if isinstance(drawn, dict) and (page := deliver(drawn.get("id"), drawn.get("png"))):
        # In this answer, which saves waiting for a poll.
        send_next(page, NEXT_ORDER_SECONDS)
