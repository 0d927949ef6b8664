"""A table whose rows name their stocks, with the years down a column or across the top."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from analysis.reading.sheet import column_letter
from analysis.reading.step2_find.row_checks import split_numbers
from analysis.reading.text.cells import is_missing, listed, looks_like_number, mostly, year_of
from analysis.reading.text.headings import heading_year, line_named
from analysis.region.names import Name, name_from, species_named, species_of_cell
from analysis.region.reading.regional_columns import QUANTITIES, SUMS, Columns
from analysis.region.reading.slices import Slice
from analysis.run.pink_lines import line_of

_FOOTNOTE = re.compile(r"[a-h] [A-Z]|[*†‡]|(?i:notes?|sources?):")


class _Labels:
    """The stock's name and the labels beside it, carried down into blank cells."""

    def __init__(self, name: int | None, others: list[int]) -> None:
        self.name, self.others = name, others
        self.above: dict[int, str] = defaultdict(str)
        self.is_repeated: dict[int, bool] = defaultdict(bool)

    def of(self, row: list[str]) -> dict[int, str]:
        """A label that is written out on every row does not pass to another stock that has none."""
        is_another = self.name is not None and row[self.name] not in ("", self.above[self.name])
        for at in self.others:
            if row[at] or (is_another and self.is_repeated[at]):
                self.is_repeated[at] = not is_another and row[at] == self.above[at]
                self.above[at] = row[at]
        if self.name is not None and row[self.name]:
            self.above[self.name] = row[self.name]
        return self.above


def slices_by_rows(table: Columns, column: int | None) -> list[Slice]:
    if column is not None:
        table.strips[column].role = "stock"
    (named, strays), years = _named_rows(table, column), table.with_role("years")
    across = bool(years) and not table.with_role("date", "day", "day_of_year")
    by_species = {} if across else table.species_columns()
    faults = split_numbers(table.inquiry, table.section.header.bottom, table.section.rows)
    dropped = {column, *table.with_role("species", "part", "timing", "line", "ignore"), *by_species}
    dropped |= {*years, *table.with_role("quantity")} if across else set()
    if across:
        # Beside the years, a column named Year can only be the goal's.
        table.headings = [
            "Year set" if r == "year" else h for h, r in zip(table.headings, table.roles, strict=True)
        ]
        dropped |= set(table.with_role("count", "total", "value", *QUANTITIES))
    if not (across or table.with_role("year", "date", "day", "day_of_year", "goal", "lower")):
        raise table.inquiry.error(
            "it has neither years nor goals. Add a Year column, or head the goals Lower and Upper."
        )
    groups: dict[tuple[str, str], list[tuple[int, Name]]] = defaultdict(list)
    for index, name in named:
        groups[name.key, name.species].append((index, name))
    dropped |= _about_stocks(table, [[index for index, _ in group] for group in groups.values()])
    kept = [at for at in range(len(table.headings)) if at not in dropped]
    slices = []
    for group in groups.values():
        stock = replace(group[0][1], line="")
        own = [
            _cut(table, replace(stock, species=species), group, [*kept, at])
            for at, species in by_species.items()
        ] or [_cut(table, stock, group, kept)]
        own += [_turned(table, stock, group, years)] if across else []
        for one in own:
            one.problem = next((str(faults[index]) for index, _ in group if index in faults), "")
        # A stream has no stock of a species that was never counted in it.
        slices += [one for one in own if not by_species or any(not is_missing(r[-1]) for r in one.rows)]
    if strays:
        places = listed([f"row {index + 1}" for index in sorted(strays)])
        problem = table.inquiry.error(f"no stock is named in {places}. Fill in the name, or delete the row.")
        slices.append(Slice(table.own, [], problem=str(problem), is_stray=True))
    return slices


