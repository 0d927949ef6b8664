"""A field estimate on the page: its headline, remarks, figures and tables."""

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis.field import Estimate
from analysis.field.field_result import UNIT_FORMATS
from components.exhibits.field.field_figures import FieldFigure, figures_of
from components.exhibits.field.field_tables import rows_of, tables_of
from components.exhibits.wording import counted
from components.pages.field.edits import field_downloads
from components.pages.field.edits.work import VIEW_TAB, Work
from components.shell.cards import card, figure_tools, graph
from components.shell.grids import rows_on_page
from components.shell.loop.ids import Family, triggered_name, triggered_pair
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, working
from components.shell.view_options import option_button
from components.shell.widgets import button, message

FIGURE_FILE, TABLE_FILE = Family("field-figure-file"), Family("field-table-file")
MAX_PLAIN_ROWS = 60


def result_card(work: Work) -> Component:
    estimate, label = work.estimate, work.example_label
    origin = html.Span(label or "Your table", className="origin example" if label else "origin")
    if estimate is None:
        problem = html.P(str(work.outcome), className="problem", role="status")
        advice = message(
            "The table is kept below. Click a cell and type to fill it in or correct it.", "hint"
        )
        body = html.Div([problem, advice], className="stack refusal")
        return card("No estimate yet", body, [origin], look="result", name="field-result")
    warnings = sum(note.warning for note in estimate.notes)
    label = f"▲ {counted(warnings, 'warning')}" if warnings else "No warnings"
    tally = option_button(label, VIEW_TAB, "notes", "tool caution" if warnings else "tool")
    title = estimate.label + (f", {estimate.year}" if estimate.year else "")
    body = html.Div([_headline(estimate), remarks(estimate)], className="answer")
    return card(title, body, [tally, origin], look="result", name="field-result")


def _headline(estimate: Estimate) -> Component:
    style = UNIT_FORMATS[estimate.unit]
    spread = "Standard error unknown" if estimate.se is None else f"SE {estimate.se:{style}}"
    if estimate.cv is not None:
        spread += f", CV {estimate.cv:.1%}"
    interval = "No interval"
    if estimate.lower is not None and estimate.upper is not None:
        interval = f"95%: {estimate.lower:{style}} to {estimate.upper:{style}}"
    number = [html.Strong(format(estimate.estimate, style), id="field-number")]
    unit = " fish" if estimate.unit == "fish" else ""
    return html.Div([html.P([*number, unit]), html.P(interval), html.P(spread)], className="number")


def remarks(estimate: Estimate) -> Component:
    """Verdicts, then warnings, then notes."""
    notes = sorted(estimate.notes, key=lambda note: not note.warning)
    items = [html.Li(verdict, className="verdict") for verdict in estimate.verdicts]
    items += [html.Li(note.text, className="warning" if note.warning else "remark") for note in notes]
    return html.Ul(items, className="notes", tabIndex=0, **{"aria-label": "Verdicts, warnings and notes"})  # type: ignore[arg-type]


def figure_cards(screen: Screen, work: Work, estimate: Estimate) -> Component:
    shown = [_figure_card(screen, work, figure) for figure in figures_of(estimate)]
    return html.Div(shown, className="field-figures", id=f"field-figures-{work.method.name}")


def _figure_card(screen: Screen, work: Work, figure: FieldFigure) -> Component:
    tools = figure_tools(
        figure.title, figure.caption, lambda kind: FIGURE_FILE(work.method.name, figure.name, kind)
    )
    picture = graph(figure.plot, screen.font_px, f"{figure.title}. {figure.caption}")
    return card(figure.title, picture, tools, look="figure", name=f"figure-field-{figure.name}")


def table_cards(work: Work, estimate: Estimate) -> Component:
    shown = []
    for index, table in enumerate(tables_of(estimate)):
        rows = rows_of(table, every_column=False)
        body = rows_on_page(rows, f"field-{index}", MAX_PLAIN_ROWS)
        naming = f"Download {table.title} as CSV"
        download = button("CSV", TABLE_FILE(work.method.name, index), "tool", aria_label=naming)
        shown.append(card(table.title, body, [download], look="table"))
    return html.Div(shown, className="field-tables", id="field-tables")


@callback(Input(FIGURE_FILE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_figure(_: int, visit: Data) -> None:
    with working(visit) as session:
        field_downloads.download_figure(session, *triggered_name().split("|"))


@callback(Input(TABLE_FILE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_table(_: int, visit: Data) -> None:
    with working(visit) as session:
        field_downloads.download_table(session, *triggered_pair())
