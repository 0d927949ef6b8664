"""Rows that would be misread if they were let through."""

import re
from itertools import pairwise
from statistics import fmean, median

from analysis.notes import InputError
from analysis.reading.block import Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.text.cells import quoted
from analysis.reading.text.numbers import plain_number


def split_numbers(inquiry: Inquiry, header_row: int, body: list[int]) -> dict[int, InputError]:
    """An unquoted 1,234 in a comma-separated file becomes two cells, and shifts the rest of its row."""
    lengths, faults = inquiry.sheet.row_lengths, {}
    if inquiry.sheet.delimiter != "," or header_row >= len(lengths) or inquiry.options.cells:
        return {}
    width = lengths[header_row]
    for index in body:
        row = inquiry.rows[index]
        if index >= len(lengths) or lengths[index] <= width or len(row[0]) >= 30:
            continue
        # Past an empty cell, what overhangs the headings is working.
        if not row[width] and any(row[width:]):
            continue
        for left, right in pairwise(row):
            is_pair = re.fullmatch(r"-?\d{1,3}", left) and re.fullmatch(r"\d+(\.\d+)?", right)
            if is_pair and (row[width] or len(right) == 3):
                faults[index] = inquiry.error(
                    f"row {index + 1} has more cells than there are headings, as if a comma had split "
                    f'the number "{left},{right}". '
                    "Remove commas from numbers, or give every column a heading."
                )
                break
    return faults


def unlabelled_total(inquiry: Inquiry, index: int, above: list[int], columns: list[int]) -> bool:
    """Whether a row with no date or year is the sum of the rows above it."""

    def value(row: int, column: int) -> float:
        return plain_number(inquiry, inquiry.rows[row][column]) or 0.0

    printed = [column for column in columns if value(index, column)]
    agree = [abs(value(index, c) - sum(value(row, c) for row in above)) < 0.01 for c in printed]
    return len(above) > 1 and bool(agree) and sum(agree) > len(agree) / 2


def unlabelled_summary(inquiry: Inquiry, index: int, above: list[int], columns: list[int]) -> bool:
    """Whether it is their mean or median, to the digits shown, or else their least or greatest."""
    agree = []
    for column in columns:
        values = [v for row in above if (v := plain_number(inquiry, inquiry.rows[row][column])) is not None]
        if (printed := plain_number(inquiry, inquiry.rows[index][column])) and len(values) > 2:
            summaries = (fmean(values), median(values), min(values), max(values))
            slack = 0.5 if printed.is_integer() and printed > 20 else 0.002 * abs(printed)
            agree.append(any(abs(printed - summary) <= slack for summary in summaries))
    return bool(agree) and all(agree)


def stray_row(inquiry: Inquiry, key: Strip, index: int) -> InputError:
    wanted, example = {"year": ("year", "1983"), "date": ("date", "1983-07-15")}.get(
        str(key.role), ("day", "15")
    )
    text = inquiry.rows[index][key.line]
    if not text:
        return inquiry.error(
            f"row {index + 1} has numbers but no {wanted}. "
            f"Fill in the {wanted}, or write a word such as Total there if it is working."
        )
    return inquiry.error(
        f"row {index + 1}: {quoted(text)} in the {key.name} column is not a {wanted}. "
        f"Write it like {example}, or delete the row."
    )
