"""Find the rows of headings among titles, notes and data, for a stock's table, a region's or a study's."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from analysis.reading.text.cells import is_missing, is_summary, is_total, looks_like_number, year_of
from analysis.reading.text.date_forms import is_written_date, span_readings
from analysis.reading.text.headings import KEYS, SURE, meaning_of, words_of, written_age
from analysis.reading.text.vocabulary import PLACES, WORDS

Rows = list[list[str]]
UNKNOWN_WORDS, PARTLY_KNOWN, KNOWN = 1, 2, 3
RDB_FORMAT = re.compile(r"\d{1,3}[sdn]")
"""Under its headings, a USGS file gives each column's width and type."""

_ROWS_SEARCHED = 500
_MOST_ROWS = 4
_FIRST_WORDS = ("brood", "return", "calendar", "run", "julian", "sample", "day of")
_RANGE = re.compile(r"[<>≥]=? ?\d[\d,.]*|\d[\d,.]*(?<!(?:19|20)\d\d) ?(?:-|to) ?[\d,.]+")


@dataclass(frozen=True)
class Vocabulary:
    """The headings that one family of tables has."""

    role_of: Callable[[str], str | None]
    keys: Collection[str] = KEYS
    """The roles of the columns whose dates, years or ages tell rows apart."""
    names: Collection[str] = ()
    """The same for columns of words, such as names of stocks, under which a row of data can be all words."""
    labels: Collection[str] = ()
    """The roles that may instead be written down the side, each before its values."""


OF_A_STOCK = Vocabulary(lambda heading: meaning_of(heading).role)


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    headings: list[str]
    above: list[str]
    """For each column, the nearest text that spans it from a higher row."""


@dataclass(frozen=True)
class Section:
    """One set of headings, with the rows of its title above and its own rows below."""

    title_rows: range
    header: Header
    rows: list[int]
    title: str


def _is_value(text: str) -> bool:
    return (
        looks_like_number(text)
        or bool(year_of(text))
        or is_written_date(text)
        or (text.lower() not in ("", "unknown", "unk") and is_missing(text))
    )


def _years(row: list[str]) -> list[int]:
    return [year for text in row if (year := year_of(text))]


def _lead(row: list[str]) -> list[str]:
    """The cells before the first gap that follows two or more."""
    filled = [index for index, text in enumerate(row) if text]
    return row[: next((left + 1 for left, right in pairwise(filled[1:]) if right > left + 1), 0)]


def _only_ages(filled: list[str]) -> bool:
    numbers = [text for text in filled if _is_value(text)]
    return len(numbers) > 1 and all(written_age(text, bare=True) for text in numbers)


def _continues(row: list[str]) -> bool:
    return any(row) and not any(map(_is_value, row))


def _subjects(heading: str) -> set[str]:
    return {WORDS[word] for word in words_of(heading) if word in WORDS} - {"jacks"}


def _spanning(band: Rows) -> list[str]:
    spans, text = [], ""
    for *upper, heading in zip(*band, strict=True):
        own = next((cell for cell in reversed(upper) if cell), "")
        spans.append(text := own or (text if heading else ""))
    return spans


