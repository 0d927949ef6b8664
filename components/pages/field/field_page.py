"""Field estimates: work up a field study, and send its result to the open review."""

import dash
from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis.field import METHODS, held_offers
from components.pages.field.edits import table_edits
from components.pages.field.edits.work import HELD, VIEW_TAB, Work, open_tab, work_on
from components.pages.field.estimate_cards import figure_cards, remarks, result_card, table_cards
from components.pages.field.held_estimates import held_card
from components.pages.field.send_panel import send_panel
from components.pages.field.study_panel import study_panel, table_guide
from components.pages.field.table_editor import paste_box, table_editor
from components.shell.cards import card, cards
from components.shell.loop.screen import Screen
from components.shell.loop.slots import or_message, page
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.view_options import OPTION, picked
from components.shell.widgets import tab_bar

dash.register_page(__name__, path="/field", name="Field estimates")

VIEWS = {
    "figures": "Figures",
    "tables": "Result tables",
    "notes": "Verdicts and notes",
    "input": "Input table",
    "paste": "Paste",
}


def draw(screen: Screen) -> list[Component]:
    session = screen.session
    tab = open_tab(session)
    methods = {name: method.short_label for name, method in METHODS.items()}
    methods[HELD] = f"In this review ({len(held_offers(session.dataset.stock))})"
    bar = tab_bar("Field methods", "field-method", tab, methods.items(), "field-methods")
    if tab == HELD:
        return [bar, cards("list held", held_card(screen))]
    work = work_on(session, tab)
    inputs = html.Div(
        [study_panel(work), send_panel(screen, work), table_guide(work)], className="field-inputs"
    )
    outputs = html.Div([result_card(work), *_details(screen, work)], className="field-outputs")
    return [bar, cards("field", inputs, outputs)]


def _details(screen: Screen, work: Work) -> list[Component]:
    """The lower part of the page. With no estimate, the table is shown, so that it can be corrected."""
    views = VIEWS if work.estimate else {name: VIEWS[name] for name in ("input", "paste")}
    view = picked(screen, VIEW_TAB, views)
    bar = tab_bar("Parts of this study", OPTION(VIEW_TAB), view, views.items())
    return [bar, html.Div(or_message(lambda: _view(screen, work, view)), className="field-view")]


def _view(screen: Screen, work: Work, view: str) -> Component:
    if view == "input":
        return table_editor(screen, work)
    if view == "paste":
        return paste_box(work)
    estimate = work.need_estimate()
    if view == "tables":
        return table_cards(work, estimate)
    if view == "notes":
        return card("Verdicts, warnings and notes", remarks(estimate), look="panel", name="field-notes")
    return figure_cards(screen, work, estimate)


layout = page(draw, shows_fit=False, path="/field")


@callback(Input("field-method", "value"), VISIT, prevent_initial_call=True)
def choose_method(method: str, visit: Data) -> None:
    with changing(visit) as session:
        table_edits.choose_method(session, method)
