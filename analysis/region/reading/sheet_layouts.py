"""Which way a sheet holds its stocks, and its slices."""

import re
from dataclasses import replace
from pathlib import PurePath

from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.sheet import Sheet
from analysis.reading.step2_find.header_rows import HeadingFinder, Section
from analysis.reading.text.cells import mostly
from analysis.reading.text.headings import words_of
from analysis.reading.text.vocabulary import PLACES
from analysis.region.names import Name, is_only_species, name_from, species_named
from analysis.region.reading.by_columns import slices_by_columns
from analysis.region.reading.by_rows import slices_by_rows
from analysis.region.reading.regional_columns import Columns, names_goal
from analysis.region.reading.regional_headings import CONTENT_WORDS, OF_A_REGION
from analysis.region.reading.slices import Slice

_ABOUT_SHEETS = CONTENT_WORDS | {"data", "table", "age", "ages", "brood", "daily", "update", "final", "sr"}
_LONGEST_NAME = 50


def slices_of(inquiry: Inquiry) -> tuple[list[Slice], bool]:
    """The slices of a sheet, and whether it is one stock's, for the usual reader to take whole."""
    own, sections = sheet_name(inquiry.sheet), list(HeadingFinder(inquiry.rows, OF_A_REGION).sections())
    titles = [name_from(_own_words(section.title), own.species) for section in sections]
    are_titled = len({(title.key, title.species) for title in titles}) == len(titles) > 1 and all(
        title.key and len(title.text) < _LONGEST_NAME and not title.key.startswith(("cont", "page"))
        for title in titles
    )
    found = [
        _slices(Columns(inquiry, section, title if are_titled else own), are_titled)
        for section, title in zip(sections, titles, strict=True)
    ]
    slices = [piece for pieces in found for piece in pieces or ()]
    if slices and None in found:
        inquiry.note("A table that names no stock was left out. Put it on a sheet of its own.")
    if sections and all(piece.name.key == own.key for piece in slices):
        return slices + _goal_above(inquiry, sections[0], own), not slices
    return slices, not slices


def _slices(table: Columns, is_titled: bool) -> list[Slice] | None:
    """Each stock's slice of a table. None for a table of one stock that has no goals in it."""
    if not table.with_role("year", "stock") and mostly(table.texts(0), names_goal):
        return slices_by_columns(table, 0) or None
    name = table.name_column()
    if (
        name is None
        and "year" in table.roles
        and (wide := slices_by_columns(table, table.roles.index("year")))
    ):
        return wide
    is_annual = is_titled and "year" in table.roles
    if name is None and not (
        is_annual or table.with_role("goal", "lower") or len(table.species_columns()) > 1
    ):
        return None
    return slices_by_rows(table, name)


def _goal_above(inquiry: Inquiry, section: Section, own: Name) -> list[Slice]:
    """A stock's own sheet may give its goal over its table, as "Goal: 100-200"."""
    goal, cells, rows = Slice(own, []), [], []
    for index, row in enumerate(inquiry.rows[: section.header.bottom]):
        label, *rest = [part for text in row for part in re.split(r": ?", text) if part] or [""]
        if rest and names_goal(label):
            goal.headings.append(label)
            cells.append(" - ".join(rest[:2]) if all(text[0].isdigit() for text in rest[:2]) else rest[0])
            rows.append(index + 1)
    if not cells:
        return []
    goal.add(cells, f"row {rows[0]}")
    return [goal]


def sheet_name(sheet: Sheet) -> Name:
    """A stock's name from the sheet's name, or else the file's."""
    stem, tab = PurePath(sheet.file).stem, _own_words(sheet.name)
    name = name_from(_own_words(stem) if not tab or is_only_species(tab) else tab)
    return replace(name, species=species_named(sheet.name) or species_named(stem))


def _own_words(text: str) -> str:
    """A title without years, and the words at its ends that say what it holds."""
    words = re.sub(r"(?<!\d)(19|20)\d\d(-(19|20)?\d\d)?(?!\d)", " ", text.replace("_", " ")).split()
    while words and set(words_of(words[-1])) <= _ABOUT_SHEETS:
        words.pop()
    while words and set(words_of(words[0])) <= _ABOUT_SHEETS and not PLACES & set(words_of(" ".join(words))):
        words.pop(0)
    return "" if re.fullmatch(r"(?i)(sheet|book|table|part)? ?\d{0,2}\W*", bare := " ".join(words)) else bare
