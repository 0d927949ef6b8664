"""Give a block's columns the roles of its kind of table, and choose between rivals for one role."""

from analysis.reading.block import NOT_FISH_COUNTS, Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import LABELS, OTHER_STAGES, ROLES
from analysis.reading.step3_identify.block_sums import is_proven
from analysis.reading.step3_identify.brood_or_run import are_shares, n_is_run, sum_of
from analysis.reading.step3_identify.harvest_stages import may_be_above
from analysis.reading.step3_identify.plain_columns import (
    COUNTED,
    SPAWNERS,
    has_numbers,
    is_not_data,
    is_raw_count,
)
from analysis.reading.step3_identify.rival_columns import choose_column
from analysis.reading.step3_identify.several_series import set_series_apart
from analysis.reading.sums import agree, is_identifier
from analysis.reading.text.headings import (
    CHOSEN,
    GROUPS,
    LIKELY,
    UNNAMED,
    holds_numbers,
    meaning_of,
    words_of,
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
_OF_FISH = (Kind.WEIR, Kind.HARVEST, Kind.ESCAPEMENT, Kind.RUN)
_MANY = (
    "ages",
    "brood_ages",
    "years",
    "months",
    "harvest",
    "harvest_cv",
    "harvest_se",
    *OTHER_STAGES,
    "index",
    "index_cv",
    "index_se",
    *GROUPS,
)


def assign_roles(inquiry: Inquiry, blocks: list[Block], kind: Kind) -> None:
    """Leave each strip with a role of this kind, or none. Strips that still share a role are added up."""
    main = _MAIN[kind]
    for block in blocks:
        _rename(inquiry, block, kind)
        _find_main(inquiry, block, kind)
        if kind in DAILY:
            _drop_spare_keys(block)
    _choose_main(inquiry, blocks, kind)
    for block in blocks:
        set_series_apart(inquiry, block, main)
        _attach_errors(block, kind)
        for strip in block.strips:
            if strip.role not in (None, *ROLES[kind]) and not (strip.role == "fishery" and kind == Kind.RUN):
                _set_aside(inquiry, strip, kind)
    for role in dict.fromkeys(strip.role for block in blocks for strip in block.strips):
        if role is not None and role not in (*_MANY, main):
            choose_column(inquiry, blocks, role)
    for block in blocks:
        for strip in block.with_role(main, "run", "recruits"):
            if strip.rank == LIKELY and strip.role != "harvest" and not block.adds_columns:
                inquiry.note(f'"{strip.name}" was read as {LABELS[str(strip.role)].lower()}.')
        if kind == Kind.WEIR:
            _check_for_tags(inquiry, block)


def _set_aside(inquiry: Inquiry, strip: Strip, kind: Kind) -> None:
    """Take away a role that this kind of table lacks. Numbers that may be fish are given no reason."""
    if strip.rank == CHOSEN and strip.role in LABELS and holds_numbers(strip.role):
        label = LABELS[strip.role].split(" (")[0].lower()
        inquiry.note(
            f"The {strip.in_words} is marked as {label}, which {kind.label} tables do not hold.", True
        )
    may_be_fish = strip.role in (UNNAMED, "value", *COUNTED) and kind in _OF_FISH and not is_not_data(strip)
    if is_raw_count(strip):
        strip.set_aside("the count before it was worked up")
    elif may_be_fish and inquiry.options.kind is None:
        strip.role = None
    else:
        strip.set_aside(f"not needed for {kind.label} tables")


def _choose_main(inquiry: Inquiry, blocks: list[Block], kind: Kind) -> None:
    """Choose the table's main column.

    Where no heading names anything, the columns that are passed over may be the table's other half.
    """
    main = _MAIN[kind]
    rivals = {block: block.with_role(main) for block in blocks}
    unnamed = [
        b for b in blocks if all(s.rank == LIKELY and not meaning_of(s.heading).role for s in rivals[b])
    ]
    choose_column(inquiry, unnamed if main in _MANY else blocks, main)
    for block in blocks:
        if kind == Kind.BROOD and not block.with_role("recruits", "ages", "brood_ages"):
            for strip in rivals[block]:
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
        for strip in block.with_role("broodstock") if "spawners" in roles else ():
            if strip.rank != CHOSEN:
                strip.set_aside("already taken from the spawners")
    if kind in (Kind.RUN, Kind.ESCAPEMENT):
        for jacks in block.with_role("jacks"):
            _keep_if_beside_adults(block, jacks)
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


def _keep_if_beside_adults(block: Block, jacks: Strip) -> None:
    """A table keeps the jacks that its escapement leaves out, for the settings to judge."""
    is_apart = block.first("adults") and not block.with_role("escapement", "spawners", "count")
    is_held = any(
        jacks in one.parts and one.total.role in ("escapement", "spawners", "harvest")
        for one in block.sums.found
    )
    if jacks.rank != CHOSEN and (is_held or not is_apart):
        jacks.role = None


def _find_main(inquiry: Inquiry, block: Block, kind: Kind) -> None:
    main = _MAIN[kind]
    if kind == Kind.WEIR and block.first("adults") and block.first("jacks"):
        for strip in block.with_role("count"):
            strip.set_aside("the adults and jacks are used")
        return
    is_wide = kind in DAILY and bool(block.with_role("years", "months"))
    if is_wide or (kind == Kind.ESCAPEMENT_AGES and not block.first("age")):
        for strip in block.with_role(main, "adults", "jacks"):
            strip.set_aside(f"not needed beside the {'years' if is_wide else 'ages'}")
        if not is_wide and not block.first("ages"):
            raise inquiry.error("no ages were found. Give each age a column, headed like age_5 or 1.3.")
        return
    if block.first(main):
        _add_rival_escapements(block, main)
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


def _add_rival_escapements(block: Block, main: str) -> None:
    """An escapement beside spawners is a rival, unless a sum shows how the one gives the other."""
    own = block.with_role(main)
    if main not in SPAWNERS or any(strip.rank == CHOSEN for strip in own):
        return
    is_own_proven = any(is_proven(block, strip) for strip in own)
    for other in [strip for strip in block.with_role(*SPAWNERS) if strip not in own]:
        is_tied = other in block.sums.held_by(*own) or bool(set(own) & block.sums.held_by(other))
        # Spawners are the better count, and the escapement that they were worked out from is not needed.
        is_doubtful = is_proven(block, other) or (main == "escapement" and not block.first("broodstock"))
        if is_doubtful and not (is_tied or is_own_proven):
            other.role = main


def _attach_errors(block: Block, kind: Kind) -> None:
    """A bare CV or SE belongs to the nearest amount on its left."""
    subject = None
    for strip in block.strips:
        if strip.role in ("cv", "se") and kind not in (Kind.FIELD_ESTIMATES, Kind.INDICES):
            strip.role = f"{subject}_{strip.role}"
        elif strip.role in ("harvest_cv", "harvest_se") and strip.rank != CHOSEN and subject in OTHER_STAGES:
            # "Harvest CV" after several harvests may be any one's, unless it is named for the last.
            is_its_own = may_be_above(strip.heading) or {"marine", "sea", "ocean"} & set(
                words_of(strip.heading)
            )
            strip.role = f"{subject}{strip.role[-3:]}" if is_its_own else strip.role
        elif holds_numbers(strip.role) and not str(strip.role).endswith(("_cv", "_se")):
            subject = strip.role
        elif strip.role is None and has_numbers(strip):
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
        strip.set_aside(NOT_FISH_COUNTS)