def _named_rows(table: Columns, column: int | None) -> tuple[list[tuple[int, Name]], set[int]]:
    """The rows with their stocks' names, and the rows that name no stock.

    A line that names a species holds for the rows under it.
    """
    parts = [at for at in table.with_role("stock", "area") if at != column and column is not None]
    if table.with_role("harvest") and not table.with_role("escapement", "spawners"):
        parts = [at for at in parts if table.roles[at] != "area"]
    for at in parts:
        table.roles[at] = "part"
    timing, lines, kinds = table.with_role("timing"), table.with_role("line"), table.with_role("species")
    labels = _Labels(column, [*parts, *kinds])
    around, heading, found, sums = table.own.species, "", [], []
    for index in table.section.rows:
        row = table.inquiry.rows[index]
        if len(filled := [text for text in row if text]) < 2:
            if filled and len(filled[0]) < 60 and not filled[0][0].isdigit():
                around = species_named(filled[0]) or around
                heading = "" if species_named(filled[0]) else filled[0]
            continue
        if _FOOTNOTE.match(filled[0]) and not any(map(looks_like_number, filled)):
            continue
        above = labels.of(row)
        text = table.own.text if column is None else above[column]
        if SUMS.fullmatch(text):
            sums.append(f"row {index + 1}")
            continue
        text = " ".join([text, *(_as_run(row[at]) for at in timing if text and not is_missing(row[at]))])
        species = next((species_of_cell(above[at]) for at in kinds), "")
        line = next((line_named(row[at], "Line") for at in lines), None) or ""
        name = name_from(text, around, line)
        name = replace(name, species=species or name.species)
        found.append((index, name, (*(above[at] for at in parts), heading * (not table.with_role("year")))))
    if sums:
        table.inquiry.note(f"Left out as totals or averages: {listed(sums)}.")
    strays = _strays(table, column, [(index, name) for index, name, _ in found])
    if strays and len(strays) == len(found):
        raise table.inquiry.error(f"row {min(strays) + 1} names no stock. Fill in its name.")
    return _told_apart([one for one in found if one[0] not in strays]), strays


def _strays(table: Columns, column: int | None, named: list[tuple[int, Name]]) -> set[int]:
    """Rows that name no stock. Under a name that is written out year after year, a blank could be any."""
    strays = {index for index, name in named if not name.text}
    if column is None or not table.with_role("year") or not table.with_role(*QUANTITIES, "count", "value"):
        return strays
    rows, year = table.inquiry.rows, table.with_role("year")[0]
    tally = Counter((name.key, name.species, bool(rows[index][column])) for index, name in named)
    return strays | {
        index
        for index, name in named
        if not rows[index][column]
        and year_of(rows[index][year])
        and 2 * tally[name.key, name.species, False] <= tally[name.key, name.species, True]
    }


def _about_stocks(table: Columns, groups: list[list[int]]) -> set[int]:
    """A number that is the same in all of each stock's years, as its code or latitude is, counts no fish."""
    if (
        len(groups) < 2
        or max(map(len, groups)) < 3
        or not (table.with_role("year") and table.with_role(*QUANTITIES))
    ):
        return set()
    rows = table.inquiry.rows
    found = [
        at
        for at in table.with_role(None)
        if table.headings[at] and table.texts(at) and table.is_numeric(at)
        if not mostly(table.texts(at), year_of)
        if all(len({rows[index][at] for index in group}) == 1 for group in groups)
    ]
    if found:
        headings = listed([table.headings[at] for at in found])
        table.inquiry.note(
            f"These columns are the same in all of a stock's years, and were left out: {headings}."
        )
    return set(found)


def _cut(table: Columns, name: Name, group: list[tuple[int, Name]], columns: list[int]) -> Slice:
    cut = Slice(name, [table.headings[at] for at in columns], table.section.title, columns)
    for index, label in group:
        row = table.inquiry.rows[index]
        cut.add([row[at] for at in columns], f"row {index + 1}", label.line)
    return cut


def _turned(table: Columns, name: Name, group: list[tuple[int, Name]], years: list[int]) -> Slice:
    """A stock's rows, turned from years across to years down, with a column for each quantity that the rows
    name.
    """
    quantity = next(iter(table.with_role("quantity")), None)
    labels = ["Count" if quantity is None else table.inquiry.rows[index][quantity] for index, _ in group]
    columns = list(dict.fromkeys(labels))
    turned = Slice(name, ["Year", *columns], table.section.title, assumed=quantity is None)
    turned.may_be_goals = turned.assumed and not table.with_role("goal", "lower")
    for at in years:
        year, taken = heading_year(table.headings[at]) or 0, Counter[str]()
        first = len(turned.rows)
        for (index, own), label in zip(group, labels, strict=True):
            if (text := table.inquiry.rows[index][at]) and own.line in ("", line_of(year)):
                if first + taken[label] == len(turned.rows):
                    place = f"row {index + 1}, column {column_letter(at)}"
                    turned.add([str(year), *[""] * len(columns)], place, own.line)
                turned.rows[first + taken[label]][1 + columns.index(label)] = text
                taken[label] += 1
    return turned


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
        text, area = f"{name.text} ({', '.join(own)})", ", ".join(filter(None, parts))
        named.append((index, replace(name, text=text) if own else replace(name, area=area)))
    return named
