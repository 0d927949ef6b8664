"""The left rail: the choices that move the goal."""

import contextlib
from collections import Counter
from functools import lru_cache
from typing import Any

from dash import html
from dash.development.base_component import Component

from analysis import Review
from analysis.availability import expansion_obstacles, model_obstacles
from analysis.goals.reference import PROFILE_FRACTIONS
from analysis.settings import EXPANSION_LABELS, LINE_LABELS, MODEL_LABELS
from components.dashboard.actions import NEW_REVIEW
from components.dashboard.screen import Screen
from components.dashboard.widgets import (
    Choice,
    attributes,
    button,
    message,
    rich,
    segmented,
    select,
    setting_input,
    switch,
    term,
)
from components.figures.weir import passage_of
from components.storage.database import StorageError
from components.storage.library import examples
from components.typed_settings import SETTINGS
from components.view import View
from components.wording import about, fraction_label


def group(heading: Any, *children: Any, aside: Any = None) -> Component:
    return html.Div(
        [html.Div([heading, html.Span(aside, className="aside")], className="group-heading"), *children],
        className="group",
    )


def rail(screen: Screen) -> Component:
    view, session = screen.live, screen.session
    review, settings = view.review, session.settings
    changed = not settings.same_analysis(session.plan.baseline)
    more = session.options.get("tab:more") == "open"
    children = [
        _stock(screen),
        line_choice(review),
        expansion_choice(view),
        _model(review),
        year_toggles(review),
        _percentile_choices(review) if review.model == "percentile" else _yield_choices(review),
        html.Div(
            [
                button(
                    "Reset",
                    "reset",
                    disabled=not changed,
                    title="Return to the baseline's settings",
                ),
                button(
                    "Make baseline",
                    "make-baseline",
                    disabled=not changed,
                    title="Measure changes from these settings",
                ),
            ],
            className="row",
        ),
        button(
            "More settings",
            "option",
            "tab:more",
            "fold",
            data_value="" if more else "open",
            aria_expanded=more,
        ),
        html.Div(_more_settings(screen) if more else [], className="stack"),
    ]
    return html.Aside(children, className="rail", **attributes(aria_label="Settings"))


def _stock(screen: Screen) -> Component:
    session = screen.session
    own: list[Choice] = []
    with contextlib.suppress(StorageError):
        recent = [r for r in session.services.library.recent(session.key) if r.id not in examples()]
        names = Counter(review.name for review in recent)
        own = [(r.id, r.name if names[r.name] == 1 else f"{r.name} ({r.when})") for r in recent]
    groups = {
        "Your reviews": [*own, (NEW_REVIEW, "+ New review from my files…")],
        "Examples": list(examples().items()),
    }
    choice = select("Stock", session.opened.id, groups, "open", hide_label=True)
    return group("Stock", choice, aside="example" if session.is_example else None)


def line_choice(review: Review) -> Component:
    """Shown only to a stock that has, or may have, two lines."""
    lines = review.lines
    if not (review.settings.line or ((lines.sign or lines.suspected) and len(lines.present) == 2)):
        return html.Div(hidden=True)
    choices = [(line, label.removesuffix(" years")) for line, label in LINE_LABELS.items()]
    picked = review.line or review.settings.line or "both"
    return group(term("Line"), segmented("Line", picked, choices, "set", "line"))


def expansion_choice(view: View) -> Component:
    """Each method shows the S_MSY that it would give, since this choice can matter more than any other."""
    review, obstacles = view.review, expansion_obstacles(view.review)
    if all(obstacles.values()):
        return group(term("Expansion"), message(f"Not needed: {obstacles['none']}.", "hint"))
    previews = review.model not in ("state-space", "percentile") and review.points is not None
    evidence, options = passage_of(view).expansions.evidence, []
    for method, label in EXPANSION_LABELS.items():
        chosen, obstacle, preview = method == review.expansion, obstacles[method], ""
        if previews and not obstacle:
            other = review if chosen else view.review_of(review.settings.replace(expansion=method))
            preview = about(other.yields.point("s_msy")) if other.yields else "no goal"
        text: Any = [label, html.Small(f"Unavailable: {obstacle}.")] if obstacle else label
        if method == evidence.best and not obstacle:
            text = [
                label,
                html.Span(
                    "★", className="suggested", title=evidence.reason, **attributes(aria_label="suggested")
                ),
            ]
        options.append(
            button(
                text,
                "set",
                "expansion",
                "option",
                data_value=method,
                data_preview=preview,
                aria_pressed=chosen,
                disabled=bool(obstacle) and not chosen,
            )
        )
    choices = html.Div(
        options, className="options", role="group", **attributes(aria_label="Expansion method")
    )
    return group(term("Expansion"), choices, aside=rich("S_MSY") if previews else None)


def _model(review: Review) -> Component:
    obstacles = model_obstacles(review)
    choices = [
        (model, f"{label} ({obstacles[model]})" if obstacles[model] else label)
        for model, label in MODEL_LABELS.items()
    ]
    unavailable = [model for model, obstacle in obstacles.items() if obstacle]
    return group(
        term("Model"), select("Model", review.model, choices, "set", "model", unavailable, hide_label=True)
    )


@lru_cache(maxsize=1024)
def _year_toggle(year: int, used: bool) -> Component:
    return button(str(year), "toggle-year", "", "", data_value=year, aria_pressed=used)


def year_toggles(review: Review) -> Component:
    used = set(review.used_years)
    toggles = [_year_toggle(year, year in used) for year in review.candidates]
    years = html.Div(toggles, className="years", role="group", **attributes(aria_label="Years in use"))
    heading = term("Brood years", "Years" if review.model == "percentile" else None)
    return group(
        heading,
        years if toggles else message("None yet.", "hint"),
        aside=f"{len(used)} of {len(toggles)}" if toggles else None,
    )


def _yield_choices(review: Review) -> Component:
    settings = review.settings
    fractions = [(fraction_label(f),) * 2 for f in sorted({*PROFILE_FRACTIONS, settings.yield_fraction})]
    return group(
        term("Yield fraction"),
        segmented(
            "Yield fraction", fraction_label(settings.yield_fraction), fractions, "set", "yield_fraction"
        ),
        html.Div(
            [
                term("Bias correction"),
                switch(
                    None, settings.bias_correction, "set", "bias_correction", aria_label="Bias correction"
                ),
            ],
            className="switch-row",
        ),
        aside="of MSY",
    )


def _percentile_choices(review: Review) -> Component:
    choices = [("low", "Low (counts)"), ("high", "High (estimates)")]
    return group(
        "Measurement error",
        segmented("Measurement error", review.measurement_error, choices, "set", "measurement_error"),
    )


def _more_settings(screen: Screen) -> list[Component]:
    review, settings = screen.live.review, screen.session.settings
    paths = ["brood_years", "round_to"]
    if review.model != "percentile":
        paths = ["yield_fraction", *paths, "run.harvest_rate_years", "run.min_returned", "seed"]
    inputs = [setting_input(settings, path) for path in (*paths, "run.fixed_ages")]
    if review.model == "state-space":
        paths = [path for path in SETTINGS if path.startswith("state_space.")]
        paths.sort(key=lambda path: not path.endswith("long_run"))
        inputs.append(html.H2("State-space model"))
        inputs += [setting_input(settings, path) for path in paths if ".priors." not in path]
        inputs += [
            html.H2("Priors"),
            *(setting_input(settings, path) for path in paths if ".priors." in path),
        ]
    return inputs
