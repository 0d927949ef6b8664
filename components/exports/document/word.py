"""The written review as a Word document."""

import io
import zlib
from datetime import UTC, datetime
from typing import Any

from docx.document import Document
from docx.enum.text import WD_COLOR_INDEX, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Pt

from components.exhibits.figures import Plot
from components.exhibits.tables import Rows
from components.exhibits.view import View
from components.exhibits.wording import one_line
from components.exports.contents import signed
from components.exports.document.outline import Block, Formula, Heading, Numbered, Paragraph
from components.exports.document.report import report, subtitle
from components.exports.document.typesetting import omml
from components.exports.document.word_styles import (
    LANDSCAPE_PT,
    PORTRAIT_PT,
    add_field,
    new_document,
    set_page,
    write,
)
from components.exports.document.word_tables import add_table, needs_landscape
from components.exports.pictures.png_files import PX_PER_PT, Picture, draw
from components.exports.record import PRODUCT, stamp, today
from components.exports.text import MAX_PROPERTY
from components.services.progress import Progress, between

FIGURE_HEIGHT_PT, FONT_PX, SCALE = 228, 12, 3
LOOKS = {
    "body": "Normal",
    "lead": "Recommendation",
    "bullet": "List Bullet",
    "reference": "Bibliography",
    "prompt": "Author Prompt",
    "definition": "Definition",
}
SEQUENCES = {"Figure ": "Figure", "Table ": "Table", "Table A": "Table_A"}


def height_pt(figure: dict[str, Any]) -> float:
    """A figure with more in its legend has more in its plot too, and needs room for both."""
    entries = sum(bool(trace.get("name")) and trace.get("showlegend", True) for trace in figure["data"])
    return FIGURE_HEIGHT_PT + 16 * min(max(entries - 3, 0), 5)


def build(view: View, progress: Progress) -> bytes:
    blocks = report(view, between(progress, 0, 0.25))
    plots = {
        block.label: signed(block.content, view, FONT_PX, PORTRAIT_PT * PX_PER_PT, block.basis)
        for block in blocks
        if isinstance(block, Numbered) and isinstance(block.content, Plot)
    }
    pictures = [Picture(figure, PORTRAIT_PT, height_pt(figure), SCALE) for figure in plots.values()]
    files = dict(zip(plots, draw(pictures, between(progress, 0.25, 0.9)), strict=True))

    name, kind = one_line(view.study.stock.name), subtitle(view)
    document = new_document(f"{one_line(name, 60)} · {kind}")
    write(document.add_paragraph(style="Title"), name)
    write(document.add_paragraph(style="Subtitle"), f"{kind} · {today()}\n{view.basis}")
    lay_out(document, blocks, files, between(progress, 0.9, 1))

    about = document.core_properties
    about.title, about.subject = one_line(name, MAX_PROPERTY), kind
    about.author, about.last_modified_by, about.comments = "", PRODUCT, stamp(view.review)
    about.created = about.modified = datetime.now(UTC)
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def lay_out(
    document: Document,
    blocks: list[Block],
    files: dict[str, bytes],
    progress: Progress,
    room_pt: float = PORTRAIT_PT,
    after_table: bool = False,
) -> None:
    """Write blocks into a Word document. `files` are the figures' pictures, by their labels."""
    for at, block in enumerate(blocks):
        progress(at / len(blocks), "Writing the report")
        if isinstance(block, Heading):
            if block.appendix and any(map(_is_wide, blocks[at:])):
                set_page(document.add_section(), landscape=True)
                room_pt = LANDSCAPE_PT
            document.add_heading(block.text, block.level)
        elif isinstance(block, Paragraph):
            _paragraph(document, block, after_table)
        elif isinstance(block, Formula):
            _equation(document, block, room_pt)
        elif isinstance(block.content, Rows):
            _caption(document, block, above=True)
            add_table(document, block.content, room_pt)
        else:
            _figure(document, block, files[block.label], after_table)
        after_table = _is_table(block)


def _is_table(block: Block) -> bool:
    return isinstance(block, Numbered) and isinstance(block.content, Rows)


def _is_wide(block: Block) -> bool:
    return isinstance(block, Numbered) and isinstance(block.content, Rows) and needs_landscape(block.content)


def _paragraph(document: Document, block: Paragraph, after_table: bool) -> None:
    paragraph = document.add_paragraph(style=LOOKS[block.look])
    if after_table:
        paragraph.paragraph_format.space_before = Pt(12)
    if block.term:
        write(paragraph, block.term, bold=True)
        paragraph.add_run().add_tab()
    if not block.refers_to:
        write(paragraph, block.text)
        for run in paragraph.runs if block.look == "prompt" else ():
            run.font.highlight_color = WD_COLOR_INDEX.YELLOW
        return
    paragraph.paragraph_format.keep_with_next = block.refers_to[0].series != "Table A"
    write(paragraph, block.text.removesuffix("."))
    for at, exhibit in enumerate(block.refers_to):
        write(paragraph, "; " if at else " (")
        add_field(paragraph, rf"REF _Ref_{exhibit.anchor} \h \* MERGEFORMAT", exhibit.label)
    write(paragraph, ").")


def _equation(document: Document, formula: Formula, room_pt: float) -> None:
    """Centred, with a number at the margin that Word keeps in order."""
    document.paragraphs[-1].paragraph_format.keep_with_next = True
    paragraph = document.add_paragraph(style="Equation")
    stops = paragraph.paragraph_format.tab_stops
    stops.add_tab_stop(Pt(room_pt / 2), WD_TAB_ALIGNMENT.CENTER)
    stops.add_tab_stop(Pt(room_pt), WD_TAB_ALIGNMENT.RIGHT)
    paragraph.add_run().add_tab()
    paragraph._p.append(parse_xml(omml(formula.text)))
    paragraph.add_run("\t(")
    add_field(paragraph, r"SEQ Equation \* ARABIC", str(formula.number))
    paragraph.add_run(")")


def _figure(document: Document, exhibit: Numbered, png: bytes, after_table: bool) -> None:
    paragraph = document.add_paragraph(style="Figure")
    if after_table:
        paragraph.paragraph_format.space_before = Pt(14)
    picture = paragraph.add_run().add_picture(io.BytesIO(png), width=Pt(PORTRAIT_PT))
    picture._inline.docPr.set("descr", one_line(exhibit.legend))
    _caption(document, exhibit, above=False)


def _caption(document: Document, exhibit: Numbered, above: bool) -> None:
    """Numbered by a field and bookmarked, so that Word renumbers it and the text when one is added."""
    paragraph = document.add_paragraph(style="Caption")
    spacing = paragraph.paragraph_format
    if above:
        spacing.keep_with_next, spacing.space_before, spacing.space_after = True, Pt(12), Pt(4)
    else:
        spacing.space_before = Pt(2)
    mark = {qn("w:id"): str(zlib.crc32(exhibit.anchor.encode()) // 2)}
    paragraph._p.append(OxmlElement("w:bookmarkStart", {**mark, qn("w:name"): f"_Ref_{exhibit.anchor}"}))
    write(paragraph, exhibit.series, bold=True)
    add_field(paragraph, rf"SEQ {SEQUENCES[exhibit.series]} \* ARABIC", str(exhibit.number), bold=True)
    paragraph._p.append(OxmlElement("w:bookmarkEnd", mark))
    write(paragraph, ". ", bold=True)
    write(paragraph, exhibit.legend)
