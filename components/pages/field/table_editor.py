"""A field study's table as a grid of text that can be typed into, and the box for pasting one."""

import dash_mantine_components as dmc
from dash import (
    Input,
    State,
    callback,
    html,
)
from dash.development.base_component import Component

from components.pages.field.edits import field_downloads, table_edits
from components.pages.field.edits.work import Work
from components.shell.cards import card, cards
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import READING, VISIT, Data, changing, working
from components.shell.sheets.reading_panel import cells_box, proposal, settled_questions, sums
from components.shell.sheets.sheet_grid import sheet_card
from components.shell.widgets import KEPT, button, message

DELETE_ROW, INPUT_FILE = Family("field-delete-row"), Family("field-input-file")
PASTED, READ = Family("field-pasted"), Family("field-read")


def table_editor(screen: Screen, work: Work) -> Component:
    shown = table_edits.study_sheet(screen.session, work.method.name)
    tools = [
        dmc.TextInput(
            id="field-row", size="xs", w=58, placeholder="Row", **{"aria-label": "Row to delete"}, **KEPT
        ),
        button("Delete row", DELETE_ROW(work.method.name), "tool"),
        button("CSV", INPUT_FILE(work.method.name), "tool", aria_label="Download this table as CSV"),
    ]
    table = sheet_card(screen, shown, tools, "field-input")
    if not (shown.reading.questions or shown.reading.sums or shown.options.cells):
        return table
    parts = [*proposal(shown), *sums(shown), *settled_questions(shown), cells_box(shown)]
    return cards("editor", card("What was understood", parts, look="panel", name="understood"), table)


def paste_box(work: Work) -> Component:
    box = dmc.Textarea(
        id=PASTED(work.method.name),
        label="Your table, with its headings",
        className="reasons monospace",
        **KEPT,
    )
    read = button("Read this table", READ(work.method.name), "button primary")
    body = [message(work.method.layout, "hint"), box, html.Div(read)]
    return card("Paste from a spreadsheet or a report", body, look="panel", name="field-paste")


@callback(Input(DELETE_ROW.match, "n_clicks"), State("field-row", "value"), VISIT, prevent_initial_call=True)
def delete_row(_: int, row: str | None, visit: Data) -> None:
    with changing(visit) as session:
        table_edits.delete_row(session, triggered_name(), (row or "").strip())


@callback(
    Input(READ.match, "n_clicks"),
    State(PASTED.match, "value"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def read_pasted(_: int, text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        table_edits.paste(session, triggered_name(), text or "")


@callback(Input(INPUT_FILE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_input(_: int, visit: Data) -> None:
    with working(visit) as session:
        field_downloads.download_input(session, triggered_name())
