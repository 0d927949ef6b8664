"""Decide what kind of table a block is."""

import re
from pathlib import PurePath

from analysis.notes import InputError
from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.brood_or_run import (
    are_shares,
    by_brood_year,
    ends_in_steps,
    n_is_run,
    recruits_are_the_run,
    sum_of,
    what_returns_are,
)
from analysis.reading.sums import agree, row_sums
from analysis.reading.text.cells import is_missing
from analysis.reading.text.headings import CHOSEN, UNNAMED, holds_numbers, subject_of_age, words_of
from analysis.reading.text.numbers import rough_numbers
from analysis.reading.text.vocabulary import SPECIES
from analysis.reading.tidy import DAILY
from analysis.stock import Kind

_HINTS = {
    Kind.RAINFALL: {"rain", "rainfall", "precip", "precipitation", "prcp"},
    Kind.HARVEST: {"harvest", "harvests", "catch", "catches", "landings"},
    Kind.BROODSTOCK: {"broodstock"},
    Kind.ESCAPEMENT: {"escapement", "escapements", "esc", "spawners", "weir", "passage", "sonar", "tower"},
}
_UNSPECIFIC = ("years", "months", "total", "n", "value")
_NAMES = {
    Kind.WEIR: "daily counts of fish",
    Kind.RAINFALL: "daily rainfall",
    Kind.ESCAPEMENT: "yearly escapement",
    Kind.HARVEST: "yearly harvest",
    Kind.BROODSTOCK: "yearly broodstock",
    Kind.ESCAPEMENT_AGES: "ages of the escapement",
    Kind.BROOD: "spawners and recruits by brood year",
    Kind.RUN: "spawners, harvest and ages by year of return",
    Kind.COVARIATES: "yearly covariates, such as temperature",
}
_AMOUNTS = {"escapement", "spawners", "harvest", "recruits", "ages", "years"}
_ANNUAL_AMOUNTS = (Kind.ESCAPEMENT, Kind.HARVEST, Kind.BROODSTOCK)


def names_around(inquiry: Inquiry, block: Block) -> list[str]:
    """The words that describe a block, nearest first."""
    headings = " ".join(s.heading for s in block.upright or block.with_role("years", "date"))
    return [f"{block.title} {headings}", inquiry.sheet.name, PurePath(inquiry.sheet.file).stem]


def decide_kind(inquiry: Inquiry, block: Block, previous: Kind | None) -> Kind:
    """Decide which kind of table a block is.

    `previous` is the kind of the block above, which an untitled continuation shares.
    """
    roles = block.roles
    if inquiry.options.kind == Kind.INDICES and "series" not in roles:
        # Series side by side are read as a table of escapements that has several.
        return _annual_kind(inquiry, block, roles, previous) if "index" in roles else Kind.INDICES
    if inquiry.options.kind is not None or "series" in roles:
        return inquiry.options.kind or Kind.INDICES
    # A yearly table may give a date too, such as the day that the weir closed.
    year = block.first("year")
    one_row_a_year = year is not None and len(set(year.texts)) == len(year.texts) > 1
    if block.is_daily and one_row_a_year and len(block.rows) > 2 and roles & {"count", "total"}:
        return ask_kind(inquiry, (Kind.ESCAPEMENT, Kind.WEIR), None)
    if block.is_daily and not (one_row_a_year and roles & {"escapement", "spawners", "harvest", "lower"}):
        return _daily_kind(inquiry, block, roles, previous)
    return _annual_kind(inquiry, block, roles, previous)


def why_not_a_table(inquiry: Inquiry, block: Block) -> InputError | None:
    if not (block.is_daily or block.with_role("year", "years")):
        return inquiry.error(
            "no column of dates or years was found. Give that column the heading Date or Year."
        )
    words = {word for strip in block.strips for word in words_of(strip.heading)}
    if (
        "length" in words
        and words & {"sex", "age", "weight", "tag"}
        and not (block.roles & _AMOUNTS or "count" in words)
    ):
        return inquiry.error("it lists sampled fish one by one. Work it up under Field estimates.")
    if not block.rows:
        return inquiry.error("there is no data under the headings. Fill some in.")
    if not any(holds_numbers(strip.role) for strip in block.strips):
        return inquiry.error(
            "no column of numbers was found. Give that column a heading such as Count, Escapement or Harvest."
        )
    return None


