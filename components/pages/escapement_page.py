"""Escapement: from daily counts to each year's passage."""

from typing import Any

import dash
from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis import Settings
from analysis.settings import COUNTED_LABELS, EXPANSION_LABELS, SETTINGS, Override
from analysis.state_space.from_runs import surveys_with_error
from components.exhibits.counts.season_axes import passage_of, shown_season
from components.exhibits.tables import Rows
from components.shell.cards import card, cards, clicked_year, figure_card, table_card
from components.shell.edits import setting_edits
from components.shell.grids import LATEST_EDITS, edits, grid, grid_content
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, page
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.settings_inputs import setting_choice, setting_input
from components.shell.view_options import OPTION, tabs
from components.shell.widgets import button, message, select

dash.register_page(__name__, path="/escapement", name="Escapement")

COUNTS = Family("series-counts")
AS_CHOSEN = "As chosen"
OVERRIDES, CLEAR = Family("overrides"), Family("clear-override")
TABS = {
    "estimates": "Estimates",
    "table": "Table and overrides",
    "methods": "How they are made",
    "timing": "Run timing",
}


def draw(screen: Screen) -> list[Component]:
    return [*_own_values(screen), *_escapements(screen)]


def _own_values(screen: Screen) -> list[Component]:
    """Buttons that clear the user's own values for years that have no daily counts, and so no row in the
    table of overrides.
    """
    review = screen.live.review
    in_table = review.passage.expansions.seasons.years.tolist() if review.passage else []
    buttons = [
        button(f"Clear {one.year}: {one.passage:,.0f} fish", CLEAR(one.year))
        for one in review.settings.overrides_in_force
        if one.passage is not None and one.year not in in_table
    ]
    text = message("You gave these years a value of your own, which outranks every table.", "caution")
    return [html.Div([text, *buttons], className="row own-values", id="own-values")] if buttons else []


def _escapements(screen: Screen) -> list[Component]:
    view = screen.live
    if view.review.run is None:
        return no_data()
    if view.review.passage is None and view.review.run.indices:
        return _series(screen)
    if view.review.passage is None:
        note = message(
            "This stock has annual escapements and no daily weir counts, so there is nothing to expand.",
            "hint",
        )
        return [
            note,
            cards(
                "stacked", figure_card(screen, "escapement-history", view), table_card(screen, "run", view)
            ),
        ]
    tab, bar = tabs(screen, "escapement", TABS | ({"series": "Series"} if view.review.run.indices else {}))
    if tab == "series":
        return [bar, *_series(screen)]
    if tab == "estimates":
        estimates = figure_card(
            screen,
            "expansions",
            view,
            "season-graph",
            tools=[message("Click a year to see its days", "hint")],
        )
        shown = cards(
            "estimates",
            estimates or figure_card(screen, "escapement-history", view),
            _seasons(screen),
            _season(screen),
        )
    elif tab == "table":
        tools = [message("Double-click a tinted cell to override a year. Clear it to go back.", "hint")]
        shown = cards(
            "single",
            table_card(
                screen,
                "expansions",
                view,
                tools=tools,
                show=lambda rows: _editable(rows, view.review.settings),
            ),
        )
    elif tab == "methods":
        figures = (
            figure_card(screen, name, view) for name in ("run-timing", "rain-curve", "count-regression")
        )
        shown = cards("quarters", _season(screen), *figures)
    else:
        shown = cards(
            "halves", figure_card(screen, "timing-by-year", view), table_card(screen, "run-timing", view)
        )
    return [bar, shown]


def _series(screen: Screen) -> list[Component]:
    settings, run = screen.session.settings, screen.live.review.run
    assert run and run.indices
    anchored = settings.with_value("run.anchor", run.indices.names[0])
    boxes = [setting_choice(anchored, "run.anchor", {name: name for name in sorted(run.indices.names)})]
    if settings.uses_sampler:
        boxes.append(setting_input(settings, "state_space.extra_error"))
    if (given := screen.live.review.model_input) and surveys_with_error(
        given.series, given.extra_error
    ).sum() > 1:
        sharing = settings.with_value("state_space.shared_error", bool(given.shared_error.any()))
        boxes.append(setting_input(sharing, "state_space.shared_error"))
    stages = [
        select(f"{name} counts the", COUNTS(name), counted, COUNTED_LABELS.items())
        for name, counted in zip(run.indices.names, run.indices.counts, strict=True)
    ]
    hint = message("The anchor must count every fish, as the harvest does. The goal is in its units.", "hint")
    return [
        html.Div([*boxes, hint], className="series-controls"),
        html.Div(stages if run.harvest.observed.any() else [], className="series-controls"),
        cards("over-table series", figure_card(screen, "series"), table_card(screen, "series")),
    ]


