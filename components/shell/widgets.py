"""Buttons and inputs in the dashboard's look."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from analysis.reading.limits import MAX_FILE_BYTES
from components.exhibits.wording import SYMBOL, TERMS

Choice = tuple[str, str]
"""A value and its label."""
Id = str | dict[str, Any]
KEPT: dict[str, Any] = {"persistence": True, "persistence_type": "memory"}
"""For a box that waits for a button, so that a redraw does not empty it."""


def kept_while(owner: str) -> dict[str, Any]:
    """Props that keep what was typed, like KEPT, but what was typed is for one owner, such as a review, and
    is not shown for another.
    """
    return KEPT | {"persistence": owner}


def attributes(**named: Any) -> dict[str, Any]:
    """Props for any component. `aria_label` becomes `aria-label`, and ARIA's booleans become text."""
    return {
        name.replace("_", "-") if name.startswith(("aria_", "data_")) else name: (
            str(value).lower() if isinstance(value, bool) and name.startswith("aria_") else value
        )
        for name, value in named.items()
    }


def button(label: Any, id: Id, look: str = "button", **more: Any) -> Component:
    return html.Button(label, id=id, className=look, **attributes(**more))


def fold(children: Any, id: str, look: str = "") -> Component:
    """Shown while its `opened` is set. Until then its parts are not mounted, so they slow no click."""
    return dmc.Collapse(children, id=id, className=look, keepMounted=False, transitionDuration=0)


def rich(text: str) -> Any:
    """Text with its reference points subscripted. It is never read as markup."""
    first, *rest = SYMBOL.split(text)
    parts: list[Any] = [first]
    for letter, subscript, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts[-1] += letter
        parts += [html.Sub(subscript), after]
    return parts if rest else text


@lru_cache(maxsize=64)
def term(name: str, label: str | None = None) -> Component:
    """A term with its plain-language meaning, shown on hover and on focus."""
    meaning = attributes(aria_description=TERMS[name], data_tip=TERMS[name])
    return html.Span(rich(label or name), className="term", tabIndex=0, **meaning)


def select_data(choices: Iterable[Choice], disabled: Sequence[str] = ()) -> list[Any]:
    return [{"value": value, "label": label, "disabled": value in disabled} for value, label in choices]


def _naming(label: str, hidden: bool) -> dict[str, Any]:
    return {"aria-label": label} if hidden else {"label": label}


def select(
    label: str, id: Id, value: str | None, choices: Iterable[Choice], hide_label: bool = False, **more: Any
) -> Component:
    return dmc.Select(
        id=id,
        value=value,
        data=select_data(choices),
        allowDeselect=False,
        size="xs",
        maxDropdownHeight=360,
        withScrollArea=False,
        comboboxProps={
            "keepMounted": False,
            "position": "bottom-start",
            "shadow": "md",
        },
        **_naming(label, hide_label),
        **{"placeholder": "Choose…"} | more,
    )


def text_input(label: str, id: Id, value: str, hide_label: bool = False, **more: Any) -> Component:
    """A text box. Its value changes on Enter, or on leaving the box."""
    props = {"size": "xs", "debounce": True, "inputWrapperOrder": ["label", "input", "description"]} | more
    if props["debounce"] is True:
        # assets/keys.js lets Ctrl+Z take back a value that Enter has applied.
        props["className"] = "applies-on-enter"
    return dmc.TextInput(id=id, value=value, **_naming(label, hide_label), **props)


def segmented(label: str, id: Id, value: str | None, choices: Iterable[Choice], look: str = "") -> Component:
    return dmc.SegmentedControl(
        id=id,
        value=value,
        data=select_data(choices),
        color="sea",
        size="xs",
        transitionDuration=0,
        withItemsBorders=False,
        className=f"segments {look}",
        **attributes(aria_label=label),
    )


def tab_bar(label: str, id: Id, value: str, choices: Iterable[Choice], look: str = "") -> Component:
    tabs = [dmc.TabsTab(text, value=choice) for choice, text in choices]
    return dmc.Tabs(
        dmc.TabsList(tabs, **attributes(aria_label=label)), id=id, value=value, className=f"tabs {look}"
    )


def upload(children: Any, id: Id, look: str = "dropzone", multiple: bool = True) -> Component:
    """assets/uploads.js names a file that is over the limit, which dcc.Upload drops without a word."""
    # Dash's drop zone takes no focus, so a real button stands in it for the keyboard.
    zone = dcc.Upload(
        html.Button(children, className=look),
        id=id,
        multiple=multiple,
        max_size=MAX_FILE_BYTES,
        style_active={},
        style_reject={},
    )
    return html.Div(zone, className="upload", **attributes(data_limit=MAX_FILE_BYTES))


def message(text: str, look: str = "message") -> Component:
    return html.P(rich(text), className=look)


def bullets(texts: Iterable[tuple[str, bool]]) -> Component:
    """Notes, each with whether it is a warning."""
    return html.Ul(
        [html.Li(rich(text), className="warning" if warns else "") for text, warns in texts],
        className="notes",
    )
