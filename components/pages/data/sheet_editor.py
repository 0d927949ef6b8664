"""One sheet as it was given, what the reader made of it, and the means to correct that."""

from typing import Any

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis import Kind
from analysis.reading import Reading, roles_for
from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.sheet import column_letter
from analysis.reading.table_summary import sentence
from components.pages.data import sheet_edits
from components.pages.data.questions import USE, open_question, settled_question
from components.services.storage.dataset import Source
from components.shell.cards import card, cards
from components.shell.edits import downloads
from components.shell.grids import CELLS_A_PAGE, LATEST_EDITS, edits, faulty_row, grid
from components.shell.loop.ids import Family, triggered_name, triggered_pair
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.view_options import OPTION, option_button
from components.shell.widgets import bullets, button, message, select, text_input

KIND, ROLE, BLOCK = Family("sheet-kind"), Family("sheet-role"), Family("sheet-block")
TIDY, CELLS, KEEP = Family("tidy-table"), Family("sheet-cells"), Family("keep-numbers")
FAULT = "Cannot be read"
SAVED_IN_DOUBT = (
    "This table was saved with a warning that an earlier version may have misread its file. "
    "Compare it with that file. Then replace it, or keep these numbers."
)
ROWS_ABOVE_FAULT = 4
MAX_ROLE_CHOICES = 24


def sheet_editor(screen: Screen, source: Source) -> list[Component]:
    bar = [
        option_button("‹ All tables", "source", ""),
        html.Strong(source.place, className="grow"),
        button("Download the tidy table", TIDY(source.id), disabled=not source.tables),
    ]
    understood = card("What was understood", _understood(screen, source), look="panel", name="understood")
    return [html.Div(bar, className="row"), cards("editor", understood, _cells(screen, source))]


def _understood(screen: Screen, source: Source) -> list[Any]:
    reading = source.reading
    kinds = [(kind.value, kind.label.capitalize()) for kind in Kind]
    settled = [q for q in reading.questions if q.answer is not None and q.key != "kind"]
    found = f"Found: {reading.cells}" if reading.cells else "Such as A4:F20"
    return [
        *_verdict(source),
        *(open_question(source, question) for question in reading.open_questions),
        html.Div(
            [
                select("Kind of table", KIND(source.id), reading.kind, kinds),
                text_input("Cells to read", BLOCK(source.id), source.options.cells, placeholder=found),
            ],
            className="form",
        ),
        *(settled_question(source, question) for question in settled),
        html.H3("Columns"),
        html.Div(_roles(screen, source, reading), className="roles"),
        bullets((note.text, note.warning) for note in reading.notes),
    ]


def _verdict(source: Source) -> list[Any]:
    reading, parts = source.reading, []
    if source.problem and not source.open_questions:
        parts.append(message(source.problem, "hint" if source.spare else "problem"))
    if reading.error:
        parts += [message(reading.error, "problem")] if source.spare else []
        parts.append(
            message("Correct a cell, or choose the kind of table, its cells or a column's role.", "hint")
        )
    parts += [message(sentence(table), "" if source.needs_checking else "fine") for table in source.tables]
    if source.tables and reading.tables:
        skipped = f" Rows skipped: {len(reading.skipped):,}, each with its reason in the sheet."
        parts.append(message(f"Laid out as {reading.layout}.{skipped if reading.skipped else ''}", "hint"))
    if source.reads_otherwise and not source.problem:
        parts.append(message(_other_reading(reading), "caution"))
    if source.was_saved_in_doubt:
        parts.append(message(SAVED_IN_DOUBT, "caution"))
    if kinds := [kind.label for kind in source.superseded]:
        text = f"A later file has replaced this sheet's {' and '.join(kinds)} numbers, so they are not used."
        parts.append(message(text, "hint"))
    actions = [button("Keep these numbers", KEEP(source.id))] if source.needs_checking else []
    if reading.tables and (source.reads_otherwise or not source.tables):
        actions.insert(0, button("Read it again" if source.tables else "Use this sheet", USE(source.id)))
    return [*parts, html.Div(actions, className="row")] if actions else parts


def _other_reading(reading: Reading) -> str:
    if reading.tables:
        now = f"would give these instead. {' '.join(map(sentence, reading.tables))}"
    else:
        now = "cannot read the sheet." if reading.error else "must ask before it reads the sheet."
    return f"These are the numbers as they were first read. This version {now}"