def _season(screen: Screen) -> Component | None:
    years = [(str(year),) * 2 for year in passage_of(screen.live).expansions.seasons.years]
    choice = select("Season", OPTION("season"), str(shown_season(screen.live)), years, hide_label=True, w=76)
    return figure_card(screen, "season", screen.live, tools=[choice])


def _seasons(screen: Screen) -> Component:
    settings, found = screen.session.settings, passage_of(screen.live).expansions
    inputs = [
        setting_input(settings, path, setting.came_to(screen.live.review) or "")
        for path, setting in SETTINGS.items()
        if path.startswith("weir.") and setting.came_to
    ]
    body = [
        html.Div(inputs, className="form"),
        message(f"{found.roles.suggestion} A blank box follows the suggestion.", "hint"),
        message(found.evidence.reason if found.outcomes else "", "hint"),
    ]
    return card("Seasons", body, look="panel")


def _editable(rows: Rows, settings: Settings) -> Component:
    columns, data = grid_content(rows)
    overrides = {o.year: o for o in settings.overrides_in_force}
    for row in data:
        override = overrides.get(int(row["c0"]), Override(year=int(row["c0"])))
        row |= {"key": override.year, "method": EXPANSION_LABELS[override.method] if override.method else ""}
        row |= {
            name: "" if (fish := getattr(override, name)) is None else f"{fish:,.0f}"
            for name in ("passage", "se")
        }
    # The origin joins the remarks, and the SE gives way to the CV, so that the remarks fit a laptop.
    origin, remarks = columns.pop(-2)["field"], columns[-1]["field"]
    for row in data:
        method = row[origin].removeprefix("Expanded: ")
        row[remarks] = ". ".join(filter(None, [method[:1].upper() + method[1:], row[remarks]]))
    columns = [column for column in columns if column["headerName"] != "SE"]
    editable: dict[str, Any] = {"editable": True, "cellClass": "editable"}
    methods = {
        "cellEditor": "agSelectCellEditor",
        "cellEditorParams": {"values": [AS_CHOSEN, *EXPANSION_LABELS.values()]},
    }
    columns[-1] |= {
        "headerName": "Origin and remarks",
        "minWidth": 120,
        "flex": 190,
        "wrapText": True,
        "autoHeight": True,
        "cellClass": "wrapped",
    }
    columns[-1:-1] = [
        {"field": "method", "headerName": "Own method", "minWidth": 86, "flex": 86, **editable, **methods},
        {"field": "passage", "headerName": "Own value", "minWidth": 58, "flex": 58, **editable},
        {"field": "se", "headerName": "Own SE", "minWidth": 52, "flex": 52, **editable},
    ]
    return grid(OVERRIDES("weir"), columns, data)


layout = page(draw, shows_fit=False, path="/escapement")


@callback(Input("season-graph", "clickData"), VISIT, prevent_initial_call=True)
def show_season(click: Data | None, visit: Data) -> None:
    if year := clicked_year(click):
        with working(visit) as session:
            session.options["season"] = str(year)


@callback(Input(OVERRIDES.match, "cellValueChanged"), LATEST_EDITS, VISIT, prevent_initial_call=True)
def edit_override(changes: list[Data] | None, latest: list[Data] | None, visit: Data) -> None:
    with changing(visit) as session:
        for year, column, text in edits(changes, latest):
            setting_edits.edit_override(session, year, column, text)


@callback(Input(CLEAR.match, "n_clicks"), VISIT, prevent_initial_call=True)
def clear_override(_: int, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.clear_override(session, int(triggered_name()))


@callback(Input(COUNTS.match, "value"), VISIT, prevent_initial_call=True)
def choose_what_is_counted(counted: str, visit: Data) -> None:
    with changing(visit) as session:
        chosen = dict(session.settings.run.series_count) | {triggered_name(): counted}
        session.change_settings(session.settings.with_value("run.series_count", tuple(chosen.items())))
