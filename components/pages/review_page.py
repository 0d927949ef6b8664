"""Review: the answer, in four figures."""

from typing import Any

import dash
from dash import html
from dash.development.base_component import Component

from components.exhibits.curve.curve_figures import PREDICTION
from components.shell.cards import cards, figure_card, year_graph
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, slot
from components.shell.view_options import OPTION, TOGGLE, picked
from components.shell.widgets import button, message, segmented

dash.register_page(__name__, path="/", name="Review")


PROFILES = {"yield-profile": "Yield", "overfishing-profile": "Overfishing", "recruitment-profile": "Returns"}


def draw(screen: Screen) -> Any:
    review, hint = screen.view.review, message("Click a point to drop or restore it", "hint")
    if review.run is None:
        return no_data()
    name = "stock-recruit" if review.uses_curve else "percentiles"
    banded = bool(screen.session.options.get(PREDICTION))
    band = button(
        "Band",
        TOGGLE(PREDICTION),
        "tool",
        aria_label="Prediction band",
        aria_pressed=banded,
        title="Where a single brood's return should lie",
    )
    return figure_card(
        screen, name, graph_id=year_graph(name), tools=[hint, band] if review.fit else [hint], look="curve"
    )


def draw_yield(screen: Screen) -> Component | None:
    review = screen.view.review
    return (
        figure_card(screen, "expected-yield" if review.uses_curve else "trend", look="yield")
        if review.run
        else None
    )


def draw_profile(screen: Screen) -> Component | None:
    profile = picked(screen, "tab:profile", PROFILES)
    choice = segmented("Profile", OPTION("tab:profile"), profile, PROFILES.items(), "small")
    return figure_card(screen, profile, tools=[choice], look="profile") if screen.view.review.run else None


def draw_history(screen: Screen) -> Component | None:
    return figure_card(screen, "escapement-history", look="history") if screen.view.review.run else None


# A slot for each figure, so that one which a click leaves as it was is not drawn again.
layout = html.Div(
    cards("review", *map(slot, (draw, draw_yield, draw_profile, draw_history))), className="page shows-fit"
)
