"""Figures and tables on a page, each with its title, its downloads, and a message where it has no content."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from dash import Input, callback, dcc, html
from dash.development.base_component import Component

from components.exhibits.figures import FIGURES, Plot, render
from components.exhibits.tables import TABLES, Rows
from components.exhibits.view import View
from components.shell.edits import downloads, setting_edits
from components.shell.grids import rows_on_page
from components.shell.legend import legend
from components.shell.loop.ids import Family, triggered_name, triggered_pair
from components.shell.loop.screen import Screen
from components.shell.loop.sending import GRAPH
from components.shell.loop.slots import or_message
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.widgets import Id, attributes, button, message, rich

GRAPH_CONFIG = {"displayModeBar": False, "doubleClick": False, "showTips": False}
YEARS = "years"
"""Marks the id of a graph on which a click drops or restores a year."""
PREVIEWED = ("stock-recruit", "expected-yield", "yield-profile", "overfishing-profile", "recruitment-profile")
FIGURE_FILE, TABLE_FILE = Family("figure-file"), Family("table-file")


def card(
    title: str, body: Any, tools: Sequence[Component] = (), caption: str = "", look: str = "", name: str = ""
) -> Component:
    heading = html.Header([html.H2(rich(title)), html.Div(list(tools), className="tools")])
    footer = [message(caption, "caption")] if caption else []
    named: dict[str, Any] = {"id": name} if name else {}
    # Dash's work on every click grows with the number of components, so a chart is its own body.
    body = body if getattr(body, "className", None) == "chart" else html.Div(body, className="body")
    return html.Section([heading, body, *footer], className=f"card {look}", **named)


def graph(
    plot: Plot, font_px: float, description: str, id: Id | None = None, clickable: bool = False
) -> Component:
    """The shapes of a clickable one can be dragged."""
    config = {**GRAPH_CONFIG, "edits": {"shapePosition": "shapes" in plot.layout and clickable}}
    props: dict[str, Any] = {"figure": render(plot, font_px, legend=False), "config": config}
    props |= {"id": id} if id else {}
    drawing = dcc.Graph(responsive=True, className="graph", **props)
    look = "plot clickable" if clickable else "plot"
    picture = html.Div(drawing, className=look, role="img", **attributes(aria_label=description))
    return html.Div([legend(plot.data, id), picture], className="chart")


def figure_card(
    screen: Screen,
    name: str,
    view: View | None = None,
    graph_id: Id | None = None,
    tools: Sequence[Component] = (),
    look: str = "",
    adapt: Callable[[Plot, View], Plot] | None = None,
) -> Component | None:
    """A figure's card. None when this kind of stock or model has no such figure."""
    spec, shown = FIGURES[name], view or (screen.preview if name in PREVIEWED else None) or screen.view
    if not spec.applies(shown):
        return None

    def body() -> Component:
        plot = spec.draw(shown)
        return graph(
            adapt(plot, shown) if adapt else plot,
            screen.font_px,
            f"{spec.title}. {spec.caption}",
            graph_id or GRAPH(name),
            clickable=graph_id is not None,
        )

    if view is None and shown is not screen.view:
        return card(f"Preview: {spec.title.lower()}", or_message(body), look=f"figure preview {look}")
    return card(
        spec.title,
        or_message(body),
        [*tools, *_own_tools(name)],
        look=f"figure {look}",
        name=f"figure-{name}",
    )


@cache
def _own_tools(name: str) -> list[Component]:
    return figure_tools(FIGURES[name].title, FIGURES[name].caption, lambda kind: FIGURE_FILE(name, kind))


def figure_tools(title: str, caption: str, id_for: Callable[[str], Id]) -> list[Component]:
    """What every figure's card has: its explanation, and its downloads."""
    tip = attributes(data_tip=caption, aria_label=caption)
    files = [
        button(kind, id_for(kind.lower()), "tool", aria_label=f"Download {title} as {kind}")
        for kind in ("PNG", "SVG")
    ]
    return [html.Span("?", className="about", tabIndex=0, role="note", **tip), *files]


def table_card(
    screen: Screen,
    name: str,
    view: View | None = None,
    look: str = "",
    tools: Sequence[Component] = (),
    show: Callable[[Rows], Any] | None = None,
) -> Component | None:
    spec, shown = TABLES[name], view or screen.view
    if not spec.applies(shown):
        return None
    body = or_message(lambda: show(spec.build(shown)) if show else rows_on_page(spec.build(shown), name))
    download = csv_button(name, f"Download {spec.title} as CSV")
    return card(spec.title, body, [*tools, download], spec.caption, f"table {look}", f"table-{name}")


def csv_button(table: str, description: str, label: str = "CSV") -> Component:
    return button(label, TABLE_FILE(table), "tool", aria_label=description)


def cards(name: str, *members: Component | None) -> Component:
    """Cards on the grid that assets/layouts.css gives this name."""
    return html.Div(
        [card for card in members if card is not None],
        className=f"cards {name}",
        id=f"cards-{name.split()[0]}",
    )


def year_graph(name: str) -> Id:
    return GRAPH(name, YEARS)


def clicked_year(click: Data | None) -> int | None:
    year = click["points"][0].get("customdata") if click else None
    return year if isinstance(year, int) else None


@callback(Input(GRAPH.match, "clickData"), VISIT, prevent_initial_call=True)
def toggle_year(click: Data | None, visit: Data) -> None:
    if triggered_pair()[1] == YEARS and (year := clicked_year(click)):
        with changing(visit) as session:
            setting_edits.toggle_year(session, year)


@callback(Input(FIGURE_FILE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_figure(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.figure(session, *triggered_pair())


@callback(Input(TABLE_FILE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_table(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.table(session, triggered_name())
