"""Tables on a page: plain ones when they are short, and a scrolling grid when they are long or edited."""

import re
from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag
from dash import State, ctx, html
from dash.development.base_component import Component

from components.exhibits.table import TEXT
from components.exhibits.tables import Rows
from components.exhibits.theme import FONT
from components.shell.loop.ids import Family
from components.shell.widgets import rich

CELLS_A_PAGE = 12_000
MAX_PLAIN_ROWS = 12
GRID = Family("grid")
"""A grid that is only read. assets/print.js finds every grid by its id."""
LATEST_EDITS = State("latest-edits", "data")
"""From assets/cell_edits.js, for when a drawing has wiped a grid's own `cellValueChanged`."""
GRID_THEME = (
    f'themeQuartz.withParams({{fontFamily: "{FONT}", fontSize: "0.93rem", spacing: 5, rowHeight: "1.86rem", '
    "headerFontWeight: 600, "
    'headerBackgroundColor: "#f4f6f8", accentColor: "#0072b2", wrapperBorder: false, wrapperBorderRadius: 0, '
    "cellHorizontalPadding: 8})"
)
# Left alone, Tab opens the next cell and selects its text a moment later, which loses a quick first digit.
CLOSE_ON_TAB = {
    "function": "params.editing && params.event.key == 'Tab' && params.api.stopEditing() && false"
}


def simple_table(labels: list[str], rows: list[list[Any]]) -> Component:
    head = html.Thead(html.Tr([html.Th(label, className="text", scope="col") for label in labels]))
    body = html.Tbody([html.Tr([html.Td(cell, className="text") for cell in row]) for row in rows])
    return html.Div(html.Table([head, body]), className="plain", tabIndex=0)


def rows_on_page(rows: Rows, name: str, most_plain: int = MAX_PLAIN_ROWS) -> Component:
    return plain_table(rows) if len(rows.cells) <= most_plain else grid(GRID(name), *grid_content(rows))


def plain_table(rows: Rows, extra: Sequence[Sequence[Any]] = ()) -> Component:
    """A short table, as plain HTML. `extra` replaces each row's first cell, and adds a last one."""
    looks = ["text" if column.format == TEXT else "" for column in rows.columns]
    head = [
        html.Th(rich(column.label), className=look, scope="col")
        for column, look in zip(rows.columns, looks, strict=True)
    ]
    body = [
        [html.Td(rich(str(cell)), className=look) for cell, look in zip(cells, looks, strict=True)]
        for cells in rows.cells
    ]
    if extra:
        head.append(html.Th("Actions", className="text", scope="col"))
        body = [
            [html.Td(first, className="text"), *cells[1:], html.Td(last, className="text")]
            for cells, (first, last) in zip(body, extra, strict=True)
        ]
    lines = [html.Tr(cells, className="faint" if at in rows.faint else "") for at, cells in enumerate(body)]
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(lines)])
    return html.Div(table, className="plain", tabIndex=0)


def grid_content(rows: Rows) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Column definitions and row data. Cells are sent as text, so they read the same as in every export."""
    data = [{f"c{i}": str(cell) for i, cell in enumerate(cells)} for cells in rows.cells]
    columns: list[dict[str, Any]] = []
    for i, column in enumerate(rows.columns):
        letters = max(
            [*(len(row[f"c{i}"]) for row in data), *(len(word) + 1 for word in column.label.split())]
        )
        width = min(round((5.9 if column.format == TEXT else 6.8) * letters) + 20, 240)
        style = {"tooltipField": f"c{i}"} if column.format == TEXT else {"type": "rightAligned"}
        columns.append(
            {"field": f"c{i}", "headerName": column.label, "minWidth": width, "flex": width, **style}
        )
    columns[0] |= {"pinned": "left", "width": columns[0]["minWidth"] + 10, "flex": None}
    return columns, data


def grid(
    id: dict[str, Any],
    columns: list[dict[str, Any]],
    data: list[dict[str, Any]],
    listeners: dict[str, list[str]] | None = None,
    **options: Any,
) -> Component:
    """A long table. The next drawing puts back a cell whose edit was refused."""
    defaults = {
        "sortable": False,
        "suppressKeyboardEvent": CLOSE_ON_TAB,
        "resizable": True,
        "suppressMovable": True,
        "cellDataType": False,
        "wrapHeaderText": True,
        "autoHeaderHeight": True,
    }
    table = dag.AgGrid(
        id=id,
        columnDefs=columns,
        rowData=[{"id": str(i), **row} for i, row in enumerate(data)],
        eventListeners={"cellValueChanged": ["keepEdit(params)"], **(listeners or {})},
        getRowId="params.data.id",
        defaultColDef=defaults,
        dashGridOptions={
            "theme": {"function": GRID_THEME},
            "stopEditingWhenCellsLoseFocus": True,
            "animateRows": False,
            "tooltipShowMode": "whenTruncated",
            "tooltipShowDelay": 200,
            "suppressColumnVirtualisation": len(columns) < 30,
            **options,
        },
        style={"height": "100%"},
    )
    return html.Div(table, className="grid")


def edits(
    changes: list[dict[str, Any]] | None, latest: list[dict[str, Any]] | None
) -> list[tuple[int, str, str]]:
    """Each edit's row key, column and text, from a grid's `cellValueChanged`."""
    changes = changes or (latest if ctx.triggered_id else None)
    found = [(edit["data"]["key"], edit["colId"], edit["data"].get(edit["colId"])) for edit in changes or ()]
    return [(int(row), str(column), str(text or "").strip()) for row, column, text in found]


def faulty_row(problem: str, place: str) -> int:
    """The row that a refusal of this sheet names, or 0."""
    found = re.match(r"[,:] row (\d+)", problem.removeprefix(place))
    return int(found[1]) if found else 0
