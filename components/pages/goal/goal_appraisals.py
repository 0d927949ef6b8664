"""The Goal page's other tabs: the outlook, every method, the risks, the yield table and the trial."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, callback, html
from dash.development.base_component import Component

from analysis import InputError
from analysis.models.percentile_approach import HARVEST_LEVELS, TIERS
from analysis.what_if.appraisal.every_method import every_method
from analysis.what_if.appraisal.risk import risks_of
from components.exhibits.exhibit import Exhibit
from components.exhibits.goal.profile_figures import with_handles
from components.shell.cards import csv_button, figure_card, table_card
from components.shell.edits import goal_edits, setting_edits
from components.shell.grids import plain_table
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.settings_inputs import setting_choice, setting_input
from components.shell.widgets import message, select

EXPORTED = Family("export-appraisal")
DRAGGABLE = ("outlook", "risk", "simulation")


def draggable(screen: Screen, name: str, tools: list[Component]) -> Component | None:
    hint = message("Drag a brown line to move a bound", "hint")
    return figure_card(screen, name, graph_id="bounds-graph", tools=[hint, *tools], adapt=with_handles)


def figure_of(screen: Screen, one: Exhibit) -> Component | None:
    view = screen.view
    checked, fixed = one.is_exported(view), bool(one.is_relied_on(view))
    switch = dmc.Switch(id=EXPORTED(one.name), label="In exports", checked=checked, disabled=fixed, size="xs")
    tools: list[Component] = [switch] if one.is_optional else []
    if one.name in DRAGGABLE:
        return draggable(screen, one.figures[0], tools)
    if one.name == "methods":
        names = [(method.key, method.name) for method in every_method(view.review).shown]
        label = "Propose the range of…"
        tools = [select(label, "propose-method", None, names, hide_label=True, placeholder=label), switch]
        tools.append(csv_button("every-method", "Download the ranges as CSV"))
    if one.name == "hindcast":
        tools.append(csv_button("hindcast", "Download the hindcasts as CSV"))
    return figure_card(screen, one.figures[0], tools=tools)


def table_of(screen: Screen, one: Exhibit) -> Component | None:
    if not one.tables or one.name in ("methods", "hindcast"):
        return None
    return table_card(screen, one.tables[0], look="appraisal", show=plain_table)


def controls_of(screen: Screen, tab: str) -> Component | None:
    settings, review = screen.session.settings, screen.live.review
    boxes: list[Any] = []
    if tab == "percentiles":
        tiers = {None: "As the data suggest"} | {tier: rule.name for tier, rule in TIERS.items()}
        boxes = [
            setting_choice(
                settings,
                "percentile.harvest",
                {level or None: text for level, text in HARVEST_LEVELS.items()},
            ),
            setting_choice(settings, "percentile.tier", tiers),
            setting_input(settings, "percentile.percents", "25–75, or one alone", "goal"),
        ]
    elif tab == "risk":
        ways = {None: f"By test{_test_result(screen)}", True: "Allow for it", False: "Years are independent"}
        boxes = [
            setting_choice(settings, "appraisal.autocorrelated", ways),
            setting_input(settings, "appraisal.years_below"),
        ]
    elif tab == "yield-table":
        boxes = [setting_input(settings, "appraisal.bin_width", "Suits the stock")]
    elif tab == "productivity" and settings.varies_in_time:
        boxes = [setting_input(settings, "productivity_years", "All broods", "goal")]
    elif tab == "simulation":
        levels = {"outlook": "The outlook's", "fitted": "Long-term", "half": "Halved"}
        if settings.appraisal.productivity == "recent":
            levels["recent"] = "Recent"
        boxes = [
            setting_choice(settings, "appraisal.aim", {"middle": "The middle", "lower": "Lower bound"}),
            setting_choice(settings, "appraisal.productivity", levels),
            *(
                setting_input(settings, f"appraisal.{name}")
                for name in ("forecast_sd", "fishing_sd", "top_rate", "years", "replicates")
            ),
        ]
        if review.run and not review.run.ages:
            boxes.insert(0, setting_input(settings, "run.fixed_ages", "4: 35, 5: 60, 6: 5", "goal"))
    return html.Div(boxes, className="controls") if boxes else None


def _test_result(screen: Screen) -> str:
    try:
        found = risks_of(screen.view.review)
    except InputError:
        return ""
    return f": r = {found.lag_1:.2f}, p = {found.p_value:.2g}" if found.p_value >= 0 else ": too few pairs"


@callback(Input(EXPORTED.match, "checked"), VISIT, prevent_initial_call=True)
def export_appraisal(wanted: bool, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.export_appraisal(session, triggered_name(), wanted)


@callback(Input("propose-method", "value"), VISIT, prevent_initial_call=True)
def propose_method(key: str | None, visit: Data) -> None:
    if key:
        with changing(visit) as session:
            goal_edits.propose_range_of(session, key)
