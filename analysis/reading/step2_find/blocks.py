"""Cut a sheet into blocks of data rows, and account for every row that is left out."""

import re
from dataclasses import replace

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step2_find.first_roles import UNNAMED, first_roles, holds_numbers, side_by_side
from analysis.reading.step2_find.header_rows import Header, find_header, starts_new_table
from analysis.reading.step2_find.row_checks import refuse_split_numbers, refuse_stray_row, unlabelled_total
from analysis.reading.text.cells import is_missing, is_prose, is_summary, is_total, looks_like_number, year_of
from analysis.reading.text.date_forms import span_readings
from analysis.reading.text.headings import GROUPS, KEYS

MAX_BLOCKS = 2_000


def find_blocks(inquiry: Inquiry) -> list[Block]:
    rows = inquiry.rows
    header = find_header(rows)
    if header is None and not inquiry.options.roles:
        raise inquiry.error(
            "no row of headings was found. Put headings such as Date and Count, or Year and Harvest, "
            "above the numbers."
        )
    if header is None:
        first = next((i for i, row in enumerate(rows) if any(map(looks_like_number, row))), len(rows))
        header = Header(first, first - 1, [""] * inquiry.sheet.width)
    blocks: list[Block] = []
    floor = 0
    while header is not None:
        title = _pass_title(inquiry, range(floor, header.top))
        end = _next_header_row(inquiry, header)
        following = find_header(rows, end, _after_data(inquiry, header, end)) if end < len(rows) else None
        if following is not None:
            end = _after_data(inquiry, header, following.top)
        body = list(range(header.bottom + 1, end))
        for row in range(header.top, header.bottom + 1) if blocks else ():
            inquiry.skip(row, "headings again")
        header_row = header.bottom if header.bottom >= header.top else None
        strips = first_roles(inquiry, header.headings, body)
        if not blocks:
            inquiry.header_row, inquiry.strips = header_row, strips
        if header_row is not None:
            refuse_split_numbers(inquiry, header_row, body)
        for panel in side_by_side(strips):
            parts = _split_rows(inquiry, Block(header_row, title, panel), body)
            if blocks and not parts[0].title and _same_columns(blocks[-1].strips, panel):
                above, page = blocks[-1], parts.pop(0)
                above.rows += page.rows
                above.totals += page.totals
                above.summaries += page.summaries
            blocks += parts
        if len(blocks) > MAX_BLOCKS:
            raise inquiry.error(
                f"it has over {MAX_BLOCKS:,} separate tables. Put them under one heading row."
            )
        header, floor = following, end
    for block in blocks:
        inquiry.keep(block.rows)
        block.strips = [_filled(inquiry, strip, block.rows) for strip in block.strips]
    return [block for block in blocks if block.rows] or blocks[:1]


def _same_columns(first: list[Strip], second: list[Strip]) -> bool:
    return [(s.line, s.heading, s.role) for s in first] == [(s.line, s.heading, s.role) for s in second]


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


def _pass_title(inquiry: Inquiry, rows: range) -> str:
    for row in rows:
        inquiry.skip(row, "title or note" if any(inquiry.rows[row]) else "empty")
        if sum(map(looks_like_number, inquiry.rows[row])) > 1:
            text = f"Row {row + 1} has numbers but is above the headings, so it was not read."
            inquiry.note_once("above headings", text, warning=True)
    return " ".join(text for row in rows for text in inquiry.rows[row] if text)


def _next_header_row(inquiry: Inquiry, header: Header) -> int:
    rows = inquiry.rows
    for index in range(header.bottom + 1, len(rows)):
        row = rows[index]
        if not row[0][:1].isdigit() and starts_new_table(row, header, rows):
            return index
    return len(rows)


def _after_data(inquiry: Inquiry, header: Header, end: int) -> int:
    """The row after the last that has a value. Text from there on is the next table's title."""
    while end > header.bottom + 1:
        filled = [text for text in inquiry.rows[end - 1] if text]
        is_day = len(filled) == 1 and span_readings(filled[0])
        if is_day or (len(filled) > 1 and any(looks_like_number(t) or is_missing(t) for t in filled)):
            break
        end -= 1
    return end


