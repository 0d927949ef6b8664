"""Account for every column of numbers: it is used, or plainly not data, or the user is asked about it."""

import re
from dataclasses import dataclass

import numpy as np

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.step3_identify.sums import (
    Floats,
    agree,
    is_running_total,
    numbers_the_rows,
    parts_of,
    row_sums,
)
from analysis.reading.text.cells import is_missing, is_words, listed, mostly
from analysis.reading.text.headings import (
    CHOSEN,
    NOT_FISH,
    SURE,
    UNNAMED,
    heading_year,
    holds_numbers,
    words_of,
    written_age,
)
from analysis.reading.text.numbers import rough_numbers
from analysis.reading.text.vocabulary import NOT_DATA, ORIGINS

ADD, EACH = "add", "each"
_MOST_ASKED_SINGLY = 6
_ROWS_COMPARED = 300
_SPAWNERS = ("escapement", "spawners")
_COUNTS = ("count", "adults")
_INITIALS = {
    "harvest": r"h|c|.*(catch|caught|harv|take|fish)",
    "recruits": r"r(?!un)|.*(rec|ret|rtrn|offs|prog)",
    "escapement": r"[sew]|.*(esc|spaw|weir|sonar)",
    "run": r"n$|.*run",
}


def is_not_data(strip: Strip) -> bool:
    """By its heading: a rate, a temperature, a code and so on."""
    words = set(words_of(f"{strip.above} {strip.heading}" if strip.role == "ages" else strip.heading))
    if strip.role not in (UNNAMED, "ages"):
        return False
    if strip.role == "ages":
        return bool(words & {"difference", "diff", "se", "cv", "length", "weight"})
    is_ratio = re.search(r"^\w ?/ ?\w$|%|°|(?<=[a-z]{2})ID$|[A-Z]{4}ID$|^cuid$", strip.heading)
    return bool(words & (NOT_DATA | NOT_FISH)) or is_ratio is not None


@dataclass
class _Numbers:
    """A block's columns of numbers, on an even sample of its rows."""

    strips: list[Strip]
    values: list[Floats]

    def of(self, *roles: str) -> list[Floats]:
        return [values for strip, values in zip(self.strips, self.values, strict=True) if strip.role in roles]


def account_for_numbers(inquiry: Inquiry, block: Block) -> None:
    """Give a role to each column that has none and could change the result, or set it aside."""
    _ask_about_text(inquiry, block)
    for strip in block.with_role("ages"):
        strip.role = None if is_not_data(strip) and strip.rank != CHOSEN else strip.role
    if not block.has_fish:
        return
    strips = [s for s in block.strips if holds_numbers(s.role) and not str(s.role).endswith(("cv", "se"))]
    if not any(strip.role in (UNNAMED, "total", "value", "jacks", *_COUNTS) for strip in strips):
        return
    numbers = _Numbers(strips, [rough_numbers(inquiry, strip) for strip in strips])
    _warn_of_shifted_cells(inquiry, numbers)
    if len(strips) > 1:
        _set_aside_plain(block, numbers)
    if doubtful := _doubtful(inquiry, block, numbers):
        _ask(inquiry, block, doubtful, numbers)


def _ask_about_text(inquiry: Inquiry, block: Block) -> None:
    """A heading such as "Seine opening" over cells that are mostly words."""
    fish = block.with_role("harvest", "broodstock", "jacks", *_SPAWNERS, *_COUNTS)
    for strip in fish if len(fish) > 1 else ():
        filled = [text for text in strip.texts if not is_missing(text)]
        if strip.rank != CHOSEN and mostly(filled, is_words):
            role = str(strip.role)
            question = f'The {strip.in_words} is mostly words, such as "{filled[0][:40]}". What is it?'
            choices = {IGNORE: "Leave it out", role: f"{LABELS[role]}, where it has a number"}
            if inquiry.ask(_key(inquiry, block, strip), question, choices) == IGNORE:
                strip.role, strip.rank = None, CHOSEN


def _warn_of_shifted_cells(inquiry: Inquiry, numbers: _Numbers) -> None:
    last, filled = numbers.strips[-1], [np.isfinite(values).mean() for values in numbers.values]
    if not last.heading and filled[-1] > 0.5 and any(s.heading for s in numbers.strips) and 0 in filled:
        text = (
            f"Column {last.name} has numbers but no heading, and another has none. Check that they line up."
        )
        inquiry.note(text, warning=True)


def _set_aside_plain(block: Block, numbers: _Numbers) -> None:
    """Row numbers, codes and running totals. The only column that could be the main one is left."""
    known = [values for s, values in zip(numbers.strips, numbers.values, strict=True) if s.role != UNNAMED]
    plain = []
    for strip, values in zip(numbers.strips, numbers.values, strict=True):
        if strip.role != UNNAMED:
            continue
        filled = values[np.isfinite(values) & (values != 0)]
        is_measure = block.is_daily and len(filled) > 0.8 * len(values) and (filled % 1 != 0).mean() > 0.5
        if (
            not filled.size
            or is_not_data(strip)
            or numbers_the_rows(values)
            or (known and is_measure)
            or any(
                agree(values, other, 1) and np.isfinite(other)[np.isfinite(values)].all() for other in known
            )
            or any(is_running_total(values, other) for other in numbers.values[:_ROWS_COMPARED])
        ):
            plain.append(strip)
    for strip in plain if len(plain) < len(numbers.strips) else ():
        strip.role = None


