"""Sort the rows under one set of headings into data, totals, text and working."""

import re
from itertools import groupby

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import WORKING, Inquiry
from analysis.reading.step2_find.header_rows import RDB_FORMAT
from analysis.reading.step2_find.row_checks import stray_row, unlabelled_summary, unlabelled_total
from analysis.reading.text.cells import (
    NEVER_CALCULATED,
    UNCALCULATED,
    is_missing,
    is_prose,
    is_summary,
    is_total,
    looks_like_number,
    year_of,
)
from analysis.reading.text.date_forms import day_beside, month_of, span_readings
from analysis.reading.text.headings import GROUPS, KEYS, UNNAMED, holds_numbers

_REASONS = {"text": "title or note", "summary": "average or other summary"}
_ROWS_TRIED_AS_TOTALS = 8


def is_key(role: str | None, text: str) -> bool:
    """Text of the right shape. Whether it is a real date or year is checked when it is read."""
    if role == "year":
        return year_of(text) is not None
    if role == "date":
        if len(text) == 10 and text[4] == text[7] == "-":
            return True
        return re.fullmatch(r"\d\d?/\d\d?(/\d+)?", text) is not None or bool(span_readings(text))
    return re.fullmatch(r"\d{1,3}([.,]0+)?", text) is not None


class RowSorter:
    """A line of text among the data is the title of a new block."""

    def __init__(self, inquiry: Inquiry, first: Block) -> None:
        self.inquiry, self.blocks, self.key = inquiry, [first], first.key
        strips = first.strips
        self.lines = [strip.line for strip in strips]
        self.values = [s.line for s in strips if holds_numbers(s.role) and s.role != UNNAMED]
        self.values = self.values or [s.line for s in strips if s.role == UNNAMED]
        by_year = self.key is not None and self.key.role == "year"
        by_date = self.key is not None and self.key.role == "date"
        partners = (*KEYS, *GROUPS) if by_year else GROUPS if by_date else ()
        self.partners = [s.line for s in strips if s.role in partners and s is not self.key]
        self.numbering: list[int] = []
        self.title = ""
        self.has_data = self.in_working = False

    def sort(self, body: list[int]) -> list[Block]:
        rows = self.inquiry.rows
        if (key := self.key) and (
            first := next((i for i in body if is_key(key.role, rows[i][key.line])), None)
        ):
            self.numbering = [
                at
                for at in self.lines
                if at < key.line and at not in self.partners and rows[first][at].isdigit()
            ]
        for is_filled, stretch in groupby(body, lambda row: any(rows[row][line] for line in self.lines)):
            if is_filled:
                self._sort_stretch(list(stretch))
            else:
                for index in stretch:
                    self.inquiry.skip(index, "empty")
        return self.blocks

    def _sort_stretch(self, stretch: list[int]) -> None:
        """Rows with no empty one between them. Working lies after the last date or year, or apart."""
        rows, key = self.inquiry.rows, self.key
        if key is None:
            is_apart = self.has_data and not any(self._is_named_row(index) for index in stretch)
            for index in stretch:
                has_values = any(rows[index][line] for line in self.values) or not self.values
                self._file(index, "text" if not has_values else WORKING if is_apart else "data")
            return
        keyed = {index for index in stretch if self._has_key(key, index)}
        strays = [i for i in stretch if i not in keyed and self._is_numbered(key, i)]
        # A grid of spawners under the table may hold a 2000, which is not a year.
        self.in_working = self.has_data and (not keyed or len(strays) > len(keyed))
        last = -1 if self.in_working else max(keyed, default=-1)
        for index in stretch:
            is_data = index in keyed and index <= last
            self._file(index, "data" if is_data else self._sort_other(key, index, index > last))

    def _is_named_row(self, index: int) -> bool:
        """Whether a row of a table that runs across has a name, and mostly whole numbers."""
        row = self.inquiry.rows[index]
        numbers = [row[line] for line in self.values if not is_missing(row[line])]
        has_name = any(row[line] for line in self.lines if line not in self.values)
        return has_name and not (numbers and all(map(span_readings, numbers)) and "-" in numbers[0])

    def _has_key(self, key: Strip, index: int) -> bool:
        row = self.inquiry.rows[index]
        if is_key(key.role, row[key.line]):
            return not self.numbering or self._label(key, index) == row[key.line]
        if key.role == "date" and (beside := day_beside(row[key.line])):
            self.inquiry.note_once("beside", f'The fish of "{row[key.line]}" were put on {beside}.')
            row[key.line] = beside
            return True
        if (
            key.role == "year"
            and self.blocks[0].first("lower")
            and re.match(r"\d{4} ?(-|to )", row[key.line])
        ):
            row[key.line] = row[key.line][:4]  # A goal is listed by the first of its years.
            return True
        return False

    def _label(self, key: Strip, index: int) -> str:
        """The row's date or year, unless it has a name such as "Peak day" where the data have row numbers."""
        row = self.inquiry.rows[index]
        return next(
            (row[line] for line in self.numbering if re.search(r"[^\W\d]{3}", row[line])), row[key.line]
        )

    def _is_numbered(self, key: Strip, index: int) -> bool:
        """Whether a row is labelled with what may be a mistyped date or year, and not a name such as "50th
        perc.".
        """
        text = self._label(key, index)
        words = re.findall(r"[^\W\d]{3,}", text)
        return any(map(str.isdigit, text)) and all(map(month_of, words)) and "%" not in text

    def _lacks_only_key(self, key: Strip, index: int) -> bool:
        """Straight above the data, and filled in as they are."""
        row, below = self.inquiry.rows[index], next(iter(self.inquiry.rows[index + 1 : index + 2]), [])
        if not (below and is_missing(row[key.line]) and is_key(key.role, below[key.line])):
            return False
        filled = [[looks_like_number(cells[at]) for at in self.values] for cells in (row, below)]
        return filled[0] == filled[1] and not any(row[at] for at in self.lines if at < key.line)

    def _sort_other(self, key: Strip, index: int, is_below: bool) -> str:
        inquiry, block, row = self.inquiry, self.blocks[-1], self.inquiry.rows[index]
        words = self._label(key, index) or next(row[line] for line in self.lines if row[line])
        has_values = any(not is_missing(row[at]) and any(map(str.isdigit, row[at])) for at in self.values)
        if row[key.line] == UNCALCULATED:
            block.faults[index] = inquiry.error(f"row {index + 1}: its {key.name} {NEVER_CALCULATED}")
            return "data"
        if RDB_FORMAT.fullmatch(row[key.line]) and not self.has_data:
            return "column formats"
        has_partner = any(0 < len(row[line]) < 60 for line in self.partners)
        if not row[key.line] and block.rows and has_partner and not self.in_working:
            is_year_total = key.role == "year" and is_total(words)
            if is_year_total or not (is_total(words) or is_summary(words)):
                return "data" if has_values or sum(map(bool, row)) > 1 else "text"
        if not has_values:
            return "text" if any(not is_missing(row[line]) for line in self.lines) else "empty"
        if is_summary(words):
            return "summary"
        # Totals and means come straight after the data, and trying every later row would be slow.
        is_bare = not row[key.line] and bool(block.rows) and index - block.rows[-1] < _ROWS_TRIED_AS_TOTALS
        if is_total(words) or (
            is_bare and not block.faults and unlabelled_total(inquiry, index, block.rows, self.values)
        ):
            return "total"
        if is_bare and not block.faults and unlabelled_summary(inquiry, index, block.rows, self.values):
            return "summary"
        is_named = re.search(r"[^\W\d]|%", words) is not None and not self._is_numbered(key, index)
        is_named &= not is_missing(words)
        is_above = not (self.has_data or self._is_numbered(key, index) or self._lacks_only_key(key, index))
        if self.in_working or is_above:
            return WORKING
        if is_named and is_prose(row[key.line]):
            inquiry.note(f"Row {index + 1} was taken for a note, and the numbers in it were not read.", True)
            return "text"
        if is_named and is_below:
            self.in_working = True
            return WORKING
        block.faults[index] = stray_row(inquiry, key, index)
        return "data"

    def _file(self, index: int, sort: str) -> None:
        block, row = self.blocks[-1], self.inquiry.rows[index]
        if sort == "data":
            if self.title and block.rows:
                block = Block(block.header_row, self.title, block.strips, faults=block.faults)
                self.blocks.append(block)
            elif self.title:
                block.title += f" {self.title}"
            self.title, self.has_data = "", True
            block.rows.append(index)
            return
        self.inquiry.skip(index, _REASONS.get(sort, sort))
        if sort == "text":
            self.title = " ".join([self.title, *(row[line] for line in self.lines)]).strip()[:1000]
        elif sort in ("total", "summary", WORKING):
            (block.totals if sort == "total" else block.summaries).append(index)
