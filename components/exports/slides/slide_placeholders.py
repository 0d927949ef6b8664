"""How a layout's placeholder sets its text, once what it inherits from the master is counted in."""

from dataclasses import dataclass
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Emu

from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_text import largest_size

TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
BODIES = (PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.SUBTITLE)
# What Office Open XML takes where nothing is said, in EMU and in hundredths of a point.
USUAL_INSETS = {"lIns": 91_440, "rIns": 91_440, "tIns": 45_720, "bIns": 45_720}
USUAL_SIZE, SINGLE_SPACING = 1800, 100_000


def box_of(shape: Any) -> Box:
    """A shape's place on the slide. Empty for a shape that has no place of its own and inherits none."""
    return Box(*(Emu(length or 0).pt for length in (shape.left, shape.top, shape.width, shape.height)))


def family_of(kind: PP_PLACEHOLDER) -> tuple[PP_PLACEHOLDER, ...]:
    """The kinds that inherit from the same placeholder of the master."""
    return next((kinds for kinds in (TITLES, BODIES) if kind in kinds), (kind,))


def of_kind(owner: Any, *kinds: PP_PLACEHOLDER) -> list[Any]:
    return [
        shape
        for shape in owner.placeholders
        if shape.placeholder_format.type in kinds and shape.has_text_frame and box_of(shape).area > 0
    ]


@dataclass(frozen=True)
class Placeholder:
    shape: Any
    master: Any

    @property
    def kind(self) -> PP_PLACEHOLDER:
        kind: PP_PLACEHOLDER = self.shape.placeholder_format.type
        return kind

    @property
    def index(self) -> int:
        return int(self.shape.placeholder_format.idx)

    @property
    def box(self) -> Box:
        return box_of(self.shape)

    @property
    def is_level(self) -> bool:
        return self._frame("@vert", "horz") == "horz" and not self.shape.rotation

    @property
    def size_pt(self) -> float:
        return int(self.look("a:defRPr/@sz", USUAL_SIZE)) / 100

    def look(self, path: str, usual: Any = None) -> Any:
        """A property of its first outline level."""
        style = "title" if self.kind in TITLES else "body" if self.kind in BODIES else "other"
        found = [
            *self._inherited(f"p:txBody/a:lstStyle/a:lvl1pPr/{path}"),
            *self.master.element.xpath(f"p:txStyles/p:{style}Style/a:lvl1pPr/{path}"),
        ]
        return found[0] if found else usual

    def size_for(self, text: str, box: Box, most_pt: float) -> int:
        """PowerPoint shrinks text only when it is edited, so long text is given its size here."""
        left, right, top, bottom = (
            Emu(int(self._frame(f"@{side}", usual))).pt for side, usual in USUAL_INSETS.items()
        )
        spacing = max(int(self.look("a:lnSpc/a:spcPct/@val", SINGLE_SPACING)) / SINGLE_SPACING, 1)
        return largest_size(
            text if self.look("a:defRPr/@cap", "none") == "none" else text.upper(),
            box.width - left - right - Emu(int(self.look("@marL", 0))).pt,
            (box.height - top - bottom) / spacing,
            min(self.size_pt, most_pt),
            bold=self.look("a:defRPr/@b") in ("1", "true"),
        )

    def _frame(self, attribute: str, usual: Any) -> Any:
        return next(iter(self._inherited(f"p:txBody/a:bodyPr/{attribute}")), usual)

    def _inherited(self, path: str) -> list[Any]:
        shapes = [self.shape, *of_kind(self.master, *family_of(self.kind))]
        return [found for shape in shapes for found in shape.element.xpath(path)]
