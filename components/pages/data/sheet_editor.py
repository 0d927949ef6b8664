"""One sheet as it was given, what the reader made of it, and the means to correct that."""

from typing import Any

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis import Kind
from analysis.reading import Reading
from analysis.reading.table_summary import sentence
from components.pages.data import sheet_edits
from components.pages.data.questions import USE
from components.services.storage.dataset import Source
from components.shell.cards import card, cards
from components.shell.edits import downloads
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.sheets.corrections import OpenSheet
from components.shell.sheets.reading_panel import cells_box, proposal, settled_questions, sums
from components.shell.sheets.sheet_grid import sheet_card
from components.shell.view_options import option_button
from components.shell.widgets import bullets, button, message, select

KIND, TIDY, KEEP = Family("sheet-kind"), Family("tidy-table"), Family("keep-numbers")
SAVED_IN_DOUBT = (
    "This table was saved with a warning that an earlier version may have misread its file. "
    "Compare it with that file. Then replace it, or keep these numbers."
)


def sheet_editor(screen: Screen, source: Source) -> list[Component]:
    bar = [
        option_button("‹ All tables", "source", ""),
        html.Span(className="grow"),
        button("Download the tidy table", TIDY(source.id), disabled=not source.tables),
    ]
    shown = sheet_edits.review_sheet(screen.session, source.id)
    understood = card("What was understood", _understood(source, shown), look="panel", name="understood")
    return [html.Div(bar, className="row"), cards("editor", understood, sheet_card(screen, shown))]


def _understood(source: Source, shown: OpenSheet) -> list[Any]:
    kinds = [(kind.value, kind.label.capitalize()) for kind in Kind]
    kind = select("Kind of table", KIND(source.id), source.reading.kind, kinds)
    return [
        *_verdict(source),
        *proposal(shown),
        *sums(shown),
        html.Div([kind, cells_box(shown)], className="form"),
        *settled_questions(shown),
        bullets((note.text, note.warning) for note in source.reading.notes),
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


@callback(Input(KEEP.match, "n_clicks"), VISIT, prevent_initial_call=True)
def keep_numbers(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.keep_numbers(session, triggered_name())


@callback(Input(KIND.match, "value"), VISIT, prevent_initial_call=True)
def correct_kind(kind: str, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.correct_kind(session, triggered_name(), kind)


@callback(Input(TIDY.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_tidy(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.tidy_tables(session, triggered_name())
