"""The controls for a review's data that any page may show."""

from collections.abc import Callable

import dash
from dash import Input, State, callback

from components.dashboard.ids import Family
from components.dashboard.visit import READING, VISIT, Data, changing
from components.editing import data
from components.editing.session import Session
from components.editing.uploads import File, decoded

FILES = Family("files")
"""A place to drop a review's files."""


def on_files(zones: Family, add: Callable[[Session, list[File]], None]) -> None:
    @callback(
        Input(zones.match, "contents"),
        State(zones.match, "filename"),
        VISIT,
        prevent_initial_call=True,
        running=READING,
    )
    def add_files(contents: list[str] | None, names: list[str] | None, visit: Data) -> None:
        if contents:
            # Emptied, so that the same file can be dropped again.
            dash.set_props(dash.ctx.triggered_id, {"contents": None})
            with changing(visit) as session:
                add(session, decoded(names, contents))


on_files(FILES, data.upload)
