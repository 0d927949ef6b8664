"""What the headings of a regional table mean."""

import re
from functools import lru_cache

from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.step2_find.header_rows import Vocabulary
from analysis.reading.text.headings import heading_year, meaning_of, words_of
from analysis.reading.text.vocabulary import AREAS, DERIVED, FILLERS, SPECIES, WORDS

STOCK_COLUMN = "stock_column"
REGION_ROLES = {
    "stock": "Name of the stock",
    "area": "Area",
    STOCK_COLUMN: "One stock's numbers (named in the heading)",
    **{role: LABELS[role] for role in ("species", "year", "years", "date", "count", "escapement")},
    **{role: LABELS[role] for role in ("spawners", "harvest", "run", "recruits", "lower", "upper", "type")},
    "goal": "Goal",
    "set": "Year the goal was set",
    "method": "Counting method",
    IGNORE: LABELS[IGNORE],
}
"""What the user can say that a column of a regional table holds."""
GOAL_COLUMNS = ("goal", "lower", "upper", "type", "set", "until", "status", "other goal")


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


OF_A_REGION = Vocabulary(role_of, names=("stock", "area", "species", "method"), labels=GOAL_COLUMNS)
