"""Recognise a table of yearly covariates, whose numbers are not this stock's fish."""

import re

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.kinds import ask_kind, hinted_kinds, names_around
from analysis.reading.step3_identify.plain_columns import has_numbers
from analysis.reading.text.cells import listed, looks_like_number
from analysis.reading.text.headings import CHOSEN, words_of
from analysis.stock import Kind

_SAYS_SO = re.compile(r"covariate|covariable|predictor", re.IGNORECASE)
_COVARIATE = re.compile(
    r"fert(ili[sz].*)?|phosph.*|temp(erature)?s?|sst\w*|pdo|npgo|enso|oni|mei|alpi|survival|flows?|discharge"
    r"|salinity|upwelling|snow.*|ice|(zoo)?plankton|chlorophyll|anomal(y|ies)"
)
_NAME_HEADINGS = ("name", "covariate", "variable", "predictor", "covariate name", "variable name")
_FISH = {"count", "adults", "escapement", "spawners", "harvest", "recruits", "run", "returns", "ages"}


def are_covariates(inquiry: Inquiry, blocks: list[Block]) -> bool:
    """Whether a sheet holds covariates: the user says so, or its names do, or every heading is one."""
    if inquiry.options.kind:
        return inquiry.options.kind == Kind.COVARIATES
    if inquiry.answers.get("kind") == Kind.COVARIATES:
        ask_kind(inquiry, (Kind.COVARIATES, Kind.ESCAPEMENT, Kind.HARVEST, Kind.BROODSTOCK), None)
        return True
    return all(_looks_like_covariates(inquiry, block) for block in blocks)


def _looks_like_covariates(inquiry: Inquiry, block: Block) -> bool:
    if any(strip.role in ("covariate", "name") for strip in block.strips):
        return True
    if not (block.rows and block.with_role("year", "years")) or block.first("date"):
        return False
    fish = block.roles & _FISH
    if any(map(_SAYS_SO.search, [*names_around(inquiry, block), *(strip.heading for strip in block.strips)])):
        # A brood table may be named for the covariates that stand beside it.
        return len(fish) < 2 or not fish & {"spawners", "escapement"}
    if name := _name_column(block):
        return any(map(_is_known_covariate, set(name.texts))) and not fish
    numeric = _numeric_columns(block)
    is_unhinted = not (fish or hinted_kinds(inquiry, block))
    return bool(numeric) and is_unhinted and all(_is_known_covariate(strip.heading) for strip in numeric)


def _is_known_covariate(name: str) -> bool:
    return any(_COVARIATE.fullmatch(word) for word in words_of(name))


def _numeric_columns(block: Block) -> list[Strip]:
    others = [strip for strip in block.strips if strip is not block.first("year") and strip.role != "years"]
    return [
        strip
        for strip in others
        if (strip.role == "covariate" if strip.rank == CHOSEN else has_numbers(strip))
    ]


def _name_column(block: Block) -> Strip | None:
    """The column that names each row's covariate, in a long table or in one whose years run across."""
    texts = [strip for strip in block.strips if any(strip.texts) and not has_numbers(strip)]
    named = (strip for strip in texts if " ".join(words_of(strip.heading)) in _NAME_HEADINGS)
    return block.first("name") or next(named, texts[0] if texts and block.first("years") else None)


def assign_covariate_roles(inquiry: Inquiry, block: Block) -> None:
    """Give each column one of the roles of a table of covariates, or none."""
    year, name, numeric = block.first("year"), _name_column(block), _numeric_columns(block)
    roles: dict[Strip, str] = dict.fromkeys(block.with_role("years"), "years") if name and not year else {}
    if not (year or roles):
        raise inquiry.error("a table of covariates needs years. Give that column the heading Year.")
    if name and year:
        values = block.with_role("value") or numeric
        if len(values) != 1:
            raise inquiry.error(
                f"it names a covariate on each row, so it needs one column of values, and has {len(values)}. "
                "Give that column the heading Value."
            )
        roles = {values[0]: "value"}
    elif year:
        roles = dict.fromkeys(numeric, "covariate")
    if not roles:
        raise inquiry.error("no column of numbers was found. Give each covariate a column, under its name.")
    roles |= {strip: role for strip, role in ((year, "year"), (name, "name")) if strip}
    unused = [s for s in block.strips if s not in roles and s.rank != CHOSEN and s.role != "stock"]
    if with_digits := [strip.name for strip in unused if any(map(looks_like_number, strip.texts))]:
        inquiry.note(f"These columns were not read as covariates: {listed(with_digits)}.")
    for strip in block.strips:
        strip.role = roles.get(strip, "stock" if strip.role == "stock" else None)
        if strip.role in ("covariate", "value"):
            # A heading such as Month may have had its blanks filled from above, and a blank is no value.
            strip.texts = [inquiry.rows[row][strip.line] for row in strip.positions]
