"""Find the rows of headings among titles, notes and data."""

import re
from dataclasses import dataclass
from itertools import pairwise

from analysis.reading.text.cells import is_missing, is_summary, is_total, looks_like_number, year_of
from analysis.reading.text.date_forms import is_written_date
from analysis.reading.text.headings import KEYS, SURE, meaning_of, words_of, written_age
from analysis.reading.text.vocabulary import WORDS

Rows = list[list[str]]
UNKNOWN_WORDS, PARTLY_KNOWN, KNOWN = 1, 2, 3
RDB_FORMAT = re.compile(r"\d{1,3}[sdn]")
"""Under its headings, a USGS file gives each column's width and type."""
_ROWS_SEARCHED = 500
_MOST_ROWS = 4
_FIRST_WORDS = ("brood", "return", "calendar", "run", "julian", "sample", "day of")


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    headings: list[str]
    above: list[str]
    """For each column, the nearest text that spans it from a higher row."""


def _is_value(text: str) -> bool:
    return (
        looks_like_number(text)
        or bool(year_of(text))
        or is_written_date(text)
        or (text.lower() not in ("", "unknown", "unk") and is_missing(text))
    )


def _key_column(row: list[str]) -> int | None:
    keys = [at for at, text in enumerate(row) if not text[:1].isdigit() and meaning_of(text).role in KEYS]
    # With no year or day beside it, "mm" is millimetres in a row of units, and not the month.
    return keys[0] if any(row[at].strip("()[]").lower() != "mm" for at in keys) else None


def _years(row: list[str]) -> list[int]:
    return [year for text in row if (year := year_of(text))]


def header_score(row: list[str]) -> int:
    """How much a row looks like headings: 0 for not at all. Working may stand beside them, past a gap."""
    if row[0].startswith("#") and not (len(row[0]) < 20 and _key_column(row) is not None):
        return 0
    if all(map(RDB_FORMAT.fullmatch, row[:2])):
        return 0
    whole = _score(row)
    return whole if whole or (lead := _score(_lead(row))) < PARTLY_KNOWN else lead


def _lead(row: list[str]) -> list[str]:
    """The cells before the first gap that follows two or more."""
    filled = [index for index, text in enumerate(row) if text]
    return row[: next((left + 1 for left, right in pairwise(filled[1:]) if right > left + 1), 0)]


def _heads_numbers(rows: Rows, index: int) -> bool:
    """Unknown words with numbers under them, whatever stands beside them."""
    lead = _lead(rows[index])
    below = rows[index + 1][: len(lead)] if index + 1 < len(rows) else []
    return _score(lead) > 0 and sum(map(_is_value, below)) > 1


def _score(row: list[str]) -> int:
    filled = [text for text in row if text]
    if len(filled) < 2:
        return 0
    roles = [meaning_of(text).role for text in filled]
    values = [text for text, role in zip(filled, roles, strict=True) if role is None and _is_value(text)]
    if any(role in KEYS for role in roles):
        days_across = "year" in roles and sum(map(is_written_date, values)) >= max(2, len(values))
        if days_across or (len(values) > 1 and all(written_age(text, bare=True) for text in values)):
            return KNOWN
        if len(values) >= sum(role is not None for role in roles):
            return 0
        return KNOWN if sum(role is not None for role in roles) > 1 else PARTLY_KNOWN
    if (is_total(filled[0]) and len(_years(row)) > 0) or is_summary(filled[0]):
        return 0
    if years := _years(row):
        steps = [later - earlier for earlier, later in pairwise(years)]
        in_order = all(0 < step < 30 for step in steps) or all(-30 < step < 0 for step in steps)
        starts_with_data = row[0] == filled[0] and _is_value(filled[0])
        return KNOWN if steps and in_order and not values and not starts_with_data else 0
    if values:
        return PARTLY_KNOWN if _only_ages(filled) and not row[0] else 0
    if "ages" in roles and not _only_ages(filled) and any(map(looks_like_number, filled)):
        return 0
    return PARTLY_KNOWN if sum(role is not None for role in roles) > 1 else UNKNOWN_WORDS


def _only_ages(filled: list[str]) -> bool:
    numbers = [text for text in filled if _is_value(text)]
    return len(numbers) > 1 and all(written_age(text, bare=True) for text in numbers)


