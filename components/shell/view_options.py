"""Controls that pick what to look at. They write to the browser's `visit` store, and change no result."""

from typing import Any

from dash import ClientsideFunction, Input, State, clientside_callback
from dash.development.base_component import Component

from components.shell.loop.ids import Family
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT
from components.shell.widgets import button, tab_bar

OPTION = Family("option")
"""Any control with a value, named for its option."""
PICK = Family("pick")
TOGGLE = Family("toggle")
"""A button that turns its option between "open" and blank."""

for _function, _family, _prop in (
    ("setOption", OPTION, "value"),
    ("pickOption", PICK, "n_clicks"),
    ("toggleOption", TOGGLE, "n_clicks"),
):
    clientside_callback(
        ClientsideFunction("visit", _function),
        Input(_family.match, _prop),
        State(_family.match, "id"),
        VISIT,
        prevent_initial_call=True,
    )


def option_button(label: Any, option: str, value: str, look: str = "button", **more: Any) -> Component:
    return button(label, PICK(option, value), look, **more)


def picked(screen: Screen, option: str, choices: dict[str, str]) -> str:
    value = screen.session.options.get(option, "")
    return value if value in choices else next(iter(choices))


def tabs(screen: Screen, page: str, choices: dict[str, str]) -> tuple[str, Component]:
    """The open tab of a page, and the bar that changes it."""
    tab = picked(screen, f"tab:{page}", choices)
    return tab, tab_bar("Parts of this page", OPTION(f"tab:{page}"), tab, choices.items())