def hinted_kinds(inquiry: Inquiry, block: Block, previous: Kind | None = None) -> set[Kind]:
    for nearness, text in enumerate(names_around(inquiry, block)):
        words = set(words_of(re.sub("(?i)brood stock", "broodstock", text)))
        if kinds := {kind for kind, hints in _HINTS.items() if words & hints}:
            return kinds
        if nearness == 0 and previous is not None:
            return {Kind.ESCAPEMENT if previous in (Kind.WEIR, Kind.ESCAPEMENT_AGES) else previous}
    return set()


def ask_kind(inquiry: Inquiry, kinds: tuple[Kind, ...], default: Kind | None) -> Kind:
    choices = {kind.value: _NAMES[kind].capitalize() for kind in kinds}
    question = "The headings do not say what the numbers are. What kind of table is this?"
    kind = Kind(inquiry.ask("kind", question, choices, default.value if default else None))
    inquiry.note(f"The headings do not name the numbers, which were read as {_NAMES[kind]}.")
    return kind


def _daily_kind(inquiry: Inquiry, block: Block, roles: set[str | None], previous: Kind | None) -> Kind:
    counts = roles & {"count", "adults", "jacks", "escapement", "spawners", "cumulative"}
    hinted = hinted_kinds(inquiry, block, previous)
    if "rainfall" in roles and not counts:
        return Kind.RAINFALL
    if counts and not hinted & {Kind.HARVEST, Kind.RAINFALL}:
        return Kind.WEIR
    if not counts and roles & {"harvest", "age", "ages"}:
        raise inquiry.error(
            "it gives harvest or ages by date. Add them up to one row for each year, or work up sampled "
            "fish under Field estimates."
        )
    default = None
    if hinted == {Kind.RAINFALL}:
        default = Kind.WEIR if block.first("count") and "rainfall" in roles else Kind.RAINFALL
        default = None if counts and default == Kind.RAINFALL else default
    elif Kind.ESCAPEMENT in hinted and counts:
        default = Kind.WEIR
    elif roles & {*_UNSPECIFIC} and hinted <= {Kind.ESCAPEMENT}:
        named = any(
            word in (*SPECIES, "count", "counts")
            for text in names_around(inquiry, block)
            for word in words_of(text)
        )
        texts = {text for s in block.with_role(*_UNSPECIFIC) for text in s.texts}
        whole = all(is_missing(text) or re.fullmatch(r"-?\d+(,\d{3})*", text) for text in texts)
        default = Kind.WEIR if hinted or named or whole else None
    return ask_kind(
        inquiry, DAILY[::-1] if Kind.RAINFALL in hinted or block.header_row is None else DAILY, default
    )


