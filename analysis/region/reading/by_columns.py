"""A table with years down the side, and a column for each stock."""

import re
from collections import defaultdict
from dataclasses import replace

from analysis.reading.sheet import column_letter
from analysis.reading.step2_find.row_checks import split_numbers
from analysis.reading.text.cells import is_summary, listed, year_of
from analysis.reading.text.headings import words_of
from analysis.reading.text.vocabulary import DERIVED, DESCRIPTIONS, NOT_DATA, PLACES
from analysis.region.names import Name, is_only_species, name_from
from analysis.region.reading.regional_columns import (
    BOUND_WORDS,
    QUANTITIES,
    SUMS,
    Columns,
    names_goal,
    own_words,
)
from analysis.region.reading.regional_headings import CONTENT_WORDS, GOAL_COLUMNS, STOCK_COLUMN, role_of
from analysis.region.reading.slices import Slice
from analysis.run.pink_lines import line_of

_ERRORS = {"cv", "se"}


def slices_by_columns(table: Columns, year: int) -> list[Slice]:
    """Years down and a column for each stock, or for each of its quantities."""
    groups, unused = defaultdict(list), list[str]()
    for at, heading in enumerate(table.headings):
        words = set(words_of(heading))
        if at == year or table.roles[at] == "ignore":
            continue
        if table.texts(at) and not table.is_numeric(at) and not PLACES & words:
            unused += [heading] * (not DESCRIPTIONS & words)
            continue
        own = own_words(heading)
        is_about = set(words_of(own)) <= {*NOT_DATA, *DERIVED, *BOUND_WORDS, "index"}
        if (
            SUMS.fullmatch(heading)
            or (is_summary(heading) and not PLACES & words)
            or (not heading and table.texts(at))
        ):
            unused.append(heading or f"column {column_letter(at)}")
        elif heading and (is_about or table.roles[at] == "ages" or is_only_species(own) or len(own) < 2):
            if table.roles[at] in (*QUANTITIES, "count", "ages", "lower", "goal") or words & CONTENT_WORDS:
                return []
            unused.append(heading)
        elif heading:
            name = name_from(own, table.own.species)
            groups[name.key, name.species].append((at, name, own))
    if len(groups) == 1 and table.own.text:
        # One column is the sheet's own stock, unless its heading is plainly a name.
        at, name, own = next(iter(groups.values()))[0]
        if not (
            PLACES & set(name.key.split())
            or (own.istitle() and own == table.headings[at] and not table.roles[at])
        ):
            return []
    if not groups:
        return []
    for at, _, _ in (column for group in groups.values() for column in group):
        table.strips[at].role = STOCK_COLUMN
    if unused:
        table.inquiry.note(f"These columns are not stocks, and were left out: {listed(unused)}.")
    return [one for group in groups.values() for one in _columns_of(table, group, year)]


def _columns_of(table: Columns, group: list[tuple[int, Name, str]], year: int) -> list[Slice]:
    name, title = replace(group[0][1], line=""), table.section.title
    labels = [
        " ".join(table.headings[at].replace("_", " ").replace(own, " ").split()) for at, _, own in group
    ]
    labels = [
        label
        if role_of(label) in (*QUANTITIES, *GOAL_COLUMNS) or _ERRORS & set(words_of(label))
        else _as_count(label)
        for label in labels
    ]
    lined = len(set(labels)) == 1 and len(group) > 1
    counts = Slice(
        name, ["Year", *labels[: 1 if lined else None]], title, assumed=labels[0].startswith("Count")
    )
    counts.columns = [year, *(at for at, _, _ in group)][: len(counts.headings)]
    goals = Slice(name, [], title)
    stated: list[list[str]] = [[] for _ in group]
    for index in table.section.rows:
        row, place = table.inquiry.rows[index], f"row {index + 1}"
        if not year_of(row[year]) and names_goal(row[year]):
            goals.headings.append(row[year])
            for cells, (at, _, _) in zip(stated, group, strict=True):
                cells.append(row[at])
        elif lined:
            for at, own, _ in group:
                if own.line in ("", line_of(year_of(row[year]) or 0)):
                    counts.add([row[year], row[at]], place, own.line)
        else:
            counts.add([row[year], *(row[at] for at, _, _ in group)], place)
    for cells, (at, own, _) in zip(stated, group, strict=True):
        goals.add(cells, f"column {column_letter(at)}", own.line)
    faults = split_numbers(table.inquiry, table.section.header.bottom, table.section.rows)
    counts.problem = next(map(str, faults.values()), "")
    counts.may_be_goals = counts.assumed and not goals.headings
    return [one for one in (counts, goals) if one.headings and one.rows]


def _as_count(label: str) -> str:
    """The heading of a column of counts, with any unit that it gives."""
    return " ".join(["Count", *re.findall(r"\(.*\)", label)])
