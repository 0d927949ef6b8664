"""Goal: from a curve to a defended goal, with its bounds, its chances and the reasons for it."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, no_update, set_props
from dash.development.base_component import Component

from analysis.goal_range import GOAL_TYPES
from analysis.region.stated_goals import other_goals_in_force
from analysis.settings.text_forms import NUMBER
from components.exhibits import findings
from components.exhibits.catalogue import EXHIBITS, with_tabs
from components.exhibits.exhibit import Exhibit
from components.exhibits.wording import file_stem, fraction_label, standing_of
from components.pages.goal.goal_appraisals import controls_of, draggable, figure_of, table_of
from components.shell.cards import card, cards, figure_card, table_card
from components.shell.edits import goal_edits, setting_edits
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, slot
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.navigation import with_page_links
from components.shell.settings_inputs import bound_inputs
from components.shell.view_options import OPTION, picked, tabs
from components.shell.widgets import (
    KEPT,
    button,
    kept_while,
    message,
    rich,
    segmented,
    select,
    term,
    text_input,
)

dash.register_page(__name__, path="/goal", name="Goal")

DEFAULT_CHANCE = "80%"
KINDS = {name: name for name in GOAL_TYPES} | {
    name: f"{GOAL_TYPES[name].split()[0].capitalize()} ({name})" for name in ("BEG", "SEG", "OEG")
}
AS_NOW, PART = "as now", "tab:goal-part"
CURRENT, CORRECT = Family("current-goal"), Family("correct-goal")
TABLES = {"assessment": "Chances", "standard": "Estimates"}


def _exhibits_by_tab(screen: Screen) -> dict[str, list[Exhibit]]:
    """Exhibits with one label share a tab, which goes by the first one's name."""
    by_label: dict[str, list[Exhibit]] = {}
    for one in with_tabs("goal", screen.view).values():
        assert one.tab
        by_label.setdefault(one.tab.label, []).append(one)
    return {shared[0].name: shared for shared in by_label.values()}


def _tabs(screen: Screen) -> dict[str, str]:
    own = {"chances": "Chances"} if screen.view.review.uses_curve else {"percentiles": "Percentiles"}
    return own | {
        name: first.tab.label for name, (first, *_) in _exhibits_by_tab(screen).items() if first.tab
    }


def _parts(screen: Screen) -> dict[str, str]:
    """The names and labels of the open tab's exhibits. The first tab has none."""
    shared = _exhibits_by_tab(screen).get(picked(screen, "tab:goal", _tabs(screen)), [])
    return {one.name: one.tab.part for one in shared if one.tab}


def _exhibit(screen: Screen) -> Exhibit | None:
    return EXHIBITS[picked(screen, PART, parts)] if (parts := _parts(screen)) else None


def draw_tabs(screen: Screen) -> list[Component]:
    bar = [tabs(screen, "goal", _tabs(screen))[1]] if screen.view.review.run else []
    return with_page_links("/goal", screen.live.review, bar)


def draw_finding(screen: Screen) -> list[Component | None]:
    if screen.view.review.run is None:
        return []
    if (found := _exhibit(screen)) is None:
        return [controls_of(screen, picked(screen, "tab:goal", _tabs(screen)))]
    parts = _parts(screen)
    switch = segmented("Show", OPTION(PART), found.name, parts.items(), "small") if len(parts) > 1 else None
    finding = html.P(rich(found.sentence(screen.view)), className="finding", id="appraisal")
    return [
        None if switch is None else html.Div(switch, className="row"),
        finding,
        controls_of(screen, found.name),
    ]


def draw_figure(screen: Screen) -> Any:
    if screen.view.review.run is None:
        return no_data()
    if exhibit := _exhibit(screen):
        return figure_of(screen, exhibit)
    return draggable(screen, "goal-chances", []) or figure_card(screen, "percentiles")


def draw_table(screen: Screen) -> Component | None:
    if screen.view.review.run is None:
        return None
    if exhibit := _exhibit(screen):
        return table_of(screen, exhibit)
    if not screen.view.review.uses_curve:
        return table_card(screen, "tiers", look="appraisal")
    name = picked(screen, "tab:goal-table", TABLES)
    tools = [
        dmc.Switch(
            id="standard",
            label=term("Department's conventions"),
            checked=screen.session.settings.is_standard,
            size="xs",
        ),
        segmented("Table", OPTION("tab:goal-table"), name, TABLES.items(), "small"),
    ]
    return table_card(screen, name, tools=tools)


