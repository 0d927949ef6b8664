"""What the headings of a regional table mean, and where its rows of headings are."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, pairwise

from analysis.reading.text.cells import is_missing, looks_like_number, year_of
from analysis.reading.text.headings import heading_year, meaning_of, words_of
from analysis.reading.text.vocabulary import AREAS, DERIVED, FILLERS, PLACES, SPECIES, WORDS

GOAL_COLUMNS = ("goal", "lower", "upper", "type", "set", "until", "status", "other goal")
_ROWS_SEARCHED = 60
_AMOUNT = re.compile(r"[<>≥]? ?\d[\d,.]*(?<!(?:19|20)\d\d)(?: ?(?:-|to) ?[\d,.]+)?|[\d,.]+")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TYPE_WORDS = _words("beg seg oeg inriver")
GOAL_WORDS = _words("goal goals eg target objective threshold") | TYPE_WORDS
_LOWER, _UPPER = _words("lower low min minimum lb from"), _words("upper high max maximum ub to")
_BESIDE_BOUNDS = _words("bound bounds limit end range escapement esc current fish of thousands in odd even")
_NOT_CURRENT = _words(
    "proposed recommended recommendation previous prior former old new revised mid midpoint"
)
_ABOUT_GOALS = _words("met achieved percent pct basis method comment comments note notes source reviewed")
_SET = _words("set established estab adopted initial effective implemented since start first begin began")
_UNTIL = _words("until through thru end ended last final expired discontinued eliminated")
_IN_FORCE = _words("effective effect force valid applies")
_NAMES = _words("name nm stock stocks system river stream site population cu waterbody location unit")
_LINES = _words("line lineage broodline cycle parity odd even")
_METHODS = _words("method methods assessment enumeration collection counted")
_COUNTING = _words("weir tower sonar aerial foot peak survey surveys mark recapture mr expanded")
CONTENT_WORDS = frozenset({*WORDS, *FILLERS} - SPECIES.keys() - {"run", "runs"}) | _COUNTING | GOAL_WORDS
"""These say what a column or a sheet holds, and not whose it is."""


@dataclass(frozen=True)
class Section:
    """The rows under one set of headings."""

    title: str
    header_row: int
    headings: list[str]
    rows: list[int]


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    """The usual reader's role, or one that only a regional table has."""
    bare = re.sub(r"\(.*?\)", " ", heading)
    words = set(words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare))) - set("abcd")
    usual = meaning_of(heading).role
    if role := _goal_role(words, heading):
        return role
    if usual == "years" or (usual is None and heading_year(heading) and not words & DERIVED):
        return "years"
    if words & _METHODS or ("type" in words and words & {"count", "survey", "estimate", "data"}):
        return "method"
    if "species" in words:
        return "species"
    if words & _LINES and words <= _LINES | {"brood", "or"}:
        return "line"
    if words & {*AREAS, "region", "subregion"} and words <= {
        *AREAS,
        *_words("region subregion management name"),
    }:
        return "area"
    return "stock" if words and words <= _NAMES | {"or", "index"} and usual != "unit" else usual


def _goal_role(words: set[str], heading: str) -> str | None:
    dated = bool(words & {"year", "years", "yr", "date"})
    plain = words - GOAL_WORDS - {"year", "years", "yr", "date", "in", "of", "current"}
    bare, is_in_force = plain - _IN_FORCE, bool(plain & _IN_FORCE)
    if bare and bare <= (_UNTIL | {"to"} if is_in_force else {"until", "through", "thru"}):
        return "until"
    is_sure = dated or (plain != {"valid"} and (is_in_force or not plain & {"first", "from"}))
    if plain and bare <= _SET | {"from"} and is_sure:
        return "set"
    if dated and ((plain and plain <= _UNTIL | {"to"}) or (words & GOAL_WORDS and not plain)):
        return "until" if plain else "set"
    if words - GOAL_WORDS == {"status"} or words in ({"active"}, {"current"}):
        return "status"
    side = "lower" if words & _LOWER else "upper" if words & _UPPER else None
    if not words & GOAL_WORDS:
        is_bound = words <= _LOWER | _UPPER | _BESIDE_BOUNDS and "%" not in heading
        return "type" if words == {"type"} else "goal" if words == {"range"} else side if is_bound else None
    if words & (_NOT_CURRENT | _ABOUT_GOALS) or "%" in heading or "?" in heading:
        return "other goal"
    return "type" if words & {"type", "kind"} else side or "goal"


