"""Give a block's columns the roles of its kind of table, and choose between rivals for one role."""

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import LABELS, ROLES
from analysis.reading.sheet import column_letter
from analysis.reading.step2_find.first_roles import UNNAMED, holds_numbers
from analysis.reading.step3_identify.kinds import n_is_run
from analysis.reading.text.cells import listed
from analysis.reading.text.headings import CHOSEN, GROUPS, LIKELY, species_in, words_of
from analysis.reading.text.vocabulary import ORIGINS
from analysis.reading.tidy import DAILY
from analysis.stock import Kind

ALL = "all"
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
}
# What stands in for a table's main column, best first.
_STAND_INS = ("escapement", "spawners", "count", "adults", "total", "value", "n", "cumulative", UNNAMED)
_MANY = ("ages", "years", "months", "harvest", "harvest_cv", "harvest_se", *GROUPS)
_IN_DOUBT = {*ORIGINS, "downstream"}
_FEW_LABELS = 4
_SUMMABLE = ("count", "adults", "jacks", "escapement", "broodstock")


def assign_roles(inquiry: Inquiry, block: Block, kind: Kind) -> None:
    """Leave each strip with a role of this kind, or none. Strips that still share a role are added up."""
    had_numbers = [
        s for s in block.strips if holds_numbers(s.role) and s.role not in ("total", "n") and s.rank != CHOSEN
    ]
    unnamed = block.with_role(UNNAMED)
    adds_species = _choose_species(inquiry, block)
    _rename(block, kind)
    _find_main(inquiry, block, kind)
    _attach_errors(block, kind)
    for strip in block.strips:
        if strip.role not in ROLES[kind] and not (strip.role == "fishery" and kind == Kind.RUN):
            strip.role = None
    if kind in DAILY:
        _drop_spare_keys(block)
    for role in dict.fromkeys(strip.role for strip in block.strips):
        if role is not None and role not in _MANY and not (adds_species and role in _SUMMABLE):
            _choose_column(inquiry, block, role)
    for strip in block.strips:
        if (
            strip.rank == LIKELY
            and strip.role in (_MAIN[kind], "run", "recruits")
            and strip.role != "harvest"
        ):
            inquiry.note(f'"{strip.name}" was read as {LABELS[str(strip.role)].lower()}.')
        if strip.across and strip.role is None:
            inquiry.skip(strip.line, "total" if "total" in strip.heading.lower() else "not used")
    _note_groupings(inquiry, block)
    if unused := [strip.name for strip in had_numbers if strip.role is None]:
        # Beside fisheries or ages, an unknown heading may be one more of them.
        by_fishery = kind == Kind.HARVEST and any(s.rank == LIKELY for s in block.with_role("harvest"))
        may_belong = by_fishery or (kind == Kind.ESCAPEMENT_AGES and any(s.role is None for s in unnamed))
        inquiry.note(f"These numbers were not used: {listed(unused)}.", may_belong)


def _note_groupings(inquiry: Inquiry, block: Block) -> None:
    """An unused column with a few labels in it may tell apart rows that should not be mixed."""
    for strip in block.with_role(None):
        labels = list(dict.fromkeys(strip.texts))
        is_words = all(label[:1].isalpha() and len(label) < 25 for label in labels)
        if is_words and 1 < len(labels) <= _FEW_LABELS and strip.rank != CHOSEN:
            text = f"Rows were read alike whatever their {strip.name} ({listed(labels)})."
            inquiry.note_once(f"grouping {strip.name}", text, warning="direction" in strip.name.lower())


def _choose_species(inquiry: Inquiry, block: Block) -> bool:
    named = [(s, species_in(s.heading)) for s in block.strips if holds_numbers(s.role) and s.rank != CHOSEN]
    species = sorted({name for _, names in named for name in names})
    if len(species) < 2:
        return False
    choices = {name: name for name in species} | {ALL: "Add them together"}
    answer = inquiry.ask("species", f"There are columns for {listed(species)}. Which is this stock?", choices)
    inquiry.note(
        f"The columns for {listed(species)} were added." if answer == ALL else f"Only {answer} was read."
    )
    for strip, names in named:
        if (strip.role == "total" and not names) or (answer != ALL and names and answer not in names):
            strip.role = None
    return answer == ALL


