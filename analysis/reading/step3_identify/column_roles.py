"""Give a block's columns the roles of its kind of table, and choose between rivals for one role."""

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import LABELS, ROLES
from analysis.reading.step3_identify.brood_or_run import are_shares, sum_of
from analysis.reading.step3_identify.kinds import n_is_run
from analysis.reading.step3_identify.rival_columns import choose_column
from analysis.reading.step3_identify.several_series import set_series_apart
from analysis.reading.step3_identify.sums import agree, is_identifier
from analysis.reading.text.cells import is_missing, listed, looks_like_number, mostly
from analysis.reading.text.headings import (
    CHOSEN,
    GROUPS,
    KEYS,
    LIKELY,
    UNNAMED,
    holds_numbers,
    meaning_of,
)
from analysis.reading.text.numbers import rough_numbers
from analysis.reading.tidy import DAILY
from analysis.stock import Kind

_MAIN = {
    Kind.WEIR: "count",
    Kind.RAINFALL: "rainfall",
    Kind.HARVEST: "harvest",
    Kind.ESCAPEMENT_AGES: "value",
    Kind.BROODSTOCK: "broodstock",
    Kind.ESCAPEMENT: "escapement",
    Kind.RUN: "spawners",
    Kind.BROOD: "spawners",
    Kind.GOALS: "lower",
    Kind.FIELD_ESTIMATES: "value",
    Kind.INDICES: "value",
}
# What stands in for a table's main column, best first.
_STAND_INS = ("escapement", "spawners", "count", "adults", "total", "value", "n", "cumulative", UNNAMED)
_MANY = (
    "ages",
    "brood_ages",
    "years",
    "months",
    "harvest",
    "harvest_cv",
    "harvest_se",
    "index",
    "index_cv",
    "index_se",
    *GROUPS,
)


def assign_roles(inquiry: Inquiry, block: Block, kind: Kind) -> None:
    """Leave each strip with a role of this kind, or none. Strips that still share a role are added up."""
    _rename(inquiry, block, kind)
    _find_main(inquiry, block, kind)
    if kind in DAILY:
        _drop_spare_keys(block)
    _choose_main(inquiry, block, kind)
    set_series_apart(inquiry, block, _MAIN[kind])
    _attach_errors(block, kind)
    for strip in block.strips:
        if strip.role not in ROLES[kind] and not (strip.role == "fishery" and kind == Kind.RUN):
            strip.role = None
    for role in dict.fromkeys(strip.role for strip in block.strips):
        if role is not None and role not in (*_MANY, _MAIN[kind]):
            choose_column(inquiry, block, role)
    for strip in block.strips:
        is_main = strip.role in (_MAIN[kind], "run", "recruits") and strip.role != "harvest"
        if strip.rank == LIKELY and is_main and not block.adds_columns:
            inquiry.note(f'"{strip.name}" was read as {LABELS[str(strip.role)].lower()}.')
        if strip.across and strip.role is None:
            inquiry.skip(strip.line, "total" if "total" in strip.heading.lower() else "not used")
    if kind == Kind.WEIR:
        _check_for_tags(inquiry, block)
    if unused := [s.name for s in block.with_role(None) if s.rank != CHOSEN and _has_numbers(s)]:
        inquiry.note(f"These numbers were not needed: {listed(unused)}.")


def _has_numbers(strip: Strip) -> bool:
    is_spare = meaning_of(strip.heading).role in ("total", "n", *KEYS)
    return not is_spare and mostly(
        [text for text in strip.texts[:100] if not is_missing(text)], looks_like_number
    )


def _choose_main(inquiry: Inquiry, block: Block, kind: Kind) -> None:
    """Choose the table's main column.

    Where no heading names anything, the columns that are passed over may be the table's other half.
    """
    main = _MAIN[kind]
    rivals = block.with_role(main)
    if main not in _MANY or all(
        strip.rank == LIKELY and not meaning_of(strip.heading).role for strip in rivals
    ):
        choose_column(inquiry, block, main)
    if kind == Kind.BROOD and not block.with_role("recruits", "ages", "brood_ages"):
        for strip in rivals:
            strip.role = strip.role or "recruits"


def _check_for_tags(inquiry: Inquiry, block: Block) -> None:
    count, key = block.first("count"), block.key
    if (
        count
        and key
        and len(set(key.texts)) < len(key.texts)
        and is_identifier(rough_numbers(inquiry, count))
    ):
        choices = {"tags": "Each row is one fish, and they are its number", "fish": "They are counts of fish"}
        question = (
            f"The numbers in the {count.in_words} are all different and run in sequence. What are they?"
        )
        if inquiry.ask("identifiers", question, choices) == "tags":
            count.texts = ["1"] * len(count.texts)
            inquiry.answers.setdefault("duplicates", "sum")
            inquiry.note("Each row was counted as one fish.")


