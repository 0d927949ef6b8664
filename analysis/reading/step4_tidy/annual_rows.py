"""A block of yearly values as rows of numbers under their roles."""

import re
from dataclasses import replace
from unicodedata import normalize

import numpy as np
import pandas as pd

from analysis.notes import Message
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import OTHER_STAGES
from analysis.reading.step3_identify.block_sums import is_proven, run_sums
from analysis.reading.step4_tidy.age_columns import age_labels, read_ages
from analysis.reading.step4_tidy.amounts import (
    Floats,
    read_cv,
    read_fish,
    read_not_negative,
    read_sum,
    read_years,
)
from analysis.reading.step4_tidy.combining import ROW
from analysis.reading.step4_tidy.daily_rows import row_labels
from analysis.reading.step4_tidy.fisheries import Evidence, combine_fisheries
from analysis.reading.sums import Sum, Sums
from analysis.reading.text.cells import is_missing
from analysis.reading.text.headings import CHOSEN, holds_numbers, line_named, words_of
from analysis.reading.text.numbers import Measure
from analysis.reading.text.vocabulary import FISHERIES
from analysis.reading.writing import TEXT_COLUMNS, undo_spreadsheet_safe
from analysis.run.pink_lines import first_year_of, line_of
from analysis.stock import Kind

_PART_AGE = re.compile(r"(ocean|saltwater|sea|marine|freshwater)[- ]ages?\b", re.IGNORECASE)
_FISH = (
    "escapement",
    "spawners",
    "jacks",
    *OTHER_STAGES,
    "run",
    "recruits",
    "partial_recruits",
    "broodstock",
    "lower",
    "upper",
)


def annual_rows(inquiry: Inquiry, block: Block, kind: Kind) -> pd.DataFrame:
    year = block.first("year")
    if year is None:
        raise inquiry.error(f"a {kind.label} table needs years. Add a Year column, or choose another kind.")
    if kind == Kind.GOALS:
        _split_ranges(block)
    _warn_of_merged_numbers(inquiry, block)
    columns: dict[str, object] = {"year": read_years(inquiry, year), ROW: year.rows, **row_labels(block)}
    for role in _FISH:
        if strips := block.with_role(role):
            amount = read_sum(inquiry, block, strips)
            columns[role] = amount
            errors = block.with_role(f"{role}_cv") or block.with_role(f"{role}_se")
            if errors and len(strips) == 1:
                columns[f"{role}_cv"] = cv_of(inquiry, block, errors[0], amount)
    if (run_cv := block.first("run_cv")) and "run" not in columns:
        columns["run_cv"] = read_cv(inquiry, run_cv)
    plain: dict[str, Measure] = {"sample_size": "fish", "value": "share", "share_returned": "share"}
    if kind == Kind.INDICES:
        columns["value"] = read_sum(inquiry, block, block.with_role("value"))
        del plain["value"]
    for strip in block.with_role(*plain):
        columns[str(strip.role)] = read_not_negative(inquiry, strip, plain[str(strip.role)])
    if cv := block.first("cv") or block.first("se"):
        columns["cv"] = cv_of(inquiry, block, cv, np.asarray(columns["value"]))
    for strip in block.with_role(*TEXT_COLUMNS):
        cells = [inquiry.sheet.cells[row][strip.line : strip.line + 1] for row in strip.positions]
        columns[str(strip.role)] = [
            normalize("NFC", undo_spreadsheet_safe("".join(c)).strip()) for c in cells
        ]
    if (line := block.first("line")) and block.first("lower"):
        # A goal for one line, or with none named for both, first applies in that line's next year.
        named = [line_named(text, line.heading) or "" for text in line.texts]
        years = read_years(inquiry, year).tolist()
        columns["year"] = list(map(first_year_of, named, years))
        columns["line"] = named
    elif line:
        columns["line"] = _lines(inquiry, line, read_years(inquiry, year).tolist())
    frame = pd.DataFrame(columns | _harvest(inquiry, block, year) | read_ages(inquiry, block, kind))
    if age := block.first("age"):
        frame["age"] = age_labels(inquiry, age)
        frame = frame.dropna(subset="age")
    names = [*frame.columns, *frame.get("age", [])]
    if _PART_AGE.search(block.title) and any(name.startswith("age_") for name in names):
        raise inquiry.error(
            "its title speaks of ocean or freshwater ages, which do not give the brood year. "
            "Use total ages such as age_5, or European ages such as 1.3."
        )
    if "age_1" in names:
        inquiry.note(
            Message(
                "Age 1 is very young for a total age.",
                "Check that these are not ocean ages.",
                instead="These may be ocean ages.",
            ),
            warning=True,
        )
    return frame


def _warn_of_merged_numbers(inquiry: Inquiry, block: Block) -> None:
    """A number merged over several ages is all in the first, so the others have none."""
    strips = {s.line: s for s in block.strips if holds_numbers(s.role) and not s.across}
    entries = {row: entry for entry, row in enumerate(block.rows)} if inquiry.sheet.merged else {}
    for top, left, _, right in inquiry.sheet.merged:
        if left in strips and top in entries:
            text = f"The number in row {top + 1} is merged over several cells, and was given to the first."
            inquiry.note_once("merged", text, warning=True)
            for strip in (s for line, s in strips.items() if left < line <= right and s.role == "ages"):
                strip.texts[entries[top]] = strip.texts[entries[top]] or "0"