class HeadingFinder:
    """Finds a sheet's headings by a vocabulary."""

    def __init__(self, rows: Rows, vocabulary: Vocabulary = OF_A_STOCK) -> None:
        self.rows, self.vocabulary, self.role_of = rows, vocabulary, vocabulary.role_of

    def sections(self, first: Header | None = None) -> Iterator[Section]:
        """A new one begins wherever headings come again, the same or new."""
        header, floor = first or self.find(), 0
        while header is not None:
            below = range(header.bottom + 1, len(self.rows))
            end = next((index for index in below if self._starts_new_table(index, header)), len(self.rows))
            following = self.find(end, self._after_data(header, end)) if end < len(self.rows) else None
            if following is not None:
                end = self._after_data(header, following.top)
            title = " ".join(text for row in self.rows[floor : header.top] for text in row if text)
            yield Section(range(floor, header.top), header, list(range(header.bottom + 1, end)), title)
            header, floor = following, end

    def find(self, start: int = 0, floor: int = 0) -> Header | None:
        """The last row of headings before the data begin, with the rows that continue it above and below."""
        rows, best, best_score, key = self.rows, None, 0, None
        for index in range(start, min(len(rows), start + _ROWS_SEARCHED)):
            row = rows[index]
            score = self._score(row) or int(best is None and self._heads_numbers(index))
            if best is not None and self._begins_data(row, score, rows[best], key):
                break
            under_key = best is not None and key is not None and index == best + 1 and not row[key]
            if under_key and self.role_of(rows[best or 0][key or 0]) in self.vocabulary.names:
                under_key = self._known(row) > 0
            if score >= min(max(best_score, UNKNOWN_WORDS), PARTLY_KNOWN) or (under_key and _continues(row)):
                best, best_score = index, max(score, best_score)
                key = key if self._key_column(row) is None else self._key_column(row)
        return None if best is None else self._around(best, floor, key)

    def best_known(self) -> Header:
        """For a table whose every heading is in the vocabulary: the headings around the row that has most."""
        rows = self.rows[:_ROWS_SEARCHED]
        best = max(range(len(rows)), key=lambda index: self._known(rows[index]))
        header = self._around(best, 0, self._key_column(rows[best]))
        pairs = zip(header.headings, rows[best], strict=True)
        return replace(
            header,
            headings=[
                whole if self.role_of(whole) and not self.role_of(own) else own for whole, own in pairs
            ],
        )

    def _around(self, row: int, floor: int, key: int | None) -> Header:
        top, bottom = self._top(row, floor), row
        below = self.rows[row + 1] if row + 1 < len(self.rows) else []
        are_units = all(text[:1] in ("", "(", "[") for text in below)
        if _continues(below) and (are_units or (key is None and not below[0])):
            bottom += 1
        band = self.rows[top : bottom + 1]
        return Header(top, bottom, self._merge(band), _spanning(band))

    def _begins_data(self, row: list[str], score: int, headings: list[str], key: int | None) -> bool:
        if key is not None and (_is_value(row[key]) or written_age(row[key])):
            return True
        is_named = key is not None and bool(row[key]) and self.role_of(headings[key]) in self.vocabulary.names
        if is_named and self._known(row) <= self._known(headings) and self._key_column(row) != key:
            return sum(map(bool, row)) > 1
        if self._key_column(row) is None and len(_years(headings)) > 1 and any(map(_is_value, row)):
            return True
        return score == 0 and sum(map(_is_value, row)) > 1

    def _known(self, row: list[str]) -> int:
        return len({self.role_of(text) for text in row if text} - {None})

    def _key_column(self, row: list[str]) -> int | None:
        keys = [at for at, text in enumerate(row) if not text[:1].isdigit() and self._is_key(text)]
        # With no year or day beside it, "mm" is millimetres in a row of units, and not the month.
        return keys[0] if any(row[at].strip("()[]").lower() != "mm" for at in keys) else None

    def _score(self, row: list[str]) -> int:
        """How much a row looks like headings: 0 for not at all. Working may stand beside them, past a gap."""
        if row[0].startswith("#") and not (len(row[0]) < 20 and self._key_column(row) is not None):
            return 0
        if all(map(RDB_FORMAT.fullmatch, row[:2])):
            return 0
        whole = self._score_cells(row)
        return whole if whole or (lead := self._score_cells(_lead(row))) < PARTLY_KNOWN else lead

    def _heads_numbers(self, index: int) -> bool:
        """Unknown words with numbers under them, whatever stands beside them."""
        lead = _lead(self.rows[index])
        below = self.rows[index + 1][: len(lead)] if index + 1 < len(self.rows) else []
        return self._score_cells(lead) > 0 and sum(map(_is_value, below)) > 1

    def _score_cells(self, row: list[str]) -> int:
        vocabulary, filled = self.vocabulary, [text for text in row if text]
        roles = [self.role_of(text) for text in filled]
        known = sum(role is not None for role in roles)
        if len(filled) < 2:
            return 0
        values = [text for text, role in zip(filled, roles, strict=True) if role is None and _is_value(text)]
        if any(role in vocabulary.keys for role in roles):
            days_across = "year" in roles and sum(map(is_written_date, values)) >= max(2, len(values))
            if days_across or (len(values) > 1 and all(written_age(text, bare=True) for text in values)):
                return KNOWN
            return 0 if len(values) >= known else KNOWN if known > 1 else PARTLY_KNOWN
        if vocabulary.names and any(map(_RANGE.fullmatch, filled)):
            return 0
        if any(role in vocabulary.names for role in roles) and not values and not year_of(row[0]):
            return KNOWN if known > 1 else PARTLY_KNOWN
        if self.role_of(row[0]) in vocabulary.labels and not {*roles[1:]} & {"lower", "upper"}:
            return 0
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
        return PARTLY_KNOWN if known > 1 else UNKNOWN_WORDS

    def _top(self, bottom: int, floor: int) -> int:
        rows, top = self.rows, bottom
        while top > max(floor, bottom - _MOST_ROWS + 1):
            above = rows[top - 1]
            filled = [text for text in above if text]
            has_values = any(_is_value(text) and not (year_of(text) or written_age(text)) for text in filled)
            if (
                not filled
                or above[0].startswith("#")
                or has_values
                or self.role_of(above[0]) in self.vocabulary.labels
            ):
                break
            key = next(
                (k for row in rows[top : bottom + 1] if (k := self._key_column(row)) is not None), None
            )
            if key is None:
                joins = self._key_column(above) is not None or (len(filled) > 1 and not rows[top][0])
            else:
                spans = len(filled) > 1 or (
                    bool(self.vocabulary.names) and not above[0] and len(filled[0]) < 40
                )
                joins = spans and above[key].lower() in ("", *_FIRST_WORDS)
            if not joins:
                break
            top -= 1
        return top

    def _merge(self, band: Rows) -> list[str]:
        """One heading for each column. A merged cell's text also covers the blanks to its right."""
        headings = list(band[-1])
        for row in reversed(band[:-1]):
            spanning, lowers = "", list(headings)
            for index, (upper, lower) in enumerate(zip(row, lowers, strict=True)):
                spanning = upper or (spanning if lower else "")
                spanning = spanning if upper or not self._is_key(spanning) else ""
                begins_table = index > 1 and not lowers[index - 1] and self.role_of(lower) == "year"
                if year_of(lower) or written_age(lower) or begins_table:
                    continue
                if written_age(lower, bare=True) and re.search(r"(?i)\bages?\b", spanning):
                    headings[index] = f"Age {lower}"
                elif spanning != lower and not self._stands_alone(lower, spanning, bool(upper)):
                    headings[index] = f"{spanning} {lower}".strip()
        return headings

    def _is_key(self, heading: str) -> bool:
        return self.role_of(heading) in (*self.vocabulary.keys, *self.vocabulary.names)

    def _stands_alone(self, lower: str, spanning: str, is_straight_above: bool) -> bool:
        """Whether the text over a heading is no part of it."""
        both, vocabulary = f"{spanning} {lower}".strip(), self.vocabulary
        if not is_straight_above:
            # "Escapement" may run on over a Harvest column that it was never meant to cover.
            is_lost = meaning_of(lower).rank == SURE and len(_subjects(both)) > 1
            if is_lost or self._is_key(lower):
                return True
        if not vocabulary.names:
            return False
        is_spoilt = self.role_of(lower) in (*vocabulary.keys, *vocabulary.names, *vocabulary.labels)
        is_spoilt &= self.role_of(both) in (None, "escapement")
        # An area over its streams is no part of their names, as a species or a unit would be.
        is_name = bool(PLACES & set(words_of(lower)[1:])) and not (self.role_of(spanning) or "(" in spanning)
        return is_spoilt or is_name

    def _starts_new_table(self, index: int, header: Header) -> bool:
        rows, row = self.rows, self.rows[index]
        if row[0][:1].isdigit():
            return False
        earlier = rows[header.top : header.bottom + 1]
        if (key := self._key_column(row)) is not None:
            # Among rows of words, "Lake" or "Weir" may be data, unless it stands where the heading did.
            is_again = any(row[key].casefold() == other[key].casefold() for other in earlier)
            if is_again or any(self.role_of(text) in self.vocabulary.keys for text in row if text):
                return self._score(row) >= PARTLY_KNOWN
        if (
            not any(rows[index - 1])
            and sum(map(bool, row)) > 1
            and _continues(row)
            and not self.vocabulary.names
        ):
            return index + 1 < len(rows) and sum(map(_is_value, rows[index + 1])) > 1
        if row in earlier and sum(map(bool, row)) > 1:
            return True
        return any(row[0] == other[0] and _years(other) for other in earlier) and self._score(row) == KNOWN

    def _after_data(self, header: Header, end: int) -> int:
        """The row after the last that has a value. Text from there on is the next table's title."""
        while end > header.bottom + 1:
            filled = [text for text in self.rows[end - 1] if text]
            is_day = len(filled) == 1 and span_readings(filled[0])
            values = (looks_like_number(text) or is_missing(text) or _RANGE.match(text) for text in filled)
            if is_day or (len(filled) > 1 and any(values)):
                break
            end -= 1
        return end
