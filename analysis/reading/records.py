"""Tables with other columns than a stock's, such as those of a field study."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from analysis.notes import InputError, Note
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import WORKING, Inquiry
from analysis.reading.read_options import NO_OPTIONS, ReadOptions
from analysis.reading.reading_result import Skipped
from analysis.reading.sheet import Sheet, column_letter
from analysis.reading.step2_find.row_checks import split_numbers, unlabelled_total
from analysis.reading.step4_tidy.totals import check_totals
from analysis.reading.text.cells import (
    is_missing,
    is_prose,
    is_summary,
    is_total,
    is_words,
    listed,
    looks_like_number,
)
from analysis.reading.text.date_forms import span_readings
from analysis.reading.text.dates import calendar_date, read_days, year_from_names
from analysis.reading.text.headings import words_of
from analysis.reading.text.numbers import read_numbers, settle_decimal_mark
from analysis.reading.writing import undo_spreadsheet_safe

_ROWS_SEARCHED = 200
_CURES = {
    "date_order": "Write the dates like 1983-07-15.",
    "swapped_dates": "Write the dates like 1983-07-15.",
    "decimal": "Write the numbers like 1234.5, with no thousands separator.",
    "brackets": "Remove the brackets.",
}


@dataclass(frozen=True)
class Field:
    """A column to look for. Its heading may differ from the name in case, spaces and punctuation."""

    name: str
    aliases: tuple[str, ...] = ()
    type: Literal["number", "text", "date"] = "number"
    required: bool = True


@dataclass(frozen=True)
class Records:
    """A table with other columns than a stock's, and the notes on how it was read."""

    frame: pd.DataFrame
    """Indexed by the user's row number. Missing values are NaN, NaT or, for text, ""."""
    notes: tuple[Note, ...]
    skipped: tuple[Skipped, ...]


def read_records(
    sheet: Sheet,
    fields: Sequence[Field],
    other_columns: Literal["ignore", "number"] = "ignore",
    options: ReadOptions = NO_OPTIONS,
) -> Records:
    """Read the columns that `fields` describe. Other columns, if wanted, go under their lower-case headings.

    >>> from analysis.reading import paste_sheet
    >>> sheet = paste_sheet("Year,Harvest\\n2001,900\\n2002,1200")
    >>> read_records(sheet, [Field("harvest")]).frame["harvest"].tolist()
    [900.0, 1200.0]
    """
    inquiry = Inquiry(sheet, options)
    header, found = _find_fields(inquiry, fields)
    if other_columns == "number":
        others = {i: text.lower() for i, text in enumerate(inquiry.rows[header]) if text and i not in found}
        if len(set(others.values())) < len(others):
            raise inquiry.error(f"row {header + 1} has the same heading twice. Rename or remove one.")
        found |= {index: Field(name) for index, name in others.items()}
    block = _data_rows(inquiry, header, found)
    try:
        settle_decimal_mark(inquiry, block.with_role("number"))
        columns = {found[strip.line].name: _values(inquiry, block, strip) for strip in block.strips}
    except InputError:
        if not inquiry.is_guessing:
            raise
    for question in inquiry.open_questions:
        raise inquiry.error(f"{question.text} {_CURES.get(question.key, '')}".strip())
    check_totals(inquiry, [Block(header, "", block.with_role("number"), block.rows, block.totals)])
    if block.totals:
        inquiry.note(f"Left out as totals: {listed([f'row {row + 1}' for row in block.totals])}.")
    frame = pd.DataFrame(columns).set_axis(pd.Index([row + 1 for row in block.rows]))
    return Records(frame, inquiry.notes, inquiry.skipped)


def _spellings(heading: str) -> tuple[str, str]:
    """The heading as it is, and without a unit in brackets."""
    return "".join(words_of(heading)) or heading, "".join(words_of(re.sub(r"\(.*?\)", "", heading)))


def _match(row: list[str], fields: Sequence[Field]) -> dict[int, Field]:
    """A field's own name outranks any alias, and an earlier alias outranks a later one."""
    spellings = {index: _spellings(text) for index, text in enumerate(row) if text}
    found: dict[int, Field] = {}
    for form in (0, 1):
        names = [(field, field.name) for field in fields] + [
            (f, alias) for f in fields for alias in f.aliases
        ]
        for field, name in names:
            free = (
                i for i, forms in spellings.items() if i not in found and forms[form] == _spellings(name)[0]
            )
            if field not in found.values() and (index := next(free, None)) is not None:
                found[index] = field
    return dict(sorted(found.items(), key=lambda pair: fields.index(pair[1])))


