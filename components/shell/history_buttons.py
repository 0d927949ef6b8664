"""Undo and Redo in the top bar, which serve every page."""

from typing import Any

from dash import Input, callback, html
from dash.development.base_component import Component

from components.shell.edits import history_edits
from components.shell.loop.session import Session
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button

PLACES = {
    "no_undo": ("undo", "aria-disabled"),
    "no_redo": ("redo", "aria-disabled"),
    "undo_tip": ("undo", "title"),
    "redo_tip": ("redo", "title"),
}
"""Never truly disabled, or Ctrl+Z just after the first change would be lost."""


def layout() -> Component:
    buttons = [
        button("↶ Undo", "undo", "", aria_label="Undo", data_keys="ctrl+z"),
        button("↷", "redo", "", aria_label="Redo", data_keys="ctrl+y ctrl+shift+z"),
    ]
    return html.Div(buttons, className="history-buttons")


def parts(session: Session) -> dict[str, Any]:
    undo, redo = (session.work.database.next_label(session.key, is_undo) for is_undo in (True, False))
    return {
        "no_undo": str(not undo).lower(),
        "no_redo": str(not redo).lower(),
        "undo_tip": f"Undo {undo} (Ctrl+Z)" if undo else "Nothing to undo",
        "redo_tip": f"Redo {redo} (Ctrl+Y)" if redo else "Nothing to redo",
    }


@callback(Input("undo", "n_clicks"), Input("notice-undo", "n_clicks"), VISIT, prevent_initial_call=True)
def undo(_: int, __: int, visit: Data) -> None:
    with changing(visit) as session:
        history_edits.undo(session)


@callback(Input("redo", "n_clicks"), VISIT, prevent_initial_call=True)
def redo(_: int, visit: Data) -> None:
    with changing(visit) as session:
        history_edits.redo(session)
