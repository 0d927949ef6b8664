"""A table in Word, fitted to the page, with its header on every page that it reaches."""

import itertools

from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt

from components.exhibits.table import SHADE
from components.exhibits.tables import Rows
from components.exports.column_widths import Span, share_out, spans
from components.exports.document.word_styles import CELL_MARGIN_PT, PORTRAIT_PT, TABLE_PT, TABLE_STYLE, write

PADDING_PT = 2 * CELL_MARGIN_PT + 1
SMALLEST_PT = 5
INDENT_PT = 5
"""Keeps text clear of the number to its left."""
NARROW_COLUMN_PT = 110
MANY_COLUMNS, TEXT_AMONG_NUMBERS_PT, LEGIBLE_PT = 12, 80, 7
PORTRAIT_ROWS, LANDSCAPE_ROWS = 33, 18
"""The most that are kept on one page."""
WIDER_TYPE = 1.33
"""Where Calibri is missing, its stand-in can be this much wider. No number or word should break even so."""


def _indents(rows: Rows) -> list[int]:
    pairs = itertools.pairwise(rows.columns)
    return [0, *(INDENT_PT if before.format and not column.format else 0 for before, column in pairs)]


def _spans(rows: Rows, size_pt: float) -> list[Span]:
    own, wider = (spans(rows, size, PADDING_PT) for size in (size_pt, WIDER_TYPE * size_pt))
    return [
        Span(wide.least + indent, max(span.ideal, wide.least) + indent)
        for span, wide, indent in zip(own, wider, _indents(rows), strict=True)
    ]


def needs_landscape(rows: Rows) -> bool:
    return sum(column.ideal for column in _spans(rows, TABLE_PT)) > PORTRAIT_PT


def add_table(document: Document, rows: Rows, room_pt: float) -> None:
    for size in range(TABLE_PT, SMALLEST_PT - 1, -1):
        columns = _spans(rows, size)
        # Among many columns of numbers, smaller type is better than a name on four lines.
        text_pt = TEXT_AMONG_NUMBERS_PT if len(columns) > MANY_COLUMNS and size > LEGIBLE_PT else 0
        if sum(max(column.least, min(column.ideal, text_pt)) for column in columns) <= room_pt:
            break
    # A few short columns are hard to read across the whole page.
    widths = share_out(columns, min(room_pt, sum(max(c.ideal, NARROW_COLUMN_PT) for c in columns)))
    table = document.add_table(0, len(widths), TABLE_STYLE)
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)

    style = document.styles["Table Text"].style_id
    lines = [[column.label for column in rows.columns], *([str(cell) for cell in row] for row in rows.cells)]
    is_short = len(lines) <= (LANDSCAPE_ROWS if room_pt > PORTRAIT_PT else PORTRAIT_ROWS)
    for at, texts in enumerate(lines):
        row = table.add_row()
        flags = ("w:cantSplit", "w:tblHeader") if at == 0 else ("w:cantSplit",)
        row._tr.get_or_add_trPr().extend(map(OxmlElement, flags))
        # A short table stays on one page, and a long one leaves no row alone at either end.
        keep = at < len(lines) - 1 and (is_short or not 2 < at < len(lines) - 3)
        shades = [cell.shaded for cell in rows.cells[at - 1]] if at else [False] * len(texts)
        cells = zip(row.cells, texts, rows.columns, _indents(rows), shades, strict=True)
        for cell, text, heading, indent, shaded in cells:
            if shaded:
                fill = {qn("w:val"): "clear", qn("w:color"): "auto", qn("w:fill"): SHADE}
                cell._tc.get_or_add_tcPr().append(OxmlElement("w:shd", fill))
            paragraph = cell.paragraphs[0]
            # Setting it by name would search the styles again for every cell.
            paragraph._p.style = style
            paragraph.paragraph_format.keep_with_next = keep or None
            if heading.format:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if indent:
                paragraph.paragraph_format.left_indent = Pt(indent)
            if at == 0:
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            write(paragraph, text, None if size == TABLE_PT else size, bold=at == 0 or shaded)