def _find_fields(inquiry: Inquiry, fields: Sequence[Field]) -> tuple[int, dict[int, Field]]:
    matches = [_match(row, fields) for row in inquiry.rows[:_ROWS_SEARCHED]] or [{}]
    header = max(range(len(matches)), key=lambda index: len(matches[index]))
    found = matches[header]
    absent = [field.name for field in fields if field.required and field not in found.values()]
    if absent or not found:
        names = listed(absent or [field.name for field in fields], 10)
        raise inquiry.error(
            f"no column has the heading {names}. Add the heading, or start from the template."
        )
    headings = [_spellings(text)[0] for text in inquiry.rows[header]]
    for index, field in found.items():
        if headings.count(headings[index]) > 1:
            raise inquiry.error(f"row {header + 1} has the heading {field.name} twice. Rename or remove one.")
    return header, found


def _data_rows(inquiry: Inquiry, header: int, found: dict[int, Field]) -> Block:
    rows = inquiry.rows
    block = Block(header, " ".join(text for row in rows[:header] for text in row if text), [])
    numeric = [index for index, field in found.items() if field.type == "number"]
    for fault in split_numbers(inquiry, header, list(range(header + 1, len(rows)))).values():
        raise fault
    last_filled = max((index for index, row in enumerate(rows) if sum(map(bool, row)) > 1), default=0)
    headings = [text.lower() for text in rows[header]]
    in_working = False
    for index, row in enumerate(rows):
        filled = [column for column, text in enumerate(row) if text]
        first = row[filled[0]] if filled else ""
        has_numbers = any(looks_like_number(row[column]) for column in numeric)
        if not filled:
            inquiry.skip(index, "empty")
        elif index < header:
            inquiry.skip(index, "title or note")
        elif index == header:
            continue
        elif first.lower() == headings[filled[0]] and [text.lower() for text in row] == headings:
            inquiry.skip(index, "headings again")
        elif not has_numbers and _is_note(row, filled, found, index > last_filled):
            inquiry.skip(index, "title or note")
        elif _is_total_row(row, numeric) or (
            index == last_filled
            and _lacks_labels(row, found)
            and unlabelled_total(inquiry, index, block.rows, numeric)
        ):
            inquiry.skip(index, "total")
            block.totals.append(index)
        elif in_working := in_working or (
            bool(block.rows) and not any(rows[index - 1]) and filled[0] in numeric and is_words(first)
        ):
            inquiry.skip(index, WORKING)
        elif len(first) > 2 and is_summary(first):
            inquiry.skip(index, "average or other summary")
        else:
            block.rows.append(index)
    if not block.rows and len(block.totals) == 1:
        block.rows, block.totals = block.totals, []
        inquiry.keep(block.rows)
    if not block.rows:
        raise inquiry.error("there is no data under the headings. Fill some in.")
    for column, field in found.items():
        heading = rows[header][column] or column_letter(column)
        block.strips.append(
            Strip(heading, [rows[row][column] for row in block.rows], column, block.rows, field.type)
        )
    return block


def _is_total_row(row: list[str], numeric: list[int]) -> bool:
    """A label such as "All" is left alone, as it can name the only stratum."""
    labels = row[: max(min(numeric, default=0), 1)]
    return any(
        is_total(text) and text.lower().split()[0] not in ("all", "combined") for text in labels if text
    )


def _lacks_labels(row: list[str], found: dict[int, Field]) -> bool:
    labels = [row[index] for index, field in found.items() if field.type != "number"]
    return bool(labels) and not any(labels)


def _is_note(row: list[str], filled: list[int], found: dict[int, Field], below_table: bool) -> bool:
    first = row[filled[0]]
    if not any(column in found for column in filled):
        return True
    if span_readings(first) or (len(filled) > 1 and not re.match(r"(?i)(note|source)s?:|[*†#]", first)):
        return False
    return (
        is_prose(first) or (below_table and len(found) > 1 and " " in first) or first.lower() == "-continued-"
    )


def _values(inquiry: Inquiry, block: Block, strip: Strip) -> pd.Series:
    if strip.role == "number":
        return pd.Series(read_numbers(inquiry, strip, "fraction"))
    if strip.role == "text":
        return pd.Series(
            ["" if re.fullmatch(r"-+|N/?A", t) else undo_spreadsheet_safe(t) for t in strip.texts],
            dtype="str",
        )
    dates = {}
    for text, span in read_days(inquiry, [strip]).items():
        if is_missing(text):
            continue
        day = span[0]
        dates[text] = calendar_date(
            day.year or year_from_names(inquiry, block.title, strip), day.month, day.day
        )
        if dates[text] is None or len(span) > 1:
            raise inquiry.error(f"{strip.locate(text)} is not one real date. Write it like 1983-07-15.")
    return pd.Series([dates.get(text) for text in strip.texts], dtype="datetime64[us]")
