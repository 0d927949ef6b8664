"""Decide what kind of table a block is."""

import re
from pathlib import PurePath

from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step2_find.first_roles import holds_numbers
from analysis.reading.text.cells import is_missing
from analysis.reading.text.headings import words_of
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
}
_ANNUAL_AMOUNTS = (Kind.ESCAPEMENT, Kind.HARVEST, Kind.BROODSTOCK)


def is_daily(block: Block) -> bool:
    return bool(block.with_role("date", "day", "day_of_year"))


def names_around(inquiry: Inquiry, block: Block) -> list[str]:
    """The words that describe a block, nearest first."""
    headings = " ".join(s.heading for s in block.upright or block.with_role("years", "date"))
    return [f"{block.title} {headings}", inquiry.sheet.name, PurePath(inquiry.sheet.file).stem]


def by_brood_year(block: Block) -> bool:
    headings = [s.heading.lower() for s in block.upright or block.strips if s.role == "year"]
    return bool(headings) and all("brood" in heading or heading == "by" for heading in headings)


def decide_kind(inquiry: Inquiry, block: Block, previous: Kind | None) -> Kind:
    """`previous` is the kind of the block above, which an untitled continuation shares."""
    _require_key_and_values(inquiry, block)
    if inquiry.options.kind is not None:
        return inquiry.options.kind
    roles = {strip.role for strip in block.strips}
    # A yearly table may give a date too, such as the day that the weir closed.
    year = block.first("year")
    one_row_a_year = year is not None and len(set(year.texts)) == len(year.texts) > 1
    if is_daily(block) and one_row_a_year and len(block.rows) > 2 and roles & {"count", "total"}:
        return _ask(inquiry, (Kind.ESCAPEMENT, Kind.WEIR), None)
    if is_daily(block) and not (one_row_a_year and roles & {"escapement", "spawners", "harvest", "lower"}):
        return _daily_kind(inquiry, block, roles, previous)
    return _annual_kind(inquiry, block, roles, previous)


def _require_key_and_values(inquiry: Inquiry, block: Block) -> None:
    if not (is_daily(block) or block.first("year")):
        raise inquiry.error(
            "no column of dates or years was found. Give that column the heading Date or Year."
        )
    if not block.rows:
        raise inquiry.error("there is no data under the headings. Fill some in.")
    if not any(holds_numbers(strip.role) for strip in block.strips):
        raise inquiry.error(
            "no column of numbers was found. Give that column a heading such as Count, Escapement or Harvest."
        )


def _hinted(inquiry: Inquiry, block: Block, previous: Kind | None = None) -> set[Kind]:
    for nearness, text in enumerate(names_around(inquiry, block)):
        words = set(words_of(re.sub("(?i)brood stock", "broodstock", text)))
        if kinds := {kind for kind, hints in _HINTS.items() if words & hints}:
            return kinds
        if nearness == 0 and previous is not None:
            return {Kind.ESCAPEMENT if previous in (Kind.WEIR, Kind.ESCAPEMENT_AGES) else previous}
    return set()


def _ask(inquiry: Inquiry, kinds: tuple[Kind, ...], default: Kind | None) -> Kind:
    choices = {kind.value: _NAMES[kind].capitalize() for kind in kinds}
    question = "The headings do not say what the numbers are. What kind of table is this?"
    kind = Kind(inquiry.ask("kind", question, choices, default.value if default else None))
    inquiry.note(f"The headings do not name the numbers, which were read as {_NAMES[kind]}.")
    return kind


def _daily_kind(inquiry: Inquiry, block: Block, roles: set[str | None], previous: Kind | None) -> Kind:
    counts = roles & {"count", "adults", "jacks", "escapement", "spawners", "cumulative"}
    hinted = _hinted(inquiry, block, previous)
    if "rainfall" in roles and not counts:
        return Kind.RAINFALL
    if counts and not hinted & {Kind.HARVEST, Kind.RAINFALL}:
        return Kind.WEIR
    if not counts and roles & {"harvest", "age", "ages"}:
        raise inquiry.error("it gives harvest or ages by date. Add them up to one row for each year.")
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
    return _ask(inquiry, DAILY, default)


def _annual_kind(inquiry: Inquiry, block: Block, roles: set[str | None], previous: Kind | None) -> Kind:
    spawners = roles & {"escapement", "spawners"} or (roles & {"count"} and roles & {"harvest", "run"})
    if {"quantity", "value"} <= roles:
        return Kind.FIELD_ESTIMATES
    if "recruits" in roles or (spawners and by_brood_year(block) and roles & {"returns", "ages", "run"}):
        return Kind.BROOD
    if "age" in roles:
        return Kind.HARVEST if "harvest" in roles else _ages_kind(inquiry, block, previous)
    if spawners and "returns" in roles and not roles & {"run", "harvest"}:
        question = (
            "Are the returns the offspring of that year's spawners, or the fish that came back that year?"
        )
        choices = {"recruits": "Offspring of that brood (recruits)", "run": "That year's total run"}
        if inquiry.ask("returns", question, choices) == "recruits":
            return Kind.BROOD
    if spawners:
        whole_run = "ages" in roles and (roles & {"harvest", "run", "returns"} or n_is_run(block))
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
        raise inquiry.error("it has the run but no escapement. Add a column with the heading Escapement.")
    hinted = {Kind.HARVEST} if "fishery" in roles else _hinted(inquiry, block, previous)
    if any("weir" in strip.heading.lower() for strip in block.with_role("count")):
        hinted = {Kind.ESCAPEMENT}
    is_named = block.upright or roles & {"count", "total", "value", "n", "adults"}
    sure = len(hinted) == 1 and hinted <= set(_ANNUAL_AMOUNTS) and is_named
    return _ask(inquiry, _ANNUAL_AMOUNTS, hinted.pop() if sure else None)


def _ages_kind(inquiry: Inquiry, block: Block, previous: Kind | None) -> Kind:
    if by_brood_year(block):
        raise inquiry.error(
            "its ages are listed by brood year. List them by the year of return, "
            "or add a Spawners column to make a brood table."
        )
    if _hinted(inquiry, block, previous) == {Kind.HARVEST}:
        return _ask(inquiry, (Kind.ESCAPEMENT_AGES, Kind.HARVEST), None)
    return Kind.ESCAPEMENT_AGES


def n_is_run(block: Block) -> bool:
    """N is the run in stock-recruit notation, and a sample size elsewhere. A run exceeds its escapement."""
    n, spawners = block.first("n"), block.first("spawners") or block.first("escapement")
    if n is None or spawners is None or block.with_role("run", "returns"):
        return False
    pairs = [(_rough(a), _rough(b)) for a, b in zip(n.texts, spawners.texts, strict=True)]
    larger = [run >= escapement for run, escapement in pairs if run and escapement]
    return sum(larger) > len(larger) / 2


def _rough(text: str) -> int:
    digits = re.match(r"\d{1,15}", re.sub(r"[,. '](?=\d{3}\b)", "", text))
    return int(digits[0]) if digits else 0
