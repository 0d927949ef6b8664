"""Mark-recapture in time strata, from a matrix of recaptures."""

from dataclasses import dataclass
from typing import Literal

import pydantic

from analysis.column import Column
from analysis.field.estimators.chapman import Chapman, chapman
from analysis.field.estimators.darroch_likelihood import Darroch, PoolingTests, darroch, pooling_tests
from analysis.field.field_result import (
    TEXT,
    THOUSANDTHS,
    Estimate,
    Offer,
    ResultTable,
    Stratum,
    describe,
    listed,
    note,
    value_cells,
    value_columns,
    warning,
)
from analysis.field.method import SPEEL_2004, Example, Method, WeirOptions
from analysis.field.methods import closed
from analysis.field.methods.recapture_matrix import (
    RecaptureMatrix,
    join_strata,
    read_matrix,
    without_empty_strata,
)
from analysis.field.rows import at
from analysis.notes import InputError, Note
from analysis.reading import Sheet

FEW_IN_STRATUM = 10
LARGE_DIFFERENCE = 0.1


class DarrochOptions(WeirOptions):
    estimator: Literal["automatic", "pooled", "darroch"] = pydantic.Field(
        "automatic",
        title="Estimator",
        description="Automatic uses Darroch's estimate only when both tests reject pooling.",
    )
    join_marking: str = pydantic.Field(
        "",
        max_length=200,
        title="Marking strata to join",
        description="Neighbouring rows to treat as one, counted from 1, such as 1-2, 5-7.",
    )
    join_recovery: str = pydantic.Field(
        "",
        max_length=200,
        title="Recovery strata to join",
        description="Neighbouring columns to treat as one, counted from 1, such as 3-4.",
    )


@dataclass(frozen=True)
class DarrochDetail:
    matrix: RecaptureMatrix
    tests: PoolingTests
    pooled: Chapman
    stratified: Darroch | None
    uses_darroch: bool
    weir_count: float | None


def run(sheet: Sheet, options: DarrochOptions) -> Estimate:
    rows, matrix = read_matrix(sheet, options.year)
    matrix, empty = without_empty_strata(join_strata(matrix, options.join_marking, options.join_recovery))
    counts = (matrix.marked, matrix.examined, matrix.recaptures)
    tests = pooling_tests(*counts)
    uses_darroch = options.estimator == "darroch" or (
        options.estimator == "automatic" and not tests.pooling_holds
    )
    notes = list(rows.notes)
    if empty:
        notes.append(note(f"No fish were handled in {listed(empty)}, so the estimate is made without."))
    with at(sheet.place):
        pooled = chapman(*(float(part.sum()) for part in counts))
    stratified = None
    try:
        stratified = darroch(*counts)
    except InputError as error:
        if uses_darroch:
            raise InputError(
                f"{sheet.place}: {error} The join options do that. The pooled estimator can also be chosen, "
                "but is biased when both tests reject pooling."
            ) from None
        notes.append(note(f"For comparison only, {error}"))
    detail = DarrochDetail(matrix, tests, pooled, stratified, uses_darroch, options.weir_count)
    if stratified and uses_darroch:
        name, total = "Darroch's estimate", stratified.abundance
        strata = tuple(map(Stratum.of, _names(matrix, stratified), stratified.strata))
        notes += _darroch_warnings(matrix, stratified)
        notes.append(note(f"Pooled into one sample, the strata give {describe(pooled.abundance)}."))
    else:
        name, total = "the pooled Chapman estimate", pooled.abundance
        strata = (Stratum.of("All strata pooled", total),)
        notes += [*closed.chapman_warnings({"Pooled": pooled}), *_pooling_warnings(tests)]
    if stratified:
        notes += _disagreement(pooled, stratified, uses_darroch)
    verdicts = [_pooling_verdict(tests)]
    if options.weir_count:
        verdicts.append(closed.weir_verdict(options.weir_count, total))
    offer = Offer("escapement", f"Mark-recapture by {name}, {sheet.place}", total.estimate, total.cv)
    return Estimate(
        f"Escapement by {name}",
        total,
        "fish",
        strata,
        detail,
        _tables(detail),
        tuple(verdicts),
        tuple(notes),
        rows.year,
        (offer,),
    )


def _names(matrix: RecaptureMatrix, result: Darroch) -> tuple[str, ...]:
    return matrix.marking if result.event == "marking" else matrix.recovery


