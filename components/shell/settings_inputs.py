"""Boxes and switches for any setting, and for the proposed goal's bounds."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, callback, html
from dash.development.base_component import Component

from analysis import Review, Settings
from analysis.settings import SETTINGS, text_forms
from analysis.settings.text_forms import NUMBER
from components.shell.edits import goal_edits, setting_edits
from components.shell.loop.ids import Family, triggered_name, triggered_pair
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import select, text_input

SETTING, SWITCH, BOUND = Family("setting"), Family("switch"), Family("bound")
CHOICE = Family("choice")


def setting_input(
    settings: Settings, path: str, placeholder: str = "", place: str = "", label: str = ""
) -> Component:
    """A box or a switch for a setting. `place` tells apart a second, brief box for the same setting."""
    setting, value = SETTINGS[path], settings.value_at(path)
    if setting.form is text_forms.SWITCH:
        return dmc.Switch(id=SWITCH(path), label=setting.label, checked=value, size="xs")
    text = "" if value is None or value == Settings().value_at(path) == () else setting.form.show(value)
    description: dict[str, Any] = {"description": setting.help} if setting.help and not place else {}
    return text_input(
        label or setting.label, SETTING(path, place), text, placeholder=placeholder, **description
    )


@callback(Input(SETTING.match, "value"), VISIT, prevent_initial_call=True)
def set_setting(text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.set_setting(session, triggered_pair()[0], (text or "").strip())


@callback(Input(SWITCH.match, "checked"), VISIT, prevent_initial_call=True)
def flip_setting(checked: bool, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.set_setting(session, triggered_name(), str(checked))


def setting_choice(
    settings: Settings, path: str, labels: dict[Any, str], hide_label: bool = False
) -> Component:
    """A list to choose a setting from. `labels` are by the setting's values, of which None is its default."""
    options = [(str(value), label) for value, label in labels.items()]
    return select(
        SETTINGS[path].label, CHOICE(path), str(settings.value_at(path)), options, hide_label=hide_label
    )


@callback(Input(CHOICE.match, "value"), VISIT, prevent_initial_call=True)
def choose_setting(value: str, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.set_setting(session, triggered_name(), "" if value == str(None) else value)


def bound_inputs(review: Review) -> Component:
    bounds, only_lower = review.proposed, review.proposal.lower_bound_only
    lower, upper = (
        NUMBER.show(fish) if fish is not None else ""
        for fish in ((bounds.lower, bounds.upper) if bounds else (None, None))
    )
    inputs = [
        text_input("Lower bound", BOUND("lower"), lower),
        text_input("Upper bound", BOUND("upper"), upper, disabled=only_lower),
    ]
    return html.Div(inputs, className="form")


@callback(Input(BOUND.match, "value"), VISIT, prevent_initial_call=True)
def set_bound(text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.set_bound(session, triggered_name(), (text or "").strip())
