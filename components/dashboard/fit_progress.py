"""The bar that shows a state-space fit under way, and redraws the page when one ends."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component

from components.dashboard.screen import Screen, make_screen
from components.dashboard.visit import VISIT, Data, changing, redraw, working
from components.dashboard.widgets import attributes, button

POLL_MS = 250
OUTPUTS = {
    "fit_hidden": Output("fit-progress", "hidden"),
    "fit_status": Output("fit-status", "children"),
    "fit_idle": Output("fit-poll", "disabled"),
    "fits": Output("fits-awaited", "data"),
    "no_cancel": Output("cancel-fit", "hidden"),
    "no_retry": Output("retry-fit", "hidden"),
}


def layout() -> Component:
    children = [
        html.Div(id="fit-status"),
        button("Cancel", "cancel-fit"),
        button("Run again", "retry-fit"),
        dcc.Interval(id="fit-poll", interval=POLL_MS, disabled=True),
        dcc.Store(id="fits-awaited"),
    ]
    return html.Div(children, id="fit-progress", className="progress", hidden=True)


def parts(screen: Screen) -> dict[str, Any]:
    stopped = screen.fit_status is not None and screen.fit_status.state in ("failed", "cancelled")
    return {
        "fit_hidden": screen.fit_status is None,
        "fit_status": _status(screen),
        "fit_idle": not screen.fitting,
        "fits": screen.fitting,
        "no_cancel": stopped,
        "no_retry": not stopped,
    }


def _status(screen: Screen) -> list[Component]:
    if (status := screen.fit_status) is None:
        return []
    text = status.message or {"cancelled": "The fit was cancelled.", "done": "Drawing"}.get(
        status.state, "Starting"
    )
    bar = html.Progress(
        value=f"{status.fraction:.2f}", max="1", **attributes(aria_label="Progress of the fit")
    )
    return [
        html.Strong("Out of date" if screen.stale else "State-space model"),
        html.Span("The numbers shown are for earlier settings." if screen.stale else ""),
        html.Span(text, className="grow"),
        *([] if status.state in ("failed", "cancelled") else [bar]),
    ]


@callback(Input("fit-poll", "n_intervals"), State("fits-awaited", "data"), VISIT, prevent_initial_call=True)
def poll(_: int, awaited: int, visit: Data) -> None:
    with working(visit) as session:
        screen = make_screen(session)
    if screen.fitting == awaited:
        set_props("fit-status", {"children": _status(screen)})
    else:
        # Stopped first, so that the next tick does not start the drawing over.
        set_props("fit-poll", {"disabled": True})
        redraw()


@callback(Input("cancel-fit", "n_clicks"), VISIT, prevent_initial_call=True)
def cancel(_: int, visit: Data) -> None:
    with changing(visit) as session:
        session.services.sampler.cancel(session.visit.tab)


@callback(Input("retry-fit", "n_clicks"), VISIT, prevent_initial_call=True)
def retry(_: int, visit: Data) -> None:
    with changing(visit) as session:
        if inputs := session.view().review.model_input:
            session.services.sampler.retry(inputs.key)