def _annual_kind(inquiry: Inquiry, block: Block, roles: set[str | None], previous: Kind | None) -> Kind:
    spawners = roles & {"escapement", "spawners"} or (
        roles & {"count", "adults"} and roles & {"harvest", "run", "returns", "brood_ages"}
    )
    if {"quantity", "value"} <= roles:
        return Kind.FIELD_ESTIMATES
    _drop_unfilled_totals(inquiry, block)
    roles = block.roles
    if recruits_are_the_run(inquiry, block):
        for strip in block.with_role("recruits"):
            strip.role = "run"
            inquiry.note(f'"{strip.name}" is the escapement plus the harvest, so it was read as the run.')
        roles = block.roles
    if roles & {"recruits", "brood_ages"} or (
        spawners and by_brood_year(block) and "run" in roles and not roles & {"harvest", "ages"}
    ):
        return _brood_kind(inquiry, block, roles)
    if "age" in roles:
        if "broodstock" in roles and not roles & {"harvest", "escapement", "spawners", "count", "value", "n"}:
            return Kind.BROODSTOCK
        return Kind.HARVEST if "harvest" in roles else _ages_kind(inquiry, block, previous)
    if (spawners or "count" in roles) and roles & {"ages", "returns"}:
        returns = what_returns_are(inquiry, block)
        if returns == "recruits":
            return Kind.BROOD
        if returns == "run" and "ages" in roles:
            return Kind.RUN
    if spawners:
        whole_run = "ages" in roles and (roles & {"harvest", "run", "returns"} or n_is_run(inquiry, block))
        whole_run = whole_run and not _has_harvest_ages(inquiry, block)
        return (
            Kind.RUN if whole_run and ("spawners" in roles or "broodstock" not in roles) else Kind.ESCAPEMENT
        )
    for role, kind in (("harvest", Kind.HARVEST), ("broodstock", Kind.BROODSTOCK)):
        if role in roles:
            return kind
    if "ages" in roles:
        return _ages_kind(inquiry, block, previous)
    if "lower" in roles and not roles & {"count", "total", "value", "n"}:
        return Kind.GOALS
    if "rainfall" in roles:
        return Kind.RAINFALL
    if roles & {"run", "returns"}:
        raise inquiry.error(
            "it has the run but no escapement. Add a column with the heading Escapement, "
            "or say which column holds it."
        )
    hinted = {Kind.HARVEST} if "fishery" in roles else hinted_kinds(inquiry, block, previous)
    if any("weir" in strip.heading.lower() for strip in block.with_role("count")):
        hinted = {Kind.ESCAPEMENT}
    is_named = block.upright or roles & {"count", "total", "value", "n", "adults"}
    sure = len(hinted) == 1 and hinted <= set(_ANNUAL_AMOUNTS) and is_named
    kinds = (*_ANNUAL_AMOUNTS, Kind.BROOD) if len(block.with_role(UNNAMED, "count")) > 1 else _ANNUAL_AMOUNTS
    in_order = tuple(sorted(kinds, key=lambda kind: kind not in hinted))
    in_order += () if sure else (Kind.COVARIATES,)
    return ask_kind(inquiry, in_order, hinted.pop() if sure else None)


def _drop_unfilled_totals(inquiry: Inquiry, block: Block) -> None:
    """A column that was begun and left must not decide what the rest of the table is."""
    for strip in block.with_role("recruits", "returns", "run") if block.roles & {"ages", "harvest"} else ():
        if strip.rank != CHOSEN and sum(not is_missing(text) for text in strip.texts) < len(strip.texts) / 8:
            strip.set_aside("nearly empty")
            inquiry.note(f"The {strip.in_words} is nearly empty, and was not used.", warning=True)


def _brood_kind(inquiry: Inquiry, block: Block, roles: set[str | None]) -> Kind:
    """A run table may carry the recruits that were worked out from it."""
    ages = sum_of(inquiry, block, "ages")
    if ages is None or not are_shares(ages) or not roles & {"harvest", "run"} or by_brood_year(block):
        return Kind.BROOD
    choices = {kind.value: _NAMES[kind].capitalize() for kind in (Kind.RUN, Kind.BROOD)}
    return Kind(inquiry.ask("kind", "It has both a run by age and recruits. Which should be used?", choices))


def _has_harvest_ages(inquiry: Inquiry, block: Block) -> bool:
    """Ages that belong to the harvest are marked so, and are then not taken for those of the whole run."""
    ages, harvest = block.with_role("ages"), sum_of(inquiry, block, "harvest")
    if harvest is None:
        return False
    if agree(row_sums([rough_numbers(inquiry, strip) for strip in ages]), harvest):
        for strip in ages:
            strip.above = "Harvest"
    return any(subject_of_age(strip.heading, strip.above) == "harvest" for strip in ages)


def _are_ages_by_brood(inquiry: Inquiry, block: Block) -> bool:
    question = "The last years lack their oldest ages, as unfinished broods do. Which years are these?"
    choices = {"brood": "Brood years", "return": "The years in which the fish came back"}
    return ends_in_steps(inquiry, block) and inquiry.ask("age_years", question, choices) == "brood"


def _ages_kind(inquiry: Inquiry, block: Block, previous: Kind | None) -> Kind:
    if by_brood_year(block) or (block.first("ages") and _are_ages_by_brood(inquiry, block)):
        raise inquiry.error(
            "its ages are listed by brood year. List them by the year of return, "
            "or add a Spawners column to make a brood table."
        )
    if hinted_kinds(inquiry, block, previous) == {Kind.HARVEST}:
        return ask_kind(inquiry, (Kind.HARVEST, Kind.ESCAPEMENT_AGES), None)
    return Kind.ESCAPEMENT_AGES
