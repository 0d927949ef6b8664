"""Give each column a first role, from its heading, its cells and the user's choice."""

from collections.abc import Callable

from analysis.reading.block import Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.sheet import column_letter
from analysis.reading.text.cells import is_missing, looks_like_number, year_of
from analysis.reading.text.date_forms import is_serial, is_written_date, month_of
from analysis.reading.text.headings import (
    CHOSEN,
    GROUPS,
    KEYS,
    LIKELY,
    SURE,
    TEXTS,
    age_of,
    heading_year,
    line_named,
    meaning_of,
    words_of,
)
from analysis.reading.text.vocabulary import DERIVED, SPECIES

UNNAMED = "unnamed"
"""A column of numbers whose heading means nothing to the reader."""
_ROWS_SAMPLED = 400


def holds_numbers(role: str | None) -> bool:
    return role not in (None, *KEYS, *GROUPS, *TEXTS)


def first_roles(inquiry: Inquiry, headings: list[str], body: list[int]) -> list[Strip]:
    """A strip for each column that has a heading or cells, as yet without the cells."""
    sampled = [row for index in body[:: len(body) // _ROWS_SAMPLED + 1] if any(row := inquiry.rows[index])]
    sampled = [row for row in sampled if sum(map(bool, row)) > 1] or sampled
    strips, samples = [], {}
    for index, heading in enumerate(headings):
        if heading or any(inquiry.rows[row][index] for row in body):
            samples[index] = [row[index] for row in sampled if not is_missing(row[index])]
            strips.append(_by_heading(heading, index, samples[index]))
    _find_key(strips, samples)
    _find_bare_ages(strips)
    _find_annotated_years(strips)
    _apply_choices(inquiry, strips)
    return strips


def _mostly(texts: list[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(text)) for text in texts) > 0.6 * len(texts)


def _by_heading(heading: str, index: int, texts: list[str]) -> Strip:
    role, rank = meaning_of(heading)
    numeric = _mostly(texts, looks_like_number)
    if role == "date" and _mostly(texts, year_of):
        role = "year"
    elif role == "date" and _mostly(texts, lambda text: text.isdigit() and len(text) <= 3):
        role = "day"
    elif role in ("day", "day_of_year") and _mostly(texts, lambda t: is_written_date(t) or is_serial(t)):
        role = "date"
    elif role == "stock" and numeric and heading.lower() in ("stock", "weir"):
        role = "spawners" if heading.lower() == "stock" else "count"
    elif role == "month" and heading == "mm" and any("." in text or text == "0" for text in texts):
        role = "rainfall"
    elif role in ("run", "count") and _mostly(texts, lambda text: not any(map(str.isdigit, text))):
        role = "stock" if role == "run" else role if rank == SURE and heading.lower() != "fish" else None
    if len({line_named(text, heading) for text in texts} - {None}) == 2 and _mostly(
        texts, lambda t: line_named(t, heading)
    ):
        role = "line"
    mentions_species = "species" in heading.lower()  # such as the species that was stocked
    if (
        role in (None, "type")
        and not mentions_species
        and _mostly(texts, lambda text: text.lower().split()[0] in SPECIES)
    ):
        role = "species"
    elif role in (None, "type") and _mostly(
        texts, lambda text: text.lower().rstrip("s") in ("adult", "jack")
    ):
        role = "stage"
    elif role is None and month_of(heading):
        role = "months"
    elif role is None and is_written_date(heading):
        role = "days"
    elif role is None and numeric:
        role = UNNAMED
    return Strip(heading, [], index, [], role, rank)


def _find_key(strips: list[Strip], samples: dict[int, list[str]]) -> None:
    """Dates and years can be told by their look, when their heading is blank or unknown."""
    if any(strip.role in ("date", "day", "day_of_year", "age") for strip in strips):
        return
    has_year = any(strip.role == "year" for strip in strips)
    for strip in strips[:2]:
        texts = samples[strip.line]
        if strip.role in (None, UNNAMED) and not has_year and _mostly(texts, is_written_date):
            strip.role = "date"
            return
        if strip.role == UNNAMED and not has_year and _mostly(texts, year_of) and strip is strips[0]:
            strip.role = "year"
            return


def _find_bare_ages(strips: list[Strip]) -> None:
    bare = [s for s in strips if s.role in (None, UNNAMED) and s.heading.isdigit()]
    named = any(strip.role == "ages" for strip in strips)
    # Twelve numbered columns are months, and more are days.
    if (named or 1 < len(bare) < 10) and all(age_of(strip.heading, bare=True) for strip in bare):
        for strip in bare:
            strip.role, strip.rank = "ages", LIKELY


def _find_annotated_years(strips: list[Strip]) -> None:
    """Among other years, "1986 prelim" is a year too, unless it is a second column for that year."""
    years = {heading_year(strip.heading) for strip in strips if strip.role == "years"}
    for strip in strips if years else ():
        is_new = heading_year(strip.heading) not in (None, *years)
        if strip.role == UNNAMED and is_new and not DERIVED & set(words_of(strip.heading)):
            strip.role = "years"


def _apply_choices(inquiry: Inquiry, strips: list[Strip]) -> None:
    chosen = dict(inquiry.options.roles)
    for strip in strips:
        role = chosen.get(strip.line)
        if role is not None and role not in LABELS:
            raise inquiry.error(
                f'"{role[:40]}" is not a role for column {column_letter(strip.line)}. '
                f"Choose one of {', '.join(LABELS)}."
            )
        if role is not None:
            strip.role, strip.rank = None if role == IGNORE else role, CHOSEN


def side_by_side(strips: list[Strip]) -> list[list[Strip]]:
    """Split tables that stand beside each other, each with its own dates or years."""
    panels: list[list[Strip]] = [[]]
    for strip in strips:
        roles = [other.role for other in panels[-1]]
        if strip.role in ("date", "year") and strip.role in roles:
            since_key = roles[roles.index(strip.role) :]
            has_values_after = any(holds_numbers(s.role) for s in strips if s.line > strip.line)
            if any(map(holds_numbers, since_key)) and has_values_after:
                panels.append([])
        panels[-1].append(strip)
    return panels
