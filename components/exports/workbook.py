"""The review as an Excel workbook: a summary, every table that applies, and the inputs."""

import io
from typing import Any

from xlsxwriter import Workbook

from components.exports.exhibits import rows_of, text_rows
from components.exports.methods_counts import DIRECT_BROODS
from components.exports.progress import Progress
from components.exports.record import provenance, settings_used, stamp
from components.exports.sheets import FONT_PT, NAVY, PT_PER_CHARACTER, Sheets, row_height
from components.exports.text import MAX_PROPERTY, in_pieces, one_line, paragraphs
from components.story import findings
from components.story.steps import recommendation_points
from components.tables import TABLES
from components.viewing.view import View
from components.viewing.what_ifs import STAND_IN

LABEL_PT, TEXT_PT, LINES_IN_A_ROW = 150, 560, 20
STATE_SPACE_REMARKS = {
    "brood": DIRECT_BROODS,
    **dict.fromkeys(("influence", "robustness", "retrospective", "propagation"), STAND_IN),
}


def build(view: View, progress: Progress) -> bytes:
    review, stream = view.review, io.BytesIO()
    workbook = Workbook(stream, {"in_memory": True})
    workbook.set_properties({"title": one_line(review.stock.name, MAX_PROPERTY), "comments": stamp(review)})
    sheets = Sheets(workbook)
    summary, contents = sheets.add("Summary"), []
    basis = f"{review.stock.name} · {view.basis}"
    for done, spec in enumerate(TABLES.values()):
        progress(0.8 * done / len(TABLES), "Working out the tables")
        if rows := rows_of(spec, view):
            remark = STATE_SPACE_REMARKS.get(spec.name, "") if review.model == "state-space" else ""
            headings = (spec.title, f"{spec.caption} {remark}", basis)
            contents.append((sheets.add_results(sheet_name(spec.name), headings, rows), spec.title))
    settings = text_rows(("Setting", "Value"), [*settings_used(review), *provenance(review)])
    headings = ("Settings", "Every choice behind this review.", basis)
    contents.append((sheets.add_results(sheet_name("settings"), headings, settings), "Settings"))
    for done, table in enumerate(review.stock.tables):
        progress(0.8 + 0.2 * done / len(review.stock.tables), "Copying the inputs")
        origin = f", as read from {table.file}" if table.file else ""
        contents.append((sheets.add_input(table), f"The {table.kind.label} table{origin}"))
    _summary(sheets, summary, view, contents)
    workbook.close()
    return stream.getvalue()


def sheet_name(table: str) -> str:
    return table.replace("-", " ").capitalize()


def _facts(view: View) -> list[tuple[str, str]]:
    review = view.review
    return [
        ("Basis", view.basis),
        *([("Source", review.stock.source)] if review.stock.source else []),
        ("Recommendation", findings.recommendation(view)),
        *recommendation_points(view),
        *([("No goal range", review.problem)] if review.problem else []),
        *(("Reasons", text) for text in paragraphs(review.settings.proposal.reasons)),
        *(("Warning", note.text) for note in review.warnings),
        *(("Note", note.text) for note in review.notes if not note.warning),
        *provenance(review),
    ]


def _summary(sheets: Sheets, sheet: Any, view: View, contents: list[tuple[str, str]]) -> None:
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    sheet.set_column(0, 0, LABEL_PT / PT_PER_CHARACTER)
    sheet.set_column(1, 1, TEXT_PT / PT_PER_CHARACTER)
    heading = {"bold": True, "font_size": 14, "font_color": NAVY}
    sheets.text(sheet, 0, 0, one_line(view.study.stock.name), **heading)
    row, last = 2, ""
    for label, text in _facts(view):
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