def draw_proposal(screen: Screen) -> list[Component | None]:
    review = screen.live.review
    proposal, bounds, current, finder = review.proposal, review.proposed, review.history.current, None
    if review.uses_curve:
        label = f"Chance of {fraction_label(review.settings.yield_fraction)} of MSY"
        chance = text_input(label, "chance", DEFAULT_CHANCE, debounce=False, **KEPT)
        fish = text_input("Or of a yield of", "yield-wanted", "", debounce=False, placeholder="Fish", **KEPT)
        find = button("Find", "find-range", aria_label="Find that range")
        finder = html.Div([chance, fish, find], className="form finder")
    follows = proposal.lower is None and proposal.upper is None
    # The current goal may have a type that is not a standard one, or none.
    kinds = (
        KINDS | {AS_NOW: f"As now: {current.type or 'no type'}"}
        if current and current.kind not in KINDS
        else KINDS
    )
    shown = (bounds.kind if bounds.kind in KINDS else AS_NOW) if bounds else None
    kind = select("Type of goal", "goal-type", shown, kinds.items(), hide_label=True)
    cannot_keep = current is None or (current.is_same_as(bounds) and not follows)
    ways = [
        button("Follow the computed range", "follow-computed", "tool", disabled=follows),
        button("Keep the current goal", "keep-current", "tool", disabled=cannot_keep),
    ]
    switches = [
        dmc.Switch(
            id="lower-bound-only", label="Lower bound only", checked=proposal.lower_bound_only, size="xs"
        ),
        dmc.Switch(id="remove-goal", label="Remove the goal", checked=proposal.remove, size="xs"),
    ]
    why = findings.why_this_type(screen.live)
    return [
        bound_inputs(review),
        html.Div(ways, className="row apart"),
        finder,
        html.Div([kind, html.Div(switches, className="switches")], className="form"),
        message(why, "hint") if why else None,
        html.P(findings.finding(screen.live), className="verdict", id="finding"),
    ]


def draw_standing(screen: Screen) -> list[Component]:
    """Whether the goal is a draft or a decision, and the button that changes that."""
    review = screen.live.review
    standing = standing_of(review) or "decided"
    mark = html.Span(standing.capitalize(), id="standing", className=f"standing {file_stem(standing)}")
    if standing == "decided":
        return [mark, button("Reopen", "reopen-goal", "tool", title="Make it a draft again")]
    label = "Adopt it again" if review.is_decided else "Adopt this goal"
    has_goal = bool(review.proposed or review.proposal.remove)
    return [mark, button(label, "adopt-goal", "tool strong", disabled=not has_goal)]


def draw_current(screen: Screen) -> Component:
    review, history = screen.live.review, screen.live.review.history
    year, bounds = history.goals[-1] if history.current else ("", None)
    fish = {
        side: NUMBER.show(n) if (n := getattr(bounds, side, None)) is not None else ""
        for side in ("lower", "upper")
    }
    kind = bounds.type if bounds else ""
    kinds = {name: name for name in (*GOAL_TYPES, kind) if name}
    saved = screen.session.options.get(goal_edits.FORM_SAVED, "")
    kept = kept_while(f"{screen.session.opened.id} {review.line} {history.goals} {saved}")
    boxes = [
        text_input("Current lower bound", CURRENT("lower"), fish["lower"], debounce=False, **kept),
        text_input(
            "Current upper bound", CURRENT("upper"), fish["upper"], debounce=False, placeholder="None", **kept
        ),
        select("Current type", CURRENT("type"), kind or None, kinds.items(), **kept),
        text_input("In force since", CURRENT("year"), str(year), debounce=False, placeholder="Year", **kept),
    ]
    tools = [button(f"Correct the {year} goal", CORRECT(year), "tool")] if bounds else []
    tip = "Add it to the history, after the goals that are there"
    tools.append(
        button("Save", "save-current-goal", "tool strong", aria_label="Save the current goal", title=tip)
    )
    others = "; ".join(goal.with_type for goal in other_goals_in_force(review))
    body = [
        html.Div(boxes, className="form"),
        *([message(f"Also in force: {others}.", "hint")] if others else []),
    ]
    return card("Current goal", body, tools, look="panel", name="current-goal")


