"""What if: how far the goal depends on the choices."""

import dash
from dash import (
    html,
)
from dash.development.base_component import Component

from analysis.passage.days import day_label
from analysis.settings import EXPANSION_LABELS
from analysis.what_if.holdout import GOOD_ERROR, safe_removal_days
from components.exhibits import findings
from components.exhibits.catalogue import with_tabs
from components.exhibits.counts.holdout_figure import scores_of
from components.exhibits.counts.season_axes import passage_of
from components.exhibits.figures import FIGURES
from components.pages.what_if.scenarios import scenario_cards
from components.shell.cards import card, cards, csv_button, figure_card, table_card, year_graph
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, or_message, page
from components.shell.settings_inputs import setting_input
from components.shell.view_options import tabs
from components.shell.widgets import bullets, message

dash.register_page(__name__, path="/what-if", name="What if")

TABS = {
    "robustness": ("Robustness", "robustness"),
    "scenarios": ("Scenarios", "escapement-history"),
    "years": ("Years", "influence"),
    "weir": ("Weir dates", "holdout"),
    "errors": ("Count errors", "propagation"),
    "models": ("Models", "model-curves"),
    "history": ("Goal history", "escapement-history"),
}
"""Each tab's label, and a figure that must apply for the tab to be offered."""
GRIDS = {1: "single", 2: "wide-left", 3: "over-table", 4: "quarters"}
"""For the tab of an exhibit, by its number of figures and tables."""


def draw(screen: Screen) -> list[Component]:
    view = screen.view
    if view.review.run is None:
        return no_data()
    declared = with_tabs("what-if", view)
    labels = {tab: label for tab, (label, name) in TABS.items() if FIGURES[name].applies(view)}
    tab, bar = tabs(
        screen, "what-if", labels | {name: one.tab.label for name, one in declared.items() if one.tab}
    )

    def finding(text: str) -> Component:
        return message(text, "finding")

    if exhibit := declared.get(tab):
        shown = [figure_card(screen, name) for name in exhibit.figures]
        shown += [table_card(screen, name) for name in exhibit.tables]
        return [bar, finding(exhibit.sentence(view)), cards(GRIDS[min(len(shown), 4)], *shown)]
    if tab == "robustness":
        return [
            bar,
            finding(findings.robustness(view)),
            cards("single", figure_card(screen, "robustness", tools=[_csv("robustness")])),
        ]
    if tab == "years":
        tools = [message("Click a bar to drop that year", "hint"), _csv("influence")]
        pair = (
            figure_card(screen, "influence", graph_id=year_graph("influence"), tools=tools),
            figure_card(screen, "retrospective", tools=[_csv("retrospective")]),
        )
        return [bar, finding(findings.influence(view)), cards("halves", *pair)]
    if tab == "weir":
        return [
            bar,
            cards(
                "wide-left",
                figure_card(screen, "holdout", tools=[_csv("holdout")]),
                card(
                    "How long the weir should stay in", or_message(lambda: _weir_advice(screen)), look="panel"
                ),
            ),
        ]
    if tab == "errors":
        return [
            bar,
            finding(findings.propagation(view)),
            cards("wide-left", figure_card(screen, "propagation"), table_card(screen, "propagation")),
        ]
    if tab == "models":
        return [
            bar,
            cards(
                "over-table",
                figure_card(screen, "model-curves"),
                figure_card(screen, "model-profiles"),
                table_card(screen, "models"),
            ),
        ]
    if tab == "history":
        return [bar, finding(findings.history(view)), _history(screen)]
    return [bar, scenario_cards(screen)]


def _csv(name: str) -> Component:
    return csv_button(name, f"Download the {name} numbers as CSV")


def _weir_advice(screen: Screen) -> list[Component]:
    safe, seasons = (
        safe_removal_days(scores_of(screen.view)),
        len(passage_of(screen.view).expansions.base.years),
    )
    tested = {score.method for score in scores_of(screen.view)}
    lines = [(f"{EXPANSION_LABELS[method]}: until {day_label(day)}", False) for method, day in safe.items()]
    lines += [
        (f"{label}: never that close", False)
        for method, label in EXPANSION_LABELS.items()
        if method in tested - safe.keys()
    ]
    if untested := [label.lower() for method, label in EXPANSION_LABELS.items() if method not in tested]:
        lines.append((f"Too few base years or rain records to test: {', '.join(untested)}.", True))
    if seasons < 5:
        lines.append((f"With only {seasons} complete seasons, these dates are rough.", True))
    lead = (
        f"To estimate a season to within about {GOOD_ERROR:.0%}, "
        f"judging by {seasons} complete seasons, count:"
    )
    return [message(lead), bullets(lines), message(FIGURES["holdout"].caption, "hint")]


def _history(screen: Screen) -> Component:
    table = table_card(screen, "goal-history")
    missing = message(
        "To rate each year, give the current goal on the Goal page, or add a table of past goals on the "
        "Data page."
    )
    inputs = [setting_input(screen.session.settings, path) for path in ("trend_years", "trend_omit")]
    return cards(
        "history",
        figure_card(screen, "escapement-history"),
        figure_card(screen, "trend")
        or card("Escapement trend", message("A trend needs at least 9 years.", "empty")),
        table or card("Goal history", missing, look="panel"),
        card("Trend", html.Div(inputs, className="form"), look="panel"),
    )


layout = page(draw, path="/what-if")
