"""Named scenarios: pin the present settings, and compare them."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from analysis import InputError, Scenario
from analysis.describe import differences
from analysis.study import MAX_SCENARIOS
from components.dashboard.cards import figure_card, layout, table_card
from components.dashboard.grids import plain_table
from components.dashboard.screen import Screen
from components.dashboard.session import Event, Session, action
from components.dashboard.widgets import button, message, text_input
from components.figures.comparison import compared_scenarios
from components.tables import Rows


def scenario_cards(screen: Screen) -> Component:
    tools = [
        message("Change a setting in the left rail, then pin it", "hint"),
        button("Pin the present settings", "pin", look="button primary"),
    ]
    table = table_card(screen, "scenarios", tools=tools, show=lambda rows: _with_controls(screen, rows))
    return layout(
        "over-table", figure_card(screen, "scenario-curves"), figure_card(screen, "scenario-profiles"), table
    )


def _with_controls(screen: Screen, rows: Rows) -> Component:
    plan, extra = screen.session.plan, []
    pinned = {scenario.name: scenario.settings for scenario in plan.scenarios}
    for name, review in compared_scenarios(screen.view):
        controls: tuple[Any, Any] = (name, "")
        if pinned.get(name) == review.settings:
            buttons = [
                button(
                    "Apply",
                    "apply-scenario",
                    name,
                    "tool",
                    disabled=plan.settings.same_analysis(review.settings),
                ),
                button(
                    "Make baseline",
                    "baseline-scenario",
                    name,
                    "tool",
                    disabled=plan.baseline.same_analysis(review.settings),
                ),
                button("Remove", "remove-scenario", name, "tool"),
            ]
            controls = (
                text_input("Scenario name", name, "rename-scenario", name, hide_label=True),
                html.Div(buttons, className="tools"),
            )
        extra.append(controls)
    return plain_table(rows, extra)


def _scenario(session: Session, name: str) -> Scenario:
    for scenario in session.plan.scenarios:
        if scenario.name == name:
            return scenario
    raise InputError("That scenario is no longer in this review.")


@action("pin")
def pin(session: Session, event: Event) -> None:
    settings, scenarios = session.settings.analysis_only, session.plan.scenarios
    if twin := next((scenario for scenario in scenarios if scenario.settings == settings), None):
        raise InputError(f"These settings are already pinned, as “{twin.name}”.")
    if len(scenarios) == MAX_SCENARIOS:
        raise InputError(f"A review holds {MAX_SCENARIOS} scenarios. Remove one first.")
    words = {"Expansion": "{}", "Model": "{}", "Dropped years": "without {}"}
    changed = differences(settings, session.plan.baseline)
    name = ", ".join(
        words.get(setting, f"{setting.lower()} {{}}").format(value) for setting, value in changed.items()
    )
    name = (name[:1].upper() + name[1:])[:50] or "As first set"
    taken = {scenario.name for scenario in scenarios}
    name = next(
        free for free in (name, *(f"{name} ({n})" for n in range(2, MAX_SCENARIOS + 2))) if free not in taken
    )
    session.change_plan(scenarios=(*scenarios, Scenario(name=name, settings=settings)))


@action("rename-scenario")
def rename(session: Session, event: Event) -> None:
    scenario, scenarios = _scenario(session, event.target), session.plan.scenarios
    if not event.text or any(other.name == event.text for other in scenarios if other is not scenario):
        raise InputError("Give each scenario a name of its own.")
    session.change_plan(
        scenarios=[scenario.replace(name=event.text) if s is scenario else s for s in scenarios]
    )


@action("remove-scenario")
def remove(session: Session, event: Event) -> None:
    session.change_plan(
        scenarios=[scenario for scenario in session.plan.scenarios if scenario.name != event.target]
    )


@action("apply-scenario")
def apply(session: Session, event: Event) -> None:
    session.change_settings(_scenario(session, event.target).settings.with_decisions_of(session.settings))


@action("baseline-scenario")
def make_baseline(session: Session, event: Event) -> None:
    session.change_plan(
        baseline=_scenario(session, event.target).settings.with_decisions_of(session.settings)
    )
