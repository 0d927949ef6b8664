"""The report's styles, pages and fields. Changing a style in Word restyles the whole report."""

from typing import Any

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.section import Section
from docx.shared import Pt, RGBColor
from docx.text.paragraph import Paragraph

from components.exhibits.theme import BROWN, INK, MUTED, PALE
from components.exports.text import runs

NAVY = "#12324a"
LETTER_PT = (612, 792)
MARGIN_PT, LANDSCAPE_MARGIN_PT = 72, 46
PORTRAIT_PT = LETTER_PT[0] - 2 * MARGIN_PT
LANDSCAPE_PT = LETTER_PT[1] - 2 * LANDSCAPE_MARGIN_PT
CELL_MARGIN_PT, TABLE_PT = 4, 9
TABLE_STYLE = "Review Table"
# Size, bold, colour, and the space before and after.
STYLES = {
    "Normal": (11, False, INK, 0, 7),
    "Title": (26, True, NAVY, 0, 4),
    "Subtitle": (13, False, MUTED, 0, 14),
    "Heading 1": (16, True, NAVY, 18, 6),
    "Heading 2": (12.5, True, NAVY, 12, 4),
    "Caption": (9.5, False, INK, 8, 8),
    "List Bullet": (11, False, INK, 0, 4),
    "Footer": (9, False, MUTED, 0, 0),
    "Recommendation": (13, True, BROWN, 2, 8),
    "Bibliography": (10.5, False, INK, 0, 5),
    "Author Prompt": (11, False, INK, 0, 7),
    "Definition": (10, False, INK, 0, 2),
    "Equation": (11, False, INK, 2, 8),
    "Figure": (11, False, INK, 4, 0),
    "Table Text": (TABLE_PT, False, INK, 0.5, 0.5),
}


def new_document(footer: str) -> Document:
    document = docx.Document()
    styles = document.styles
    for name, (size, bold, colour, before, after) in STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        # The template's theme fonts and letter spacing would outrank what is set here.
        for element in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            element.getparent().remove(element)
        style.font.name, style.font.size, style.font.bold = "Calibri", Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        spacing.line_spacing = 1.08 if name in ("Normal", "List Bullet") else 1.0
        spacing.widow_control = True
    for name in ("Figure", "Recommendation"):
        styles[name].paragraph_format.keep_with_next = True
    styles["Caption"].paragraph_format.keep_together = True
    for name, indent_pt in (("Bibliography", 22), ("Definition", 104)):
        hanging = styles[name].paragraph_format
        hanging.left_indent, hanging.first_line_indent = Pt(indent_pt), Pt(-indent_pt)
    styles.element.append(_table_style())
    # Otherwise Word opens the template in the compatibility mode of an old version.
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")

    set_page(document.sections[0], landscape=False)
    line = document.sections[0].footer.paragraphs[0]
    line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    write(line, f"{footer} · Page ")
    add_field(line, "PAGE", "1")
    return document


def set_page(section: Section, landscape: bool) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = map(Pt, LETTER_PT[::-1] if landscape else LETTER_PT)
    margin = Pt(LANDSCAPE_MARGIN_PT if landscape else MARGIN_PT)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = margin
    section.footer_distance = Pt(30)


def write(paragraph: Paragraph, text: str, size_pt: float | None = None, bold: bool = False) -> None:
    for piece, subscript in runs(text):
        run = paragraph.add_run(piece)
        if subscript:
            run.font.subscript = True
        if size_pt:
            run.font.size = Pt(size_pt)
        if bold:
            run.bold = True


def add_field(paragraph: Paragraph, instruction: str, shown: str, bold: bool = False) -> None:
    """A field that Word can update, holding its present value."""
    for part in ("begin", "instruction", "separate", "value", "end"):
        run = paragraph.add_run(shown if part == "value" else None)
        run.bold = bold or None
        if part == "instruction":
            code = OxmlElement("w:instrText", {qn("xml:space"): "preserve"})
            code.text = f" {instruction} "
            run.element.append(code)
        elif part != "value":
            run.element.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): part}))


def _table_style() -> Any:
    rule, margin = f'w:val="single" w:sz="8" w:color="{NAVY[1:]}"', 20 * CELL_MARGIN_PT
    return parse_xml(
        f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReviewTable">
          <w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/>
          <w:tblPr>
            <w:tblBorders>
              <w:top {rule}/><w:bottom {rule}/><w:insideH w:val="single" w:sz="2" w:color="{PALE[1:]}"/>
            </w:tblBorders>
            <w:tblCellMar>
              <w:left w:w="{margin}" w:type="dxa"/><w:right w:w="{margin}" w:type="dxa"/>
            </w:tblCellMar>
          </w:tblPr>
          <w:tblStylePr w:type="firstRow">
            <w:rPr><w:b/></w:rPr>
            <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="E3F0F8"/></w:tcPr>
          </w:tblStylePr>
        </w:style>"""
    )
