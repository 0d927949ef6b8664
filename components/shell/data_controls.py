"""The controls for a review's data that any page may show."""

from collections.abc import Callable

import dash
from dash import Input, State, callback

from components.shell.edits import data_edits
from components.shell.edits.uploads import File, decoded
from components.shell.loop.ids import Family
from components.shell.loop.session import Session
from components.shell.loop.visit import READING, VISIT, Data, changing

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


on_files(FILES, data_edits.upload)
