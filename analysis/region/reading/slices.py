"""One stock's share of a table, whether the stocks run down a column, across the top, or beside years."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from analysis.lines import line_of
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.sheet import column_letter
from analysis.reading.step2_find.row_checks import split_numbers
from analysis.reading.text.cells import is_missing, is_summary, listed, looks_like_number, mostly, year_of
from analysis.reading.text.date_forms import is_written_date
from analysis.reading.text.headings import SURE, heading_year, line_named, meaning_of, words_of
from analysis.reading.text.vocabulary import DERIVED, DESCRIPTIONS, NOT_DATA, PLACES, RUN_TIMINGS
from analysis.region.names import Name, is_only_species, name_from, species_named, species_of_cell
from analysis.region.reading.headings import CONTENT_WORDS, GOAL_COLUMNS, Section, role_of

_SUMS = re.compile(r"(?i)((grand|sub|regional|region)[ -]?)?(totals?|sum|averages?|avg|mean|median)\W*")
_QUANTITIES = ("escapement", "spawners", "harvest", "run", "recruits", "broodstock")
_CHOSEN = {"escapement": "Escapement", "lower": "Lower goal", "upper": "Upper goal", "type": "Goal type"}
_BOUND_WORDS = {"lower", "upper", "bound", "range", "type", "cv", "se"}
_SAMPLE = 500


@dataclass
class Slice:
    name: Name
    headings: list[str]
    title: str = ""
    rows: list[list[str]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    """Where each row is in the user's file, as "row 12"."""
    lines: list[str] = field(default_factory=list)
    """The line that each row's label names, if any."""
    problem: str = ""
    assumed: bool = False
    """Nothing says what its numbers are."""

    def add(self, cells: list[str], place: str, line: str = "") -> None:
        self.rows.append(cells)
        self.places.append(place)
        self.lines.append(line)


