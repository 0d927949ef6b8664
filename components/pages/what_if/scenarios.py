"""Named scenarios: pin the present settings, and compare them."""

from typing import Any

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from components.exhibits.sensitivity.comparison_figures import compared_scenarios
from components.exhibits.tables import Rows
from components.pages.what_if import scenario_edits
from components.shell.cards import cards, figure_card, table_card
from components.shell.grids import plain_table
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button, message, text_input

APPLY, BASELINE = Family("apply-scenario"), Family("baseline-scenario")
RENAME, REMOVE = Family("rename-scenario"), Family("remove-scenario")


def scenario_cards(screen: Screen) -> Component:
    tools = [
        message("Change a setting in the left rail, then pin it", "hint"),
        button("Pin the present settings", "pin", "button primary"),
    ]
    table = table_card(screen, "scenarios", tools=tools, show=lambda rows: _with_controls(screen, rows))
    return cards(
        "over-table", figure_card(screen, "scenario-curves"), figure_card(screen, "scenario-profiles"), table
    )


def _with_controls(screen: Screen, rows: Rows) -> Component:
    plan, extra = screen.session.plan, []
    pinned = {scenario.name: scenario.settings for scenario in plan.scenarios}
    for name, review in compared_scenarios(screen.view):
        controls: tuple[Any, Any] = (name, "")
        if pinned.get(name) == review.settings:
            key = scenario_edits.key_of(review.settings)
            buttons = [
                button(
                    "Apply",
                    APPLY(key),
                    "tool",
                    disabled=plan.settings.same_analysis(review.settings),
                ),
                button(
                    "Make baseline",
                    BASELINE(key),
                    "tool",
                    disabled=plan.baseline.same_analysis(review.settings),
                ),
                button("Remove", REMOVE(key), "tool"),
            ]
            controls = (
                text_input("Scenario name", RENAME(key), name, hide_label=True),
                html.Div(buttons, className="tools"),
            )
        extra.append(controls)
    return plain_table(rows, extra)


@callback(Input("pin", "n_clicks"), VISIT, prevent_initial_call=True)
def pin(_: int, visit: Data) -> None:
    with changing(visit) as session:
        scenario_edits.pin(session)


@callback(Input(RENAME.match, "value"), VISIT, prevent_initial_call=True)
def rename(text: str, visit: Data) -> None:
    with changing(visit) as session:
        scenario_edits.rename(session, triggered_name(), text.strip())


@callback(Input(REMOVE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def remove(_: int, visit: Data) -> None:
    with changing(visit) as session:
        scenario_edits.remove(session, triggered_name())


@callback(Input(APPLY.match, "n_clicks"), VISIT, prevent_initial_call=True)
def apply(_: int, visit: Data) -> None:
    with changing(visit) as session:
        scenario_edits.apply(session, triggered_name())


@callback(Input(BASELINE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def make_baseline(_: int, visit: Data) -> None:
    with changing(visit) as session:
        scenario_edits.make_baseline(session, triggered_name())