def _doubtful(inquiry: Inquiry, block: Block, numbers: _Numbers) -> list[Strip]:
    """The columns that the kind of table would leave unused, less those that a sum explains."""
    roles = block.roles
    if "years" in roles or "months" in roles:
        return [strip for strip in block.with_role(UNNAMED) if heading_year(strip.heading)]
    named = {strip.role for strip in numbers.strips} - {UNNAMED, None}
    if not named:
        if block.is_daily or inquiry.answers.get("escapement_column", "").casefold() != EACH:
            return []  # The questions of kind and of the main column account for these.
        ways = {EACH: "They hold different things", **{s.address: s.name for s in block.with_role(UNNAMED)}}
        inquiry.ask("escapement_column", "Which column is the escapement?", ways)
    spare = [UNNAMED]
    if block.is_daily:
        spare = (
            [UNNAMED, "value"] if roles & {*_COUNTS, *_SPAWNERS} else [UNNAMED] if "total" in roles else []
        )
    elif roles & {*_SPAWNERS}:
        spare += ["total", "value", "jacks", *_COUNTS]
    elif roles & {*_COUNTS}:
        spare += ["jacks"]
    explained = _explained_by_sums(block, numbers)
    has_recruits = bool(block.roles & {"recruits"} and block.roles & {*_SPAWNERS})
    return [
        strip
        for strip, values in zip(numbers.strips, numbers.values, strict=True)
        if strip.role in spare and strip.rank != CHOSEN and np.nan_to_num(values).any()
        if not any(strip is other for other in explained) and not _is_raw_count(strip)
        # With spawners and recruits both named, only a flag could change the curve.
        if not has_recruits or set(values[np.isfinite(values)]) == {0, 1}
    ]


def _is_raw_count(strip: Strip) -> bool:
    """What a named escapement was worked up from."""
    words = set(words_of(strip.heading))
    return strip.role == "count" and bool(
        words & {"weir", "tower", "sonar", "survey", "aerial", "raw", "peak"}
    )


def _explained_by_sums(block: Block, numbers: _Numbers) -> list[Strip]:
    """The parts of a named total, and an unnamed total of named parts."""
    strips = [strip for strip in numbers.strips if strip.role]
    step = len(block.strips[0].texts) // _ROWS_COMPARED + 1
    columns = [values[::step] for s, values in zip(numbers.strips, numbers.values, strict=True) if s.role]
    explained: list[Strip] = []
    if ages := [values for s, values in zip(strips, columns, strict=True) if s.role == "ages"]:
        sums = row_sums(ages)
        explained += [s for s, values in zip(strips, columns, strict=True) if agree(values, sums, 0.7)]
    totals = [i for i, s in enumerate(strips) if s.role not in ("ages", "years")]
    for index in (
        totals if len(strips) <= 2 * _MOST_ASKED_SINGLY else [i for i in totals if strips[i].role != UNNAMED]
    ):
        total, parts = strips[index], [strips[part] for part in parts_of(index, columns)]
        if not parts or any(ORIGINS & set(words_of(part.heading)) for part in parts):
            continue
        if total.role in ("recruits", "returns") and not any(part.role in _SPAWNERS for part in parts):
            for part in parts:
                part.role = "ages" if part.role == "ages" else "brood_ages"
        elif total.role == "total" and block.roles & {*_SPAWNERS} and not block.first("harvest"):
            continue
        elif total.role != UNNAMED:
            explained += [total, *parts]
        elif all(part.role != UNNAMED for part in parts):
            explained.append(total)
    return explained


def _ask(inquiry: Inquiry, block: Block, doubtful: list[Strip], numbers: _Numbers) -> None:
    if len(doubtful) > _MOST_ASKED_SINGLY:
        names = listed([strip.name for strip in doubtful])
        question = f"{len(doubtful)} columns of numbers would not be used: {names}. Are any needed?"
        choices = {IGNORE: "No, leave them all out", EACH: "Yes, ask about each"}
        if inquiry.ask("other_columns", question, choices) == IGNORE:
            for strip in doubtful:
                strip.role = None
            inquiry.note(f"These columns were left out by choice: {names}.")
            return
    # Those whose headings hint at a role come first, so that the others are not offered it.
    for strip in sorted(doubtful, key=lambda strip: not _hinted_roles(strip)):
        values = numbers.values[next(i for i, other in enumerate(numbers.strips) if other is strip)]
        choices = _choices(block, strip, values)
        likeliest = _likeliest(block, strip, values, numbers)
        shown = " and ".join(
            f"{value:,.6g}" if value < 1e5 else f"{value:,.0f}"
            for value in values[np.nan_to_num(values) != 0][:2]
        )
        question = f"The {strip.in_words} has numbers that would not be used, such as {shown}. What are they?"
        _apply(
            inquiry,
            block,
            strip,
            inquiry.ask(_key(inquiry, block, strip), question, likeliest_first(choices, likeliest)),
        )


