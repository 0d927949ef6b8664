"""The rail's controls for covariates: which ones, at what lag, and the value for the goal."""

import math

import dash_mantine_components as dmc
import numpy as np
from dash import Input, callback, html
from dash.development.base_component import Component

from analysis import Review
from analysis.run.covariates import SPAWNERS, Covariate, covariate_names
from analysis.settings.text_forms import NUMBER
from components.exhibits.wording import about_value
from components.shell.edits import covariate_edits
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import attributes, button, message, select, text_input

ADD, REMOVE, LAG = Family("add-covariate"), Family("remove-covariate"), Family("covariate-lag")
SLIDER, VALUE, VARIES = Family("covariate-slider"), Family("covariate-value"), Family("covariate-varies")
LAGS = range(-6, 7)
BEYOND = 0.25
"""How far a slider reaches past the values seen, as a share of their range."""


def are_offered(review: Review) -> bool:
    """Whether the rail shows them. Otherwise the list of covariates is under More settings."""
    return bool(review.settings.covariates.terms or (review.uses_curve and review.has_table("covariates")))


def add_list(review: Review, hide_label: bool = True) -> Component:
    names = [
        (name, "Other years' spawners" if name == SPAWNERS else name)
        for name in covariate_names(review.stock)
    ]
    return select("Add a covariate", ADD("list"), None, names, hide_label, placeholder="Add a covariate…")


def controls(review: Review) -> list[Component]:
    in_fit = dict(enumerate(review.covariates))
    terms = review.settings.covariates.terms
    return [*(_term(review, at, in_fit.get(at)) for at in range(len(terms))), add_list(review)]


def _term(review: Review, at: int, covariate: Covariate | None) -> Component:
    """One covariate's controls. It has no value to set while the fit is refused."""
    name, lag = review.settings.covariates.terms[at]
    key = covariate_edits.key_of(name, lag)
    lags = [(str(one), f"Lag {one}".replace("-", "−")) for one in sorted({*LAGS, lag})]
    heading = [
        html.Strong(name, title=name),
        select(f"Lag of {name}", LAG(key), str(lag), lags, hide_label=True),
        button("×", REMOVE(key), "tool", aria_label=f"Remove {name}", title=f"Remove {name}"),
    ]
    parts: list[Component] = [html.Div(heading, className="covariate-name")]
    if covariate and covariate.held_at is None:
        parts.append(message(f"In {covariate.when}. In a steady state they equal the goal.", "hint"))
    elif covariate:
        parts += _value_controls(covariate, key, np.array(review.used_years))
    return html.Div(parts, className="covariate")


def _value_controls(covariate: Covariate, key: str, years: np.ndarray) -> list[Component]:
    assert covariate.held_at is not None
    seen, (least, most) = covariate.values(years), covariate.span(years)
    margin, step = BEYOND * np.ptp(seen), 10.0 ** math.floor(math.log10(np.ptp(seen) / 30))
    start = min(least, seen.min() - margin if seen.min() < 0 else max(seen.min() - margin, 0))
    slider = dmc.Slider(
        id=SLIDER(key),
        value=covariate.held_at,
        min=math.floor(start / step) * step,
        max=math.ceil(max(most, seen.max() + margin) / step) * step,
        step=step,
        precision=max(0, -round(math.log10(step))),
        marks=[{"value": value, "label": about_value(value)} for value in (seen.min(), seen.max())],
        thumbLabel=f"{covariate.heading} for the goal",
        size="sm",
        color="sea",
    )
    box = text_input(
        f"Value of {covariate.heading} for the goal",
        VALUE(key),
        "" if covariate.is_at_mean else NUMBER.show(covariate.held_at),
        hide_label=True,
        placeholder=f"Mean, {about_value(seen.mean())}",
    )
    varies = dmc.Switch(id=VARIES(key), label="Keeps varying", checked=covariate.varies, size="xs")
    tip = "On: it will go on varying around this value, as weather does. Off: it will be held there."
    return [
        message(f"In {covariate.when}.", "hint"),
        slider,
        html.Div([box, html.Div(varies, **attributes(title=tip))], className="covariate-value"),
    ]


@callback(Input(ADD.match, "value"), VISIT, prevent_initial_call=True)
def add(name: str | None, visit: Data) -> None:
    if name:
        with changing(visit) as session:
            covariate_edits.add(session, name)


@callback(Input(REMOVE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def remove(_: int, visit: Data) -> None:
    with changing(visit) as session:
        covariate_edits.remove(session, triggered_name())


@callback(Input(LAG.match, "value"), VISIT, prevent_initial_call=True)
def set_lag(lag: str, visit: Data) -> None:
    with changing(visit) as session:
        covariate_edits.set_lag(session, triggered_name(), lag)


@callback(Input(SLIDER.match, "value"), VISIT, prevent_initial_call=True)
def slide(value: float, visit: Data) -> None:
    with changing(visit) as session:
        covariate_edits.hold_at(session, triggered_name(), f"{value:.12g}")


@callback(Input(VALUE.match, "value"), VISIT, prevent_initial_call=True)
def type_value(text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        covariate_edits.hold_at(session, triggered_name(), (text or "").strip())


@callback(Input(VARIES.match, "checked"), VISIT, prevent_initial_call=True)
def set_varying(varies: bool, visit: Data) -> None:
    with changing(visit) as session:
        covariate_edits.set_varying(session, triggered_name(), varies)
