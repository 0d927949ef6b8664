"""Cut a sheet into blocks of data rows, and account for every row that is left out."""

import re
from dataclasses import replace

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step1_open.web_downloads import GHCN_HEADINGS
from analysis.reading.step2_find.first_roles import first_roles
from analysis.reading.step2_find.header_rows import Header, HeadingFinder
from analysis.reading.step2_find.panels import side_by_side, without_working
from analysis.reading.step2_find.row_checks import split_numbers
from analysis.reading.step2_find.row_sorting import RowSorter
from analysis.reading.text.cells import looks_like_number
from analysis.reading.text.date_forms import is_written_date
from analysis.reading.text.headings import GROUPS, KEYS

MAX_BLOCKS = 2_000
_GHCN_ROW = re.compile(r"[A-Z]{2}[\w-]{9},\d{8},\w{4},-?\d")


def find_blocks(inquiry: Inquiry) -> list[Block]:
    blocks: list[Block] = []
    finder = HeadingFinder(inquiry.rows)
    for section in finder.sections(_first_header(inquiry, finder)):
        header, body = section.header, section.rows
        title = " ".join(filter(None, ["" if blocks else inquiry.title_above, section.title]))
        _pass_title(inquiry, section.title_rows)
        for row in range(header.top, header.bottom + 1) if blocks else ():
            inquiry.skip(row, "headings again")
        header_row = header.bottom if header.bottom >= header.top else None
        strips = without_working(inquiry, first_roles(inquiry, header, body), body)
        if not blocks:
            inquiry.header_row, inquiry.strips = header_row, strips
        faults = {} if header_row is None else split_numbers(inquiry, header_row, body)
        for panel in side_by_side(strips):
            parts = RowSorter(inquiry, Block(header_row, title, panel, faults=dict(faults))).sort(body)
            if blocks and not parts[0].title and _is_next_page(inquiry, blocks[-1], parts[0]):
                above, page = blocks[-1], parts.pop(0)
                above.rows += page.rows
                above.totals += page.totals
                above.summaries += page.summaries
                above.faults |= page.faults
            blocks += parts
        if len(blocks) > MAX_BLOCKS:
            raise inquiry.error(
                f"it has over {MAX_BLOCKS:,} separate tables. Put them under one heading row."
            )
    for block in blocks:
        inquiry.keep(block.rows)
        block.strips = [_filled(inquiry, strip, block.rows) for strip in block.strips]
    return [block for block in blocks if block.rows] or blocks[:1]


def _first_header(inquiry: Inquiry, finder: HeadingFinder) -> Header:
    rows, blank = inquiry.rows, [""] * inquiry.sheet.width
    if rows and _GHCN_ROW.match(",".join(rows[0])):
        return Header(0, -1, [*GHCN_HEADINGS, *blank][: len(blank)], blank)
    if header := finder.find():
        return header
    first = next((i for i, row in enumerate(rows) if any(map(looks_like_number, row))), len(rows))
    # ACIS gives the station's name, and then dates and values with no headings.
    is_station = first == 1 < len(rows) and is_written_date(rows[1][0])
    if not (is_station or inquiry.options.roles or inquiry.options.kind):
        raise inquiry.error(
            "no row of headings was found. Put headings such as Date and Count, or Year and Harvest, "
            "above the numbers, or say what each column holds."
        )
    return Header(first, first - 1, blank, blank)


def _is_next_page(inquiry: Inquiry, above: Block, page: Block) -> bool:
    """The same headings again, over other dates or years."""
    columns = [[(s.line, s.heading, s.role) for s in block.strips] for block in (above, page)]
    if columns[0] != columns[1] or not page.rows:
        return columns[0] == columns[1]
    lines = [strip.line for strip in page.with_role(*KEYS, *GROUPS)]
    starts = [[inquiry.rows[block.rows[0]][line] for line in lines] for block in (above, page) if block.rows]
    return not lines or len(starts) < 2 or starts[0] != starts[1]


def _filled(inquiry: Inquiry, strip: Strip, rows: list[int]) -> Strip:
    texts = [inquiry.rows[row][strip.line] for row in rows]
    if strip.role in ("year", "month", "date", *GROUPS) and "" in texts:
        # Merged cells, and labels that are written once for a run of rows.
        for entry in range(1, len(texts)):
            texts[entry] = texts[entry] or texts[entry - 1]
        inquiry.note_once(
            f"fill {strip.role}", f"Blanks in the {strip.name} column took the value above them."
        )
    return replace(strip, texts=texts, positions=rows)


def _pass_title(inquiry: Inquiry, rows: range) -> None:
    for row in rows:
        inquiry.skip(row, "title or note" if any(inquiry.rows[row]) else "empty")
        if sum(map(looks_like_number, inquiry.rows[row])) > 1 and not inquiry.rows[row][0].startswith("#"):
            text = f"Row {row + 1} has numbers but is above the headings, so it was not read."
            inquiry.note_once("above headings", text, warning=True)
