"""Several counts of one escapement: named row by row in a long table, or side by side in a wide one."""

import re

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.text.headings import CHOSEN, UNNAMED, meaning_of, words_of
from analysis.stock import Kind

INDEX = "index"
_COUNTS = ("escapement", "spawners", "count", "adults")
_OTHER_FISH = {"harvest", "recruits", "returns", "run", "ages", "broodstock", "rainfall", "lower"}
_METHODS = re.compile(
    r"sonar|didson|aris|^ds\b|^m[-/. ]?r\b|mark|recap|aerial|survey|tower|foot|index|peak|weir|snorkel|video"
)
_ERRORS = {
    f"{subject}{measure}": measure for subject in ("", "escapement_", "spawners_") for measure in ("cv", "se")
}
_ERROR_WORDS = {"cv", "se", "sd", "stderr", "standard", "error", "of"}


def looks_like_a_count_method(strip: Strip) -> bool:
    return bool(_METHODS.search(strip.heading.lower().replace("_", " ")))


def find_series_column(inquiry: Inquiry, block: Block) -> None:
    """A column headed Series names them, and so does one headed Method if a year has several."""
    year, is_chosen = block.first("year"), inquiry.options.kind == Kind.INDICES
    if (
        year is None
        or block.is_daily
        or block.first("series")
        or inquiry.options.kind not in (None, Kind.INDICES)
    ):
        return
    for strip in block.with_role(None, "type", "source", *["stock"] * is_chosen):
        words, labels = set(words_of(strip.heading)), set(strip.texts)
        apart = len(set(zip(year.texts, strip.texts, strict=True))) == len(year.texts) > len(set(year.texts))
        is_named = ("series" in words and (len(labels) > 1 or "value" in block.roles)) or (
            apart and (is_chosen or "method" in words)
        )
        has_other_fish = _OTHER_FISH & (block.roles | {meaning_of(label).role for label in labels})
        if strip.rank != CHOSEN and is_named and (is_chosen or not has_other_fish):
            strip.role = "series"
            return
    for strip in block.with_role(*_COUNTS, UNNAMED) if is_chosen else ():
        strip.role = INDEX


def lend_a_main_column(block: Block) -> None:
    """The kind of table is judged with one of the series as its escapement."""
    if (first := block.first(INDEX)) and not block.with_role(*_COUNTS):
        first.role, first.rank = "escapement", CHOSEN


def set_series_apart(inquiry: Inquiry, block: Block, main: str) -> None:
    """The main column becomes a series like the others, each with its own CV, and a blank takes its place."""
    if not block.first(INDEX):
        return
    if main not in ("escapement", "spawners") or block.with_role("recruits", "brood_ages"):
        raise inquiry.error(
            "several series of escapement need a table by year of return. Leave all but one out, or choose "
            "another kind of table."
        )
    if block.first("run") and not block.first("harvest"):
        raise inquiry.error(
            "with several series of escapement, the harvest cannot be worked out from the run. Add a "
            "Harvest column."
        )
    series = block.with_role(INDEX, main)
    for strip in block.with_role("run", "run_cv", "run_se"):
        strip.role = None
    for strip in series:
        strip.role = INDEX
    for left, strip in zip([None, *block.strips], block.strips, strict=False):
        if measure := _ERRORS.get(str(strip.role)):
            name = set(words_of(strip.heading)) - _ERROR_WORDS
            named = [one for one in series if name and name == set(words_of(one.heading))]
            if owner := next(iter(named), left if left in series else None):
                strip.role, block.errors[owner] = f"{INDEX}_{measure}", strip
    first = series[0]
    block.strips.append(Strip("", ["NA"] * len(first.texts), -1, first.positions, main, CHOSEN))
