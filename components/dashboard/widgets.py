"""Buttons and inputs. Each names its action, and assets/controls.js reports it when it is used."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from analysis import Settings
from components.typed_settings import FLAG, SETTINGS
from components.wording import SYMBOL, TERMS

Choice = tuple[str, str]
"""A value and its label."""


class _Select(html.Select):
    """The browser's own drop-down, with the `value` that Dash's wrapper passes on but does not list."""

    def __init__(self, options: list[Any], value: str, **more: Any) -> None:
        super().__init__(options, **more)
        self.value = value


def attributes(**named: Any) -> dict[str, Any]:
    """Props for any component. `aria_label` becomes `aria-label`, and ARIA's booleans become text."""
    return {
        name.replace("_", "-") if name.startswith(("aria_", "data_")) else name: (
            str(value).lower() if isinstance(value, bool) and name.startswith("aria_") else value
        )
        for name, value in named.items()
    }


def does(action: str, target: object = "", **more: Any) -> dict[str, Any]:
    return attributes(data_action=action, data_target=str(target), **more)


def button(label: Any, action: str, target: object = "", look: str = "button", **more: Any) -> Component:
    return html.Button(label, className=look, **does(action, target, **more))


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
    return dmc.Tooltip(
        html.Span(
            rich(label or name), className="term", tabIndex=0, **attributes(aria_description=TERMS[name])
        ),
        label=TERMS[name],
        multiline=True,
        w=260,
        withArrow=True,
        position="bottom-start",
        events={"hover": True, "focus": True, "touch": True},
        boxWrapperProps={"component": "span"},
    )


def select(
    label: str,
    value: str,
    choices: Iterable[Choice] | dict[str, list[Choice]],
    action: str,
    target: object = "",
    disabled: Sequence[str] = (),
    hide_label: bool = False,
) -> Component:
    """`choices` can be grouped under headings."""

    def options(group: Iterable[Choice]) -> list[Any]:
        return [
            html.Option(text, value=choice, disabled=choice in disabled and choice != value)
            for choice, text in group
        ]

    entries = (
        [html.Optgroup(options(group), label=name) for name, group in choices.items()]
        if isinstance(choices, dict)
        else options(choices)
    )
    box = _Select(entries, value, **does(action, target, aria_label=label))
    return html.Label([None if hide_label else html.Span(label), box], className="select")


def text_input(
    label: str, value: str, action: str, target: object = "", hide_label: bool = False, **more: Any
) -> Component:
    naming = {"aria_label": label} if hide_label else {"label": label}
    order = ["label", "input", "description"]
    return dmc.TextInput(
        value=value,
        size="xs",
        debounce=True,
        inputWrapperOrder=order,
        **does(action, target, **naming, **more),
    )


def switch(label: Any, checked: bool, action: str, target: object = "", **more: Any) -> Component:
    return dmc.Switch(label=label, checked=checked, size="xs", **does(action, target, **more))


def segmented(
    label: str, value: str, choices: Iterable[Choice], action: str, target: str, look: str = "segments"
) -> Component:
    buttons = [
        button(text, action, target, "", data_value=choice, aria_pressed=choice == value)
        for choice, text in choices
    ]
    return html.Div(buttons, className=look, role="group", **attributes(aria_label=label))


def upload(
    children: Any, action: str, target: object = "", look: str = "dropzone", multiple: bool = True
) -> Component:
    """controls.js reads the files itself, so that it can name one that is too large. Dash reads none."""
    # Dash's drop zone takes no focus, so a real button stands in it for the keyboard.
    idle: dict[str, Any] = {"max_size": 0, "style_active": {}, "style_reject": {}}
    zone = dcc.Upload(html.Button(children, className=look), multiple=multiple, **idle)
    return html.Div(zone, className="upload", **does(action, target))


def message(text: str, look: str = "message") -> Component:
    return html.P(rich(text), className=look)


def bullets(texts: Iterable[tuple[str, bool]]) -> Component:
    """Notes, each with whether it is a warning."""
    return html.Ul(
        [html.Li(rich(text), className="warning" if warns else "") for text, warns in texts],
        className="notes",
    )


def setting_input(settings: Settings, path: str, placeholder: str = "", described: bool = True) -> Component:
    setting, value = SETTINGS[path], settings.value_at(path)
    if setting.form is FLAG:
        return switch(setting.label, value, "set", path)
    text = "" if value is None or value == Settings().value_at(path) == () else setting.form.show(value)
    description: dict[str, Any] = {"description": setting.help} if described and setting.help else {}
    return text_input(setting.label, text, "set", path, placeholder=placeholder, **description)