def _rename(block: Block, kind: Kind) -> None:
    roles = {strip.role for strip in block.strips}
    names: dict[str | None, str] = {}
    if kind == Kind.BROOD and "recruits" not in roles:
        names |= {
            next((role for role in ("returns", "run", "total") if role in roles), "recruits"): "recruits"
        }
    if kind in (Kind.RUN, Kind.ESCAPEMENT):
        names |= {} if "run" in roles else {"returns": "run"}
        names |= {"n": "run"} if n_is_run(block) else {"n": "sample_size"} if "ages" in roles else {}
    if kind in (Kind.RUN, Kind.BROOD):
        names |= {"escapement_cv": "spawners_cv", "escapement_se": "spawners_se"}
    if kind == Kind.ESCAPEMENT and "escapement" not in roles:
        names |= {"spawners_cv": "escapement_cv", "spawners_se": "escapement_se"}
        # Spawners are already net of broodstock.
        names |= {"broodstock": UNNAMED} if "spawners" in roles else {}
    if kind == Kind.HARVEST:
        names |= {"total": "harvest", "type": "fishery", "source": "fishery"}
        names |= {"count": "harvest"} if "total" in roles else {}
        names |= (
            {UNNAMED: "harvest"} if "harvest" in roles and "total" in roles and "ages" not in roles else {}
        )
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
            f"Add one with the heading {main}, or choose another kind of table."
        )
    for strip in found:
        plain = strip.role in ("escapement", "spawners") and main in ("escapement", "spawners")
        strip.role, strip.rank = main, strip.rank if plain else LIKELY


def _attach_errors(block: Block, kind: Kind) -> None:
    """A bare CV or SE belongs to the nearest amount on its left."""
    subject = None
    for strip in block.strips:
        if strip.role in ("cv", "se") and kind != Kind.FIELD_ESTIMATES:
            strip.role = f"{subject}_{strip.role}"
        elif holds_numbers(strip.role) and not str(strip.role).endswith(("_cv", "_se")):
            subject = strip.role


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


def _choose_column(inquiry: Inquiry, block: Block, role: str) -> None:
    rivals = block.with_role(role)
    if len(rivals) < 2:
        return
    top = max(strip.rank for strip in rivals)
    best = [strip for strip in rivals if strip.rank == top]
    # Only the user knows whether a goal is for wild fish, or a total has estimated fish in it.
    if top != CHOSEN and any(_IN_DOUBT & set(words_of(strip.heading)) for strip in rivals):
        best = rivals
    elif not (role == "count" and any("total" in words_of(strip.heading) for strip in best)):
        best = [strip for strip in best if strip.heading.lower() in (role, "rainfall_cm")] or best
    clear = len(best) == 1 or all(strip.texts == best[0].texts for strip in best)
    choices = {_address(strip): strip.name for strip in rivals}
    if role in _SUMMABLE:
        choices[ALL] = "Add them together"
    question = f"Several columns could be the {LABELS[role].lower()}. Which should be used?"
    answer = inquiry.ask(f"{role}_column", question, choices, _address(best[0]) if clear else None)
    if answer == ALL:
        inquiry.note(f"These were added together: {listed([strip.name for strip in rivals])}.")
    for strip in rivals:
        if answer not in (ALL, _address(strip)):
            strip.role = None
    _drop_orphan_errors(block, role, rivals)


def _drop_orphan_errors(block: Block, role: str, rivals: list[Strip]) -> None:
    """The CV that follows a column that was passed over is that column's."""
    for left, right in zip(block.strips, block.strips[1:], strict=False):
        if (
            left.role is None
            and any(left is s for s in rivals)
            and right.role in (f"{role}_cv", f"{role}_se")
        ):
            is_named_exactly = right.heading.lower() == right.role
            right.role = right.role if is_named_exactly else None


def _address(strip: Strip) -> str:
    return f"row{strip.line + 1}" if strip.across else column_letter(strip.line)