def _roles(screen: Screen, source: Source, reading: Reading) -> list[Component]:
    """A choice for each column. A wide sheet's year columns are corrected one at a time."""
    # Unless the user has fixed the kind, another role may change it.
    columns = list(reading.columns)
    choices = [*roles_for(reading.kind), *(() if source.options.kind else roles_for(None))]
    names = {
        column.index: f"{column_letter(column.index)}: {column.heading[:40] or '(no heading)'}"
        for column in columns
    }
    picker = []
    if len(columns) > MAX_ROLE_CHOICES:
        chosen = next(
            (c for c in columns if str(c.index) == screen.session.options.get("column")), columns[0]
        )
        picker = [
            select(
                "Column", OPTION("column"), str(chosen.index), [(str(i), name) for i, name in names.items()]
            )
        ]
        columns = [chosen]
    return picker + [
        select(names[c.index], ROLE(source.id, c.index), role, (dict(choices) | {role: LABELS[role]}).items())
        for c in columns
        for role in [c.role or IGNORE]
    ]


def _cells(screen: Screen, source: Source) -> Component:
    sheet, reading = source.sheet, source.reading
    size = max(CELLS_A_PAGE // max(sheet.width, 1), 10)
    faulty = faulty_row(source.problem or "", source.place)
    typed = screen.session.options.get("first-row", "").replace(",", "")
    first = (
        min(max(int(typed) if typed.isdecimal() else faulty - ROWS_ABOVE_FAULT, 1), len(sheet.cells))
        if len(sheet.cells) > size or faulty > 3 * ROWS_ABOVE_FAULT
        else 1
    )
    reasons = {skipped.row: f"Skipped: {skipped.reason}" for skipped in reading.skipped}
    if reading.header_row:
        reasons[reading.header_row] = "Headings"
    reasons[faulty] = FAULT
    # One empty row follows the last, for adding a year.
    shown = [*sheet.cells[first - 1 :], ()][:size]
    rows = [
        {"key": number, "reason": reasons.get(number, ""), **{str(i): cell for i, cell in enumerate(cells)}}
        for number, cells in enumerate(shown, start=first)
    ]
    roles = {column.index: column.role for column in reading.columns}
    columns: list[dict[str, Any]] = [
        {"field": "key", "headerName": "Row", "pinned": "left", "width": 62, "cellClass": "row-number"},
        {
            "field": "reason",
            "headerName": "Reading",
            "pinned": "left",
            "width": 150,
            "tooltipField": "reason",
            "cellClass": "row-number",
        },
    ]
    for i in range(sheet.width):
        role = roles.get(i)
        heading = f"{column_letter(i)} · {LABELS[role].split(' (')[0] if role else 'not used'}"
        columns.append(
            {
                "field": str(i),
                "headerName": heading,
                "editable": True,
                "minWidth": 104,
                "flex": 1,
                "tooltipField": str(i),
                "cellClass": "" if role else "unused",
            }
        )
    tools = [message("Double-click a cell to edit it", "hint")]
    if len(sheet.cells) >= size or first > 1:
        last = min(first + size - 1, len(sheet.cells))
        tools += [
            message(f"Rows {first:,}–{last:,} of {len(sheet.cells):,}. Go to row", "hint"),
            text_input("Go to row", OPTION("first-row"), str(first), hide_label=True, w=80),
        ]
    return card(
        "The sheet",
        grid(
            CELLS(source.id),
            columns,
            rows,
            rowClassRules={"faulty": f"params.data.reason == '{FAULT}'"},
        ),
        tools,
        look="table",
        name="sheet",
    )


@callback(Input(KEEP.match, "n_clicks"), VISIT, prevent_initial_call=True)
def keep_numbers(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.keep_numbers(session, triggered_name())


@callback(Input(KIND.match, "value"), VISIT, prevent_initial_call=True)
def correct_kind(kind: str, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.correct_kind(session, triggered_name(), kind)


@callback(Input(ROLE.match, "value"), VISIT, prevent_initial_call=True)
def correct_role(role: str, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.correct_role(session, *triggered_pair(), role)


@callback(Input(BLOCK.match, "value"), VISIT, prevent_initial_call=True)
def correct_cells(cells: str, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.correct_cells(session, triggered_name(), cells)


@callback(Input(TIDY.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_tidy(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.tidy_tables(session, triggered_name())


@callback(Input(CELLS.match, "cellValueChanged"), LATEST_EDITS, VISIT, prevent_initial_call=True)
def edit_cell(changes: list[Data] | None, latest: list[Data] | None, visit: Data) -> None:
    with changing(visit) as session:
        for row, column, text in edits(changes, latest):
            sheet_edits.edit_cell(session, triggered_name(), row, column, text)
