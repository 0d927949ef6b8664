"""The share of hatchery fish in one year's samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pydantic

from analysis.column import Column
from analysis.field.estimators.hatchery import hatchery_fish
from analysis.field.estimators.uncertainty import Value, equal_rates_test, proportion
from analysis.field.field_result import (
    PERCENT,
    TEXT,
    Estimate,
    ResultTable,
    Stratum,
    describe,
    note,
    value_cells,
    value_columns,
    warning,
)
from analysis.field.method import KLAWOCK_2008, MAX_FISH, Example, Method, YearOptions
from analysis.field.methods.closed import p_text
from analysis.field.rows import YEAR_FIELD, Row, heading_matches, read_rows
from analysis.notes import InputError
from analysis.reading import Field, Sheet

ANALYZED = Field("analyzed", ("analysed", "number analyzed", "assayed", "read", "examined", "sample size"))
MARKED = Field("marked", ("marks", "number marked", "total marked", "total number marked", "hatchery"))
_BROOD_HEADING = re.compile(r"(?:by|brood(?:[ _]year)?)?[ _]?((?:19|20)\d\d)", re.IGNORECASE)
FIELDS = (
    Field("date", ("sample date",), "date", required=False),
    Field("sample", ("sample name",), "text", required=False),
    Field("source", ("fishery", "location", "stratum"), "text", required=False),
    ANALYZED,
    Field(MARKED.name, MARKED.aliases, required=False),
    YEAR_FIELD,
)


class MarkOptions(YearOptions):
    run_size: float | None = pydantic.Field(
        None,
        gt=0,
        le=MAX_FISH,
        title="Run size",
        description="The number of fish that the samples stand for, to give numbers of hatchery fish.",
    )


@dataclass(frozen=True)
class MarkShare:
    name: str
    analyzed: int
    marked: int
    share: Value


@dataclass(frozen=True)
class MarksDetail:
    samples: tuple[MarkShare, ...]
    sources: tuple[MarkShare, ...]
    broods: tuple[MarkShare, ...]
    hatchery_fish: Value | None


def run(sheet: Sheet, options: MarkOptions) -> Estimate:
    # Only headings that name a brood year are read as numbers, so that a column of remarks does no harm.
    years = heading_matches(sheet, _BROOD_HEADING)
    brood_fields = [
        Field(y, (f"by{y}", f"by {y}", f"brood {y}", f"brood year {y}"), required=False) for y in years
    ]
    rows = read_rows(sheet, (*FIELDS, *brood_fields)).of_year(options.year)
    broods = [year for year in years if year in rows.columns]
    if "marked" not in rows.columns and not broods:
        raise InputError(
            f"{rows.place} has no marked column. Add one, or one for each brood year, as in 2004."
        )
    groups = {
        source: [_sample(row, source, broods) for row in members]
        for source, members in rows.grouped("source", "All samples").items()
    }
    samples = [sample for group in groups.values() for sample in group if sample]
    if not samples:
        raise InputError(f"{rows.place}: no fish were analyzed. Fill in the analyzed column.")
    sources = [_pool(name, list(filter(None, group))) for name, group in groups.items() if any(group)]
    total = _pool("All samples", samples)
    by_brood = [_share(year, total.analyzed, sum(row.count(year, 0) for row in rows)) for year in broods]
    tables = [_table("By sample", "Sample", samples), _table("By source", "Source", sources)]
    if by_brood:
        tables.append(_table("By brood year", "Brood year", by_brood, options.run_size))
    verdicts = [f"{total.marked:,} of {total.analyzed:,} fish had a hatchery mark."]
    fish = hatchery_fish(total.marked, total.analyzed, options.run_size) if options.run_size else None
    if fish:
        verdicts.append(f"In a run of {options.run_size:,.0f}, the hatchery's part is {describe(fish)}.")
    notes = [*rows.notes, note("The samples are pooled, and every hatchery fish is taken to carry a mark.")]
    marked, analyzed = np.array([(source.marked, source.analyzed) for source in sources], dtype=float).T
    if (test := equal_rates_test(marked, analyzed)) and test.significant:
        notes.append(
            warning(
                f"The sources differ in their hatchery share ({p_text(test.p_value)}). Pooling holds "
                "only if each was sampled in proportion to its size. Otherwise estimate them one at a time."
            )
        )
    if broods and (unassigned := total.marked - sum(brood.marked for brood in by_brood)):
        notes.append(warning(f"Marked fish with no brood year ({unassigned:,}) count in the total only."))
    return Estimate(
        "Hatchery share",
        total.share,
        "proportion",
        tuple(Stratum.of(source.name, source.share) for source in sources),
        MarksDetail(tuple(samples), tuple(sources), tuple(by_brood), fish),
        tuple(tables),
        tuple(verdicts),
        tuple(notes),
        rows.year,
    )


def check_marks(row: Row, marked: int, analyzed: float) -> None:
    if marked > analyzed:
        raise row.error(f"{marked:,} fish were marked, but only {analyzed:,.0f} were analyzed. Correct one.")


def _sample(row: Row, source: str, broods: list[str]) -> MarkShare | None:
    by_brood = sum(row.count(year, 0) for year in broods)
    analyzed, marked = row.count("analyzed"), row.count("marked", by_brood if broods else None)
    check_marks(row, marked, analyzed)
    if by_brood > marked:
        raise row.error(f"the brood years add to {by_brood:,} marks, but marked is {marked:,}. Correct one.")
    name = row.text("sample", str(row.date()) if "date" in row else row.place.rpartition(", ")[2])
    return _share(f"{source}, {name}", analyzed, marked) if analyzed else None


def _share(name: str, analyzed: int, marked: int) -> MarkShare:
    return MarkShare(name, analyzed, marked, proportion(marked, analyzed))


def _pool(name: str, samples: Sequence[MarkShare]) -> MarkShare:
    return _share(name, sum(s.analyzed for s in samples), sum(s.marked for s in samples))


def _table(title: str, heading: str, shares: Sequence[MarkShare], run: float | None = None) -> ResultTable:
    columns = [Column(heading, TEXT), Column("Analyzed"), Column("Marked"), *value_columns("Share", PERCENT)]
    rows = [[s.name, s.analyzed, s.marked, *value_cells(s.share)] for s in shares]
    if run:
        columns += [Column("Hatchery fish"), Column("SE of fish")]
        for row, share in zip(rows, shares, strict=True):
            row += value_cells(hatchery_fish(share.marked, share.analyzed, run))[:2]
    return ResultTable.of(title, columns, rows)


METHOD = Method(
    "hatchery-marks",
    "Hatchery marks",
    "Hatchery marks",
    "Estimate the share of hatchery fish in one year's samples, by sample, source and brood year.",
    "One row for each sample, with the fish analyzed and the number that had a hatchery mark. "
    "To split the marks by brood year, add a column headed with each year.",
    MarkOptions,
    run,
    (
        Example(
            "klawock-2008-hatchery-marks.csv",
            "Klawock 2008, otoliths from the fishery and the escapement",
            f"{KLAWOCK_2008}, Tables 8 and 10",
            {"run_size": 27865},
        ),
    ),
)
