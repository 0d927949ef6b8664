"""An empty deck, in its own look or an agency's, and the things that go on its slides."""

import copy
import io
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from components.exhibits.methods.equation import as_notes
from components.exhibits.wording import clean, one_line
from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_layouts import Layout, cover_and_content, slide_box
from components.exports.slides.slide_master import COVER_PT, FOOTER_PT, TITLE_PT, TOPIC, plain_presentation
from components.exports.slides.slide_placeholders import Placeholder
from components.exports.slides.slide_text import largest_size, no_insets, write

NOMINAL = Box(0, 0, 720, 540)
"""Sizes are stated for the largest slide of this shape that fits in the real one."""
TOPIC_PT, COVER_LINE_PT = 18, 22
COVER_LINE_GAP = 0.25
"""In multiples of the type size."""


class Deck:
    def __init__(self, footer: str, template: bytes | None = None) -> None:
        self.file: Any = Presentation(io.BytesIO(template)) if template else plain_presentation()
        self._footer, self._is_plain = footer, not template
        self._cover, self._content = cover_and_content(self.file)
        slide, room = slide_box(self.file), self._content.room
        self.scale = min(slide.width / NOMINAL.width, slide.height / NOMINAL.height)
        # A template's title may stand in a band or under a logo, so its topic goes below.
        self._topic = TOPIC if self._is_plain else room.first(self.pt(TOPIC.height))
        self.stage = room if self._is_plain else room.after(self.pt(TOPIC.height + 4))

    def pt(self, nominal_pt: float) -> int:
        return max(round(nominal_pt * self.scale), 1)

    def cover(self, title: str, lines: list[str], notes: list[str]) -> None:
        layout = self._cover
        body = max(
            layout.bodies, key=lambda one: (one.kind == PP_PLACEHOLDER.SUBTITLE, one.box.area), default=None
        )
        slide = self._add(layout, title, COVER_PT, notes, body)
        text, box = "\n".join(map(one_line, lines)), body.box if body else layout.room
        box = box.first(box.height / (1 + COVER_LINE_GAP))
        if body:
            frame = slide.placeholders[body.index].text_frame
            size = body.size_for(text, box, self.pt(COVER_LINE_PT))
        else:
            frame = _text_box(slide, "Briefing", box)
            size = largest_size(text, box.width, box.height, self.pt(COVER_LINE_PT))
        for at, line in enumerate(lines):
            paragraph = frame.add_paragraph() if at else frame.paragraphs[0]
            paragraph.space_before, paragraph.space_after = Pt(COVER_LINE_GAP * size), Pt(0)
            write(paragraph, line, size)
            if not body:
                _colour_like(paragraph, layout.title)

    def slide(self, topic: str, title: str, notes: list[str]) -> Any:
        slide = self._add(self._content, title, TITLE_PT, notes)
        self.add_text(slide, "Topic", topic, self._topic, TOPIC_PT, MSO_THEME_COLOR.ACCENT_1)
        # python-pptx leaves the layout's footer and slide number off a new slide.
        for marginal in self._content.marginals:
            element = copy.deepcopy(marginal.shape.element)
            # A link or a picture fill is the layout's, and would point at nothing from here.
            for linked in element.xpath(".//a:hlinkClick | .//a:hlinkHover | .//a:blipFill"):
                linked.getparent().remove(linked)
            element.nvSpPr.cNvPr.set("id", str(1 + max(other.shape_id for other in slide.shapes)))
            slide.shapes[-1].element.addnext(element)
            for number in element.xpath(".//a:fld[@type='slidenum']/a:t"):
                number.text = str(len(self.file.slides))
            # An agency's own footer stays as it is.
            is_prompt = marginal.shape.text_frame.text.strip("<> ").lower() in ("", "footer")
            if marginal.kind == PP_PLACEHOLDER.FOOTER and is_prompt:
                self._write_footer(slide.shapes[-1], marginal)
        return slide

    def to_bytes(self) -> bytes:
        """python-pptx adds a notes master without listing it, and Keynote is reported to need that list."""
        root = self.file.element
        if root.find(qn("p:notesMasterIdLst")) is None:
            link = self.file.part.relate_to(self.file.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
            master = f'<p:notesMasterId r:id="{link}"/>'
            masters = f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{master}</p:notesMasterIdLst>"
            root.find(qn("p:sldMasterIdLst")).addnext(parse_xml(masters))
        self.file.save(stream := io.BytesIO())
        return stream.getvalue()

    def add_text(
        self,
        slide: Any,
        name: str,
        text: str,
        box: Box,
        most_pt: int,
        colour: MSO_THEME_COLOR = MSO_THEME_COLOR.ACCENT_3,
    ) -> None:
        """A template's accents may not show on its background, so there the text takes its body's colour."""
        paragraph = _text_box(slide, name, box).paragraphs[0]
        write(paragraph, text, largest_size(one_line(text), box.width, box.height, self.pt(most_pt)))
        if self._is_plain:
            for run in paragraph.runs:
                run.font.color.theme_color = colour
        elif self._content.bodies:
            _colour_like(paragraph, self._content.bodies[0])

    def _add(
        self, layout: Layout, title: str, most_pt: int, notes: list[str], kept: Placeholder | None = None
    ) -> Any:
        slide = self.file.slides.add_slide(layout.source)
        slide.notes_slide.notes_text_frame.text = clean("\n\n".join(as_notes(notes)))
        used = [one.index for one in (layout.title, kept) if one]
        for shape in list(slide.placeholders):
            if shape.placeholder_format.idx not in used:
                shape.element.getparent().remove(shape.element)
        shape = slide.placeholders[layout.title.index]
        if layout.title_box.emu != layout.title.box.emu:
            shape.left, shape.top, shape.width, shape.height = layout.title_box.emu
        size = layout.title.size_for(one_line(title), layout.title_box, self.pt(most_pt))
        inherited = self._is_plain and size == layout.title.size_pt
        shape.text_frame.word_wrap, shape.text_frame.auto_size = True, MSO_AUTO_SIZE.NONE
        write(shape.text_frame.paragraphs[0], title, None if inherited else size)
        return slide

    def _write_footer(self, shape: Any, footer: Placeholder) -> None:
        """LibreOffice does not inherit a footer's look from the master, so it is repeated."""
        shape.left, shape.top, shape.width, shape.height = footer.box.emu
        shape.text_frame.clear()
        paragraph = shape.text_frame.paragraphs[0]
        paragraph.alignment = PP_ALIGN.from_xml(footer.look("@algn", "l"))
        write(paragraph, self._footer, footer.size_for(self._footer, footer.box, self.pt(FOOTER_PT)))
        _colour_like(paragraph, footer)
        for run in paragraph.runs:
            run.font.name = footer.look("a:defRPr/a:latin/@typeface", "+mn-lt")


def add_picture(slide: Any, png: bytes, box: Box, name: str, description: str) -> None:
    picture = slide.shapes.add_picture(io.BytesIO(png), *box.emu)
    picture.name = name
    picture.element.nvPicPr.cNvPr.set("descr", one_line(description))


def _text_box(slide: Any, name: str, box: Box) -> Any:
    shape = slide.shapes.add_textbox(*box.emu)
    shape.name, frame = name, shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    no_insets(frame)
    return frame


def _colour_like(paragraph: Any, placeholder: Placeholder) -> None:
    if (fill := placeholder.look("a:defRPr/a:solidFill")) is not None:
        for look in paragraph._p.iter(qn("a:rPr")):
            look.insert(0, copy.deepcopy(fill))