class Slicer:
    """`own` is the name that the sheet or the file gives, for a table that names no stock."""

    def __init__(self, inquiry: Inquiry, section: Section, own: Name) -> None:
        self.inquiry, self.section = inquiry, section
        self.own = replace(own, species=species_named(section.title) or own.species)
        self.headings = list(section.headings)
        self.roles = [role_of(heading) for heading in self.headings]
        filled = [row for index in section.rows if sum(map(bool, row := inquiry.rows[index])) > 1]
        self.sample = filled[:: len(filled) // _SAMPLE + 1]
        self._check_roles()
        self._take_chosen_roles()

    def slices(self) -> list[Slice] | None:
        """None for a table of one stock with no goals in it, which the usual reader takes whole."""
        name = self._name_column()
        if name is None and "year" in self.roles and (wide := self._wide()):
            return wide
        has_goals = bool({"goal", "lower"} & set(self.roles))
        if name is None and not (has_goals or len(self._species_columns()) > 1):
            return None
        return self._by_rows(name)

    def _texts(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if not is_missing(row[column])]

    def _is_numeric(self, column: int) -> bool:
        return mostly(self._texts(column), lambda text: looks_like_number(text) or text[0].isdigit())

    def _with(self, *roles: str | None) -> list[int]:
        return [at for at, role in enumerate(self.roles) if role in roles]

    def _check_roles(self) -> None:
        """Against the cells, since a heading can mislead or be missing."""
        for at, (heading, role) in enumerate(zip(self.headings, self.roles, strict=True)):
            texts, words = self._texts(at), set(words_of(heading))
            if role == "stock" and heading.lower() in ("weir", "stock") and self._is_numeric(at):
                is_code = len(set(texts)) <= len(texts) / 2 or "year" not in self.roles
                role = "stock" if is_code else "count"
            elif role == "date" and mostly(texts, year_of):
                role = "year"
            elif (
                role is None
                and at < 2
                and not self._with("year", "years", "date", "goal", "lower")
                and (key := _key_by_look(texts))
            ):
                role, self.headings[at] = key, key.capitalize()
            elif role in (None, "type", "run", "quantity", "method") and texts and not self._is_numeric(at):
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

    def _take_chosen_roles(self) -> None:
        for at, role in self.inquiry.options.roles:
            if at >= len(self.roles):
                raise self.inquiry.error(f'it has no column "{column_letter(at)}".')
            if role == "stock":
                self.roles = ["area" if own == "stock" else own for own in self.roles]
            self.roles[at] = role
            if role != "years":
                self.headings[at] = _CHOSEN.get(role, role.replace("_", " ").capitalize())

    def _name_column(self) -> int | None:
        def variety(at: int) -> tuple[bool, bool, int]:
            is_part = mostly(self._texts(at), lambda text: set(words_of(text)) <= {*RUN_TIMINGS, "run"})
            return not is_part, not self._is_numeric(at), len(set(self._texts(at)))

        if named := [at for at in self._with("stock") if self._texts(at)]:
            return max(named, key=variety)
        if self._with("date", "day", "day_of_year", "age"):
            return None
        if years := self._with("year"):
            others = (*years, *self._with("species", "quantity", "line", "fishery", "method", "type"))
            keys = [tuple(row[at] for at in others) for row in self.sample if year_of(row[years[0]])]
            has_counts = bool(self._with(*_QUANTITIES, "count"))
            if len(set(keys)) == len(keys) and (has_counts or not self._with("goal", "lower")):
                return None
        unknown = [
            at
            for at in self._with(None)
            if self._texts(at) and not self._is_numeric(at) and not mostly(self._texts(at), is_written_date)
            if not DESCRIPTIONS & set(words_of(self.headings[at]))
        ]
        areas = (
            [] if self._with("harvest") and not self._with("escapement", "spawners") else self._with("area")
        )
        return next(iter([*unknown[:1], *areas]), None)

    def _species_columns(self) -> dict[int, str]:
        found = {
            at: species_named(heading) or species_of_cell(heading)
            for at, heading in enumerate(self.headings)
            if self.roles[at] in ("count", "escapement", "spawners") and is_only_species(_own_words(heading))
        }
        return found if len(set(found.values())) == len(found) else {}

    def _named_rows(self, column: int | None) -> list[tuple[int, Name]]:
        """A label that is written once holds for the rows under it, as does a line that names a species."""
        parts = [at for at in self._with("stock", "area") if at != column and column is not None]
        if self._with("harvest") and not self._with("escapement", "spawners"):
            parts = [at for at in parts if self.roles[at] != "area"]
        for at in parts:
            self.roles[at] = "part"
        labels = [*([] if column is None else [column]), *parts, *self._with("species")]
        timing, lines, kinds = self._with("timing"), self._with("line"), self._with("species")
        above, around, heading, found, sums = dict.fromkeys(labels, ""), self.own.species, "", [], []
        for index in self.section.rows:
            row = self.inquiry.rows[index]
            if len(filled := [text for text in row if text]) < 2:
                if filled and len(filled[0]) < 60 and not filled[0][0].isdigit():
                    around = species_named(filled[0]) or around
                    heading = "" if species_named(filled[0]) else filled[0]
                continue
            above |= {at: row[at] for at in labels if row[at]}
            text = self.own.text if column is None else above[column]
            if _SUMS.fullmatch(text):
                sums.append(f"row {index + 1}")
                continue
            text = " ".join([text, *(_as_run(row[at]) for at in timing if not is_missing(row[at]))])
            species = next((species_of_cell(above[at]) for at in kinds), "")
            line = next((line_named(row[at], "Line") for at in lines), None) or ""
            name = name_from(text, around, line)
            name = replace(name, species=species or name.species)
            if not name.text:
                raise self.inquiry.error(f"row {index + 1} names no stock. Fill in its name.")
            found.append((index, name, (*(above[at] for at in parts), heading * (not self._with("year")))))
        if sums:
            self.inquiry.note(f"Left out as totals or averages: {listed(sums)}.")
        return _told_apart(found)

    def _by_rows(self, column: int | None) -> list[Slice]:
        named, years = self._named_rows(column), self._with("years")
        across = bool(years) and not self._with("date", "day", "day_of_year")
        by_species = {} if across else self._species_columns()
        faults = split_numbers(self.inquiry, self.section.header_row, self.section.rows)
        dropped = {column, *self._with("species", "part", "timing", "line", "ignore"), *by_species}
        dropped |= {*years, *self._with("quantity")} if across else set()
        if across:
            # Beside the years, a column named Year can only be the goal's.
            self.headings = [
                "Year set" if r == "year" else h for h, r in zip(self.headings, self.roles, strict=True)
            ]
            dropped |= set(self._with("count", "total", "value", *_QUANTITIES))
        kept = [at for at in range(len(self.headings)) if at not in dropped]
        if not (across or self._with("year", "date", "day", "day_of_year", "goal", "lower")):
            raise self.inquiry.error(
                "it has neither years nor goals. Add a Year column, or head the goals Lower and Upper."
            )
        groups: dict[tuple[str, str], list[tuple[int, Name]]] = defaultdict(list)
        for index, name in named:
            groups[name.key, name.species].append((index, name))
        slices = []
        for group in groups.values():
            stock = replace(group[0][1], line="")
            own = [
                self._cut(replace(stock, species=species), group, [*kept, at])
                for at, species in by_species.items()
            ] or [self._cut(stock, group, kept)]
            own += [self._turned(stock, group, years)] if across else []
            for one in own:
                one.problem = next((str(faults[index]) for index, _ in group if index in faults), "")
            # A stream has no stock of a species that was never counted in it.
            slices += [one for one in own if not by_species or any(not is_missing(r[-1]) for r in one.rows)]
        return slices

    def _cut(self, name: Name, group: list[tuple[int, Name]], columns: list[int]) -> Slice:
        cut = Slice(name, [self.headings[at] for at in columns], self.section.title)
        for index, label in group:
            row = self.inquiry.rows[index]
            cut.add([row[at] for at in columns], f"row {index + 1}", label.line)
        return cut

    def _turned(self, name: Name, group: list[tuple[int, Name]], years: list[int]) -> Slice:
        """From years across to years down, with a column for each quantity that the rows name."""
        quantity = next(iter(self._with("quantity")), None)
        labels = ["Count" if quantity is None else self.inquiry.rows[index][quantity] for index, _ in group]
        columns = list(dict.fromkeys(labels))
        turned = Slice(name, ["Year", *columns], self.section.title, assumed=quantity is None)
        for at in years:
            year, taken = heading_year(self.headings[at]) or 0, Counter[str]()
            first = len(turned.rows)
            for (index, own), label in zip(group, labels, strict=True):
                if (text := self.inquiry.rows[index][at]) and own.line in ("", line_of(year)):
                    if first + taken[label] == len(turned.rows):
                        turned.add(
                            [str(year), *[""] * len(columns)], f"row {index + 1}, column {column_letter(at)}"
                        )
                    turned.rows[first + taken[label]][1 + columns.index(label)] = text
                    taken[label] += 1
        return turned

    def _wide(self) -> list[Slice]:
        """Years down and a column for each stock, or for each of its quantities."""
        year, groups, unused = self.roles.index("year"), defaultdict(list), []
        for at, heading in enumerate(self.headings):
            words = set(words_of(heading))
            if at == year or self.roles[at] == "ignore" or (self._texts(at) and not self._is_numeric(at)):
                continue
            own = _own_words(heading)
            is_about = set(words_of(own)) <= NOT_DATA | DERIVED | _BOUND_WORDS
            if _SUMS.fullmatch(heading) or is_summary(heading) or (not heading and self._texts(at)):
                unused.append(heading or f"column {column_letter(at)}")
            elif heading and (is_about or self.roles[at] == "ages" or is_only_species(own) or len(own) < 2):
                if (
                    self.roles[at] in (*_QUANTITIES, "count", "ages", "lower", "goal")
                    or words & CONTENT_WORDS
                ):
                    return []
                unused.append(heading)
            elif heading:
                name = name_from(own, self.own.species)
                groups[name.key, name.species].append((at, name, own))
        if not groups or (
            len(groups) == 1 and self.own.text and not PLACES & set(next(iter(groups))[0].split())
        ):
            return []
        if unused:
            self.inquiry.note(f"These columns are not stocks, and were left out: {listed(unused)}.")
        return [one for group in groups.values() for one in self._columns_of(group, year)]

    def _columns_of(self, group: list[tuple[int, Name, str]], year: int) -> list[Slice]:
        name, title = replace(group[0][1], line=""), self.section.title
        labels = [
            " ".join(self.headings[at].replace("_", " ").replace(own, " ").split()) for at, _, own in group
        ]
        labels = [label if role_of(label) else f"Count {label}".strip() for label in labels]
        lined = len(set(labels)) == 1 and len(group) > 1
        counts = Slice(
            name, ["Year", *labels[: 1 if lined else None]], title, assumed=labels[0].startswith("Count")
        )
        goals = Slice(name, [], title)
        stated: list[list[str]] = [[] for _ in group]
        for index in self.section.rows:
            row, place = self.inquiry.rows[index], f"row {index + 1}"
            if not year_of(row[year]) and _names_goal(row[year]):
                goals.headings.append(row[year])
                for cells, (at, _, _) in zip(stated, group, strict=True):
                    cells.append(row[at])
            elif lined:
                for at, own, _ in group:
                    if own.line in ("", line_of(year_of(row[year]) or 0)):
                        counts.add([row[year], row[at]], place)
            else:
                counts.add([row[year], *(row[at] for at, _, _ in group)], place)
        for cells, (at, own, _) in zip(stated, group, strict=True):
            goals.add(cells, f"column {column_letter(at)}", own.line)
        faults = split_numbers(self.inquiry, self.section.header_row, self.section.rows)
        counts.problem = next(map(str, faults.values()), "")
        return [counts, goals] if goals.headings else [counts]


def _key_by_look(texts: list[str]) -> str | None:
    return "year" if mostly(texts, year_of) else "date" if mostly(texts, is_written_date) else None


def _names_goal(text: str) -> bool:
    is_extreme = set(words_of(text)) <= {"min", "max", "minimum", "maximum", "low", "high", "range"}
    return role_of(text) in GOAL_COLUMNS and not is_extreme


def _names_quantity(text: str) -> bool:
    meaning = meaning_of(text)
    return (meaning.role in _QUANTITIES and meaning.rank == SURE) or (
        role_of(text) in ("goal", "lower", "upper") and "goal" in text.lower() and len(text) < 25
    )


def _own_words(heading: str) -> str:
    """The heading without the words at its ends that say what was counted."""
    words = re.sub(r"(?i)\((?:[^)]*(?:thousand|000|fish)[^)]*)\)", " ", heading.replace("_", " ")).split()
    is_goal = role_of(heading) in GOAL_COLUMNS

    def is_content(word: str, bounds: bool) -> bool:
        found = set(words_of(word))
        return bool(found) and found <= CONTENT_WORDS | (_BOUND_WORDS if bounds else set())

    while words and is_content(words[-1], is_goal or words[-1].lower() in ("cv", "se")):
        words.pop()
    while words and is_content(words[0], False) and not PLACES & set(words_of(" ".join(words[1:2]))):
        words.pop(0)
    return " ".join(words)


def _as_run(text: str) -> str:
    return f"{text.lower().replace('-', ' ').removesuffix(' run')} run"


def _told_apart(found: list[tuple[int, Name, tuple[str, ...]]]) -> list[tuple[int, Name]]:
    """Two streams of one name in different areas are two stocks."""
    seen: dict[tuple[str, str, int], set[str]] = defaultdict(set)
    for _, name, parts in found:
        for at, part in enumerate(parts):
            seen[name.key, name.species, at].add(part.casefold())
    named = []
    for index, name, parts in found:
        own = [part for at, part in enumerate(parts) if part and len(seen[name.key, name.species, at]) > 1]
        named.append((index, replace(name, text=f"{name.text} ({', '.join(own)})") if own else name))
    return named
