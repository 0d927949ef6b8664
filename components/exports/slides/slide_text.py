"""Text on a slide, with room left for a wider font than the one that the deck names.

A computer without that font substitutes another, usually DejaVu Sans, which is among the widest in use.
"""

from typing import Any

from pptx.util import Pt

from components.exhibits.wording import one_line
from components.exports import text as calibri
from components.exports.text import runs

WIDER, WIDER_BOLD = 1.26, 1.35
"""DejaVu Sans over Calibri as `text` measures it, for figures. Its letters differ by less."""


def widening(bold: bool = False) -> float:
    return WIDER_BOLD if bold else WIDER


def height_pt(text: str, room_pt: float, size_pt: float, bold: bool = False) -> float:
    return calibri.height_pt(text, room_pt / widening(bold), size_pt, bold)


def largest_size(text: str, room_pt: float, depth_pt: float, most_pt: float, bold: bool = False) -> int:
    return calibri.largest_size(text, room_pt / widening(bold), depth_pt, round(most_pt), bold)


def in_pieces(text: str, room_pt: float, size_pt: float, lines: int) -> list[str]:
    return calibri.in_pieces(text, room_pt / WIDER, size_pt, lines)


def write(paragraph: Any, text: str, size_pt: float | None, bold: bool | None = None) -> None:
    for piece, subscript in runs(one_line(text)):
        run = paragraph.add_run()
        run.text, run.font.bold = piece, bold
        run.font.size = Pt(size_pt) if size_pt else None
        if subscript:
            run.font._element.set("baseline", "-25000")


def no_insets(frame: Any) -> None:
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