def sections_of(rows: list[list[str]]) -> list[Section]:
    """A new one begins wherever a row of headings comes again, as for another species or other years."""
    head = rows[:_ROWS_SEARCHED]
    # Headings that mean nothing to the reader are words with numbers under them.
    unknown = (at for at, (row, below) in enumerate(pairwise(head)) if _is_words(row) and _has_values(below))
    first = next(chain((at for at, row in enumerate(head) if _is_header(row)), unknown), None)
    if first is None:
        return []
    marks = [
        (at, text.casefold()) for at, text in enumerate(rows[first]) if role_of(text) in ("stock", "year")
    ]
    starts = [first] + [
        index
        for index in range(first + 2, len(rows))
        if (all(rows[index][at].casefold() == text for at, text in marks) if marks else not rows[index][0])
        and _is_header(rows[index])
        and (marks or sum(map(bool, rows[index])) > 2)
    ]
    sections, floor = [], 0
    for start, following in zip(starts, [*starts[1:], len(rows)], strict=True):
        top, bottom = _band(rows, start, floor)
        end = following
        while following < len(rows) and end > bottom + 1 and not _has_values(rows[end - 1]):
            end -= 1
        title = " ".join(text for row in rows[floor:top] for text in row if text)
        sections.append(Section(title, bottom, _merged(rows[top : bottom + 1]), list(range(bottom + 1, end))))
        floor = end
    return sections


def _has_values(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1 and any(text[:1].isdigit() or (text and is_missing(text)) for text in row)


def _is_words(row: list[str]) -> bool:
    return (
        sum(map(bool, row)) > 1
        and not any(map(looks_like_number, row))
        and role_of(row[0]) not in GOAL_COLUMNS
    )


def _is_header(row: list[str]) -> bool:
    filled = [text for text in row if text]
    if len(filled) < 2:
        return False
    roles = {role_of(text) for text in filled if len(text) < 60}
    if roles & {"year", "date"} and not any(year_of(text) for text in filled):
        return True
    if any(_AMOUNT.fullmatch(text) and not year_of(text) for text in filled):
        return False
    years = [year for text in filled if (year := year_of(text))]
    if len(years) > 1:
        return (
            years in (sorted(set(years)), sorted(set(years), reverse=True)) and max(years) - min(years) < 150
        )
    if role_of(row[0]) in GOAL_COLUMNS and "stock" not in roles:
        # A goal's label may stand before its values.
        return role_of(row[0]) != "type" and not any(text[0].isdigit() for text in filled)
    return bool(roles & {"stock", "area", "goal", "lower", "years"}) and not year_of(row[0])


def _band(rows: list[list[str]], start: int, floor: int) -> tuple[int, int]:
    """Headings may take a row above, as "Goal" over "Lower" and "Upper", or a row below."""

    def continues(row: list[str]) -> bool:
        return any(row[1:]) and not any(text[:1].isdigit() and not year_of(text) for text in row)

    below = rows[start + 1] if start + 1 < len(rows) else []
    if continues(below) and (not below[0] or (not rows[start][0] and _is_header(below))):
        return start, start + 1
    above = rows[start - 1] if start > floor else []
    return (
        start - 1
        if continues(above)
        and not (above[0] and role_of(above[0]) in GOAL_COLUMNS)
        and max(map(len, above)) < 40
        else start
    ), start


def _merged(band: list[list[str]]) -> list[str]:
    if len(band) == 1:
        return list(band[0])
    headings, spanning = [], ""
    for upper, lower in zip(*band, strict=True):
        lower = "" if is_missing(lower) else lower
        stands_alone = role_of(lower) in (
            "years",
            "stock",
            "year",
            "species",
            "method",
            "type",
            "set",
            "area",
        )
        spanning = upper or (spanning if lower and not stands_alone else "")
        both = f"{spanning} {lower}".strip()
        is_spoilt = role_of(both) is None and role_of(lower) in GOAL_COLUMNS
        # An area over its streams is no part of their names, as a species or a unit would be.
        is_name = PLACES & set(words_of(lower)[1:]) and not (role_of(spanning) or "(" in spanning)
        is_whole = year_of(lower) or (stands_alone and role_of(both) in (None, "escapement"))
        headings.append(lower if is_spoilt or is_name or is_whole else both)
    return headings
