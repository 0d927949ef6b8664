"""Ages under their tidy names, from total, European or Gilbert-Rich notation."""

import re

from analysis.notes import Message
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.step4_tidy.amounts import Floats, read_fish, read_not_negative
from analysis.reading.step4_tidy.combining import PART
from analysis.reading.text.cells import is_total
from analysis.reading.text.headings import CHOSEN, subject_of_age, written_age
from analysis.run.ages import european_age
from analysis.stock import Kind

_UNAGED = re.compile(r"(?i)regen|unaged|unread|illegible|unk|not aged")
OF_HARVEST = "harvest:"
"""Begins the name of a harvest's age, in a table that has the escapement as well."""


def read_ages(inquiry: Inquiry, block: Block, kind: Kind) -> dict[str, Floats]:
    sets = _sets(inquiry, block.with_role("ages"))
    columns: dict[str, Floats] = {}
    of_harvest = [ages for ages in sets if _subject(ages) == "harvest"]
    if kind == Kind.ESCAPEMENT and len(of_harvest) == 1 and block.first("harvest"):
        sets = [ages for ages in sets if ages is not of_harvest[0]]
        columns = {
            OF_HARVEST + age: read_not_negative(inquiry, s, "share") for age, s in of_harvest[0].items()
        }
    chosen = _choose_set(inquiry, sets, kind) if sets else {}
    for strip in (strip for ages in sets if ages is not chosen for strip in ages.values()):
        strip.set_aside("another set of ages")
    if kind == Kind.BROOD:
        parts = [*chosen.values(), *block.with_role("brood_ages")]
        return {f"{PART}{strip.heading}|{strip.address}": _recruits(inquiry, block, strip) for strip in parts}
    return columns | {age: read_not_negative(inquiry, strip, "share") for age, strip in chosen.items()}


def _recruits(inquiry: Inquiry, block: Block, strip: Strip) -> Floats:
    is_share = any("%" in text for text in strip.texts)
    return read_not_negative(inquiry, strip, "share") if is_share else read_fish(inquiry, block, strip)


def _sets(inquiry: Inquiry, strips: list[Strip]) -> list[dict[str, Strip]]:
    """Total ages beside European ones are their subtotals, and an age that comes again begins a new set."""
    sets: list[dict[str, Strip]] = []
    for strip in strips:
        age = written_age(strip.heading, bare=True)
        if age is None and strip.rank == CHOSEN:
            age = written_age(re.sub(r"^\D+", "", strip.heading), bare=True)
        if age is None:
            raise inquiry.error(
                f"the heading of the {strip.name} column is not an age. Write it like age_5 or 1.3."
            )
        subject = subject_of_age(strip.heading, strip.above)
        fitting = (
            ages
            for ages in sets
            if age not in ages
            and _subject(ages) == subject
            and not any(_is_subtotal(age, other, strip, ages[other]) for other in ages)
        )
        if (home := next(fitting, None)) is None:
            sets.append(home := {})
        home[age] = strip
    return [dict(zip(_names(inquiry, list(ages)), ages.values(), strict=True)) for ages in sets]


def _is_subtotal(age: str, other: str, *strips: Strip) -> bool:
    """Whether an age column is a subtotal of another.

    Among European ages, a bare 1 is 1.0 as a spreadsheet shows it.
    """
    if any(re.fullmatch(r"[0-3]", strip.heading) for strip in strips):
        return False
    return _has_two_parts(age) != _has_two_parts(other) and not {age, other} & {"10", "11", "12"}


def _has_two_parts(age: str) -> bool:
    return len(age) > 1 and "-" not in age


def _subject(ages: dict[str, Strip]) -> str | None:
    first = next(iter(ages.values()))
    return subject_of_age(first.heading, first.above)


def _choose_set(inquiry: Inquiry, sets: list[dict[str, Strip]], kind: Kind) -> dict[str, Strip]:
    if len(sets) == 1:
        return sets[0]
    choices = {
        str(number): " ".join(
            [next(iter(ages.values())).above, ", ".join(s.name for s in ages.values())]
        ).strip()
        for number, ages in enumerate(sets, 1)
    }
    wanted = {Kind.HARVEST: "harvest", Kind.ESCAPEMENT: "escapement", Kind.ESCAPEMENT_AGES: "escapement"}.get(
        kind
    )
    named = [str(number) for number, ages in enumerate(sets, 1) if wanted and _subject(ages) == wanted]
    default = named[0] if len(named) == 1 else None
    answer = inquiry.ask(
        "age_columns", "There is more than one set of ages. Which should be used?", choices, default
    )
    if default and any(_subject(ages) == "harvest" for ages in sets) and kind != Kind.HARVEST:
        inquiry.note(
            Message("The harvest's ages were not used.", "To use them, add a Harvest column beside them."),
            True,
        )
    return sets[int(answer) - 1]


