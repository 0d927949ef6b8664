"""Escapement: from daily counts to each year's passage."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from analysis import InputError, Kind, Settings
from analysis.describe import describe_seasons
from analysis.settings import EXPANSION_LABELS, Override
from components.dashboard.cards import card, figure_card, layout, table_card, tabs
from components.dashboard.grids import grid, grid_content
from components.dashboard.screen import Page, Screen
from components.dashboard.session import Event, Session, action
from components.dashboard.widgets import message, select, setting_input, switch
from components.figures.weir import passage_of, shown_season
from components.pages.review import no_data
from components.tables import Rows
from components.typed_settings import SETTINGS, parse_number

AS_CHOSEN = "As chosen"
TABS = {
    "estimates": "Estimates",
    "table": "Table and overrides",
    "methods": "How they are made",
    "timing": "Run timing",
}


def build(screen: Screen) -> list[Component]:
    view = screen.live
    if view.review.run is None:
        return no_data()
    if view.review.passage is None:
        note = message(
            "This stock has annual escapements and no daily weir counts, so there is nothing to expand.",
            "hint",
        )
        return [
            note,
            layout(
                "stacked", figure_card(screen, "escapement-history", view), table_card(screen, "run", view)
            ),
        ]
    tab, bar = tabs(screen, "escapement", TABS)
    if tab == "estimates":
        estimates = figure_card(
            screen, "expansions", view, "season", tools=[message("Click a year to see its days", "hint")]
        )
        cards = layout(
            "estimates",
            estimates or figure_card(screen, "escapement-history", view),
            _seasons(screen),
            _season(screen),
        )
    elif tab == "table":
        tools = [message("Double-click a tinted cell to override a year. Clear it to undo.", "hint")]
        cards = layout(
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
        cards = layout("quarters", _season(screen), *figures)
    else:
        cards = layout(
            "halves", figure_card(screen, "timing-by-year", view), table_card(screen, "run-timing", view)
        )
    return [bar, cards]


def _season(screen: Screen) -> Component | None:
    years = [(str(year),) * 2 for year in passage_of(screen.live).expansions.seasons.years]
    choice = select("Season", str(shown_season(screen.live)), years, "season", hide_label=True)
    return figure_card(screen, "season", screen.live, tools=[choice])


def _seasons(screen: Screen) -> Component:
    settings, found = screen.session.settings, passage_of(screen.live).expansions
    in_force = describe_seasons(found)
    paths = [path for path, setting in SETTINGS.items() if setting.label in in_force]
    inputs = [setting_input(settings, path, in_force[SETTINGS[path].label]) for path in paths]
    weir = screen.session.dataset.stock.table(Kind.WEIR)
    if weir and "jacks" in weir.frame:
        inputs.append(
            switch("Count jacks with the adults", settings.weir.include_jacks, "set", "weir.include_jacks")
        )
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
    # The origins are shortened, so that the remarks fit a laptop.
    for row in data:
        origin = row[columns[-2]["field"]].removeprefix("Expanded: ")
        row[columns[-2]["field"]] = origin[:1].upper() + origin[1:]
    columns[-2] |= {"minWidth": 84, "flex": 100}
    editable: dict[str, Any] = {"editable": True, "cellClass": "editable"}
    methods = {
        "cellEditor": "agSelectCellEditor",
        "cellEditorParams": {"values": [AS_CHOSEN, *EXPANSION_LABELS.values()]},
    }
    columns[-1] |= {
        "minWidth": 110,
        "flex": 140,
        "wrapText": True,
        "autoHeight": True,
        "cellClass": "wrapped",
    }
    columns[-1:-1] = [
        {"field": "method", "headerName": "Own method", "minWidth": 86, "flex": 86, **editable, **methods},
        {"field": "passage", "headerName": "Own value", "minWidth": 58, "flex": 58, **editable},
        {"field": "se", "headerName": "Own SE", "minWidth": 52, "flex": 52, **editable},
    ]
    return grid(columns, data, "override")


@action("season")
def pick_season(session: Session, event: Event) -> None:
    session.options["season"] = event.text[:4]


@action("override")
def edit_override(session: Session, event: Event) -> None:
    year, column, text = event.cell
    settings = session.settings
    before = next(
        (o for o in settings.overrides_in_force if o.year == year),
        Override.parse({"year": year}),
    )
    value: object = None
    if column == "method":
        value = next((method for method, label in EXPANSION_LABELS.items() if label == text), None)
    elif text:
        try:
            value = parse_number(text)
        except ValueError:
            raise InputError(
                f"{year}: “{text[:40]}” is not a number of fish. Correct it, or clear the cell."
            ) from None
    if column == "se" and value is not None and before.passage is None:
        raise InputError(f"Give {year} its own value first. A method brings its own standard error.")
    after = before.replace(**{column: value, "only_with": None})
    kept = [other for other in settings.overrides if other.year != year]
    if after.method or after.passage is not None:
        kept.append(after if after.passage is not None else after.replace(se=None))
    session.change_settings(settings.replace(overrides=sorted(kept, key=lambda override: override.year)))


PAGE = Page("escapement", "Escapement", build, shows_fit=False)
