"""The presentation as a PowerPoint deck."""

import io
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from itertools import zip_longest
from typing import Any

from analysis import Review, Settings
from analysis.describe import describe
from components.exports import methods_counts, methods_model
from components.exports.deck import STAGE, Box, Deck, add_picture, add_text, make_room_below_title
from components.exports.exhibits import plot_of, prepared, rows_of, signed, text_rows
from components.exports.pictures import PX_PER_PT, Picture, draw
from components.exports.progress import Progress, between
from components.exports.record import PRODUCT, provenance, settings_used, stamp, today
from components.exports.slide_tables import SlideTable, fitted
from components.exports.text import MAX_PROPERTY, one_line, paragraphs
from components.story.steps import Step, recommendation_points, steps
from components.tables import TABLES
from components.viewing.view import View
from components.viewing.wording import TERMS, counted

FONT_PT, SCALE, REMARK_PT, GAP_PT = 17, 2.5, 24, 8
RECORD = "For the record"
PROSE_PT = (26, 20)
"""The largest type for reasons and warnings, and the smallest."""
# The recommendation's headline takes one line, which leaves room for its facts.
FACTS = replace(STAGE, top=STAGE.top - 24, height=82)
BELOW_FACTS = replace(STAGE, top=FACTS.top + FACTS.height, height=STAGE.height + 24 - FACTS.height)
ABOVE_REMARK = replace(STAGE, height=STAGE.height - 2 * REMARK_PT - GAP_PT)
METHODS: dict[str, tuple[Callable[[Review], list[str]], ...]] = {
    "history": (methods_counts.data,),
    "counting": (methods_counts.escapement,),
    "run": (methods_counts.run_and_broods,),
    "curve": (methods_model.model, methods_model.goal),
    "percentiles": (methods_model.model, methods_model.goal),
    "chances": (methods_model.chances,),
    "sturdiness": (methods_model.sensitivity,),
    "recommendation": (methods_model.goal,),
}


def build(view: View, progress: Progress) -> bytes:
    view = prepared(view)
    review, sequence, pictures = view.review, steps(view), {}
    for done, step in enumerate(sequence):
        progress(0.2 * done / len(sequence), "Working out the results")
        # With no goal there is nothing for a rerun to be compared with.
        if (review.goal or step.name != "sturdiness") and (plot := plot_of(step.figure, view)):
            box = _picture_box(step, view)
            figure = signed(plot, view, FONT_PT * PX_PER_PT, box.width * PX_PER_PT)
            pictures[step.name] = Picture(figure, box.width, box.height, SCALE)
    files = dict(zip(pictures, draw(list(pictures.values()), between(progress, 0.2, 0.95)), strict=True))

    progress(0.95, "Writing the slides")
    name = one_line(review.stock.name)
    deck = Deck(f"{one_line(name, 70)} · Escapement goal review")
    source = [f"Data: {one_line(review.stock.source)}"] if review.stock.source else []
    deck.cover(name, [f"Escapement goal review · {today()}", view.basis], [*source, stamp(review)])
    for step in sequence:
        if step.name in files or step.name == "recommendation":
            _step(deck, step, view, files.get(step.name))
    _warnings(deck, review)
    _record(deck, review)

    about = deck.file.core_properties
    about.title, about.comments = one_line(name, MAX_PROPERTY), stamp(review)
    about.author, about.last_modified_by = "", PRODUCT
    about.created = about.modified = datetime.now(UTC)
    deck.file.save(stream := io.BytesIO())
    return stream.getvalue()


def _remark(step: Step, view: View) -> str:
    """What the step adds to its figure's caption qualifies the headline, so the room must see it."""
    return step.caption(view).removeprefix(step.figure.caption).strip()


def _picture_box(step: Step, view: View) -> Box:
    if step.name == "recommendation" and recommendation_points(view):
        return BELOW_FACTS
    return replace(STAGE, height=STAGE.height - REMARK_PT) if _remark(step, view) else STAGE


