"""The left rail: the choices that move the goal. In a presentation it is the drawer of what-ifs."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, State, callback, clientside_callback, html
from dash.development.base_component import Component

from analysis import Review
from analysis.checks.availability import expansion_obstacles, model_obstacles
from analysis.goals.reference import PROFILE_FRACTIONS
from analysis.models.registry import MODELS
from analysis.settings import EXPANSION_LABELS, LINE_LABELS, SETTINGS, Expansion
from components.exhibits.counts.season_axes import passage_of
from components.exhibits.sensitivity.previews import method_previews
from components.exhibits.view import View
from components.exhibits.wording import fraction_label
from components.services.storage.database import StorageError
from components.services.storage.library import examples
from components.shell import covariate_controls, history_buttons
from components.shell.edits import review_edits, setting_edits
from components.shell.loop.ids import Family
from components.shell.loop.rail_values import Drawing, RailValues
from components.shell.loop.screen import Screen
from components.shell.loop.session import Session
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.settings_inputs import bound_inputs, setting_choice, setting_input
from components.shell.view_options import TOGGLE
from components.shell.widgets import (
    Choice,
    attributes,
    button,
    fold,
    message,
    rich,
    segmented,
    select,
    select_data,
    term,
)

CURVES = {name: model.in_state_space.label for name, model in MODELS.items() if model.in_state_space}
SECTIONS = ("", "Priors of the curve", "State-space model", "Other priors")
"""The order of More settings."""
YEAR = Family("year")
CONTROLS = {
    "line": ("line", "value"),
    "expansion": ("expansion", "value"),
    "model": ("model", "value"),
    "yield_fraction": ("yield-fraction", "value"),
    "bias_correction": ("bias-correction", "checked"),
    "measurement_error": ("measurement-error", "value"),
}
"""With the years' chips, the drawing callback's inputs, by the fields of RailValues."""
OPTION_LISTS = {
    "stocks": ("stock", "data"),
    "methods": ("expansion", "children"),
    "models": ("model", "data"),
    "candidates": ("years", "children"),
    "fractions": ("yield-fraction", "data"),
}
"""Sent only when they differ: Mantine's Select drops a choice that is made just as its list arrives."""
PLACES = {
    **OPTION_LISTS,
    **history_buttons.PLACES,
    "rail_look": ("rail", "className"),
    "presenting": ("drawer-title", "opened"),
    "has_lines": ("for-lines", "opened"),
    "has_seasons": ("for-expansion", "opened"),
    "other_fraction": ("other-fraction", "children"),
    "has_curve": ("for-curves", "opened"),
    "has_percentiles": ("for-percentiles", "opened"),
    "has_covariates": ("for-covariates", "opened"),
    "covariates": ("covariates", "children"),
    "previews": ("previews", "children"),
    "no_expansion": ("no-expansion", "children"),
    "curve": ("model-curve", "children"),
    "years_heading": ("years-heading", "children"),
    "year_count": ("year-count", "children"),
    "at_baseline": ("baseline-buttons", "disabled"),
    "more": ("more-settings", "children"),
}


def _group(heading: Any, *children: Any, aside: Any = None, look: str = "", id: str = "") -> Component:
    """One with an id is shown only for some reviews."""
    content = [html.Div([heading, aside], className="group-heading"), *children]
    return fold(content, id, f"group {look}") if id else html.Div(content, className=f"group {look}")


