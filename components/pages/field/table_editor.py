"""A field study's table as a grid of text that can be typed into, and the box for pasting one."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    Input,
    State,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis.reading import Sheet
from analysis.reading.sheet import column_letter
from components.pages.field.edits import field_downloads, table_edits
from components.pages.field.edits.table_edits import SPARE_COLUMNS, SPARE_ROWS
from components.pages.field.edits.work import Work
from components.shell.cards import card
from components.shell.grids import CELLS_A_PAGE, LATEST_EDITS, edits, faulty_row, grid
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import READING, VISIT, Data, changing, working
from components.shell.view_options import OPTION
from components.shell.widgets import KEPT, button, message, select

CELLS, DELETE_ROW, INPUT_FILE = Family("field-cells"), Family("field-delete-row"), Family("field-input-file")
PASTED, READ = Family("field-pasted"), Family("field-read")
FIRST_ROW = "field-rows"
ROW_CLASSES = {"headings": "params.data.look == 'headings'", "faulty": "params.data.look == 'faulty'"}


def table_editor(screen: Screen, work: Work) -> Component:
    sheet, faulty = (
        work.sheet,
        faulty_row(work.outcome, work.sheet.place) if isinstance(work.outcome, str) else 0,
    )
    rows = [*sheet.cells, *[()] * SPARE_ROWS]
    size = max(CELLS_A_PAGE // max(sheet.width, 1), 2 * SPARE_ROWS)
    pages = {str(at): f"Rows {at + 1:,}–{min(at + size, len(rows)):,}" for at in range(0, len(rows), size)}
    asked = screen.session.options.get(FIRST_ROW, "")
    first = int(asked) if asked in pages else min(max(faulty - 1, 0), len(rows) - 1) // size * size
    headings = _heading_row(sheet)
    looks = {headings + 1: "headings", faulty: "faulty"}
    data = [
        {
            "key": number,
            "look": looks.get(number, ""),
            **{str(i): text for i, text in enumerate(cells) if text},
        }
        for number, cells in enumerate(rows[first : first + size], start=first + 1)
    ]
    cells = grid(
        CELLS(work.method.name),
        _columns(sheet, headings),
        data,
        rowClassRules=ROW_CLASSES,
        enterNavigatesVerticallyAfterEdit=True,
    )
    paging = select("Rows shown", OPTION(FIRST_ROW), str(first), pages.items(), hide_label=True)
    tools = [
        message("Click a cell and type", "hint"),
        html.Div(paging if len(pages) > 1 else None),
        dmc.TextInput(
            id="field-row", size="xs", w=58, placeholder="Row", **{"aria-label": "Row to delete"}, **KEPT
        ),
        button("Delete row", DELETE_ROW(work.method.name), "tool"),
        button("CSV", INPUT_FILE(work.method.name), "tool", aria_label="Download this table as CSV"),
    ]
    return card(sheet.place, cells, tools, work.method.layout, "table", "field-input")


def _heading_row(sheet: Sheet) -> int:
    """The first row with more than a title in it."""
    return next((index for index, row in enumerate(sheet.cells) if sum(map(bool, row)) > 1), 0)


def _columns(sheet: Sheet, heading_row: int) -> list[dict[str, Any]]:
    headings = dict(enumerate(sheet.cells[heading_row]))
    numbers = {"field": "key", "headerName": "Row", "pinned": "left", "width": 56, "cellClass": "row-number"}
    return [numbers] + [
        {
            "field": str(index),
            "headerName": " · ".join(filter(None, (column_letter(index), headings.get(index, "")[:30]))),
            "wrapHeaderText": False,
            "editable": True,
            "tooltipField": str(index),
            "minWidth": 46 + 7 * min(max(len(headings.get(index, "")), 5), 30),
            "flex": 1,
        }
        for index in range(sheet.width + SPARE_COLUMNS)
    ]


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


@callback(Input(CELLS.match, "cellValueChanged"), LATEST_EDITS, VISIT, prevent_initial_call=True)
def edit_cell(changes: list[Data] | None, latest: list[Data] | None, visit: Data) -> None:
    with changing(visit) as session:
        for row, column, text in edits(changes, latest):
            table_edits.edit_cell(session, triggered_name(), row, column, text)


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