def _pooling_verdict(tests: PoolingTests) -> str:
    mixing, proportions = tests.complete_mixing, tests.equal_proportions
    if mixing and not mixing.significant:
        reason = (
            f"marked fish of every stratum were recaptured at similar rates ({closed.p_text(mixing.p_value)})"
        )
    elif proportions and not proportions.significant:
        reason = f"every recovery stratum had a similar marked share ({closed.p_text(proportions.p_value)})"
    elif tests.pooling_holds:
        return "One event has a single stratum, so stratifying cannot improve on the pooled estimate."
    else:
        return "Pooling fails: both the recapture rate and the marked share differ between strata."
    return f"The strata may be pooled: {reason}."


def _pooling_warnings(tests: PoolingTests) -> list[Note]:
    made = [test for test in (tests.complete_mixing, tests.equal_proportions) if test]
    notes = []
    if made and all(test.significant for test in made):
        notes.append(warning("No test supports pooling, so the pooled estimate may be biased."))
    if any(test.smallest_expected < 5 for test in made):
        notes.append(warning("A test expects fewer than 5 fish in a cell, so it is weak. Join small strata."))
    return notes


def _disagreement(pooled: Chapman, stratified: Darroch, uses_darroch: bool) -> list[Note]:
    together, apart = pooled.abundance.estimate, stratified.abundance.estimate
    if abs(apart / together - 1) <= LARGE_DIFFERENCE:
        return []
    advice = (
        "The result rests on how the strata were drawn, so try joining them in other ways."
        if uses_darroch
        else "Tests on few recaptures seldom reject pooling, so the pooled estimate may be biased."
    )
    text = (
        f"The pooled estimate is {together:,.0f} and the stratified one {apart:,.0f}: they differ by "
        f"{abs(apart / together - 1):.0%}. {advice}"
    )
    return [warning(text)]


def _darroch_warnings(matrix: RecaptureMatrix, result: Darroch) -> list[Note]:
    names = _names(matrix, result)
    recaptures = matrix.recaptures.sum(axis=1 if result.event == "marking" else 0)
    impossible = [n for n, p in zip(names, result.capture_probability, strict=True) if not 0 < p <= 1 + 1e-9]
    thin = [name for name, fish in zip(names, recaptures, strict=True) if fish < FEW_IN_STRATUM]
    notes = []
    if impossible:
        notes.append(
            warning(
                f"The chance of capture is outside 0 to 1 for {listed(impossible)}, so the estimates by "
                "stratum mean nothing and the total is doubtful. Join each with a neighbour."
            )
        )
    if thin:
        notes.append(warning(f"Fewer than {FEW_IN_STRATUM} recaptures in {listed(thin)}. Join small strata."))
    return notes


def _tables(detail: DarrochDetail) -> tuple[ResultTable, ...]:
    matrix, stratified = detail.matrix, detail.stratified
    tests = {
        "Complete mixing": detail.tests.complete_mixing,
        "Equal proportions": detail.tests.equal_proportions,
    }
    both = [
        ("Pooled Chapman", *value_cells(detail.pooled.abundance)),
        ("Darroch", *value_cells(stratified.abundance if stratified else None)),
    ]
    cells = zip(matrix.marking, matrix.marked, matrix.recaptures, strict=True)
    tables = [
        ResultTable.of("Both estimators", [Column("Estimator", TEXT), *value_columns("Estimate")], both),
        closed.chi_square_table(tests),
        ResultTable.of(
            "Recaptures",
            [Column("Marking stratum", TEXT), Column("Marked"), *map(Column, matrix.recovery)],
            [*((name, marked, *row) for name, marked, row in cells), ("Examined", None, *matrix.examined)],
        ),
    ]
    if stratified:
        chances = zip(_names(matrix, stratified), stratified.capture_probability, strict=True)
        columns = [Column("Stratum", TEXT), Column("Chance of capture", THOUSANDTHS)]
        tables.append(ResultTable.of(f"Darroch's chance of capture at {stratified.event}", columns, chances))
    return tuple(tables)


METHOD = Method(
    "darroch",
    "Time strata",
    "Mark-recapture in time strata (Darroch)",
    "Test whether marking and recovery periods may be pooled, and estimate the escapement either way.",
    "One row for each marking stratum, with the fish marked and their recaptures in each recovery stratum. "
    "A last row, named examined, has all the fish looked at in each recovery stratum, marked or not.",
    DarrochOptions,
    run,
    (
        Example(
            "simulated-stratified-recaptures.csv",
            "Simulated run of 20,000 where pooling fails",
            "Simulated data, not a real study. 30%, 16% and 6% of early, middle and late fish are marked.",
        ),
        Example(
            "speel-2004-trips.csv",
            "Speel Lake 2004, large fish on two recovery trips",
            f"{SPEEL_2004}, Table 5",
            {"year": 2004, "weir_count": 7460},
        ),
    ),
)