def _lines(inquiry: Inquiry, strip: Strip, years: list[int]) -> list[str]:
    lines: list[str] = [line_of(year) for year in years]
    for entry, (text, line) in enumerate(zip(strip.texts, lines, strict=True)):
        if line_named(text, strip.heading) not in (None, line):
            raise inquiry.error(
                f"{strip.locate_entry(entry)} does not match {years[entry]}, which is an {line} year. "
                "Correct it, or mark that column as not used."
            )
    return lines


def cv_of(inquiry: Inquiry, block: Block, strip: Strip, amount: Floats) -> Floats:
    if str(strip.role).endswith("cv"):
        return read_cv(inquiry, strip)
    inquiry.note(f"The standard errors in the {strip.name} column were turned into CVs.")
    return read_fish(inquiry, block, strip) / np.where(amount > 0, amount, np.nan)


def _harvest(inquiry: Inquiry, block: Block, year: Strip) -> dict[str, object]:
    """Each column of harvest is a fishery, and owns the CV or SE that names it or follows it."""
    strips = block.with_role("harvest")
    errors = block.with_role("harvest_cv") or block.with_role("harvest_se")
    if not strips:
        has_cv = errors and errors[0].role == "harvest_cv"
        return {"harvest_cv": read_cv(inquiry, errors[0])} if has_cv else {}
    parts = []
    for strip, following in zip(strips, [*strips[1:], None], strict=True):
        part: dict[str, object] = {"harvest": (amount := read_fish(inquiry, block, strip))}
        after = block.strips[block.strips.index(strip) : block.strips.index(following) if following else None]
        own = [error for error in errors if error in after]
        if all(_gears(error) for error in errors):
            own = [error for error in errors if _gears(error) == _gears(strip)]
        if own := errors if len(strips) == 1 else own:
            part["harvest_cv"] = cv_of(inquiry, block, own[0], amount)
        parts.append(part)
    if len(parts) == 1:
        return parts[0]
    names = [strip.name for strip in strips]
    if len({name.casefold() for name in names}) < len(names):
        raise inquiry.error("two harvest columns have the same heading. Name their fisheries, or remove one.")
    shared = {"entry": range(len(year.texts)), "year": read_years(inquiry, year), ROW: year.rows}
    frames = [
        pd.DataFrame(part | shared | {"fishery": name}) for part, name in zip(parts, names, strict=True)
    ]
    key = "fishery_column" if block.first("fishery") else "fishery"
    combined, used = combine_fisheries(
        inquiry, pd.concat(frames, ignore_index=True), ["entry"], key, _evidence(block, strips)
    )
    combined = combined.sort_values("entry")
    for strip in strips:
        if strip.name not in used:
            is_part = block.sums.explains(strip, [other for other in strips if other.name in used])
            strip.set_aside("already in the harvest" if is_part else "another harvest was chosen")
    if errors and combined["harvest_cv"].isna().all():
        inquiry.note("The harvest has no CV, because not every fishery has one.")
    return {name: combined[name].to_numpy() for name in ("harvest", "harvest_cv") if name in combined}


def _evidence(block: Block, harvests: list[Strip]) -> Evidence:
    def name(strip: Strip) -> str:
        return strip.name if strip in harvests else f"{strip.name} ({strip.address})"

    sums = Sums(
        tuple(Sum(name(one.total), tuple(map(name, one.parts)), one.misses) for one in block.sums.found)
    )
    in_run = ([part for part in one.parts if part in harvests] for one in run_sums(block) if _is_whole(one))
    balancing = max(in_run, key=lambda parts: len(block.sums.held_by(*parts)) + len(parts), default=[])
    return Evidence(
        sums,
        [strip.name for strip in balancing or harvests if is_proven(block, strip)],
        makes_the_run=bool(balancing),
        marked=[strip.name for strip in harvests if strip.rank == CHOSEN],
        unnamed=[strip.name for strip in harvests if not strip.rank],
    )


def _is_whole(run: Sum[Strip]) -> bool:
    """Whether every part of a sum is in use, so that it is this stock's."""
    return all(part.role for part in run.parts)


def _gears(strip: Strip) -> set[str]:
    return FISHERIES & set(words_of(strip.heading))


def _split_ranges(block: Block) -> None:
    """A goal written in one cell, as 4,000-13,000."""
    lower = block.first("lower")
    if lower is None or block.first("upper"):
        return
    bounds = [
        [text] if is_missing(text) else re.split(r"(?<=\d) ?(?:-|to) ?(?=\d)", text, maxsplit=1)
        for text in lower.texts
    ]
    if any(len(pair) == 2 for pair in bounds):
        lower.texts = [pair[0] for pair in bounds]
        block.strips.append(replace(lower, role="upper", texts=["".join(pair[1:]) for pair in bounds]))
