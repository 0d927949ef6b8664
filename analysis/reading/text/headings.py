"""What a heading says its column holds. Some meanings, such as "N", wait for the kind of table."""

import re
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from analysis.reading.text.cells import FOOTNOTE, year_of, years_in
from analysis.reading.text.vocabulary import (
    ABBREVIATIONS,
    AGE_WORDS,
    COUNTS,
    CV_SUBJECTS,
    DERIVED,
    FILLERS,
    FISHERIES,
    GEAR_WORDS,
    LINE_WORDS,
    PLACES,
    RUN_TIMINGS,
    SPECIES,
    WHOLE,
    WORDS,
)


class Meaning(NamedTuple):
    role: str | None
    rank: int = 0


CHOSEN, SURE, LIKELY = 3, 2, 1
KEYS = ("date", "year", "month", "day", "day_of_year", "age")
GROUPS = ("species", "stock", "fishery", "stage", "statistic", "kind")
UNNAMED = "unnamed"
"""The role of a column of numbers whose heading means nothing to the reader."""
TEXTS = ("type", "quantity", "source", "unit", "line", "series")


NOT_FISH = {"lb", "lbs", "pounds", "kg", "t", "mt", "tons", "tonnes", "percent"}
_AGE = re.compile(
    r"(?:(?P<before>[a-z%#][a-z%# _.]*?)[-_.: ]*)?(?P<age>\d[._,-]\d|\d\d?)\+?"
    rf"(?:[-_ ]*(?P<after>\(.*\)|%|n|[a-z][a-z -]+)|{FOOTNOTE})?",
    re.IGNORECASE,
)
# A spreadsheet reads (1.2) as -1.2.
_BRACKETED_AGE = re.compile(r"-(\d\.\d)|\((\d\.\d)\)")
_USGS_PARAMETER = re.compile(r"\d+_(\d{5})(_\d{5})?")
_TIDY_STAGE = re.compile(r"harvest_(above|marine)(_cv)?")
_OFTEN_MISSPELT = ("escapement", "subsistence", "commercial", "precipitation")
USGS_PRECIPITATION = "00045"


def words_of(text: str) -> list[str]:
    unbroken = re.sub(r"(?<=[a-z])- (?=[a-z])", "", text[:300])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unbroken).lower()
    found = re.findall(r"[^\W\d_]+|\d+", spaced)
    return [word for short in found for word in ABBREVIATIONS.get(short) or [_in_full(short)]]


@lru_cache(maxsize=4096)
def _in_full(word: str) -> str:
    """A quantity's name that was cut short, as Escap., was misspelt, or ran into its footnote mark."""
    if len(word) < 5 or word in WORDS or word == "brood":
        return word
    names = (name for name in WORDS if name.startswith(word) or (len(name) > 6 and word[:-1] == name))
    misspelt = get_close_matches(word, _OFTEN_MISSPELT, 1, 0.88) if len(word) > 8 else []
    return next(names, next(iter(misspelt), word))


def holds_numbers(role: str | None) -> bool:
    return role not in (None, *KEYS, *GROUPS, *TEXTS)


def species_in(text: str) -> set[str]:
    """Leaves out the King of King Creek."""
    pairs = pairwise([*words_of(text), ""])
    return {SPECIES[word] for word, after in pairs if word in SPECIES and after not in PLACES}


def line_named(text: str, heading: str) -> str | None:
    """ "odd" or "even", for a cell that says no more than that. An initial needs a heading such as Line."""
    match [word for word in words_of(text) if word not in LINE_WORDS and SPECIES.get(word) != "Pink"]:
        case ["odd" | "even" as line]:
            return line
        case ["o" | "e" as initial] if LINE_WORDS & set(words_of(heading)):
            return "odd" if initial == "o" else "even"
    return None


def written_age(text: str, bare: bool = False) -> str | None:
    """The age in a heading, as it is written: 5, 1.3, 13, 5_2 or 3-4. A bare one counts only if `bare`."""
    if bracketed := _BRACKETED_AGE.fullmatch(text):
        return bracketed[1] or bracketed[2]
    if subscripted := re.fullmatch(r"([2-8]) ?(?:\(([1-4])\)|sub ?([1-4]))", text):
        return f"{subscripted[1]}_{subscripted[2] or subscripted[3]}"
    # Age-.2 is an ocean age, which does not give the brood year.
    if len(text) > 60 or re.search(r"(^|[- ])\.\d", text) or not (match := _AGE.fullmatch(text)):
        return None
    words = set(words_of(f"{match['before'] or ''} {match['after'] or ''}"))
    if any(word not in AGE_WORDS and word not in WORDS for word in words):
        return None
    age, named = match["age"], bool(words & {"age", "ages", "a", "old"}) or words == {"p"}
    if len(age) == 3:
        return age.replace(",", ".") if named or "-" not in age else None
    is_age = age != "0" if len(age) == 1 else age != "00" and age[0] <= "8" and age[1] <= "6"
    return age if (named or bare) and is_age else None


