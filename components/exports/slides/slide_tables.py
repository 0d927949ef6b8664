"""Native PowerPoint tables, measured first, so that a long one runs on to the next slide."""

import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from components.exhibits.table import SHADE
from components.exhibits.tables import Rows
from components.exhibits.theme import INK
from components.exhibits.wording import one_line
from components.exports.column_widths import Span, share_out, spans
from components.exports.slides.deck import Deck
from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_text import WIDER, WIDER_BOLD, height_pt, in_pieces, write
from components.exports.text import LINE_HEIGHT

COLUMNS_KEPT_TOGETHER = 5
LINES_IN_A_ROW = 5
"""A longer text goes on in the next row, which may be on the next slide."""
Line = list[str]


class Shaded(str):
    """A cell's text, which carries its shading to whichever slide it lands on."""


@dataclass(frozen=True)
class SlideTable:
    rows: Rows
    box: Box
    size_pt: int

    @cached_property
    def spans(self) -> list[Span]:
        # A column's narrowest may be set by its heading, which is bold.
        bold, regular = (
            spans(self.rows, self.size_pt * by, 2 * self.side_pt + 2) for by in (WIDER_BOLD, WIDER)
        )
        return [Span(b.least, max(b.least, r.ideal)) for b, r in zip(bold, regular, strict=True)]

    @cached_property
    def widths(self) -> list[float]:
        return share_out(self.spans, self.box.width)

    @property
    def header(self) -> Line:
        return [column.label for column in self.rows.columns]

    @property
    def side_pt(self) -> float:
        return 0.4 * self.size_pt

    @property
    def inset_pt(self) -> float:
        return 0.24 * self.size_pt

    def height(self, line: Line) -> float:
        bold, cells = line == self.header, zip(line, self.widths, strict=True)
        tallest = max(height_pt(text, width - 2 * self.side_pt, self.size_pt, bold) for text, width in cells)
        return tallest + 2 * self.inset_pt

    @property
    def fits(self) -> bool:
        """Whether the table fits on one slide, with no word or number broken."""
        return (
            sum(span.least for span in self.spans) <= self.box.width
            and len(self.pages) == 1
            and sum(map(self.height, [self.header, *self.pages[0]])) <= self.box.height
        )

    @cached_property
    def pages(self) -> list[list[Line]]:
        room = self.box.height - self.height(self.header)
        most_lines = max(
            min(LINES_IN_A_ROW, int((room - 2 * self.inset_pt) / (LINE_HEIGHT * self.size_pt))), 1
        )
        pages: list[list[Line]] = [[]]
        for cells in self.rows.cells:
            pieces = [
                in_pieces(one_line(str(cell)), width - 2 * self.side_pt, self.size_pt, most_lines)
                for cell, width in zip(cells, self.widths, strict=True)
            ]
            for at in range(max(map(len, pieces))):
                line = [texts[at] if at < len(texts) else "" for texts in pieces]
                line = [Shaded(text) if cell.shaded else text for text, cell in zip(line, cells, strict=True)]
                if pages[-1] and sum(map(self.height, [*pages[-1], line])) > room:
                    pages.append([])
                pages[-1].append(line)
        return pages

    def add(self, slide: Any, name: str, page: int = 0) -> None:
        lines = [self.header, *self.pages[page]]
        frame = slide.shapes.add_table(len(lines), len(self.widths), *self.box.emu)
        frame.name, table = name, frame.table
        table.horz_banding = False
        for column, width in zip(table.columns, self.widths, strict=True):
            column.width = Pt(width)
        for row, line in zip(table.rows, lines, strict=True):
            row.height = Pt(self.height(line))
            for cell, text, heading in zip(row.cells, line, self.rows.columns, strict=True):
                cell.margin_left = cell.margin_right = Pt(self.side_pt)
                cell.margin_top = cell.margin_bottom = Pt(self.inset_pt)
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                paragraph = cell.text_frame.paragraphs[0]
                paragraph.alignment = PP_ALIGN.RIGHT if heading.format else PP_ALIGN.LEFT
                write(paragraph, text, self.size_pt, line is lines[0] or isinstance(text, Shaded) or None)
                if isinstance(text, Shaded):
                    cell.fill.solid()
                    cell.fill.fore_color.rgb = RGBColor.from_string(SHADE)
                    for run in paragraph.runs:
                        run.font.color.rgb = RGBColor.from_string(INK[1:])
                if not text:
                    # An empty cell would take the default size, and stretch its row.
                    paragraph._p.get_or_add_endParaRPr().set("sz", str(100 * self.size_pt))


def fitted(rows: Rows, box: Box, most_pt: int, least_pt: int) -> SlideTable:
    """The largest type that keeps the table on one slide, or else the least that can be read."""
    for size in range(most_pt, least_pt - 1, -1):
        table = SlideTable(rows, box, size)
        if table.fits:
            break
    return table


def fitted_in_halves(rows: Rows, box: Box, most_pt: int, least_pt: int) -> list[SlideTable]:
    """A table too wide for its slide is halved, and each half repeats the first column."""
    whole, count = fitted(rows, box, most_pt, least_pt), len(rows.columns)
    if whole.fits or count <= COLUMNS_KEPT_TOGETHER:
        return [whole]
    middle = 1 + count // 2
    halves = (_with_columns(rows, [0, *part]) for part in (range(1, middle), range(middle, count)))
    return [fitted(half, box, most_pt, least_pt) for half in halves]


def _with_columns(rows: Rows, kept: list[int]) -> Rows:
    narrower = copy.copy(rows)
    narrower.columns = tuple(rows.columns[at] for at in kept)
    narrower.cells = [[cells[at] for at in kept] for cells in rows.cells]
    return narrower


def add_table_slides(
    deck: Deck, topic: str, title: str, tables: list[SlideTable], notes: list[str]
) -> list[Any]:
    pages = [(table, page) for table in tables for page in range(len(table.pages))]
    slides = []
    for number, (table, page) in enumerate(pages, 1):
        slide = deck.slide(topic, f"{title} ({number} of {len(pages)})" if len(pages) > 1 else title, notes)
        table.add(slide, title, page)
        slides.append(slide)
    return slides
