"""Take a template's own slides out, and prove that new ones can be made on it."""

import io
import logging
from typing import Any

from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.package import XmlPart

from analysis import InputError
from components.exports.slides.deck import Deck
from components.exports.slides.slide_layouts import Unsuitable
from components.exports.slides.template_repairs import repair

log = logging.getLogger(__name__)
# Each of these names, pictures or describes the sample slides.
ABOUT_SLIDES = (
    RELATIONSHIP_TYPE.SLIDE,
    RELATIONSHIP_TYPE.VIEW_PROPS,
    RELATIONSHIP_TYPE.THUMBNAIL,
    RELATIONSHIP_TYPE.EXTENDED_PROPERTIES,
    RELATIONSHIP_TYPE.CORE_PROPERTIES,
)


def emptied(file: str, content: bytes) -> bytes:
    try:
        presentation = Presentation(io.BytesIO(content))
        _drop_slides(presentation)
        _drop_notes_master_without_notes(presentation)
        repair(presentation)
        presentation.save(stream := io.BytesIO())
        trial = Deck("Footer", stream.getvalue())
        trial.cover("Title", ["Line"], [])
        trial.slide("Topic", "Title", [])
        trial.file.save(io.BytesIO())
    except Unsuitable as cause:
        raise InputError(
            f"{file} cannot be used as a template, because {cause}. "
            "In PowerPoint's Slide Master view, add a layout with a title and one large content placeholder."
        ) from None
    # python-pptx has no error of its own for a part that is missing or malformed.
    except Exception:
        log.debug("The template could not be read", exc_info=True)
        raise InputError(
            f"{file} is damaged: its master or layouts cannot be read. Save it again in PowerPoint."
        ) from None
    return stream.getvalue()


def _remove(element: Any, path: str) -> None:
    for found in element.xpath(path):
        found.getparent().remove(found)


def _plays_custom_show(link: Any) -> bool:
    return bool(link.reltype == RELATIONSHIP_TYPE.PRES_PROPS and b"custShow" in link.target_part.blob)


def _drop_slides(presentation: Any) -> None:
    sections = "p:extLst/p:ext[*[local-name()='sectionLst']]"
    _remove(presentation.element, f"p:sldIdLst/p:sldId | p:custShowLst | {sections}")
    package = presentation.part.package
    for owner in (package, *list(package.iter_parts())):
        links = owner._rels if owner is package else owner.rels
        for name, link in list(links.items()):
            if link.reltype in ABOUT_SLIDES or _plays_custom_show(link):
                links.pop(name)
                # Such as a master's button that goes to the first slide.
                if isinstance(owner, XmlPart):
                    _remove(owner._element, f".//*[@r:id='{name}']")


def _drop_notes_master_without_notes(presentation: Any) -> None:
    """python-pptx then supplies one, and the speaker notes have a place."""
    links = presentation.part.rels
    for name, link in list(links.items()):
        if link.reltype == RELATIONSHIP_TYPE.NOTES_MASTER and not presentation.notes_master.element.xpath(
            ".//p:ph[@type='body']"
        ):
            links.pop(name)
            _remove(presentation.element, "p:notesMasterIdLst")
