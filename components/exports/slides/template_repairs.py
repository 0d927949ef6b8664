"""Supply what a template from LibreOffice leaves unsaid, and new slides need in order to inherit its look."""

import copy
from typing import Any

from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.package import Part
from pptx.opc.packuri import PackURI
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from components.exports.slides.slide_placeholders import TITLES, family_of, of_kind

USUAL_TABLE_STYLE = "{5C22544A-7EE6-4342-B048-85BDC9FD1C3A}"


def repair(presentation: Any) -> None:
    for master in presentation.slide_masters:
        for layout in master.slide_layouts:
            _number_placeholders(layout)
        if not master.element.xpath("p:txStyles/p:titleStyle/*"):
            for layout in master.slide_layouts:
                for shape in layout.placeholders:
                    _style_like_master(shape, master)
    _add_table_styles(presentation.part)


def _number_placeholders(layout: Any) -> None:
    """A slide finds its layout's placeholder by number, and 0 is the title's."""
    shapes = sorted(layout.placeholders, key=lambda shape: shape.placeholder_format.type not in TITLES)
    taken: set[int] = set()
    for shape in shapes:
        if shape.element.ph.idx in taken:
            shape.element.ph.idx = min(set(range(1, len(shapes) + 1)) - taken)
        taken.add(shape.element.ph.idx)


def _style_like_master(placeholder: Any, master: Any) -> None:
    """Give a placeholder the look of the master's.

    Only the letters of the master's prompt carry the look, and a slide inherits nothing from those.
    """
    samples = of_kind(master, *family_of(placeholder.placeholder_format.type))
    shape, sample = placeholder.element, (samples[0] if samples else placeholder).element
    looks = sample.xpath("p:txBody/a:p[1]/*/a:rPr | p:txBody/a:p[1]/a:endParaRPr")
    if not looks or not placeholder.has_text_frame or shape.xpath("p:txBody/a:lstStyle/*"):
        return
    level = parse_xml(f"<a:lvl1pPr {nsdecls('a')}><a:defRPr/></a:lvl1pPr>")
    for alignment in sample.xpath("p:txBody/a:p[1]/a:pPr/@algn"):
        level.set("algn", alignment)
    level[0].attrib.update(looks[0].attrib)
    level[0].extend(copy.deepcopy(child) for child in looks[0])
    if not shape.xpath("p:txBody/a:lstStyle"):
        shape.txBody.find(qn("a:bodyPr")).addnext(parse_xml(f"<a:lstStyle {nsdecls('a')}/>"))
    shape.txBody.find(qn("a:lstStyle")).append(level)


def _add_table_styles(part: Any) -> None:
    """Add the part that holds table styles.

    Without this part, LibreOffice draws tables with no fill and no rules.
    """
    if not any(link.reltype == RELATIONSHIP_TYPE.TABLE_STYLES for link in part.rels.values()):
        xml = f'<a:tblStyleLst {nsdecls("a")} def="{USUAL_TABLE_STYLE}"/>'.encode()
        styles = Part(PackURI("/ppt/tableStyles.xml"), CONTENT_TYPE.PML_TABLE_STYLES, part.package, xml)
        part.relate_to(styles, RELATIONSHIP_TYPE.TABLE_STYLES)