def _step(deck: Deck, step: Step, view: View, png: bytes | None) -> None:
    methods = [text for method in METHODS.get(step.name, ()) for text in method(view.review)]
    slide = deck.slide(step.topic, step.headline(view), [step.caption(view), *methods])
    box = _picture_box(step, view)
    if png:
        add_picture(slide, png, box, step.figure.title, f"{step.figure.title}. {step.caption(view)}")
    if remark := _remark(step, view):
        add_text(slide, "Remark", remark, replace(box, top=box.top + box.height, height=REMARK_PT), 18)
    if step.name == "chances":
        _chances(deck, step, view, methods)
    elif step.name == "recommendation":
        _facts(deck, slide, step, view)


def _table_slides(
    deck: Deck, topic: str, title: str, table: SlideTable, notes: list[str], remark: str = ""
) -> None:
    pages = len(table.pages)
    for page in range(pages):
        slide = deck.slide(topic, f"{title} ({page + 1} of {pages})" if pages > 1 else title, notes)
        top = table.box.top + table.add(slide, title, page) + GAP_PT
        if remark:
            add_text(slide, "Remark", remark, replace(STAGE, top=top, height=2 * REMARK_PT), 17)


def _chances(deck: Deck, step: Step, view: View, methods: list[str]) -> None:
    spec = TABLES["assessment"]
    if rows := rows_of(spec, view):
        table = fitted(rows, ABOVE_REMARK, 22, 14)
        remark = f"{spec.caption} MSY is the maximum sustained yield, and expected yield is in fish a year."
        _table_slides(deck, step.topic, spec.title, table, [TERMS["MSY"], *methods], remark)


def _facts(deck: Deck, slide: Any, step: Step, view: View) -> None:
    """The goals stand above the figure, and the reasons follow on as many slides as they need."""
    review = view.review
    if points := recommendation_points(view):
        labels, goals = zip(*points, strict=True)
        make_room_below_title(slide, FACTS.top)
        fitted(text_rows(labels, [goals]), FACTS, 24, 12).add(slide, "Goals")
    reasons = paragraphs(review.settings.proposal.reasons)
    if review.problem:
        reasons.insert(0, f"No goal range could be computed. {review.problem}")
    if reasons:
        table = fitted(text_rows(("Reasons",), [[text] for text in reasons]), STAGE, *PROSE_PT)
        title = "The reasons for this goal" if review.proposed else "Why there is no goal"
        _table_slides(deck, step.topic, title, table, methods_model.goal(review))


def _warnings(deck: Deck, review: Review) -> None:
    if warnings := review.warnings:
        table = fitted(text_rows(("Warning",), [[note.text] for note in warnings]), STAGE, *PROSE_PT)
        title = f"The analysis raises {counted(len(warnings), 'warning')}"
        notes = [
            "A warning is a reason to doubt the goal. Each comes from a check of the data or of the fit."
        ]
        _table_slides(deck, "What to keep in mind", title, table, notes)


def _record(deck: Deck, review: Review) -> None:
    settings, everywhere = settings_used(review), describe(Settings())
    general = [pair for pair in settings if pair[0] in everywhere]
    remark = " ".join(f"{name}: {value}." for name, value in provenance(review))
    notes = [
        "The same version, data, settings and seed give these numbers again. The checksum names the data."
    ]
    title = "The settings behind these numbers"
    _table_slides(deck, RECORD, title, _two_abreast(general, ABOVE_REMARK), notes, remark)
    if own := [pair for pair in settings if pair not in general]:
        _table_slides(
            deck, RECORD, "What the model assumes", _two_abreast(own, STAGE), methods_model.model(review)
        )


def _two_abreast(settings: list[tuple[str, str]], box: Box) -> SlideTable:
    """For looking up, not for reading out, so the type may be smaller."""
    half = (len(settings) + 1) // 2
    pairs = zip_longest(settings[:half], settings[half:], fillvalue=("", ""))
    return fitted(
        text_rows(("Setting", "Value") * 2, [(*left, *right) for left, right in pairs]), box, 18, 14
    )
