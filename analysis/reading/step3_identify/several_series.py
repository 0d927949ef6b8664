"""Several counts of one escapement side by side, each with its own CV."""

from analysis.reading.block import BY_CHOICE, Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.roles import IGNORE
from analysis.reading.step3_identify.plain_columns import COUNTED, SPAWNERS, unnamed_data
from analysis.reading.text.headings import CHOSEN, SURE, holds_numbers, words_of
from analysis.reading.text.vocabulary import FILLERS
from analysis.run.count_methods import is_count_method

INDEX = "index"
COUNTS = (*SPAWNERS, *COUNTED)
ERRORS = {
    f"{subject}{measure}": measure for subject in ("", "escapement_", "spawners_") for measure in ("cv", "se")
}
_COMMON_WORDS = FILLERS | {
    "cv",
    "se",
    "sd",
    "stderr",
    "standard",
    "error",
    "escapement",
    "esc",
    "spawners",
    "percent",
}


def looks_like_a_count_method(strip: Strip) -> bool:
    return is_count_method(strip.heading)


def choose_side_by_side(block: Block) -> None:
    """The user has said that this is a table of indices, and no column names the series."""
    unnamed = unnamed_data(block)
    known = [*block.with_role(*COUNTS), *filter(looks_like_a_count_method, unnamed)]
    for strip in known or unnamed:
        strip.role = INDEX
    lend_a_main_column(block)


def lend_a_main_column(block: Block) -> None:
    """The kind of table is judged with one of the series as its escapement."""
    if (first := block.first(INDEX)) and not block.with_role(*COUNTS):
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
    # A column that is plainly the escapement is the anchor. One that it displaced is still a count.
    series = [strip for strip in block.strips if strip.role in (INDEX, main) or strip in block.displaced]
    block.series = sorted(series, key=lambda strip: not (strip.role == main and strip.rank >= SURE))
    for strip in block.displaced:
        inquiry.note(f"The {strip.in_words} is kept as another series.")
    for strip in block.with_role("run", "run_cv", "run_se"):
        strip.set_aside("the run, which the series and the harvest give")
    for strip in series:
        strip.role = INDEX
    for left, strip in zip([None, *block.strips], block.strips, strict=False):
        if (measure := ERRORS.get(str(strip.role))) and (owner := _owner(inquiry, block, strip, left)):
            strip.role, block.errors[owner] = f"{INDEX}_{measure}", strip
    first = series[0]
    block.strips.append(Strip("", ["NA"] * len(first.texts), -1, first.positions, main, CHOSEN))


def _owner(inquiry: Inquiry, block: Block, error: Strip, left: Strip | None) -> Strip | None:
    """The series that an error names, or else follows. None if it belongs to something else."""
    name, free = _own_words(error), [strip for strip in block.series if strip not in block.errors]
    amounts = [
        s
        for s in block.strips
        if s is not error and s.role not in ERRORS and not str(s.role).endswith(("_cv", "_se"))
    ]
    named = [s for s in amounts if name and name == _own_words(s)] or [
        s for s in amounts if _is_short_for(name, s)
    ]
    if len(named) == 1 and named[0] not in block.errors:
        return named[0] if named[0] in free else None
    if not name and left in free:
        return left
    if not free or (
        error.role in ("cv", "se") and not name and left in amounts and left and holds_numbers(left.role)
    ):
        return None
    choices = {strip.address: strip.name for strip in free} | {IGNORE: "None of them: leave it out"}
    question = f"Which series does the {error.in_words} belong to?"
    answer = inquiry.ask(
        f"error_{error.address}", question, likeliest_first(choices, left.address if left else None)
    )
    if answer == IGNORE:
        error.rank = CHOSEN
        error.set_aside(BY_CHOICE)
    return next((strip for strip in free if strip.address == answer), None)


def _own_words(strip: Strip) -> list[str]:
    return [word for word in words_of(strip.heading) if word not in _COMMON_WORDS]


def _is_short_for(name: list[str], strip: Strip) -> bool:
    """Whether a name is short for a column's heading, as "Aerial" is for "Aerial survey", and "MR" for "Mark-
    recapture".
    """
    words = _own_words(strip)
    initials = "".join(word[0] for word in words)
    return bool(name) and (set(name) <= set(words) or (len(initials) > 1 and "".join(name) == initials))