def _split_rows(inquiry: Inquiry, first: Block, body: list[int]) -> list[Block]:
    """Sort the rows into data, totals and text. A line of text among the data is the title of a new block."""
    strips = first.strips
    values = [s.line for s in strips if holds_numbers(s.role) and s.role != UNNAMED]
    values = values or [s.line for s in strips if s.role == UNNAMED]
    key = _key_strip(first)
    partners = [s.line for s in strips if s.role in (*KEYS, *GROUPS) and s is not key]
    if key is not None and key.role != "year":
        partners = [s.line for s in strips if s.role in GROUPS and key.role == "date"]
    lines = [strip.line for strip in strips]
    blocks, title = [first], ""
    for index in body:
        row = inquiry.rows[index]
        block = blocks[-1]
        label = row[key.line] if key else ""
        if key is not None and _is_key(key.role, label):
            sort = "data"
        elif not any(row[line] for line in lines):
            sort = "empty"
        elif key is None:
            sort = "data" if any(row[line] for line in values) or not values else "text"
        else:
            words = label or next(row[line] for line in lines if row[line])
            sort = _sort_other_row(inquiry, block, key, index, words, values, partners)
        if sort == "data":
            if title and block.rows:
                blocks.append(block := Block(first.header_row, title, strips))
            elif title:
                block.title += f" {title}"
            title = ""
            block.rows.append(index)
            continue
        inquiry.skip(index, {"text": "title or note", "summary": "average or other summary"}.get(sort, sort))
        if sort == "text":
            title = " ".join([title, *(row[line] for line in lines)]).strip()[:1000]
        elif sort != "empty":
            (block.totals if sort == "total" else block.summaries).append(index)
    return blocks


def _key_strip(block: Block) -> Strip | None:
    """The column that tells data rows from the others. A table that runs across has labels instead."""
    if key := block.first("date") or block.first("day_of_year") or block.first("day"):
        return key
    return None if block.first("years") else block.first("year")


def _is_key(role: str | None, text: str) -> bool:
    """Text of the right shape. Whether it is a real date or year is checked when it is read."""
    if role == "year":
        return year_of(text) is not None
    if role == "date":
        if len(text) == 10 and text[4] == text[7] == "-":
            return True
        return re.fullmatch(r"\d\d?/\d\d?(/\d+)?", text) is not None or bool(span_readings(text))
    return re.fullmatch(r"\d{1,3}([.,]0+)?", text) is not None


def _sort_other_row(
    inquiry: Inquiry, block: Block, key: Strip, index: int, words: str, values: list[int], partners: list[int]
) -> str:
    row = inquiry.rows[index]
    has_values = any(not is_missing(row[line]) and any(map(str.isdigit, row[line])) for line in values)
    if not row[key.line] and block.rows and any(_is_partner(row[line]) for line in partners):
        is_year_total = key.role == "year" and is_total(words)
        if is_year_total or not (is_total(words) or is_summary(words)):
            return "data" if has_values or sum(map(bool, row)) > 1 else "text"
    if not has_values:
        return "text" if any(not is_missing(row[s.line]) for s in block.strips) else "empty"
    if is_summary(words):
        return "summary"
    if is_total(words) or (not row[key.line] and unlabelled_total(inquiry, index, block.rows, values)):
        return "total"
    if key.role == "year" and block.first("lower") and re.match(r"\d{4} ?(-|to )", words):
        row[key.line] = words[:4]  # A goal is listed by the first of its years.
        return "data"
    if is_prose(words) and not words[0].isdigit():
        text = f"Row {index + 1} was taken for a note, and the numbers in it were not read."
        inquiry.note(text, warning=True)
        return "text"
    raise refuse_stray_row(inquiry, key, index)


def _is_partner(text: str) -> bool:
    return 0 < len(text) < 60
