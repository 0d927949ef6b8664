"""The presentation as a PowerPoint deck: cover, finding, evidence, warnings and appendix."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR

from analysis import Review
from analysis.notes import fact_of
from components.exhibits import findings
from components.exhibits.catalogue import Step, steps
from components.exhibits.figures import Plot
from components.exhibits.findings import recommendation_points
from components.exhibits.tables import TABLES
from components.exhibits.view import View
from components.exhibits.wording import TERMS, counted, one_line
from components.exports.contents import plot_of, prepared, rows_of, signed, text_rows
from components.exports.pictures.png_files import PX_PER_PT, Picture, draw
from components.exports.record import PRODUCT, stamp, today
from components.exports.slides.deck import Deck, add_picture
from components.exports.slides.sections import APPENDIX, FINDING, SECTIONS, WARNINGS
from components.exports.slides.slide_appendix import add_appendix
from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_tables import SlideTable, add_table_slides, fitted, fitted_in_halves
from components.exports.slides.slide_text import height_pt
from components.exports.slides.template import Template
from components.exports.text import MAX_PROPERTY, paragraphs
from components.services.progress import Progress, between

SCALE, REMARK_PT, STATEMENT_PT, FACTS_HEIGHT_PT, GAP_PT = 2.5, 16, 26, 84, 8
FONT_PT, LEAST_FONT_PT = 17, 12
FULL_WIDTH_PT, FULL_HEIGHT_PT = 820, 300
"""A smaller figure takes smaller type, or its legend and labels would crowd out the plot."""
PROSE_PT = (26, 20)
"""The largest type for reasons and warnings, and the smallest."""


def build(view: View, progress: Progress, template: Template | None = None) -> bytes:
    view = replace(prepared(view), is_on_slide=True)
    review, sequence, pictures = view.review, steps(view), {}
    name, briefing = one_line(review.stock.name), view.study.plan.briefing
    # A template's footer is often narrow, so it has the name alone.
    footer = one_line(name, 60)
    deck = Deck(footer, template.content) if template else Deck(f"{footer} · Escapement goal review")
    for done, step in enumerate(sequence):
        progress(0.2 * done / len(sequence), "Working out the results")
        # With no goal there is nothing for a rerun to be compared with.
        if (review.goal or not step.exhibit.reruns) and (plot := plot_of(step.figure, view)):
            pictures[step.name] = _picture(deck, plot, step, view)
    files = dict(zip(pictures, draw(list(pictures.values()), between(progress, 0.2, 0.95)), strict=True))

    progress(0.95, "Writing the slides")
    _cover(deck, view)
    if FINDING not in briefing.left_out:
        _finding(deck, view)
    for step in sequence:
        if step.name in files or step.name == "recommendation":
            _step(deck, step, view, files.get(step.name))
    if WARNINGS not in briefing.left_out:
        _warnings(deck, review)
    if APPENDIX not in briefing.left_out:
        add_appendix(deck, review)

    about = deck.file.core_properties
    about.title, about.comments = one_line(name, MAX_PROPERTY), stamp(review)
    about.author, about.last_modified_by = one_line(briefing.presenter, MAX_PROPERTY), PRODUCT
    about.created = about.modified = datetime.now(UTC)
    return deck.to_bytes()


def _cover(deck: Deck, view: View) -> None:
    stock, briefing = view.study.stock, view.study.plan.briefing
    occasion = f"Escapement goal review · {one_line(briefing.date) or today()}"
    lines = [occasion, briefing.meeting, briefing.presenter, briefing.agency]
    source = [f"Data: {one_line(stock.source)}"] if stock.source else []
    deck.cover(stock.name, list(filter(one_line, lines)), [findings.recommendation(view), *source])


def _finding(deck: Deck, view: View) -> None:
    """The answer comes first. With no finding, the recommendation says why."""
    review, advice = view.review, findings.recommendation(view)
    finding = findings.finding(view, is_brief=True)
    slide = deck.slide(SECTIONS[FINDING], finding or advice, [f"{finding} {advice}".strip()])
    room = deck.stage.after(deck.pt(2 * GAP_PT))
    if statement := advice if finding else fact_of(review.problem):
        box = room.first(min(height_pt(statement, room.width, deck.pt(STATEMENT_PT)), 0.35 * room.height))
        deck.add_text(slide, "Recommendation", statement, box, STATEMENT_PT, MSO_THEME_COLOR.TEXT_1)
        room = room.after(box.height + deck.pt(3 * GAP_PT))
    if points := recommendation_points(view):
        rows = text_rows(("Goal", "Fish"), points)
        fitted(rows, room, deck.pt(24), deck.pt(8)).add(slide, "Goals")


def _remark_height(deck: Deck, remark: str) -> float:
    """The height of a remark, with a point to spare, so that rounding costs no type size."""
    return min(height_pt(remark, deck.stage.width, deck.pt(REMARK_PT)) + 1, 0.15 * deck.stage.height)


def _above_remark(deck: Deck, box: Box, remark: str) -> Box:
    return box.first(box.height - _remark_height(deck, remark) - deck.pt(GAP_PT)) if remark else box


def _add_remark(deck: Deck, slide: Any, remark: str) -> None:
    box = deck.stage.after(deck.stage.height - _remark_height(deck, remark))
    deck.add_text(slide, "Remark", remark, box, REMARK_PT)


def _facts(deck: Deck, step: Step, view: View) -> SlideTable | None:
    """The goals stand above the recommendation's figure."""
    if step.name != "recommendation" or not (points := recommendation_points(view)):
        return None
    labels, goals = zip(*points, strict=True)
    box = deck.stage.first(deck.pt(FACTS_HEIGHT_PT)).after(deck.pt(GAP_PT))
    return fitted(text_rows(labels, [goals]), box, deck.pt(22), deck.pt(8))


