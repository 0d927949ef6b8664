"""Tables with other columns than a stock's, such as those of a field study."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import pandas as pd

from analysis.notes import InputError, Note
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import WORKING, Inquiry
from analysis.reading.read_options import NO_OPTIONS, ReadOptions
from analysis.reading.reading_result import Column, Reading, Skipped
from analysis.reading.sheet import Sheet, column_letter
from analysis.reading.step2_find.header_rows import Header, HeadingFinder, Vocabulary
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
    columns: tuple[Column, ...] = ()
    """Every column, with the name of its field as its role."""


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
    records, reading = try_records(sheet, fields, other_columns, options)
    if records is None:
        raise refusal_of(sheet, reading)
    return records


def refusal_of(sheet: Sheet, reading: Reading) -> InputError:
    """The fault, or the first open question, that kept a sheet from giving records."""
    asked = (f"{sheet.place}: {q.text} {_CURES.get(q.key, '')}".strip() for q in reading.open_questions)
    return InputError(reading.error or next(asked))


def try_records(
    sheet: Sheet, fields: Sequence[Field], other_columns: Literal["ignore", "number"], options: ReadOptions
) -> tuple[Records | None, Reading]:
    """The records, or None after a fault or with a question open, and what was understood either way."""
    inquiry, frame, error = Inquiry(sheet, options), None, None
    columns: list[Column] = []
    try:
        frame = _frame(inquiry, fields, other_columns == "number", columns)
    except InputError as refusal:
        error = None if inquiry.is_guessing else str(refusal)
    reading = inquiry.reading(error=error, columns=tuple(columns))
    if frame is None or inquiry.is_guessing:
        return None, reading
    return Records(frame, reading.notes, reading.skipped, reading.columns), reading


def _frame(
    inquiry: Inquiry, fields: Sequence[Field], wants_others: bool, columns: list[Column]
) -> pd.DataFrame:
    """`columns` is filled in place, so that a failed reading shows how far it got."""
    header, found = _find_fields(inquiry, fields)
    chosen = dict(inquiry.options.roles)
    others = {
        i: text.lower() for i, text in enumerate(header.headings) if text and i not in (*found, *chosen)
    }
    found |= {index: Field(name) for index, name in others.items() if wants_others}
    inquiry.header_row = header.bottom
    columns += [
        Column(i, text, found[i].name if i in found else None) for i, text in enumerate(header.headings)
    ]
    _check_fields(inquiry, fields, header, found)
    if wants_others and len(set(others.values())) < len(others):
        raise inquiry.error(f"row {header.bottom + 1} has the same heading twice. Rename or remove one.")
    block = _data_rows(inquiry, header, found)
    settle_decimal_mark(inquiry, block.with_role("number"))
    values = {found[strip.line].name: _values(inquiry, block, strip) for strip in block.strips}
    check_totals(inquiry, [Block(header.bottom, "", block.with_role("number"), block.rows, block.totals)])
    if block.totals:
        inquiry.note(f"Left out as totals: {listed([f'row {row + 1}' for row in block.totals])}.")
    return pd.DataFrame(values).set_axis(pd.Index([row + 1 for row in block.rows]))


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
    return found


def _find_fields(inquiry: Inquiry, fields: Sequence[Field]) -> tuple[Header, dict[int, Field]]:
    """The headings, and each field's column. The user's choice of a column outranks any heading."""
    names = {_spellings(name)[0]: field.name for field in fields for name in (*field.aliases, field.name)}

    def role_of(heading: str) -> str | None:
        return next(filter(None, map(names.get, _spellings(heading))), None) if heading else None

    vocabulary = Vocabulary(cache(role_of), keys=(), names=set(names.values()))
    finder = HeadingFinder(inquiry.rows or [[""]], vocabulary)
    header = finder.best_known()
    if not any(map(role_of, header.headings)):
        header = HeadingFinder(finder.rows).find() or header
    chosen = dict(inquiry.options.roles)
    found = {index: field for index, role in chosen.items() for field in fields if field.name == role}
    free = ["" if index in chosen else text for index, text in enumerate(header.headings)]
    found |= _match(free, [field for field in fields if field not in found.values()])
    return header, dict(sorted(found.items(), key=lambda pair: fields.index(pair[1])))


def _check_fields(inquiry: Inquiry, fields: Sequence[Field], header: Header, found: dict[int, Field]) -> None:
    absent = [field.name for field in fields if field.required and field not in found.values()]
    if absent or not set(found.values()) & set(fields):
        names = listed(absent or [field.name for field in fields], 10)
        raise inquiry.error(
            f"no column has the heading {names}. Add the heading, say which column it is, or start from the "
            "template."
        )
    chosen = dict(inquiry.options.roles)
    headings = ["" if index in chosen else _spellings(text)[0] for index, text in enumerate(header.headings)]
    for index, field in found.items():
        if field in fields and headings[index] and headings.count(headings[index]) > 1:
            raise inquiry.error(
                f"row {header.bottom + 1} has the heading {field.name} twice. Rename or remove one."
            )


def _data_rows(inquiry: Inquiry, band: Header, found: dict[int, Field]) -> Block:
    rows, header = inquiry.rows, band.bottom
    title = [inquiry.title_above, *(text for row in rows[:header] for text in row)]
    block = Block(header, " ".join(filter(None, title)), [])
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
        heading = band.headings[column] or column_letter(column)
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