def layout() -> Component:
    lines = [(line, label.removesuffix(" years")) for line, label in LINE_LABELS.items()]
    errors = [("low", "Low (counts)"), ("high", "High (estimates)")]
    methods = [
        dmc.RadioGroup([], id="expansion", **attributes(aria_label="Expansion method")),
        html.Div(id="previews"),
    ]
    bias = dmc.Switch(id="bias-correction", size="xs", **attributes(aria_label="Bias correction"))
    baseline = [
        button("Reset", "reset", title="Return to the baseline's settings"),
        button("Make baseline", "make-baseline", title="Measure changes from these settings"),
    ]
    children = [
        fold(
            [
                html.H2("What if"),
                message("Changes here are not kept. R returns to the prepared review.", "hint"),
            ],
            "drawer-title",
            "in-drawer",
        ),
        _group(
            "Stock",
            select("Stock", "stock", None, [], hide_label=True),
            aside=button("+ New", "new-review", "tool aside", aria_label="New review from my files"),
        ),
        _group(term("Line"), segmented("Line", "line", None, lines), look="in-drawer", id="for-lines"),
        _group(
            term("Expansion"),
            html.Div(methods, className="methods"),
            html.P(id="no-expansion", className="hint"),
            aside=html.Span(rich("S_MSY"), className="aside for-previews"),
            look="in-drawer",
            id="for-expansion",
        ),
        _group(
            term("Model"), select("Model", "model", None, [], hide_label=True), html.Div(id="model-curve")
        ),
        _group(term("Covariates"), html.Div(id="covariates"), look="in-drawer", id="for-covariates"),
        _group(
            html.Span(id="years-heading"),
            html.Div(
                id="years",
                className="years",
                disable_n_clicks=True,
                role="group",
                **attributes(aria_label="Years in use"),
            ),
            aside=html.Span(id="year-count", className="aside"),
            look="in-drawer",
        ),
        _group(
            term("Yield fraction"),
            segmented("Yield fraction", "yield-fraction", None, []),
            html.Div(id="other-fraction"),
            html.Div([term("Bias correction"), bias], className="switch-row"),
            aside=html.Span("of MSY", className="aside"),
            id="for-curves",
        ),
        _group(
            "Measurement error",
            segmented("Measurement error", "measurement-error", None, errors),
            id="for-percentiles",
        ),
        html.Fieldset(baseline, id="baseline-buttons", className="row"),
        html.Div([button("More settings", TOGGLE("tab:more"), "fold")], className="row"),
        html.Div(id="more-settings", className="stack in-drawer"),
    ]
    return html.Aside(children, id="rail", className="rail unready", **attributes(aria_label="Settings"))


def held_values(values: Data, chips: list[Data]) -> RailValues:
    used = [chip["id"]["name"] for chip in chips if chip["value"]]
    return RailValues.parse(values | {"years": used})


def control_updates(drawn: Data, changed: set[str], now: Drawing) -> Iterator[tuple[str, str, Any]]:
    """Ids, props and values. A control that holds the right value is left alone, as the user may click on."""
    for name in changed & PLACES.keys() - {"candidates"}:
        yield *PLACES[name], drawn[name]
    for name, value in now.rail:
        if name in now.moved and name in CONTROLS:
            # Mantine's segments hold text.
            yield *CONTROLS[name], str(value) if name == "yield_fraction" else value
    if "candidates" in changed or "years" in now.moved:
        yield "years", "children", [_chip(year, year in now.rail.years) for year in drawn["candidates"]]


def _chip(year: int, used: bool) -> Component:
    """A year's chip. It is not in a ChipGroup, which draws every chip twice over when one is clicked."""
    return dmc.Chip(str(year), id=YEAR(year), value=str(year), checked=used)


def parts(screen: Screen) -> dict[str, Any]:
    view, session = screen.live, screen.session
    review, settings, lines = view.review, session.settings, view.review.lines
    obstacles, unfit = expansion_obstacles(review), model_obstacles(review)
    expands, more = not all(obstacles.values()), session.options.get("tab:more")
    previews = (
        expands and review.uses_curve and review.is_fitted_here and bool(review.points or review.pending)
    )
    looks = {"previews": previews, "more-open": more}
    models = [
        (name, f"{model.label} ({unfit[name]})" if unfit[name] else model.label)
        for name, model in MODELS.items()
        if name in unfit
    ]
    has_covariates = covariate_controls.are_offered(review)
    fractions = sorted({*PROFILE_FRACTIONS, settings.yield_fraction})
    return {
        "rail_look": " ".join(["rail", *(f"has-{look}" for look, applies in looks.items() if applies)]),
        "presenting": session.presenting,
        "has_lines": bool(settings.line or ((lines.sign or lines.suspected) and len(lines.present) == 2)),
        "has_seasons": review.passage is not None,
        "other_fraction": setting_input(settings, "yield_fraction", place="rail", label="Or any share")
        if more
        else None,
        "has_curve": review.uses_curve,
        "has_percentiles": not review.uses_curve,
        "has_covariates": has_covariates,
        "covariates": covariate_controls.controls(review) if has_covariates else [],
        "stocks": _stocks(session),
        "methods": _methods(view) if expands else [],
        "previews": method_previews(review) if previews else [],
        "no_expansion": _why_not(obstacles) if expands else f"Not needed: {obstacles['none']}.",
        "models": select_data(
            models, [model for model, why in unfit.items() if why and model != review.model]
        ),
        "curve": setting_choice(settings, "state_space.curve", CURVES, hide_label=True)
        if review.uses_sampler
        else None,
        "candidates": review.candidates if review.is_fitted_here else (),
        "years_heading": term("Brood years") if review.uses_curve else "Years",
        "year_count": _year_count(review),
        "fractions": select_data((str(fraction), fraction_label(fraction)) for fraction in fractions),
        "at_baseline": settings.same_analysis(session.plan.baseline),
        **history_buttons.parts(session),
        "more": (
            [html.Strong("Proposed goal"), bound_inputs(review)]
            if session.presenting
            else _more_settings(review)
            if more
            else []
        ),
    }


