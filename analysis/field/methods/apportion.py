"""A stock's harvest, fishery by fishery, out of catches that mix it with hatchery fish and other stocks."""

from collections import defaultdict
from dataclasses import dataclass

from analysis.column import Column
from analysis.field.estimators.apportionment import Catch, stock_harvest
from analysis.field.field_result import (
    PERCENT,
    TEXT,
    Estimate,
    Offer,
    ResultTable,
    Stratum,
    listed,
    note,
    warning,
)
from analysis.field.method import SPEEL_2014, Example, Method, YearOptions
from analysis.field.methods.mixed_catches import AGE_FIELDS, read_catches
from analysis.field.rows import Row
from analysis.reading import Sheet


@dataclass(frozen=True)
class ApportionDetail:
    catches: tuple[Catch, ...]
    ages: dict[str, float]


def run(sheet: Sheet, options: YearOptions) -> Estimate:
    rows, entries = read_catches(sheet, options.year)
    catches = [catch for _, catch in entries]
    fisheries: dict[str, list[Catch]] = defaultdict(list)
    for catch in catches:
        fisheries[catch.fishery].append(catch)
    total, ages = stock_harvest(catches), _ages(entries)
    notes = list(rows.notes)
    if assumed := list(dict.fromkeys(catch.fishery for catch in catches if catch.assumed)):
        notes.append(
            warning(
                f"Shares with no sample or standard error are taken as exact for {listed(assumed)}. "
                "Their error is unknown, so no CV is offered to a review."
            )
        )
    columns = [Column("Fishery", TEXT), Column("Week"), Column("Catch"), Column("Wild", PERCENT)]
    columns += [Column("This stock, of the wild", PERCENT), Column("Fish of this stock")]
    cells = [(c.fishery, c.week, c.fish, c.wild.value, c.stock.value, c.stock_fish) for c in catches]
    tables = [ResultTable.of("Catches", columns, cells)]
    if ages:
        notes.append(note("A catch with no ages takes the composition of those that have them."))
        columns = [Column("Age", TEXT), Column("Share", PERCENT), Column("Fish")]
        by_age = [(age.removeprefix("age_"), share, share * total.estimate) for age, share in ages.items()]
        tables.append(ResultTable.of("Harvest by age", columns, by_age))
    caught = sum(catch.fish for catch in catches)
    cv = None if assumed else total.cv
    return Estimate(
        "Wild harvest of this stock",
        total,
        "fish",
        tuple(Stratum.of(name, stock_harvest(members)) for name, members in fisheries.items()),
        ApportionDetail(tuple(catches), ages),
        tuple(tables),
        (f"Of {caught:,.0f} fish caught, {total.estimate:,.0f} were wild fish of this stock.",),
        tuple(notes),
        rows.year,
        (Offer("harvest", f"Apportioned mixed harvest, {sheet.place}", total.estimate, cv, ages),),
    )


def _ages(entries: list[tuple[Row, Catch]]) -> dict[str, float]:
    """The catches' age compositions, as counts or shares, weighted by their fish of this stock."""
    fish: dict[str, float] = defaultdict(float)
    for row, catch in entries:
        amounts = {field.name: row.amount(field.name) for field in AGE_FIELDS if field.name in row}
        whole = sum(amounts.values())
        for age, amount in amounts.items() if whole else ():
            fish[age] += catch.stock_fish * amount / whole
    total = sum(fish.values())
    return {age: number / total for age, number in fish.items()} if total else {}


METHOD = Method(
    "apportion",
    "Mixed harvest",
    "Apportion a mixed harvest",
    "Take hatchery fish and other stocks out of each catch, to leave this stock's harvest.",
    "One row for each fishery, or each of its weeks. Give the fish analyzed and marked, or a wild_share, "
    "and this stock's share of the wild fish, from 0 to 1. A row with neither borrows from the nearest week "
    "of its own fishery, or of the one named under sampled_as.",
    YearOptions,
    run,
    (
        Example(
            "simulated-mixed-harvest.csv",
            "Simulated fisheries near a hatchery",
            "Simulated with invented numbers, not a real fishery. Two catches borrow a sample.",
        ),
        Example(
            "speel-1992-harvest.csv",
            "Speel Lake 1992, two fisheries",
            f"{SPEEL_2014}, Harvest Estimates and Table 1",
        ),
    ),
)