def _key(inquiry: Inquiry, block: Block, strip: Strip) -> str:
    """A table further down may have another column under the same letter."""
    is_first = block.header_row == inquiry.header_row or any(
        (other.line, other.heading) == (strip.line, strip.heading) for other in inquiry.strips
    )
    return f"column_{strip.address}" + ("" if is_first else str((block.header_row or 0) + 1))


def _main(block: Block) -> Strip | None:
    roles = (*_COUNTS, *_SPAWNERS, "total") if block.is_daily else (*_SPAWNERS, *_COUNTS)
    return next(filter(None, map(block.first, roles)), None)


def _choices(block: Block, strip: Strip, values: Floats) -> dict[str, str]:
    choices, main = {IGNORE: "Leave them out"}, _main(block)
    if block.first("years") or block.first("months"):
        return choices | {"years": f"The values for {heading_year(strip.heading)}"}
    if set(values[np.isfinite(values)]) == {0, 1} and not block.is_daily:
        choices |= {"use": "1 marks the years to use", "omit": "1 marks the years to leave out"}
    if main:
        choices[ADD] = f"More fish, to add to {main.name[:30]}"
    instead = f", in place of {main.name[:30]}" if main else ""
    if block.is_daily:
        return choices | {"count": f"The daily count{instead}", "jacks": "Jacks", "rainfall": "Rainfall"}
    choices |= {"escapement": f"The escapement{instead}"}
    choices |= {"harvest": "More harvest, to add" if block.first("harvest") else "Harvest"}
    choices |= {"recruits": "Recruits, by brood year", "run": "The total run, by year of return"}
    choices |= {role: LABELS[role] for role in ("brood_ages", "broodstock", "sample_size")}
    choices |= {"cv": "The CV of the column before it"} if np.nanmedian(values) < 100 else {}
    return choices | (
        {"ages": "Fish of one age"} if written_age(re.sub(r"^\D+", "", strip.heading), True) else {}
    )


def _hinted_roles(strip: Strip) -> list[str]:
    return [role for role, start in _INITIALS.items() if re.match(start, strip.heading.lower())]


def _likeliest(block: Block, strip: Strip, values: Floats, numbers: _Numbers) -> str:
    heading, spawners = strip.heading.lower(), numbers.of(*_SPAWNERS, *_COUNTS)
    if block.is_daily:
        return ADD if re.search(r"est|interp|fill|miss|bank|night|video", heading) else IGNORE
    if set(values[np.isfinite(values)]) == {0, 1}:
        return "use" if np.nanmean(values) > 0.5 else "omit"
    if np.nanmax(values) <= 1.5 or strip.role == "jacks":
        return "cv" if np.nanmax(values) <= 1.5 and not block.first("ages") else IGNORE
    if block.first("harvest") and not spawners and not block.first("ages"):
        return "escapement" if "escapement" in _hinted_roles(strip) else "harvest"
    open_roles = [
        role for role in _INITIALS if not block.first(role) and not (role == "escapement" and spawners)
    ]
    if named := next((role for role in open_roles if role in _hinted_roles(strip)), None):
        return named
    if not spawners:
        return IGNORE if block.first("ages") and np.nanmedian(values) < 1_000 else "escapement"
    if block.roles & {"harvest", "run", "returns"}:
        return IGNORE
    both = np.isfinite(values + spawners[0])
    return "run" if (values[both] > spawners[0][both]).all() else "harvest"


def _apply(inquiry: Inquiry, block: Block, strip: Strip, answer: str) -> None:
    main = _main(block)
    if answer in ("use", "omit"):
        strip.heading, strip.role = f"{strip.heading} ({answer})", None
    elif answer == ADD and main:
        strip.role, strip.rank, strip.added = main.role, SURE, True
        inquiry.note(f"The {strip.in_words} was added to {main.name}.")
    elif answer == IGNORE:
        strip.role, strip.rank = None, CHOSEN
        inquiry.note(f"The {strip.in_words} was left out by choice.")
    else:
        same_year = [
            s for s in block.with_role("years") if heading_year(s.heading) == heading_year(strip.heading)
        ]
        replaced = (
            same_year if answer == "years" else [main] if main and answer in ("count", "escapement") else []
        )
        for other in replaced:
            other.role, other.rank = None, CHOSEN
        strip.role, strip.rank = answer, CHOSEN
        inquiry.note(f"The {strip.in_words} was read as {LABELS[answer].split(' (')[0].lower()}.")