def _year_count(review: Review) -> str:
    if not review.is_fitted_here:
        return "fixed by the draws"
    return f"{len(review.used_years)} of {len(review.candidates)}" if review.candidates else "none yet"


def _stocks(session: Session) -> list[Any]:
    own: list[Choice] = []
    with contextlib.suppress(StorageError):
        recent = {id: item for id, item in session.work.reviews().items() if id not in examples()}
        names = Counter(item.name for item in recent.values())
        # The open one has no date, which every click would change.
        plain = {id for id, item in recent.items() if names[item.name] == 1 or id == session.opened.id}
        own = [
            (id, item.name if id in plain else f"{item.name} ({item.when})") for id, item in recent.items()
        ]
    groups = {"Your reviews": own, "Examples": list(examples().items())}
    return [{"group": name, "items": select_data(items)} for name, items in groups.items() if items]


def _why_not(obstacles: Mapping[Expansion, str | None]) -> str:
    named = defaultdict(list)
    for method, obstacle in obstacles.items():
        named[obstacle].append(EXPANSION_LABELS[method].lower())
    return " ".join(f"{' and '.join(labels).capitalize()}: {why}." for why, labels in named.items() if why)


def _methods(view: View) -> list[Component]:
    review, evidence = view.review, passage_of(view).expansions.evidence
    return [
        _method(
            method,
            evidence.reason if method == evidence.best and not obstacle else None,
            disabled=bool(obstacle) and method != review.expansion,
        )
        for method, obstacle in expansion_obstacles(review).items()
    ]


@lru_cache(maxsize=64)
def _method(method: Expansion, why_suggested: str | None, disabled: bool) -> Component:
    label: Any = EXPANSION_LABELS[method]
    if why_suggested is not None:
        star = html.Span("★", className="suggested", title=why_suggested, **attributes(aria_hidden=True))
        label = [label, star]
    return dmc.Radio(label=label, value=method, size="xs", disabled=disabled)


def _more_settings(review: Review) -> list[Component]:
    offered = [path for path, setting in SETTINGS.items() if setting.is_offered(review)]
    # Those about the goal itself come before those of any group.
    offered.sort(key=lambda path: (SECTIONS.index(SETTINGS[path].section), "." in path))
    has_list = review.uses_curve and not covariate_controls.are_offered(review)
    inputs = [covariate_controls.add_list(review, hide_label=False)] if has_list else []
    for section, paths in groupby(offered, lambda path: SETTINGS[path].section):
        inputs += [html.H2(section)] if section else []
        inputs += [setting_input(review.settings, path) for path in paths]
    return inputs


clientside_callback(
    ClientsideFunction("visit", "openReview"),
    Input("stock", "value"),
    VISIT,
    State("drawing", "data"),
    prevent_initial_call=True,
)


@callback(Input("new-review", "n_clicks"), VISIT, prevent_initial_call=True)
def new_review(_: int, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.start_new(session)


@callback(Input("reset", "n_clicks"), VISIT, prevent_initial_call=True)
def reset(_: int, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.reset(session)


@callback(Input("make-baseline", "n_clicks"), VISIT, prevent_initial_call=True)
def make_baseline(_: int, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.make_baseline(session)
