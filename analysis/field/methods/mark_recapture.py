"""Closed mark-recapture, with a row for each stratum."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.field.estimators.chapman import Chapman, chapman
from analysis.field.estimators.darroch_likelihood import PoolingTests, pooling_tests
from analysis.field.estimators.uncertainty import independent_sum
from analysis.field.field_result import Estimate, Offer, Stratum, describe, note, warning
from analysis.field.layouts import with_letters_in_words
from analysis.field.method import SPEEL_2004, Example, Method, WeirOptions
from analysis.field.methods import closed, darroch, lengths
from analysis.field.methods.length_samples import LENGTH
from analysis.field.methods.recapture_matrix import is_matrix
from analysis.field.rows import MAX_STRATA, YEAR_FIELD, Rows, at, has_columns, read_rows
from analysis.notes import InputError
from analysis.reading import Field, Sheet

FIELDS = (
    closed.STRATUM,
    closed.MARKED,
    closed.EXAMINED,
    closed.RECAPTURED,
    Field("weir_count", ("weir",), required=False),
    YEAR_FIELD,
)


@dataclass(frozen=True)
class MarkRecaptureDetail:
    strata: dict[str, Chapman]
    pooled: Chapman
    tests: PoolingTests
    weir_counts: dict[str, float]
    weir_count: float | None


def run(sheet: Sheet, options: WeirOptions) -> Estimate:
    """The mark-recapture estimate.

    A table of lengths or a matrix of recaptures goes to the method that reads it.
    """
    if has_columns(sheet, LENGTH) and not has_columns(sheet, closed.STRATUM):
        return _hand_to(lengths.METHOD, sheet, options)
    if is_matrix(sheet):
        return _hand_to(darroch.METHOD, sheet, options)
    rows = read_rows(with_letters_in_words(sheet), FIELDS).of_year(options.year)
    detail = _analyse(rows, options.weir_count)
    strata, counts = detail.strata, detail.weir_counts
    total = independent_sum([result.abundance for result in strata.values()])
    notes = [*rows.notes, *closed.chapman_warnings(strata)]
    tables = [closed.chapman_table(strata)]
    verdicts = [] if detail.weir_count is None else [closed.weir_verdict(detail.weir_count, total)]
    if detail.weir_count is None:
        notes.append(note("Give the weir count to check it against the interval."))
    if len(strata) > 1:
        verdicts += [
            closed.weir_verdict(count, strata[name].abundance, f"The weir count for “{name}”")
            for name, count in counts.items()
        ]
        tests = {
            "Same recapture rate in each stratum": detail.tests.complete_mixing,
            "Same marked share in each stratum": detail.tests.equal_proportions,
        }
        tables.append(closed.chi_square_table(tests))
        notes.append(
            note(
                "The total is the sum of the strata, which assumes that no fish moves between them. "
                f"Pooled into one sample they give {describe(detail.pooled.abundance)}."
            )
        )
    if len(counts) == len(strata) and abs(sum(counts.values()) - (detail.weir_count or 0)) > len(counts):
        notes.append(
            warning(f"The weir_count column adds to {sum(counts.values()):,.0f}, unlike the option.")
        )
    return Estimate(
        "Escapement by Chapman's estimate",
        total,
        "fish",
        tuple(Stratum.of(name, result.abundance) for name, result in strata.items()),
        detail,
        tuple(tables),
        tuple(verdicts),
        tuple(notes),
        rows.year,
        (Offer("escapement", f"Chapman mark-recapture estimate, {sheet.place}", total.estimate, total.cv),),
    )


def _hand_to(method: Method, sheet: Sheet, options: WeirOptions) -> Estimate:
    estimate = method.run(sheet, method.options.parse(dict(options)))
    handed = note(f"The table is laid out for the {method.name} method, which was used and has more options.")
    return replace(estimate, notes=(handed, *estimate.notes))


def _analyse(rows: Rows, weir_count: float | None) -> MarkRecaptureDetail:
    if len(rows.rows) > MAX_STRATA:
        raise InputError(f"{rows.place} has over {MAX_STRATA} strata. Join some of them.")
    strata, counts = {}, {}
    for name, (row, *repeats) in rows.grouped("stratum", "All fish").items():
        if repeats:
            raise repeats[0].error(
                f"this is a second row for “{name}”. Give each row its own name in a stratum column. "
                "For several recovery trips on the same marks, add the trips up, or use the darroch method."
            )
        numbers = [row.count(column) for column in ("marked", "examined", "recaptured")]
        with at(row.place):
            strata[name] = chapman(*numbers)
        if "weir_count" in row:
            counts[name] = row.amount("weir_count")
    marked, examined, recaptured = np.array(
        [(s.marked, s.examined, s.recaptured) for s in strata.values()], dtype=float
    ).T
    if weir_count is None and len(counts) == len(strata):
        weir_count = sum(counts.values())
    pooled = chapman(float(marked.sum()), float(examined.sum()), float(recaptured.sum()))
    tests = pooling_tests(marked, examined, np.diag(recaptured))
    return MarkRecaptureDetail(strata, pooled, tests, counts, weir_count)


METHOD = Method(
    "mark-recapture",
    "Mark-recapture",
    "Mark-recapture (Chapman)",
    "Estimate an escapement from fish marked once and examined later, and check a weir count against it.",
    "One row for each stratum, such as large and small fish. The fish examined include the recaptures. "
    "The weir count may be left blank.",
    WeirOptions,
    run,
    (
        Example(
            "speel-2004-weir-check.csv",
            "Speel Lake 2004, large and small fish against the weir count",
            f"{SPEEL_2004}, Table 5",
            {"year": 2004},
        ),
        Example(
            "speel-2004-mark-recapture.csv",
            "Speel Lake 2004, the counts alone",
            f"{SPEEL_2004}, Table 5",
            {"year": 2004},
        ),
    ),
)
