"""A sheet's cells as a grid, with a choice of role above each column. assets/sheets.js draws those."""

from collections.abc import Sequence
from typing import Any

from dash import Input, callback, dcc
from dash.development.base_component import Component

from analysis import Kind
from analysis.reading import Reading
from analysis.reading.roles import IGNORE, LABELS, ROLES
from components.shell.cards import card
from components.shell.grids import CELLS_A_PAGE, LATEST_EDITS, edits, faulty_row, grid
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import READING, VISIT, Data, changing
from components.shell.sheets import corrections
from components.shell.sheets.corrections import SPARE_COLUMNS, SPARE_ROWS, OpenSheet
from components.shell.view_options import OPTION
from components.shell.widgets import message, text_input

CELLS, POINTED = Family("sheet-cells"), Family("sheet-pointed")
FAULT, HEADINGS = "Cannot be read", "Headings"
ROWS_ABOVE_FAULT = 4
ROW_CLASSES = {
    "faulty": f"params.data.reason == '{FAULT}'",
    "headings": f"params.data.reason == '{HEADINGS}'",
    "skipped": "params.data.skipped",
}


def sheet_card(
    screen: Screen, shown: OpenSheet, tools: Sequence[Component] = (), name: str = "sheet"
) -> Component:
    """The sheet, with its likeliest reading marked on it."""
    sheet, reading = shown.sheet, shown.likeliest[1]
    cells = [*sheet.cells, *[()] * (SPARE_ROWS if shown.edit else 0)]
    size = max(CELLS_A_PAGE // max(sheet.width, 1), 2 * SPARE_ROWS)
    faulty = faulty_row(shown.problem, sheet.place) or faulty_row(reading.error or "", sheet.place)
    typed = screen.session.options.get("first-row", "").replace(",", "")
    first = 1
    if len(cells) > size or faulty > 3 * ROWS_ABOVE_FAULT:
        first = min(
            max(int(typed[:9]) if typed.isdecimal() else faulty - ROWS_ABOVE_FAULT, 1), len(sheet.cells)
        )
    skipped = {entry.row: f"Skipped: {entry.reason}" for entry in reading.skipped}
    reasons = skipped | {reading.header_row: HEADINGS, faulty: FAULT}
    rows = [
        {"key": number, "reason": reasons.get(number, ""), "skipped": number in skipped}
        | {str(index): text for index, text in enumerate(row) if text}
        for number, row in enumerate(cells[first - 1 : first - 1 + size], start=first)
    ]
    hint = "Click one corner and Shift-click the other to read only those cells"
    paging = [message(f"Double-click to edit. {hint}" if shown.edit else hint, "hint")]
    if len(cells) > size or first > 1:
        last = min(first + size - 1, len(sheet.cells))
        paging = [
            message(f"Rows {first:,}–{last:,} of {len(sheet.cells):,}. Go to row", "hint"),
            text_input("Go to row", OPTION("first-row"), str(first), hide_label=True, w=80),
        ]
    table = grid(
        CELLS(shown.id),
        _columns(shown, reading, any(row["reason"] not in ("", HEADINGS) for row in rows)),
        rows,
        {"cellClicked": ["pointAtCell(params)"]},
        rowClassRules=ROW_CLASSES,
        enterNavigatesVerticallyAfterEdit=True,
        context={"pointed": POINTED(shown.id)},
    )
    # Drawn without data, a store puts its last data back, and the correction would be made again.
    pointed = dcc.Store(POINTED(shown.id), data={})
    return card(sheet.place, [table, pointed], [*paging, *tools], look="table sheet", name=name)


def _columns(shown: OpenSheet, reading: Reading, has_reasons: bool) -> list[dict[str, Any]]:
    side = {"pinned": "left", "cellClass": "row-number"}
    columns: list[dict[str, Any]] = [{"field": "key", "headerName": "Row", "width": 56, **side}]
    if has_reasons:
        columns.append(
            {"field": "reason", "headerName": "Reading", "width": 140, "tooltipField": "reason", **side}
        )
    roles, unused = {column.index: column.role for column in reading.columns}, dict(reading.unused)
    is_draws = reading.kind == Kind.DRAWS
    labels = {
        role: label.split(" (")[0]
        for role, label in shown.roles.items()
        if is_draws or role not in ROLES[Kind.DRAWS]
    }
    for index in range(shown.sheet.width + (SPARE_COLUMNS if shown.edit else 0)):
        role = roles.get(index) or IGNORE
        own = {role: LABELS.get(role, role.capitalize()).split(" (")[0]}
        above = {
            "letter": shown.sheet.letter(index),
            "role": role,
            "roles": list((labels | own | labels).items()) if index < shown.sheet.width else [],
            "why": unused.get(index, "") if role == IGNORE else "",
        }
        columns.append(
            {
                "field": str(index),
                "headerName": above["letter"],
                "headerComponent": "RoleAboveColumn",
                "headerComponentParams": above,
                "editable": bool(shown.edit),
                "minWidth": 122 if above["roles"] else 50,
                "flex": 3 if above["roles"] else 1,
                "tooltipField": str(index),
                "cellClass": "unused" if role == IGNORE else "used",
            }
        )
    return columns


@callback(Input(POINTED.match, "data"), VISIT, prevent_initial_call=True, running=READING)
def point(pointed: Data | None, visit: Data) -> None:
    if not pointed:
        return
    with changing(visit) as session:
        if "cells" in pointed:
            corrections.correct_cells(session, triggered_name(), str(pointed["cells"]))
        else:
            corrections.correct_role(session, triggered_name(), str(pointed["column"]), str(pointed["role"]))


@callback(Input(CELLS.match, "cellValueChanged"), LATEST_EDITS, VISIT, prevent_initial_call=True)
def edit_cell(changes: list[Data] | None, latest: list[Data] | None, visit: Data) -> None:
    with changing(visit) as session:
        for row, column, text in edits(changes, latest):
            corrections.edit_cell(session, triggered_name(), row, column, text)