def subject_of_age(heading: str, above: str) -> str | None:
    """ "escapement" or "harvest", if an age's heading or the one above it says whose age it is."""
    for words in (words_of(heading), words_of(above)):
        named = {WORDS.get(word) or WHOLE.get(word) for word in words} | (
            {"harvest"} if FISHERIES & set(words) else set()
        )
        subjects = {"escapement" if name == "spawners" else name for name in named} & {
            "escapement",
            "harvest",
        }
        if len(subjects) == 1:
            return subjects.pop()
    return None


def usgs_parameter(heading: str) -> str | None:
    return match[1] if (match := _USGS_PARAMETER.fullmatch(heading)) else None


def heading_year(text: str) -> int | None:
    """The year that heads a column: 1983, 1993a, X1983 or "1983 count"."""
    years = years_in(text)
    return year_of(text) or (years.pop() if len(years) == 1 and len(re.findall(r"\d+", text)) == 1 else None)


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    if written_age(heading):
        return Meaning("ages", SURE)
    if year_of(heading):
        return Meaning("years", SURE)
    if _TIDY_STAGE.fullmatch(heading):
        return Meaning(heading, CHOSEN)
    if parameter := usgs_parameter(heading):
        return Meaning("rainfall", SURE) if parameter == USGS_PRECIPITATION else Meaning(None)
    outside = re.sub(r"\(.*?\)|\[.*?\]", " ", heading[:300]).replace("Brood stock", "Broodstock")
    words, all_words = words_of(outside), set(words_of(heading))
    if len(words) > 1 and words[-1] in ("a", "b", "d") and outside.rstrip()[-2] == " ":
        words = words[:-1]  # a footnote mark
    compact = "".join(words)
    if all_words & {"cum", "cumul", "cumulative", "cumsum", "accum"} or compact in ("todate", "totaltodate"):
        counts_fish = not (
            all_words & (DERIVED - {"date"}) or "%" in heading or "rainfall" in _subjects(words)
        )
        return Meaning("cumulative" if counts_fish else None)
    if error := all_words & {"cv", "se", "sd", "stderr"} or ({"se"} if "standarderror" in compact else set()):
        return _error_meaning(words_of(heading), "cv" if "cv" in error else "se")
    if compact in WHOLE and not (len(words) > 1 and "/" in outside and WHOLE[compact] != "date"):
        return Meaning(WHOLE[compact], SURE)
    if all_words & {"goal", "bound", "beg", "seg", "oeg"} and (side := all_words & {"lower", "upper"}):
        return Meaning(min(side), LIKELY)
    if set(words) & DERIVED or "%" in heading or "/" in outside or all_words & NOT_FISH:
        return Meaning(None)
    if heading_year(heading) and all(
        w.isdigit() or w in FILLERS or w in WORDS or w in ("x", "y") for w in words
    ):
        return Meaning("years", SURE)
    return _quantity_meaning(words)


def _subjects(words: list[str]) -> set[str]:
    # An early run is a stock, and not a quantity.
    subjects = {
        WORDS[word]
        for before, word in pairwise(["", *words])
        if word in WORDS and not (word == "run" and before in RUN_TIMINGS)
    }
    if "broodstock" in "".join(words):
        return {"broodstock"} if not subjects & {"escapement", "spawners"} else {"spawners"}
    if "jacks" in subjects and subjects <= {"jacks", "escapement", "spawners"}:
        return {"jacks"}
    return {"spawners"} if subjects == {"spawners", "escapement"} else subjects


def _error_meaning(words: list[str], measure: str) -> Meaning:
    subjects = _subjects(words) or {CV_SUBJECTS[word] for word in words if word in CV_SUBJECTS}
    if set(words) & (DERIVED - {"percent", "pct"}) or len(subjects) > 1:
        return Meaning(None)
    if set(words) & FISHERIES:
        subjects = {"harvest"}
    return Meaning(f"{subjects.pop()}_{measure}" if subjects else measure, SURE)


def _quantity_meaning(words: list[str]) -> Meaning:
    subjects = _subjects(words)
    rank = SURE if all(word in WORDS or word in FILLERS for word in words) else LIKELY
    if subjects == {"jacks"} and set(words) & {"adult", "adults", "incl", "including", "with"}:
        return Meaning("total", rank)
    if subjects == {"jacks"} and set(words) & {"without", "excl", "excluding", "non", "no"}:
        return Meaning("adults", rank)
    if subjects:
        return Meaning(subjects.pop(), rank) if len(subjects) == 1 else Meaning(None)
    if words[:1] == ["h"] and any(
        len(w) > 2 and gear.startswith(w) for w in words[1:2] for gear in FISHERIES
    ):
        return Meaning("harvest", LIKELY)  # As models abbreviate it: H.com, H_sub.
    if gears := [index for index, word in enumerate(words) if word in FISHERIES]:
        # A name may come before the gear, as in "Bay gillnet". A word after it says what was counted.
        are_fish = all(word.isdigit() or word in FILLERS | GEAR_WORDS for word in words[gears[-1] + 1 :])
        return Meaning("harvest", LIKELY) if are_fish else Meaning(None)
    if set(words) & {"adult", "adults"}:
        return Meaning("adults", rank)
    if "total" in words:
        return Meaning("total", rank)
    return Meaning("count", rank) if set(words) & COUNTS else Meaning(None)
