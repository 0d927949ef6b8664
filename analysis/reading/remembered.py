"""The user's answers about a file are kept with its tables, and used again for a file of the same layout."""

import hashlib
import re
from collections.abc import Iterable

from analysis.choices import Choices
from analysis.notes import InputError
from analysis.reading.read_options import ReadOptions
from analysis.reading.reading_result import Reading
from analysis.reading.sheet import Sheet
from analysis.reading.text.cells import without_digits
from analysis.reading.text.headings import heading_year
from analysis.stock import Table

# These are about one file's own rows, so next year's answer may differ.
_NOT_KEPT = re.compile(r"year|duplicates|swapped_dates|year_source|table(_.*)?")


class Remembered(Choices):
    layout: str
    name: str
    """The file's and the sheet's, without digits."""
    options: ReadOptions


def to_remember(sheet: Sheet, reading: Reading, options: ReadOptions) -> str:
    """The user's answers as text for a table to carry.

    Empty if the user said nothing that would apply again.
    """
    asked = {question.key for question in reading.questions if not _NOT_KEPT.fullmatch(question.key)}
    answers = tuple(pair for pair in options.answers if pair[0] in asked)
    kept = ReadOptions(kind=options.kind, roles=options.roles, answers=answers)
    if kept == ReadOptions():
        return ""
    return Remembered(
        layout=layout_of(reading), name=without_digits(sheet.place), options=kept
    ).model_dump_json()


def recall(sheet: Sheet, reading: Reading, earlier: Iterable[Table]) -> tuple[ReadOptions, str] | None:
    """The answers given for a file with the same headings, and that file's name."""
    for table in earlier:
        try:
            kept = Remembered.model_validate_json(table.answers)
        except (ValueError, InputError):
            continue
        # "Year, N" may head harvests in one file and escapements in another.
        says_kind = kept.options.kind or "kind" in dict(kept.options.answers)
        if kept.layout == layout_of(reading) and (kept.name == without_digits(sheet.place) or not says_kind):
            return kept.options, table.file
    return None


def layout_of(reading: Reading) -> str:
    """Another year's column does not change it."""
    headings = [(c.index, c.heading.casefold()) for c in reading.columns if not heading_year(c.heading)]
    return hashlib.sha256(repr(headings).encode()).hexdigest()[:16]
