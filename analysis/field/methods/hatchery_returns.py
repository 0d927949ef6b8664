"""Hatchery returns by brood year, and what is left of them after the broodstock."""

from dataclasses import dataclass

import pydantic

from analysis.choices import Choices
from analysis.column import Column
from analysis.field.estimators.hatchery import BroodReturn, MarkSample, all_returns, brood_returns
from analysis.field.field_result import TEXT, YEAR, Estimate, ResultTable, Stratum, note
from analysis.field.method import KLAWOCK_2008, Example, Method
from analysis.field.methods.hatchery_marks import ANALYZED, MARKED, check_marks
from analysis.field.methods.sampled_fish import MAX_AGE
from analysis.field.rows import Row, Rows, one_value, read_rows
from analysis.notes import InputError, year_entry
from analysis.reading import Field, Sheet

FIELDS = (
    Field("brood_year", ("brood", "by")),
    Field("return_year", ("year", "run year")),
    MARKED,
    ANALYZED,
    Field("run", ("run size", "total run")),
    Field("broodstock", ("brood stock",), required=False),
)


class ReturnOptions(Choices):
    youngest_age: int | None = pydantic.Field(
        None,
        ge=1,
        le=MAX_AGE,
        title="Youngest age",
        description="The total age of a brood's first returns. If blank, the youngest with a mark.",
    )
    oldest_age: int | None = pydantic.Field(
        None,
        ge=1,
        le=MAX_AGE,
        title="Oldest age",
        description="The total age at which a brood is complete. If blank, the oldest with a mark.",
    )


@dataclass(frozen=True)
class ReturnsDetail:
    broods: tuple[BroodReturn, ...]
    ages: range


def run(sheet: Sheet, options: ReturnOptions) -> Estimate:
    rows = read_rows(sheet, FIELDS)
    samples = [_sample(year, members) for year, members in _by_year(rows, "return_year").items()]
    broodstock = {
        brood: fish
        for brood, members in _by_year(rows, "brood_year").items()
        if (fish := one_value(members, "broodstock", f"brood year {brood}")) is not None
    }
    listed_ages = [(s.year - brood, marks) for s in samples for brood, marks in s.marks.items()]
    seen = [age for age, marks in listed_ages if marks] or [age for age, _ in listed_ages]
    ages = range(options.youngest_age or min(seen), (options.oldest_age or max(seen)) + 1)
    if not ages:
        raise InputError(
            f"The youngest age, {ages.start}, is above the oldest, {ages.stop - 1}. Correct one."
        )
    broods = brood_returns(samples, broodstock, ages)
    years = [sample.year for sample in samples]
    by_year = [
        (b.brood_year, *(b.by_return_year[y].estimate if y in b.by_return_year else None for y in years))
        for b in broods
    ]
    totals = [
        (
            b.brood_year,
            b.total.estimate,
            b.total.se,
            b.broodstock,
            b.net,
            year_entry(b.missing_years) or "none",
        )
        for b in broods
    ]
    brood_column = Column("Brood year", YEAR)
    columns = [
        brood_column,
        *map(Column, ("Returns", "SE", "Broodstock", "Net")),
        Column("Years missing", TEXT),
    ]
    rule = (
        f"A brood is complete, and gets a net return, once it has a row for each age from {ages[0]} to "
        f"{ages[-1]}. The runs are taken as known, and every hatchery fish as marked."
    )
    return Estimate(
        "Hatchery returns in the years sampled",
        all_returns(samples),
        "fish",
        tuple(Stratum.of(f"Brood {brood.brood_year}", brood.total) for brood in broods),
        ReturnsDetail(broods, ages),
        (
            ResultTable.of("Net of broodstock", columns, totals),
            ResultTable.of("By return year", [brood_column, *(Column(str(y)) for y in years)], by_year),
        ),
        tuple(
            f"Brood {b.brood_year} returned {abs(b.net):,.0f} {'fewer' if b.net < 0 else 'more'} fish than "
            f"the {b.broodstock:,.0f} taken as broodstock."
            for b in broods
            if b.net is not None
        ),
        (*rows.notes, note(rule)),
    )


def _by_year(rows: Rows, column: str) -> dict[int, list[Row]]:
    groups: dict[int, list[Row]] = {}
    for row in rows:
        groups.setdefault(row.year(column), []).append(row)
    return dict(sorted(groups.items()))


def _sample(year: int, rows: list[Row]) -> MarkSample:
    analyzed, run_size = (one_value(rows, column, f"return year {year}") for column in ("analyzed", "run"))
    if not analyzed or run_size is None or not analyzed.is_integer() or analyzed > run_size:
        raise rows[0].error(
            f"return year {year} needs its run, and the whole number of those fish that were analyzed. "
            "Enter both, or delete the year's rows if it was not sampled."
        )
    marks: dict[int, int] = {}
    for row in rows:
        brood = row.year("brood_year")
        if brood in marks:
            raise row.error(f"this is a second row for brood {brood} in {year}. Add the two together.")
        if not 1 <= year - brood <= MAX_AGE:
            raise row.error(f"fish of brood {brood} cannot return in {year}. Check both years.")
        marks[brood] = row.count("marked")
        check_marks(row, sum(marks.values()), analyzed)
    return MarkSample(year, run_size, int(analyzed), marks)


METHOD = Method(
    "hatchery-returns",
    "Hatchery returns",
    "Hatchery returns by brood",
    "Add up each brood's hatchery fish over its return years, and set them against the broodstock taken.",
    "One row for each brood year in each return year, with the marks found, even 0. The fish analyzed and "
    "the run belong to the return year, and the broodstock to the brood year.",
    ReturnOptions,
    run,
    (
        Example(
            "klawock-hatchery-returns.csv",
            "Klawock Lake, broods 1999 to 2004",
            f"{KLAWOCK_2008}, Tables 10, 12 and 13",
        ),
    ),
)
