"""Other ways to lay out a field study, turned into the usual one. Rows keep their numbers."""

import re
from collections.abc import Callable

from analysis.reading import Sheet

ROWS_WITH_HEADINGS = 200
_FEWEST_EVENTS = 3
_NOT_EVENTS = re.compile(r"(?i)lost|dead|died|killed|removed|sex|male|female|freq\w*|count|n|fish")
_FRESH = re.compile(r"(age)?(fw|fresh(water)?)(age)?")
_SALT = re.compile(r"(age)?(sw|salt(water)?|ocean|marine|sea)(age)?")


def with_history_column(sheet: Sheet) -> Sheet:
    """The sheet with a column of capture histories, made from one column of 0 and 1 for each event."""
    for top, headings in enumerate(sheet.cells[:ROWS_WITH_HEADINGS]):
        body = [row for row in sheet.cells[top + 1 :] if sum(map(bool, row)) > 1]
        events = [
            line
            for line, heading in enumerate(headings)
            if heading and not _NOT_EVENTS.fullmatch(heading.strip())
            if {_cell(row, line) for row in body} - {""} in ({"0"}, {"1"}, {"0", "1"})
        ]
        if len(events) >= _FEWEST_EVENTS:
            return _joined(sheet, top, events, "history", lambda marks: "".join(m or "0" for m in marks))
    return sheet


def with_age_column(sheet: Sheet) -> Sheet:
    """The sheet with a column of ages, made from the winters in fresh water and at sea, which make a European
    age.
    """
    for top, headings in enumerate(sheet.cells[:ROWS_WITH_HEADINGS]):
        names = [re.sub(r"[\W_]", "", heading.lower()) for heading in headings]
        lines = [next((i for i, name in enumerate(names) if p.fullmatch(name)), -1) for p in (_FRESH, _SALT)]
        if min(lines) >= 0:
            return _joined(
                sheet, top, lines, "age", lambda a: ".".join(a) if all(map(str.isdigit, a)) else "?"
            )
    return sheet


def with_letters_in_words(sheet: Sheet) -> Sheet:
    """The sheet with its one-letter headings spelt out.

    In the textbooks' M, n and m, only the letter's case tells the marked from the recaptured.
    """
    words = {"M": "marked", "n": "examined", "C": "examined", "m": "recaptured"}
    for top, headings in enumerate(sheet.cells[:ROWS_WITH_HEADINGS]):
        letters = [heading.strip() for heading in headings]
        if "M" in letters and ("m" in letters or ("n" in letters and "C" not in letters)):
            spelt = tuple(words.get(letter, letter) for letter in letters)
            return sheet.model_copy(update={"cells": (*sheet.cells[:top], spelt, *sheet.cells[top + 1 :])})
    return sheet


def _cell(row: tuple[str, ...], line: int) -> str:
    return row[line].strip().removesuffix(".0") if line < len(row) else ""


def _joined(
    sheet: Sheet, top: int, lines: list[int], heading: str, join: Callable[[list[str]], str]
) -> Sheet:
    """The sheet with one column in place of these."""
    rows = list(sheet.cells[:top])
    for index, row in enumerate(sheet.cells[top:]):
        parts = [_cell(row, line) for line in lines]
        text = heading if index == 0 else join(parts) if any(parts) else ""
        rows.append(
            tuple(text if i == lines[0] else "" if i in lines else cell for i, cell in enumerate(row))
        )
    return sheet.model_copy(update={"cells": tuple(rows)})
