"""A region's workbook: the summary, every table, and a sheet for each stock."""

import io

from xlsxwriter import Workbook

from analysis.notes import fact_of
from analysis.region.screening import Screening
from analysis.version import VERSION
from components.exhibits import region_tables as tables
from components.exhibits.table import TEXT, YEAR
from components.exhibits.tables import Column, Rows
from components.exhibits.wording import one_line
from components.exports.contents import text_rows
from components.exports.record import PRODUCT, today
from components.exports.region.stock_pages import StockPage
from components.exports.text import MAX_PROPERTY
from components.exports.workbook.worksheets import HEADER_ROW, MAX_NAME, Sheets, sheet_title
from components.services.progress import Progress


def build(screening: Screening, pages: list[StockPage], progress: Progress) -> bytes:
    stream, name = io.BytesIO(), one_line(screening.settings.name)
    workbook = Workbook(stream, {"in_memory": True})
    workbook.set_properties({"title": one_line(name, MAX_PROPERTY), "comments": f"{PRODUCT} {VERSION}"})
    sheets, made = Sheets(workbook), f"{name} · {today()} · {PRODUCT} {VERSION}"
    lead = " ".join([tables.headline(screening), tables.decisions(screening), *map(fact_of, screening.notes)])
    taken = {"history"}  # Excel keeps this name for itself.
    for title, caption, rows in (
        ("Summary", f"{lead} {tables.TYPES}", tables.summary(screening)),
        (
            "Goals and escapements",
            f"{tables.SHADING} {tables.rule(screening)}".replace("A dash", "A blank"),
            tables.every_stock(screening),
        ),
        ("Changes", tables.DRAFTS, tables.changes(screening)),
        ("Stocks that need attention", tables.rule(screening), tables.work(screening, voice=fact_of)),
        ("Notes on the ratings", "Whatever could make a count of misses mislead.", tables.remarks(screening)),
    ):
        sheets.add_results(_free_name(title, taken), (title, caption, made), rows)
    names = [_free_name(page.row.name, taken) for page in pages]
    index = text_rows(
        ("Sheet", "Stock"), ((own, page.headline) for own, page in zip(names, pages, strict=True))
    )
    contents = workbook.get_worksheet_by_name(
        sheets.add_results(
            _free_name("Stocks", taken), ("Stocks", "Each has a sheet of its own.", made), index
        )
    )
    for done, (own, page) in enumerate(zip(names, pages, strict=True)):
        progress(done / len(pages), f"Writing {page.row.name}")
        facts = " ".join([page.headline, *(f"{label}: {text}." for label, text in page.facts)])
        sheets.add_results(
            own, (page.row.name, facts, " ".join([*page.reasons, *page.cautions]) or made), _years(page)
        )
        link = sheets.look(font_color="#00629a", underline=1, indent=1)
        contents.write_url(HEADER_ROW + 1 + done, 0, f"internal:'{own}'!A1", link, own)
    workbook.close()
    return stream.getvalue()


def _years(page: StockPage) -> Rows:
    row = page.row
    columns = [Column("Year", YEAR), Column("Spawners"), Column("Lower bound"), Column("Upper bound")]
    return Rows(
        [*columns, Column("Type", TEXT), Column("Against the goal", TEXT)],
        (
            [
                *(year, tables.escapement(row, year), goal and goal.lower, goal and goal.upper),
                *(tables.type_text(goal), (row.standing(year) or "").capitalize()),
            ]
            for year in sorted(row.escapements)
            for goal in [row.in_force.get(year)]
        ),
    )


def _free_name(text: str, taken: set[str]) -> str:
    """Sheets' names are short, and must differ in more than case."""
    bare = sheet_title(text) or "Stock"
    name, number = bare, 1
    while name.casefold() in taken:
        number += 1
        name = f"{sheet_title(bare, MAX_NAME - 5)} {number}"
    taken.add(name.casefold())
    return name
