"""A region's report: the summary, the tables of goals and escapements, and a page for each stock."""

import io
from collections import Counter
from datetime import UTC, datetime

from analysis.notes import fact_of
from analysis.region.screening import Screening
from analysis.version import VERSION
from components.exhibits import region_tables as tables
from components.exhibits.figures import Plot
from components.exhibits.tables import Rows
from components.exhibits.wording import one_line
from components.exports.contents import text_rows
from components.exports.document.outline import Block, Heading, Numbered, Paragraph, Series
from components.exports.document.word import FIGURE_HEIGHT_PT, FONT_PX, lay_out
from components.exports.document.word_styles import LANDSCAPE_PT, PORTRAIT_PT, new_document, set_page, write
from components.exports.document.word_tables import add_table
from components.exports.pictures.png_files import PX_PER_PT, Picture, draw
from components.exports.record import PRODUCT, today
from components.exports.region.stock_pages import StockPage
from components.exports.text import MAX_PROPERTY
from components.services.progress import Progress, between, silent

SUBTITLE = "Review of escapement goals"
SCALE = 2


class _Numbering:
    def __init__(self) -> None:
        self._numbers: Counter[str] = Counter()

    def __call__(self, title: str, caption: str, content: Rows | Plot) -> Numbered:
        series: Series = "Table " if isinstance(content, Rows) else "Figure "
        self._numbers[series] += 1
        return Numbered(series, self._numbers[series], title, caption, content)


def build(screening: Screening, pages: list[StockPage], progress: Progress) -> bytes:
    pictures = {}
    for at, page in enumerate(pages):
        progress(0.1 * at / len(pages), f"Preparing {page.row.name}")
        if figure := page.drawing(FONT_PX, PORTRAIT_PT * PX_PER_PT):
            pictures[at] = Picture(figure, PORTRAIT_PT, FIGURE_HEIGHT_PT, SCALE)
    files = dict(zip(pictures, draw(list(pictures.values()), between(progress, 0.1, 0.8)), strict=True))

    settings, exhibit = screening.settings, _Numbering()
    name, briefing = one_line(settings.name), settings.briefing
    document = new_document(f"{one_line(name, 60)} · {SUBTITLE}")
    write(document.add_paragraph(style="Title"), name)
    occasion = [SUBTITLE, briefing.meeting, briefing.date or today(), briefing.presenter, briefing.agency]
    write(document.add_paragraph(style="Subtitle"), " · ".join(filter(None, occasion)))
    lay_out(document, _summary(screening, exhibit), {}, between(progress, 0.8, 0.82))
    set_page(document.add_section(), landscape=True)
    lay_out(document, _tables(screening, exhibit), {}, between(progress, 0.82, 0.9), LANDSCAPE_PT)
    set_page(document.add_section(), landscape=False)
    for at, page in enumerate(pages):
        progress(0.9 + 0.1 * at / len(pages), f"Writing {page.row.name}")
        document.add_heading(one_line(page.row.name), 1).paragraph_format.page_break_before = at > 0
        write(document.add_paragraph(style="Recommendation"), page.headline)
        add_table(document, text_rows((page.row.species or "At a glance", ""), page.facts), PORTRAIT_PT)
        blocks: list[Block] = []
        if at in files:
            blocks.append(shown := exhibit(one_line(page.row.name), page.figure.caption, Plot([], {})))
        if reasons := page.reasons:
            blocks += [Heading("Reasons", 2), *map(Paragraph, reasons)]
        if cautions := page.cautions:
            blocks += [Heading("To keep in mind", 2), *(Paragraph(text, "bullet") for text in cautions)]
        lay_out(document, blocks, {shown.label: files[at]} if at in files else {}, silent, after_table=True)

    about = document.core_properties
    about.title, about.subject, about.comments = (
        one_line(name, MAX_PROPERTY),
        SUBTITLE,
        f"{PRODUCT} {VERSION}",
    )
    about.author, about.last_modified_by = "", PRODUCT
    about.created = about.modified = datetime.now(UTC)
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def _summary(screening: Screening, exhibit: _Numbering) -> list[Block]:
    counts = exhibit(
        "Goals by species and type, and what is proposed", tables.TYPES, tables.summary(screening)
    )
    blocks: list[Block] = [
        Heading("Summary"),
        Paragraph(tables.headline(screening), "lead"),
        Paragraph(" ".join([tables.rule(screening), *map(fact_of, screening.notes)])),
        Paragraph(tables.decisions(screening), refers_to=(counts,)),
        counts,
        Heading("Stocks that need attention"),
    ]
    for flag, title in tables.FLAGS.items():
        lines = [(tables.label_of(row), fact_of(dict(row.flags)[flag])) for row in screening.flagged(flag)]
        blocks += [exhibit(title, "", text_rows(("Stock", "Why"), lines))] if lines else []
    if not any(row.flags for row in screening.rows):
        blocks.append(Paragraph("No stock meets the rule, and none has a warning or stale data."))
    return blocks


def _tables(screening: Screening, exhibit: _Numbering) -> list[Block]:
    blocks: list[Block] = [Heading("Goals and escapements")]
    for species, rows in tables.by_species(screening).items():
        content = tables.goals_and_escapements(rows, screening.years_shown)
        blocks.append(
            exhibit(f"{species}: goals and recent escapements", f"{tables.SHADING} {tables.DRAFTS}", content)
        )
    if (notes := tables.remarks(screening)).cells:
        blocks.append(exhibit("Notes on the ratings", "", notes))
    blocks.append(Heading("Changes"))
    if (changed := tables.changes(screening)).cells:
        return [*blocks, exhibit("Goals that would change", tables.DRAFTS, changed)]
    return [*blocks, Paragraph("No change is proposed.")]