def _picture_box(deck: Deck, step: Step, view: View) -> Box:
    return deck.stage.after(deck.pt(FACTS_HEIGHT_PT)) if _facts(deck, step, view) else deck.stage


def _picture(deck: Deck, plot: Plot, step: Step, view: View) -> Picture:
    box, basis = _picture_box(deck, step, view), step.figure.basis_in(view)
    width, height = box.width / deck.scale, box.height / deck.scale
    font_pt = max(FONT_PT * min(width / FULL_WIDTH_PT, height / FULL_HEIGHT_PT, 1), LEAST_FONT_PT)
    return Picture(signed(plot, view, font_pt * PX_PER_PT, width * PX_PER_PT, basis), width, height, SCALE)


def _step(deck: Deck, step: Step, view: View, png: bytes | None) -> None:
    methods = (step.slide.notes or step.exhibit.methods_in)(view.review)
    slide = deck.slide(step.slide.topic, step.headline(view), [step.figure.caption, *methods])
    box = _picture_box(deck, step, view)
    if facts := _facts(deck, step, view):
        facts.add(slide, "Goals")
    if png:
        add_picture(slide, png, box, step.figure.title, f"{step.figure.title}. {step.figure.caption}")
    if step.slide.table:
        _table(deck, step, view, methods)
    elif step.name == "recommendation":
        _reasons(deck, step, view)


def _table(deck: Deck, step: Step, view: View, methods: list[str]) -> None:
    spec = TABLES[step.slide.table]
    if not (rows := rows_of(spec, view)):
        return
    remark = f"{spec.caption} {step.slide.key}".strip()
    tables = fitted_in_halves(rows, _above_remark(deck, deck.stage, remark), deck.pt(22), deck.pt(13))
    for slide in add_table_slides(deck, step.slide.topic, spec.title, tables, [TERMS["MSY"], *methods]):
        _add_remark(deck, slide, remark)


def _prose(deck: Deck, heading: str, texts: list[str]) -> SlideTable:
    return fitted(text_rows((heading,), [[text] for text in texts]), deck.stage, *map(deck.pt, PROSE_PT))


def _reasons(deck: Deck, step: Step, view: View) -> None:
    review = view.review
    reasons = paragraphs(review.settings.proposal.reasons)
    if review.problem:
        reasons.insert(0, f"No goal range could be computed. {fact_of(review.problem)}")
    if reasons:
        title = "The reasons for this goal" if review.proposed else "Why there is no goal"
        add_table_slides(
            deck, step.slide.topic, title, [_prose(deck, "Reasons", reasons)], [step.headline(view)]
        )


def _warnings(deck: Deck, review: Review) -> None:
    if warnings := review.warnings:
        table = _prose(deck, "Warning", [note.fact for note in warnings])
        title = f"The analysis raises {counted(len(warnings), 'warning')}"
        notes = [
            "A warning is a reason to doubt the goal. Each comes from a check of the data or of the fit."
        ]
        add_table_slides(deck, "What to keep in mind", title, [table], notes)
