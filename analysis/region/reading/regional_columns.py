"""What each column of a regional table holds, judged by its heading and then by its cells."""

import re
from dataclasses import replace

from analysis.reading.block import Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.sheet import column_letter
from analysis.reading.step2_find.header_rows import Section
from analysis.reading.text.cells import is_missing, looks_like_number, mostly, year_of
from analysis.reading.text.date_forms import is_written_date
from analysis.reading.text.headings import SURE, line_named, meaning_of, species_in, words_of
from analysis.reading.text.vocabulary import DESCRIPTIONS, PLACES, RUN_TIMINGS
from analysis.region.names import Name, is_only_species, species_named, species_of_cell
from analysis.region.reading.regional_headings import CONTENT_WORDS, GOAL_COLUMNS, STOCK_COLUMN, role_of

SUMS = re.compile(r"(?i)((grand|sub|regional|region)[ -]?)?(totals?|sum|averages?|avg|mean|median)\W*")
QUANTITIES = ("escapement", "spawners", "harvest", "run", "recruits", "broodstock")
_CHOSEN = {"escapement": "Escapement", "lower": "Lower goal", "upper": "Upper goal", "type": "Goal type"}
BOUND_WORDS = {"lower", "upper", "bound", "range", "type", "cv", "se"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "flag", "quality"}
_SAMPLE = 500


