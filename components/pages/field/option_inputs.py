"""A method's options as inputs."""

import math
from typing import Literal, get_args, get_origin

import dash_mantine_components as dmc
from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from analysis.field.methods.lengths import LengthDetail
from analysis.settings.text_forms import NUMBER
from components.pages.field.edits import option_edits
from components.pages.field.edits.work import Work
from components.shell.loop.ids import Family, triggered_pair
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import attributes, select, text_input

BOX, SLIDER = Family("field-option"), Family("field-slider")
THRESHOLD = "threshold_mm"


def option_inputs(work: Work) -> Component:
    inputs = [_input(work, name, field) for name, field in work.method.options.model_fields.items()]
    if THRESHOLD in work.method.options.model_fields:
        inputs.append(html.Div(_slider(work), className="slider"))
    look = "form crowded" if len(inputs) > 2 else "form"
    return html.Div(inputs, className=look, id=f"field-options-{work.method.name}")


def _input(work: Work, name: str, field: FieldInfo) -> Component:
    label, value, target = (
        str(field.title),
        work.options.get(name, field.default),
        BOX(work.method.name, name),
    )
    if get_origin(field.annotation) is Literal:
        choices = [(choice, choice.capitalize()) for choice in get_args(field.annotation)]
        return select(
            label,
            target,
            str(value),
            choices,
            description=field.description,
            inputWrapperOrder=["label", "input", "description"],
        )
    text, hint = _shown(name, value), _found(work, name)
    return text_input(label, target, text, description=field.description, placeholder=hint)


def _found(work: Work, name: str) -> str:
    """What a blank option came to, where the table settles it."""
    if work.estimate is None:
        return ""
    value = work.estimate.year if name == "year" else getattr(work.estimate.detail, name, None)
    return "" if value is None else f"{_shown(name, value)}, from the table"


def _shown(name: str, value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.0f}" if name in ("year", "seed") else NUMBER.show(value)


def _slider(work: Work) -> Component | None:
    detail = work.estimate.detail if work.estimate else None
    if not isinstance(detail, LengthDetail):
        return None
    lengths, threshold = detail.samples.length_mm, detail.threshold_mm
    shortest, longest = math.floor(lengths[0]), math.ceil(lengths[-1])
    # Lengths are often kept to 5 mm, and then a smaller step would change nothing.
    step = 1 if (lengths % 5).any() or (threshold or 0) % 5 else 5
    slider = dmc.Slider(
        id=SLIDER(work.method.name, THRESHOLD),
        min=shortest,
        max=longest,
        step=step,
        value=shortest if threshold is None else threshold,
        thumbLabel="Slide the threshold",
        size="sm",
    )
    ends = html.Span(
        [html.Span(f"{shortest} mm"), html.Span(f"{longest} mm")], **attributes(aria_hidden=True)
    )
    return html.Div([html.Strong("Slide the threshold"), slider, ends])


@callback(Input(BOX.match, "value"), VISIT, prevent_initial_call=True)
def set_option(text: str, visit: Data) -> None:
    with changing(visit) as session:
        option_edits.set_option(session, *triggered_pair(), text.strip())


@callback(Input(SLIDER.match, "value"), VISIT, prevent_initial_call=True)
def slide(length: float, visit: Data) -> None:
    with changing(visit) as session:
        option_edits.set_option(session, *triggered_pair(), str(length))