def _rename(inquiry: Inquiry, block: Block, kind: Kind) -> None:
    roles = block.roles
    names: dict[str | None, str] = {}
    if kind == Kind.BROOD and "recruits" not in roles:
        # Beside recruits at each age, a run that is not their sum is the calendar year's.
        ages = sum_of(inquiry, block, "ages", "brood_ages")
        for role in ("total", "run", "returns"):
            total = sum_of(inquiry, block, role)
            if total is not None and (
                role == "returns" or ages is None or are_shares(ages) or agree(total, ages, 0.5)
            ):
                names = {role: "recruits"}
    if kind in (Kind.RUN, Kind.ESCAPEMENT):
        names |= (
            {"total": "run"} if kind == Kind.RUN and not roles & {"run", "harvest", "returns", "n"} else {}
        )
        names |= {} if "run" in roles else {"returns": "run"}
        names |= {"n": "run"} if n_is_run(inquiry, block) else {"n": "sample_size"} if "ages" in roles else {}
    if kind in (Kind.RUN, Kind.BROOD):
        names |= {"escapement_cv": "spawners_cv", "escapement_se": "spawners_se"}
    if kind == Kind.ESCAPEMENT and "escapement" not in roles:
        names |= {"spawners_cv": "escapement_cv", "spawners_se": "escapement_se"}
        # Spawners are already net of broodstock.
        names |= {"broodstock": UNNAMED} if "spawners" in roles else {}
    if kind == Kind.INDICES:
        names |= {f"{fish}_{error}": error for fish in ("escapement", "spawners") for error in ("cv", "se")}
    if kind == Kind.HARVEST:
        names |= {"total": "harvest", "type": "fishery", "source": "fishery"}
        names |= {"count": "harvest"} if "total" in roles else {}
        names |= {UNNAMED: "harvest"} if "total" in roles and "ages" not in roles else {}
    elif "harvest" not in roles:
        names |= {"fishery": "stock"}
    if kind == Kind.WEIR:
        names |= {"escapement": "count"} if "count" in roles else {}
        if "jacks" not in roles:
            names |= {"adults": "count"}
            names |= {"total": "count"} if roles & {"count", "adults"} else {}
    for strip in block.strips:
        if strip.rank != CHOSEN or (strip.role == "adults" and "jacks" not in roles):
            strip.role = names.get(strip.role, strip.role)


def _find_main(inquiry: Inquiry, block: Block, kind: Kind) -> None:
    main = _MAIN[kind]
    if kind == Kind.WEIR and block.first("adults") and block.first("jacks"):
        for strip in block.with_role("count"):
            strip.role = None
        return
    is_wide = kind in DAILY and bool(block.with_role("years", "months"))
    if is_wide or (kind == Kind.ESCAPEMENT_AGES and not block.first("age")):
        for strip in block.with_role(main, "adults", "jacks"):
            strip.role = None
        if not is_wide and not block.first("ages"):
            raise inquiry.error("no ages were found. Give each age a column, headed like age_5 or 1.3.")
        return
    if block.first(main):
        return
    stand_ins = ("count", "n", "sample_size", *_STAND_INS) if kind == Kind.ESCAPEMENT_AGES else _STAND_INS
    # The user's choice of kind outranks a heading such as Catch over the only column of numbers.
    numeric = [strip for strip in block.strips if holds_numbers(strip.role) and strip.role != "ages"]
    found = next(filter(None, map(block.with_role, stand_ins)), numeric if len(numeric) == 1 else [])
    found = [strip for strip in found if strip.rank != CHOSEN or strip.role in ("escapement", "spawners")]
    if not found:
        raise inquiry.error(
            f"a {kind.label} table needs a column of {LABELS[main].lower()}. "
            f"Add one with the heading {main}, say which column holds it, or choose another kind of table."
        )
    for strip in found:
        plain = strip.role in ("escapement", "spawners") and main in ("escapement", "spawners")
        strip.role, strip.rank = main, strip.rank if plain else LIKELY


def _attach_errors(block: Block, kind: Kind) -> None:
    """A bare CV or SE belongs to the nearest amount on its left."""
    subject = None
    for strip in block.strips:
        if strip.role in ("cv", "se") and kind not in (Kind.FIELD_ESTIMATES, Kind.INDICES):
            strip.role = f"{subject}_{strip.role}"
        elif holds_numbers(strip.role) and not str(strip.role).endswith(("_cv", "_se")):
            subject = strip.role
        elif strip.role is None and _has_numbers(strip):
            subject = None


def _drop_spare_keys(block: Block) -> None:
    spare = ["year"] if block.first("years") else []
    if block.first("date"):
        spare += ["month", "day", "day_of_year"]
    elif block.first("month") and block.first("day"):
        spare += ["day_of_year"]
    elif block.first("day_of_year"):
        spare += ["month", "day"]
    for strip in block.with_role(*spare):
        strip.role = None