class Columns:
    """What each column of a regional table holds.

    `own` is the name that the sheet or the file gives, for a table that names no stock.
    """

    def __init__(self, inquiry: Inquiry, section: Section, own: Name) -> None:
        self.inquiry, self.section = inquiry, section
        self.own = replace(own, species=species_named(section.title) or own.species)
        self.headings = list(section.header.headings)
        self.roles = [role_of(heading) for heading in self.headings]
        filled = [row for index in section.rows if sum(map(bool, row := inquiry.rows[index])) > 1]
        self.sample = filled[:: len(filled) // _SAMPLE + 1]
        self._check_roles()
        self._take_chosen_roles()
        self.strips = [
            Strip(heading, [], at, [], self.roles[at]) for at, heading in enumerate(section.header.headings)
        ]
        """The columns as they are shown to the user."""
        if not inquiry.strips:
            inquiry.header_row, inquiry.strips = section.header.bottom, self.strips

    def texts(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if not is_missing(row[column])]

    def is_numeric(self, column: int) -> bool:
        return mostly(self.texts(column), lambda text: looks_like_number(text) or text[0].isdigit())

    def with_role(self, *roles: str | None) -> list[int]:
        return [at for at, role in enumerate(self.roles) if role in roles]

    def _check_roles(self) -> None:
        """Against the cells, since a heading can mislead or be missing."""
        for at, (heading, role) in enumerate(zip(self.headings, self.roles, strict=True)):
            texts, words = self.texts(at), set(words_of(heading))
            if role in ("stock", "area") and self.is_numeric(at) and self._is_one_row_a_year():
                # Such as Weir, or a stream that is called Lake. A stock's code would be the same every year.
                role = role if len(set(texts)) == 1 < len(texts) else "count" if "weir" in words else None
            elif (
                words in ({"from"}, {"to"})
                and self.roles.count("lower") > 1
                and (not texts or mostly(texts, year_of))
            ):
                self.headings[at] = "First year" if "from" in words else "Last year"
            elif role == "date" and mostly(texts, year_of):
                role = "year"
            elif (
                role is None
                and at < 2
                and not self.with_role("year", "years", "date", "goal", "lower")
                and (key := _key_by_look(texts))
            ):
                role, self.headings[at] = key, key.capitalize()
            elif role is None and words & _REMARKS:
                pass  # A remark such as "late" or "harvest" makes no other stock, and no other quantity.
            elif role in (None, "type", "run", "quantity", "method") and texts and not self.is_numeric(at):
                if mostly(texts, lambda text: line_named(text, "")):
                    role = "line"
                elif mostly(texts, is_only_species):
                    role = "species"
                elif mostly(texts, lambda text: RUN_TIMINGS & set(words_of(text)) and len(text) < 12):
                    role = "timing"
                elif mostly(texts, _names_quantity):
                    role = "quantity"
                elif words == {"type"} and not {"goal", "lower"} & set(self.roles):
                    role, self.headings[at] = "method", "Count type"
            elif role in ("lower", "upper", "goal") and "years" in self.roles:
                # Beside years, these are the least and the greatest of them.
                role = None if words <= {"min", "max", "minimum", "maximum", "low", "high", "range"} else role
                self.headings[at] = heading if role else "Note"
            self.roles[at] = role
        for at in self.with_role("lower", "upper"):
            self.roles[at] = role_of(self.headings[at])

    def _is_one_row_a_year(self) -> bool:
        years = [text for at in self.with_role("year") for text in self.texts(at)]
        return 0 < len(years) == len(set(years))

    def _take_chosen_roles(self) -> None:
        for at, role in self.inquiry.options.roles:
            if at >= len(self.roles):
                raise self.inquiry.error(f'it has no column "{column_letter(at)}".')
            if role == "stock":
                self.roles = ["area" if own == "stock" else own for own in self.roles]
            self.roles[at] = None if role == STOCK_COLUMN else role
            if role not in ("years", STOCK_COLUMN):
                self.headings[at] = _CHOSEN.get(role, role.replace("_", " ").capitalize())

    def name_column(self) -> int | None:
        def variety(at: int) -> tuple[bool, bool, int]:
            is_part = mostly(self.texts(at), lambda text: set(words_of(text)) <= {*RUN_TIMINGS, "run"})
            return not is_part, not self.is_numeric(at), len(set(self.texts(at)))

        if named := [at for at in self.with_role("stock") if self.texts(at)]:
            return max(named, key=variety)
        if self.with_role("date", "day", "day_of_year", "age"):
            return None
        if years := self.with_role("year"):
            others = (*years, *self.with_role("species", "quantity", "line", "fishery", "method", "type"))
            keys = [tuple(row[at] for at in others) for row in self.sample if year_of(row[years[0]])]
            has_counts = bool(self.with_role(*QUANTITIES, "count"))
            if len(set(keys)) == len(keys) and (has_counts or not self.with_role("goal", "lower")):
                return None
        unknown = [
            at
            for at in self.with_role(None)
            if self.texts(at) and not self.is_numeric(at) and not mostly(self.texts(at), is_written_date)
            if not {*DESCRIPTIONS, "series"} & set(words_of(self.headings[at]))
            # Weir and Survey are ways to count one stock.
            if not mostly(self.texts(at), lambda text: set(words_of(text)) <= CONTENT_WORDS)
        ]
        areas = (
            []
            if self.with_role("harvest") and not self.with_role("escapement", "spawners")
            else self.with_role("area")
        )
        return next(iter([*unknown[:1], *areas]), None)

    def species_columns(self) -> dict[int, str]:
        found = {
            at: species_named(heading) or species_of_cell(heading)
            for at, heading in enumerate(self.headings)
            if self.roles[at] in ("count", "escapement", "spawners") and is_only_species(own_words(heading))
        }
        others = [at for at, heading in enumerate(self.headings) if species_in(heading) and at not in found]
        return found if len(set(found.values())) == len(found) and not others else {}


def _key_by_look(texts: list[str]) -> str | None:
    return "year" if mostly(texts, year_of) else "date" if mostly(texts, is_written_date) else None


def names_goal(text: str) -> bool:
    is_extreme = set(words_of(text)) <= {"min", "max", "minimum", "maximum", "low", "high", "range"}
    return role_of(text) in GOAL_COLUMNS and not is_extreme


def _names_quantity(text: str) -> bool:
    meaning = meaning_of(text)
    return (meaning.role in QUANTITIES and meaning.rank == SURE) or (
        role_of(text) in ("goal", "lower", "upper") and "goal" in text.lower() and len(text) < 25
    )


def own_words(heading: str) -> str:
    """The heading without the words at its ends that say what was counted."""
    words = re.sub(r"(?i)\((?:[^)]*(?:thousand|000|fish)[^)]*)\)", " ", heading.replace("_", " ")).split()
    is_goal = role_of(heading) in GOAL_COLUMNS

    def is_content(word: str, bounds: bool) -> bool:
        found = set(words_of(word))
        return bool(found) and found <= CONTENT_WORDS | (BOUND_WORDS if bounds else set())

    while words and is_content(words[-1], is_goal or words[-1].lower() in ("cv", "se")):
        words.pop()
    while words and is_content(words[0], False) and not PLACES & set(words_of(" ".join(words[1:2]))):
        words.pop(0)
    return " ".join(words)
