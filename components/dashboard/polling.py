"""Callbacks that ask after long work, at each tick of a dcc.Interval."""

from collections.abc import Callable
from typing import Any

from dash import Input, Output, State, callback, set_props

from components.dashboard.visit import redraw


def on_tick(interval: str, *state: State) -> Callable[..., Any]:
    """The clock waits for each answer. Otherwise polls would pile up on a busy server, and slow it more."""
    return callback(
        Input(interval, "n_intervals"),
        *state,
        running=[(Output(interval, "max_intervals"), 0, -1)],
        prevent_initial_call=True,
    )


def stop_and_redraw(interval: str) -> None:
    """Another tick would start the drawing over, and a slow one would never end."""
    set_props(interval, {"disabled": True})
    redraw()
