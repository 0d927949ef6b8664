"""A region's deck: the summary, the tables, and a slide for each stock."""

from datetime import UTC, datetime

from analysis.notes import fact_of
from analysis.region.screening import Screening
from analysis.version import VERSION
from components.exhibits import region_tables as tables
from components.exhibits.tables import Rows
from components.exhibits.wording import one_line
from components.exports.contents import text_rows
from components.exports.pictures.png_files import PX_PER_PT, Picture, draw
from components.exports.record import PRODUCT, today
from components.exports.region.stock_pages import StockPage
from components.exports.slides.deck import Deck, add_picture
from components.exports.slides.slide_boxes import Box
from components.exports.slides.slide_tables import add_table_slides, fitted
from components.exports.slides.template import Template
from components.exports.text import MAX_PROPERTY
from components.services.progress import Progress, between

SCALE, FONT_PT, FACTS_PT, KEY_PT = 2, 15, 76, 26
ON_A_SLIDE = ("Goal", "Also", "Data support", "Finding")


def build(
    screening: Screening, pages: list[StockPage], progress: Progress, template: Template | None = None
) -> bytes:
    name, briefing = one_line(screening.settings.name), screening.settings.briefing
    footer = one_line(name, 60)
    deck = Deck(footer, template.content) if template else Deck(f"{footer} · Review of escapement goals")
    box, pictures = _above_key(deck, deck.stage.after(deck.pt(FACTS_PT))), {}
    for at, page in enumerate(pages):
        progress(0.1 * at / len(pages), f"Preparing {page.row.name}")
        width, height = box.width / deck.scale, box.height / deck.scale
        if figure := page.drawing(FONT_PT * PX_PER_PT, width * PX_PER_PT):
            pictures[at] = Picture(figure, width, height, SCALE)
    files = dict(zip(pictures, draw(list(pictures.values()), between(progress, 0.1, 0.8)), strict=True))

    occasion = f"Review of escapement goals · {one_line(briefing.date) or today()}"
    lines = [occasion, briefing.meeting, briefing.presenter, briefing.agency]
    deck.cover(name, list(filter(one_line, lines)), [tables.headline(screening), tables.decisions(screening)])
    _overview(deck, screening, between(progress, 0.8, 0.9))
    for at, page in enumerate(pages):
        progress(0.9 + 0.1 * at / len(pages), f"Writing {page.row.name}")
        _stock(deck, page, files.get(at), box)

    about = deck.file.core_properties
    about.title, about.comments = one_line(name, MAX_PROPERTY), f"{PRODUCT} {VERSION}"
    about.author, about.last_modified_by = one_line(briefing.presenter, MAX_PROPERTY), PRODUCT
    about.created = about.modified = datetime.now(UTC)
    return deck.to_bytes()


def _overview(deck: Deck, screening: Screening, progress: Progress) -> None:
    rule = " ".join([tables.rule(screening), *map(fact_of, screening.notes)])
    _table(deck, "Summary", tables.decisions(screening), tables.summary(screening), tables.TYPES)
    _table(deck, "Stocks of concern", tables.headline(screening), tables.missed(screening), rule)
    groups = tables.by_species(screening)
    for done, (species, rows) in enumerate(groups.items()):
        progress(done / len(groups), "Writing the tables")
        content = tables.goals_and_escapements(rows, screening.window, brief=True)
        _table(
            deck, "Goals and escapements", f"{species}, {tables.span_of(screening)}", content, tables.SHADING
        )
    if (changed := tables.changes(screening)).cells:
        _table(deck, "Changes", "Goals that would change", changed, tables.DRAFTS)
    if (
        points := tables.work(
            screening, ("failing", "recovered", "outdated", "unsupported", "stale", "problem"), fact_of
        )
    ).cells:
        _table(
            deck,
            "Screening",
            "Stocks that need attention",
            points,
            "Warnings are on each stock's slide.",
        )


def _table(deck: Deck, topic: str, title: str, rows: Rows, key: str) -> None:
    table = fitted(
        rows, _above_key(deck, deck.stage), deck.pt(16 if len(rows.cells) < 12 else 12), deck.pt(12)
    )
    for size in range(deck.pt(12), deck.pt(7), -1):
        # It may run on to further slides, but no number may break.
        if sum(span.least for span in table.spans) > table.box.width:
            table = fitted(rows, table.box, size - 1, size - 1)
    for slide in add_table_slides(deck, topic, title, [table], [key]):
        _key(deck, slide, key)


def _above_key(deck: Deck, box: Box) -> Box:
    return box.first(box.height - deck.pt(KEY_PT + 4))


def _key(deck: Deck, slide: object, text: str) -> None:
    deck.add_text(slide, "Remark", text, deck.stage.after(deck.stage.height - deck.pt(KEY_PT)), 13)


def _stock(deck: Deck, page: StockPage, png: bytes | None, box: Box) -> None:
    facts, cautions = page.facts, page.cautions
    notes = [*(f"{label}: {text}" for label, text in facts), *page.reasons, *cautions]
    slide = deck.slide(page.row.species or "Stock", page.headline, notes)
    labels, texts = zip(*(fact for fact in facts if fact[0] in ON_A_SLIDE), strict=True)
    fitted(text_rows(labels, [texts]), deck.stage.first(deck.pt(FACTS_PT - 4)), deck.pt(16), deck.pt(8)).add(
        slide, "Goals"
    )
    if png:
        add_picture(slide, png, box, page.figure.title, f"{page.row.name}. {page.figure.caption}")
    if cautions:
        more = f" The notes have {len(cautions) - 1} more." if cautions[1:] else ""
        _key(deck, slide, one_line(cautions[0], 220) + more)
