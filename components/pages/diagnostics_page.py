"""Diagnostics: the numbers behind the curve, and how far to trust it."""

import dash
from dash import (
    html,
)
from dash.development.base_component import Component

from components.exhibits.curve.state_figures import STATES
from components.exhibits.wording import TERMS
from components.shell.cards import cards, csv_button, figure_card, table_card, year_graph
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, page
from components.shell.view_options import tabs
from components.shell.widgets import message

dash.register_page(__name__, path="/diagnostics", name="Diagnostics")

FIT_TABS = {
    "fit": "Fit",
    "numbers": "Reference points and parameters",
    "residuals": "Residuals table",
    "profiles": "Profiles table",
}
STATE_TABS = {
    "states": "By year",
    "ages": "Ages",
    "numbers": "Reference points and parameters",
    "yearly": "Yearly table",
    "profiles": "Profiles table",
    "sampler": "Sampler",
}


def draw(screen: Screen) -> list[Component]:
    review = screen.view.review
    if review.run is None:
        return no_data()
    if not review.uses_curve:
        note = message("The percentile approach fits no curve, so it has no residuals.", "hint")
        return [
            note,
            cards(
                "halves",
                figure_card(screen, "percentiles", graph_id=year_graph("percentiles")),
                table_card(screen, "percentiles"),
            ),
        ]
    parts = dict(STATE_TABS if review.uses_sampler else FIT_TABS)
    if review.model_input and len(review.model_input.ages) < 2:
        del parts["ages"]
    tab, bar = tabs(screen, "diagnostics", parts)
    return [bar, _cards(screen, tab)]


def _cards(screen: Screen, tab: str) -> Component:
    draws = csv_button("draws", "Draws as CSV", "Draws as CSV")
    if tab == "fit":
        names: tuple[str, ...] = ("productivity", "residuals", "cooks-distance")
        return cards(
            "quarters",
            *(figure_card(screen, name, graph_id=year_graph(name)) for name in names),
            figure_card(screen, "autocorrelation"),
        )
    if tab == "numbers":
        glossary = html.Div(
            [
                message(f"{name}: {TERMS[name]}", "hint")
                for name in ("S_MSY", "U_MSY", "S_EQ", "S_MAX", "S_GEN")
            ]
        )
        left = [table_card(screen, "reference-points"), table_card(screen, "regression"), glossary]
        right = [
            table_card(screen, "parameters", tools=[draws]),
            table_card(screen, "fit-statistics"),
        ]
        return cards(
            "columns",
            *(
                html.Div([card for card in side if card is not None], className="stack")
                for side in (left, right)
            ),
        )
    if tab == "states":
        shown = [card for spec in STATES if (card := figure_card(screen, spec.name)) is not None]
        return cards({5: "sixths", 6: "thirds"}.get(len(shown), "quarters"), *shown)
    if tab == "ages":
        return cards("stacked even", figure_card(screen, "state-maturity"), figure_card(screen, "state-ages"))
    if tab == "sampler":
        return cards(
            "wide-left", figure_card(screen, "sampler"), table_card(screen, "sampler", tools=[draws])
        )
    return cards("single", table_card(screen, "states" if tab == "yearly" else tab))


layout = page(draw, path="/diagnostics")