def _names(inquiry: Inquiry, ages: list[str]) -> list[str]:
    """A notation shows only in a whole set: 4_2 beside 5_3 is Gilbert-Rich, and 3-4 beside 5 is a range."""
    if "9" in ages or (any(len(age) == 1 for age in ages) and not any(map(_has_two_parts, ages))):
        return [f"age_{age}" if age.isdigit() else _range(inquiry, age, ages) for age in ages]
    pairs = [(int(age[0]), int(age[-1]) if len(age) > 1 else 0) for age in ages]
    if all(first >= second > 0 for first, second in pairs) and _is_gilbert_rich(inquiry, ages, pairs):
        return [european_age(*pair) for pair in pairs]
    if any(age.isdigit() and len(age) == 2 for age in ages):
        inquiry.note("Two-digit ages were read as European: 13 is 1.3.")
    return [f"{fresh}.{salt}" for fresh, salt in pairs]


def _is_gilbert_rich(inquiry: Inquiry, ages: list[str], pairs: list[tuple[int, int]]) -> bool:
    oldest, are_dotted = max(first for first, _ in pairs), all("." in age for age in ages)
    if min(first for first, _ in pairs) < 2 or (oldest < 4 and are_dotted):
        return False
    total, at_sea = pairs[0]
    choices = {
        "gilbert-rich": f"Gilbert-Rich: {ages[0]} is total age {total}",
        "european": f"European: {ages[0]} is total age {total + at_sea + 1}",
    }
    # As European ages, these would be fish that spent four winters or more in fresh water.
    default = "gilbert-rich" if oldest >= 4 and not are_dotted else None
    are_coho = are_dotted and all(second == 1 for _, second in pairs)
    in_order = likeliest_first(choices, "european" if are_coho else "gilbert-rich")
    answer = inquiry.ask("age_notation", "How are the ages written?", in_order, default)
    if answer == "gilbert-rich":
        inquiry.note(
            f"Gilbert-Rich ages were turned into European ones: {ages[0]} is {european_age(*pairs[0])}."
        )
    return answer == "gilbert-rich"


def _range(inquiry: Inquiry, age: str, ages: list[str]) -> str:
    """A class that pools rare ages with a common one is taken as the one nearest the other classes."""
    first, last = sorted((int(age[0]), int(age[-1])))
    choices = {str(each): f"Age {each}" for each in range(first, last + 1) if str(each) not in ages}
    if not choices:
        raise inquiry.error(f"the fish of age {age} are in other columns as well. Mark it as not used.")
    is_youngest = age == min(ages)
    likeliest = max(choices) if is_youngest else min(choices)
    question = f"Which one age should the fish of age {age} be counted as?"
    default = likeliest if is_youngest or age == max(ages) else None
    answer = inquiry.ask(f"age_{first}_{last}", question, likeliest_first(choices, likeliest), default)
    inquiry.note(f"Fish of age {age} were counted as age {answer}.")
    return f"age_{answer}"


def age_labels(inquiry: Inquiry, strip: Strip) -> list[str | None]:
    """The tidy name of each age in a column that lists them. None for a total."""
    written = {text: written_age(text, bare=True) for text in dict.fromkeys(strip.texts)}
    for text, row in zip(strip.texts, strip.positions, strict=True):
        if written[text] is None and not (is_total(text) or _UNAGED.match(text)):
            raise inquiry.error(
                f"{strip.locate(text)} is not an age. Write it like 5 or 1.3, or delete the row."
            )
        if written[text] is None:
            inquiry.skip(row, "total" if is_total(text) else "not aged")
    ages = list(dict.fromkeys(filter(None, written.values())))
    names = dict(zip(ages, _names(inquiry, ages), strict=True)) if ages else {}
    return [names.get(written[text] or "") for text in strip.texts]
