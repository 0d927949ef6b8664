"""The review as an Excel workbook: a summary, every table that applies, and the inputs."""

import io
from typing import Any

from xlsxwriter import Workbook

from analysis.notes import fact_of
from analysis.updating.account import changes
from components.exhibits import findings
from components.exhibits.findings import recommendation_points
from components.exhibits.tables import TABLES, Rows, tables_in_order
from components.exhibits.view import View
from components.exhibits.wording import counted, one_line
from components.exports.contents import prepared, rows_of, text_rows
from components.exports.definitions import terms_in, words_of
from components.exports.record import (
    analysis_warnings,
    file_note_rows,
    file_notes,
    provenance,
    settings_used,
    stamp,
)
from components.exports.text import MAX_PROPERTY, in_pieces, paragraphs
from components.exports.workbook.worksheets import FONT_PT, NAVY, PT_PER_CHARACTER, Sheets, row_height
from components.services.progress import Progress

LABEL_PT, TEXT_PT, LINES_IN_A_ROW = 150, 560, 20


def build(view: View, progress: Progress) -> bytes:
    view = prepared(view)
    review, stream = view.review, io.BytesIO()
    workbook = Workbook(stream, {"in_memory": True})
    workbook.set_properties({"title": one_line(review.stock.name, MAX_PROPERTY), "comments": stamp(review)})
    sheets = Sheets(workbook)
    summary, contents = sheets.add("Summary"), []
    facts = _facts(view)
    said = [text for fact in facts if fact[0] != "Reasons" for text in fact]

    def add(name: str, title: str, caption: str, rows: Rows, basis: str = view.basis) -> None:
        headings = (title, caption, f"{review.stock.name} · {basis}")
        contents.append((sheets.add_results(sheet_name(name), headings, rows), title))
        said.extend((title, caption, words_of(rows)))

    for done, spec in enumerate(tables_in_order()):
        progress(0.8 * done / len(TABLES), "Working out the tables")
        if rows := rows_of(spec, view):
            add(
                spec.name, spec.report_title_in(view), spec.report_caption_in(view), rows, spec.basis_in(view)
            )
    settings = text_rows(("Setting", "Value"), [*settings_used(review), *provenance(review)])
    add("settings", "Settings", "Every choice behind this review.", settings)
    terms = text_rows(("Symbol", "Meaning"), ((t.symbol, t.definition) for t in terms_in("\n".join(said))))
    add("definitions", "Symbols and abbreviations", "Those that this workbook uses.", terms)
    files = [
        ("File", f"The {table.kind.label} table was read from {table.file}.")
        for table in review.stock.tables
        if table.file
    ]
    if notes := [*file_note_rows(review), *files]:
        add(
            "data-notes", "Notes on the data files", "How they were read.", text_rows(("Kind", "Text"), notes)
        )
    for done, table in enumerate(review.stock.tables):
        progress(0.8 + 0.2 * done / len(review.stock.tables), "Copying the inputs")
        contents.append((sheets.add_input(table), f"The {table.kind.label} table"))
    _summary(sheets, summary, view, facts, contents)
    workbook.close()
    return stream.getvalue()


def sheet_name(table: str) -> str:
    return table.replace("-", " ").capitalize()


def _facts(view: View) -> list[tuple[str, str]]:
    review = view.review
    finding, recorded = findings.finding(view), file_notes(review)
    warnings = analysis_warnings(review)
    if count := len(review.warnings) - len(warnings):
        warnings.append(
            f"Reading the data raised {counted(count, 'warning')}, given in full under Data notes."
        )
    return [
        *([("Outcome", finding)] if finding else []),
        ("Recommendation", findings.recommendation(view)),
        *recommendation_points(view),
        *([("No goal range", fact_of(review.problem))] if review.problem else []),
        *(("Reasons", text) for text in paragraphs(review.settings.proposal.reasons)),
        *(("Since the last review", text) for text in (changes(view.comparison) if view.comparison else ())),
        ("Basis", view.basis),
        *([("Source", review.stock.source)] if review.stock.source else []),
        *(("Warning", text) for text in warnings),
        *(("Note", note.fact) for note in review.notes if not note.warning and note not in recorded),
        *provenance(review),
    ]


def _summary(
    sheets: Sheets, sheet: Any, view: View, facts: list[tuple[str, str]], contents: list[tuple[str, str]]
) -> None:
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    sheet.set_column(0, 0, LABEL_PT / PT_PER_CHARACTER)
    sheet.set_column(1, 1, TEXT_PT / PT_PER_CHARACTER)
    heading = {"bold": True, "font_size": 14, "font_color": NAVY}
    sheets.text(sheet, 0, 0, one_line(view.study.stock.name), **heading)
    row, last = 2, ""
    for label, text in facts:
        # A row has a greatest height, below which the rest of a long text would be hidden.
        for piece in in_pieces(one_line(text), TEXT_PT, FONT_PT, LINES_IN_A_ROW):
            sheets.text(sheet, row, 0, "" if label == last else label, bold=True)
            sheets.text(sheet, row, 1, piece, text_wrap=True)
            sheet.set_row(row, 2 + row_height(piece, TEXT_PT))
            row, last = row + 1, label
    sheets.text(sheet, row + 1, 0, "Sheets", **heading)
    link = sheets.look(font_color="#00629a", underline=1)
    for at, (name, title) in enumerate(contents, row + 2):
        sheet.write_url(at, 0, f"internal:'{name}'!A1", link, name)
        sheets.text(sheet, at, 1, title)