# The reasons are outside every region, so that no drawing disturbs their typing.
_reasons = dmc.Textarea(
    id="reasons",
    label="Reasons, for the slides and the report",
    debounce=True,
    size="xs",
    className="reasons",
)
layout = html.Div(
    cards(
        "goal",
        html.Div(
            [slot(draw_tabs), slot(draw_finding), slot(draw_figure), slot(draw_table)], className="weighing"
        ),
        html.Div(
            [
                card(
                    "Proposed goal",
                    [slot(draw_proposal), _reasons, dcc.Store("reasons-for")],
                    [slot(draw_standing)],
                    look="panel proposal",
                ),
                slot(draw_current),
            ],
            className="stack",
        ),
    ),
    className="page shows-fit",
)


@callback(Input("bounds-graph", "relayoutData"), VISIT, prevent_initial_call=True)
def drag_bound(moved: Data | None, visit: Data) -> None:
    for shape, side in enumerate(("lower", "upper")):
        if moved and f"shapes[{shape}].x0" in moved:
            with changing(visit) as session:
                goal_edits.drag_bound(
                    session, side, moved[f"shapes[{shape}].x0"], moved[f"shapes[{shape}].x1"]
                )


@callback(Input("follow-computed", "n_clicks"), VISIT, prevent_initial_call=True)
def follow_computed(_: int, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.propose(session, None, None)


@callback(Input("goal-type", "value"), VISIT, prevent_initial_call=True)
def set_type(kind: str, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.set_type(session, kind)


@callback(Input("adopt-goal", "n_clicks"), VISIT, prevent_initial_call=True)
def adopt(_: int, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.adopt(session)


@callback(Input("reopen-goal", "n_clicks"), VISIT, prevent_initial_call=True)
def reopen(_: int, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.reopen(session)


@callback(Input("lower-bound-only", "checked"), VISIT, prevent_initial_call=True)
def set_lower_bound_only(wanted: bool, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.set_lower_bound_only(session, wanted)


@callback(Input("remove-goal", "checked"), VISIT, prevent_initial_call=True)
def set_removal(wanted: bool, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.set_removal(session, wanted)


@callback(Input("keep-current", "n_clicks"), VISIT, prevent_initial_call=True)
def keep_current(_: int, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.keep_current(session)


@callback(Input("standard", "checked"), VISIT, prevent_initial_call=True)
def use_standard(wanted: bool, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.use_standard(session, wanted)


@callback(
    Input("find-range", "n_clicks"),
    State("chance", "value"),
    State("yield-wanted", "value"),
    VISIT,
    prevent_initial_call=True,
)
def find_range(_: int, chance: str | None, fish: str | None, visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.find_range(session, (chance or "").strip() or DEFAULT_CHANCE, (fish or "").strip())


@callback(Output("reasons-for", "data"), Input("drawing", "data"), State("reasons-for", "data"), VISIT)
def show_reasons(drawing: Data | None, earlier: Data | None, visit: Data | None) -> Any:
    """Having an output, this is dropped for a later call, and runs when the page opens."""
    if not (drawing and visit):
        return no_update
    with working(visit) as session:
        owner = {"review": session.opened.id, "line": session.view().review.line or ""}
        # Not an output, or Dash would hold back what was typed until this had overwritten it.
        if (reasons := goal_edits.reasons_to_show(session, owner != earlier)) is not None:
            set_props("reasons-for", {"data": owner})
            set_props("reasons", {"value": reasons})
    return no_update


@callback(Input("reasons", "value"), State("reasons-for", "data"), VISIT, prevent_initial_call=True)
def write_reasons(text: str, owner: Data | None, visit: Data) -> None:
    if owner:
        with changing(visit | {"review": owner["review"]}) as session:
            goal_edits.write_reasons(session, text, owner["line"])


@callback(
    Input("save-current-goal", "n_clicks"), State(CURRENT.all, "value"), VISIT, prevent_initial_call=True
)
def save_current_goal(_: int, boxes: list[str | None], visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.add_goal(session, *((text or "").strip() for text in boxes))


@callback(Input(CORRECT.match, "n_clicks"), State(CURRENT.all, "value"), VISIT, prevent_initial_call=True)
def correct_current_goal(_: int, boxes: list[str | None], visit: Data) -> None:
    with changing(visit) as session:
        goal_edits.correct_goal(session, int(triggered_name()), *((text or "").strip() for text in boxes))
