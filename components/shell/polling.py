"""Callbacks that ask after long work, at each tick of a dcc.Interval."""

from collections.abc import Callable
from typing import Any

from dash import Input, Output, State, callback, html, set_props
from dash.development.base_component import Component

from components.services.jobs import Job
from components.shell import export_figures
from components.shell.loop.visit import redraw
from components.shell.widgets import attributes, button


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


def progress_parts(name: str, cancel_id: str, description: str) -> list[Component]:
    """A job's label, Cancel button, progress bar and stage, which `show_progress` fills in."""
    return [
        html.Strong(id=f"{name}-label"),
        button("Cancel", cancel_id, "tool", aria_label=f"Cancel the {description.lower()}"),
        html.Progress(id=f"{name}-share", max="1", **attributes(aria_label=description)),
        html.Small(id=f"{name}-stage"),
    ]


def show_progress(name: str, job: Job | None) -> None:
    """Show how far a job has come, and pass on the next figure that it wants the page to draw."""
    set_props(f"{name}-label", {"children": job.label if job else ""})
    set_props(f"{name}-share", {"value": f"{job.status[0]:.3f}" if job else "0"})
    set_props(f"{name}-stage", {"children": f"{job.status[1]}…" if job else ""})
    if job:
        export_figures.send_next(job.page)
