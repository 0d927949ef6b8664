"""Find the layouts for a cover and for a figure by their placeholders, and the room that each leaves."""

from dataclasses import dataclass
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER

from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_placeholders import BODIES, TITLES, Placeholder, box_of, of_kind

MARGINALS = (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
# As shares of the slide's width or height.
MARGIN, GAP, LEAST_WIDTH, LEAST_HEIGHT = 0.05, 0.01, 0.5, 0.4
BACKDROP_SHARE = 0.5
"""Artwork that lies behind more of a box than this is meant to be written on."""


class Unsuitable(Exception):
    """A template that cannot be used.

    Its text completes the sentence "This template cannot be used, because …".
    """


@dataclass(frozen=True)
class Layout:
    source: Any
    title: Placeholder
    title_box: Box
    bodies: list[Placeholder]
    marginals: list[Placeholder]
    room: Box
    """Clear of the title, the footer and any logo."""


def slide_box(file: Any) -> Box:
    return Box(0, 0, file.slide_width.pt, file.slide_height.pt)


def cover_and_content(file: Any) -> tuple[Layout, Layout]:
    slide = slide_box(file)
    layouts = [
        layout
        for master in file.slide_masters
        for source in master.slide_layouts
        if (layout := _measured(source, slide))
    ]
    if not layouts:
        raise Unsuitable("none of its layouts has a title placeholder")
    roomy = [
        layout
        for layout in layouts
        if layout.room.width >= LEAST_WIDTH * slide.width
        and layout.room.height >= LEAST_HEIGHT * slide.height
    ]
    if not roomy:
        raise Unsuitable(
            f"none of its layouts leaves room for a figure: {LEAST_WIDTH:.0%} of the slide's width and "
            f"{LEAST_HEIGHT:.0%} of its height"
        )
    # Of layouts with much the same room, the first is the template's usual one.
    content = min(roomy, key=lambda layout: (_rank(layout), -round(layout.room.area / slide.area, 1)))
    covers = [layout for layout in layouts if _is_cover(layout)]
    return next((cover for cover in covers if cover.bodies or cover.room.area), content), content


def _is_cover(layout: Layout) -> bool:
    kinds = [body.kind for body in layout.bodies]
    return layout.title.kind == PP_PLACEHOLDER.CENTER_TITLE or kinds == [PP_PLACEHOLDER.SUBTITLE]


def _rank(layout: Layout) -> int:
    """One content placeholder is the designer's own word on where a figure goes."""
    best_first: tuple[list[PP_PLACEHOLDER], ...] = ([PP_PLACEHOLDER.OBJECT], [PP_PLACEHOLDER.BODY], [])
    kinds = [body.kind for body in layout.bodies]
    if _is_cover(layout):
        return len(best_first) + 1
    return best_first.index(kinds) if kinds in best_first else len(best_first)


def _measured(source: Any, slide: Box) -> Layout | None:
    titles, bodies, marginals = (
        [Placeholder(shape, source.slide_master) for shape in of_kind(source, *kinds)]
        for kinds in (TITLES, BODIES, MARGINALS)
    )
    if not titles or not all(one.is_level for one in (*titles, *bodies)):
        return None
    title, gap = titles[0], GAP * slide.height
    if boxes := [body.box for body in bodies]:
        room = Box.between(
            min(box.left for box in boxes),
            min(box.top for box in boxes),
            max(box.right for box in boxes),
            max(box.bottom for box in boxes),
        )
    else:
        side = MARGIN * slide.width
        room = Box.between(side, title.box.bottom + gap, slide.right - side, (1 - MARGIN) * slide.bottom)
    for taken in (title, *marginals):
        room = room.clear_of(taken.box, gap)
    artwork = _artwork(source)
    title_box, room = (_around(box.within(slide), artwork, gap) for box in (title.box, room))
    return Layout(source, title, title_box, bodies, marginals, room) if title_box.area else None


def _artwork(source: Any) -> list[Box]:
    shows_master = source.element.get("showMasterSp") not in ("0", "false")
    shapes = [*source.shapes, *(source.slide_master.shapes if shows_master else ())]
    return [box_of(shape) for shape in shapes if not shape.is_placeholder]


def _around(box: Box, artwork: list[Box], gap: float) -> Box:
    for piece in artwork:
        if box.within(piece).area <= BACKDROP_SHARE * box.area:
            box = box.clear_of(piece, gap)
    return box
