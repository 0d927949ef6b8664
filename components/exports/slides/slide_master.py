"""The deck's own 16:9 look, for when no template is given. All of it is in the master and the theme."""

import copy
import re
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn

from components.exhibits.theme import BLUE, BROWN, GREEN, INK, MUTED, ORANGE, PURPLE
from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_text import no_insets

SLIDE = Box(0, 0, 960, 540)
TOPIC = Box(36, 16, 888, 24)
TITLE = Box(36, 40, 888, 70)
STAGE = Box(36, 114, 888, 394)
FOOTER = Box(36, 512, 800, 20)
NUMBER = Box(854, 512, 70, 20)
COVER_TITLE = Box(72, 90, 816, 190)
COVER_TEXT = Box(72, 296, 816, 190)
TITLE_PT, COVER_PT, FOOTER_PT = 28, 48, 12
COLOURS = {
    "dk1": INK,
    "dk2": "#12324a",
    "lt2": "#e3f0f8",
    "accent1": BLUE,
    "accent2": BROWN,
    "accent3": MUTED,
    "accent4": ORANGE,
    "accent5": GREEN,
    "accent6": PURPLE,
}
COVER, CONTENT, TITLE_ONLY = "Title Slide", "Title and Content", "Title Only"


def plain_presentation() -> Any:
    file: Any = Presentation()
    file.slide_width, file.slide_height = SLIDE.emu[2:]
    # python-pptx's own file says that it is 4:3.
    file.element.sldSz.attrib.pop("type", None)
    for layout in list(file.slide_layouts):
        if layout.name not in (COVER, CONTENT, TITLE_ONLY):
            file.slide_layouts.remove(layout)
    _colour_theme(file.slide_master)
    _style_master(file.slide_master)
    _style_cover(file.slide_layouts.get_by_name(COVER))
    return file


def _place(shape: Any, box: Box, anchor: MSO_ANCHOR) -> None:
    shape.left, shape.top, shape.width, shape.height = box.emu
    shape.text_frame.vertical_anchor, shape.text_frame.auto_size = anchor, MSO_AUTO_SIZE.NONE
    no_insets(shape.text_frame)


def _colour_theme(master: Any) -> None:
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = theme.blob.decode()
    for name, colour in COLOURS.items():
        value = f'<a:{name}><a:srgbClr val="{colour[1:].upper()}"/></a:{name}>'
        xml = re.sub(f"<a:{name}>.*?</a:{name}>", value, xml, count=1, flags=re.DOTALL)
    theme._blob = xml.encode()


def _set_level(level: Any, size_pt: int, colour: str, align: PP_ALIGN = PP_ALIGN.LEFT) -> Any:
    """Restyle an outline level, which every slide inherits. Returns its run properties."""
    level.set("algn", align.xml_value)
    look = level.find(qn("a:defRPr"))
    look.set("sz", str(100 * size_pt))
    scheme = look.find(f".//{qn('a:schemeClr')}")
    scheme.clear()
    scheme.set("val", colour)
    return look


def _style_master(master: Any) -> None:
    title_level = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")[0]
    _set_level(title_level, TITLE_PT, "tx2").set("b", "1")
    master.element.xpath("p:txStyles/p:bodyStyle/a:lvl1pPr/a:defRPr")[0].set("sz", "2800")
    title, body, date, footer, number = master.placeholders
    _place(title, TITLE, MSO_ANCHOR.TOP)
    _place(body, STAGE, MSO_ANCHOR.TOP)
    _place(date, Box(NUMBER.left - 110, NUMBER.top, 100, NUMBER.height), MSO_ANCHOR.MIDDLE)
    for shape, box, align in ((footer, FOOTER, PP_ALIGN.LEFT), (number, NUMBER, PP_ALIGN.RIGHT)):
        _place(shape, box, MSO_ANCHOR.MIDDLE)
        _set_level(shape.element.xpath(".//a:lvl1pPr")[0], FOOTER_PT, "accent3", align)


def _style_cover(layout: Any) -> None:
    layout.background.fill.solid()
    layout.background.fill.fore_color.theme_color = MSO_THEME_COLOR.TEXT_2
    title, text, *_ = layout.placeholders
    _place(title, COVER_TITLE, MSO_ANCHOR.BOTTOM)
    _place(text, COVER_TEXT, MSO_ANCHOR.TOP)
    level = text.element.xpath(".//a:lvl1pPr")[0]
    _set_level(level, 22, "bg2")
    title.element.xpath(".//a:lstStyle")[0].append(title_level := copy.deepcopy(level))
    _set_level(title_level, COVER_PT, "bg1")