def find_header(rows: Rows, start: int = 0, floor: int = 0) -> Header | None:
    """The last row of headings before the data begin, with the rows that continue it above and below."""
    best, best_score, key = None, 0, None
    for index in range(start, min(len(rows), start + _ROWS_SEARCHED)):
        row = rows[index]
        score = header_score(row) or int(best is None and _heads_numbers(rows, index))
        if best is not None:
            if key is not None and (_is_value(row[key]) or written_age(row[key])):
                break
            if _key_column(row) is None and len(_years(rows[best])) > 1 and any(map(_is_value, row)):
                break
            if score == 0 and sum(map(_is_value, row)) > 1:
                break
        under_key = best is not None and key is not None and index == best + 1 and not row[key]
        if score >= min(max(best_score, UNKNOWN_WORDS), PARTLY_KNOWN) or (under_key and _continues(row)):
            best, best_score = index, max(score, best_score)
            key = key if _key_column(row) is None else _key_column(row)
    if best is None:
        return None
    top = _top(rows, best, floor)
    bottom = best
    below = rows[best + 1] if best + 1 < len(rows) else []
    if _continues(below) and (all(t[:1] in ("", "(", "[") for t in below) or (key is None and not below[0])):
        bottom += 1
    band = rows[top : bottom + 1]
    return Header(top, bottom, _merge(band), _spanning(band))


def _continues(row: list[str]) -> bool:
    return any(row) and not any(map(_is_value, row))


def _top(rows: Rows, bottom: int, floor: int) -> int:
    top = bottom
    while top > max(floor, bottom - _MOST_ROWS + 1):
        above = rows[top - 1]
        filled = [text for text in above if text]
        if (
            not filled
            or above[0].startswith("#")
            or any(_is_value(text) and not (year_of(text) or written_age(text)) for text in filled)
        ):
            break
        key = next((k for row in rows[top : bottom + 1] if (k := _key_column(row)) is not None), None)
        if key is None:
            joins = _key_column(above) is not None or (len(filled) > 1 and not rows[top][0])
        else:
            joins = len(filled) > 1 and above[key].lower() in ("", *_FIRST_WORDS)
        if not joins:
            break
        top -= 1
    return top


def _merge(band: Rows) -> list[str]:
    """One heading for each column. A merged cell's text also covers the blanks to its right."""
    headings = list(band[-1])
    for row in reversed(band[:-1]):
        spanning = ""
        for index, (upper, lower) in enumerate(zip(row, headings, strict=True)):
            spanning = upper or (spanning if lower else "")
            spanning = spanning if meaning_of(spanning).role not in KEYS or upper else ""
            if year_of(lower) or written_age(lower):
                continue
            if written_age(lower, bare=True) and re.search(r"(?i)\bages?\b", spanning):
                headings[index] = f"Age {lower}"
            elif spanning != lower and (upper or meaning_of(lower).role not in KEYS):
                # "Escapement" may run on over a Harvest column that it was never meant to cover.
                both = f"{spanning} {lower}".strip()
                is_lost = not upper and meaning_of(lower).rank == SURE and len(_subjects(both)) > 1
                headings[index] = lower if is_lost else both
    return headings


def _subjects(heading: str) -> set[str]:
    return {WORDS[word] for word in words_of(heading) if word in WORDS} - {"jacks"}


def _spanning(band: Rows) -> list[str]:
    spans, text = [], ""
    for *upper, heading in zip(*band, strict=True):
        own = next((cell for cell in reversed(upper) if cell), "")
        spans.append(text := own or (text if heading else ""))
    return spans


def starts_new_table(rows: Rows, index: int, header: Header) -> bool:
    """Whether a row below the data holds headings again, the same or new."""
    row = rows[index]
    if _key_column(row) is not None:
        return header_score(row) >= PARTLY_KNOWN
    if not any(rows[index - 1]) and sum(map(bool, row)) > 1 and _continues(row):
        return index + 1 < len(rows) and sum(map(_is_value, rows[index + 1])) > 1
    earlier = rows[header.top : header.bottom + 1]
    if row in earlier and sum(map(bool, row)) > 1:
        return True
    return any(row[0] == other[0] and _years(other) for other in earlier) and header_score(row) == KNOWN
