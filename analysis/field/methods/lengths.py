"""Mark-recapture by size: tests of selectivity, estimates either side of a threshold, the adjusted count."""

from dataclasses import dataclass
from itertools import combinations

import pydantic

from analysis.arrays import BoolArray, FloatArray
from analysis.column import Column
from analysis.field.estimators.chapman import Chapman, chapman
from analysis.field.estimators.length_tests import (
    LengthTest,
    SizeAdjustedCount,
    cumulative_share,
    kolmogorov_smirnov,
    size_adjusted_count,
)
from analysis.field.estimators.uncertainty import Value, independent_sum
from analysis.field.field_result import (
    TEXT,
    THOUSANDTHS,
    Estimate,
    Offer,
    ResultTable,
    Stratum,
    describe,
    note,
    value_cells,
    value_columns,
    warning,
)
from analysis.field.method import SPEEL_2004, Example, Method, WeirOptions
from analysis.field.methods import closed
from analysis.field.methods.length_samples import MAX_LENGTH_MM, LengthSamples, read_lengths
from analysis.field.rows import at
from analysis.notes import InputError, Note
from analysis.reading import Sheet

ALL_LENGTHS = "All lengths"
MARKED_AGAINST_EXAMINED = "Marked against examined"


class LengthOptions(WeirOptions):
    threshold_mm: float | None = pydantic.Field(
        None,
        ge=0,
        le=MAX_LENGTH_MM,
        title="Size threshold (mm)",
        description="Longer fish are large. If blank, where marked and examined lengths differ most.",
    )


@dataclass(frozen=True)
class LengthDetail:
    """The length samples behind an estimate.

    `cumulative` has each sample's share at or under each length. `tests` is by comparison and lengths.
    """

    samples: LengthSamples
    cumulative: dict[str, FloatArray]
    threshold_mm: float | None
    tests: dict[tuple[str, str], LengthTest]
    strata: dict[str, Chapman]
    adjusted: SizeAdjustedCount | None
    weir_count: float | None


def run(sheet: Sheet, options: LengthOptions) -> Estimate:
    rows, samples = read_lengths(sheet, options.year)
    everything = samples.length_mm >= 0
    with at(sheet.place):
        strata = {ALL_LENGTHS: _chapman(samples, everything)}
    notes = list(rows.notes)
    tests = _tests(samples, everything, ALL_LENGTHS)
    selectivity = tests[MARKED_AGAINST_EXAMINED, ALL_LENGTHS]
    verdicts = [_selectivity_verdict(selectivity)]
    threshold = options.threshold_mm
    if threshold is None and selectivity.significant:
        threshold = selectivity.at_length_mm
        notes.append(
            note(
                f"No size threshold was given, so {threshold:g} mm is used, where the marked and examined "
                "lengths differ most. Try others: the total should not depend much on the choice."
            )
        )
    adjusted = None
    if threshold is not None:
        large, over = samples.length_mm > threshold, f"Over {threshold:g} mm"
        tests |= _tests(samples, large, over)
        try:
            strata = {
                over: _chapman(samples, large),
                f"{threshold:g} mm and under": _chapman(samples, ~large),
            }
        except InputError:
            notes.append(
                warning(
                    f"One side of {threshold:g} mm has no recaptures, or more recaptures than marks, so all "
                    "lengths are pooled. Move the threshold to estimate the sizes apart."
                )
            )
        with at(sheet.place):
            adjusted = _adjust(samples, large, options.weir_count)
    curves = {"Marked": samples.marked, **dict(zip(samples.trips, samples.examined, strict=True))}
    curves |= {"Examined": samples.examined.sum(axis=0), "Recaptured": samples.recaptured.sum(axis=0)}
    cumulative = {name: cumulative_share(fish) for name, fish in curves.items() if fish.any()}
    detail = LengthDetail(samples, cumulative, threshold, tests, strata, adjusted, options.weir_count)
    total = independent_sum([result.abundance for result in strata.values()])
    how = f"in two sizes split at {threshold:g} mm" if len(strata) > 1 else "with all lengths pooled"
    offers = [Offer("escapement", f"Chapman estimate {how}, {sheet.place}", total.estimate, total.cv)]
    if adjusted and adjusted.total.estimate >= (options.weir_count or 0):
        source = f"Weir count adjusted for fish of {threshold:g} mm and under, {sheet.place}"
        offers.append(Offer("escapement", source, adjusted.total.estimate, adjusted.total.cv))
    return Estimate(
        f"Escapement by Chapman's estimate, {how}",
        total,
        "fish",
        tuple(Stratum.of(name, result.abundance) for name, result in strata.items()),
        detail,
        _tables(detail),
        (*verdicts, *_weir_verdicts(detail, total)),
        (*notes, *closed.chapman_warnings(strata), *_cautions(detail)),
        rows.year,
        tuple(offers),
    )


def _chapman(samples: LengthSamples, chosen: BoolArray) -> Chapman:
    counts = (samples.marked, samples.examined, samples.recaptured)
    return chapman(*(float(fish[..., chosen].sum()) for fish in counts))


def _adjust(samples: LengthSamples, large: BoolArray, weir_count: float | None) -> SizeAdjustedCount | None:
    at_weir, examined = samples.marked, samples.examined.sum(axis=0)
    if not (weir_count and at_weir[large].any() and examined[large].any()):
        return None
    counts = (at_weir[large], at_weir, examined[large], examined)
    return size_adjusted_count(weir_count, *(float(fish.sum()) for fish in counts))


def _tests(samples: LengthSamples, chosen: BoolArray, label: str) -> dict[tuple[str, str], LengthTest]:
    examined, recaptured = samples.examined.sum(axis=0), samples.recaptured.sum(axis=0)
    pairs = {
        MARKED_AGAINST_EXAMINED: (samples.marked, examined),
        "Marked against recaptured": (samples.marked, recaptured),
        "Examined against recaptured": (examined, recaptured),
    }
    for (one, first), (other, second) in combinations(zip(samples.trips, samples.examined, strict=True), 2):
        pairs[f"{one} against {other.lower()}"] = (first, second)
    return {
        (name, label): test
        for name, (first, second) in pairs.items()
        if (test := kolmogorov_smirnov(samples.length_mm[chosen], first[chosen], second[chosen]))
    }


def _selectivity_verdict(test: LengthTest) -> str:
    evidence = f"(Kolmogorov-Smirnov D = {test.statistic:.3f}, {closed.p_text(test.p_value)})"
    if test.significant:
        return (
            f"The marked and examined fish differ in length {evidence}: at least one event selects by size."
        )
    return f"The marked and examined fish show no difference in length {evidence}."


def _weir_verdicts(detail: LengthDetail, total: Value) -> list[str]:
    verdicts = [closed.weir_verdict(detail.weir_count, total)] if detail.weir_count else []
    if adjusted := detail.adjusted:
        if len(detail.strata) > 1:
            counts = {"large": adjusted.large_in_count.estimate, "small": adjusted.small_in_count}
            verdicts += [
                closed.weir_verdict(count, result.abundance, f"The weir count of {size} fish")
                for (size, count), result in zip(counts.items(), detail.strata.values(), strict=True)
            ]
        verdicts.append(f"Adjusted for size, the weir count becomes {describe(adjusted.total)}.")
    return verdicts


def _cautions(detail: LengthDetail) -> list[Note]:
    notes = []
    if len(detail.samples.trips) > 1:
        notes.append(note("The recovery trips are added together, so a fish seen on two counts twice."))
    if not detail.weir_count:
        notes.append(note("Give the weir count to check it, and to adjust it for small fish."))
    elif not detail.adjusted:
        notes.append(note("The size-adjusted count needs a threshold with larger fish in both samples."))
    elif detail.adjusted.total.estimate < detail.weir_count:
        notes.append(
            warning(
                "The size-adjusted count is below the fish counted, because the recovery sample has a "
                "greater share of large fish than the weir's. It is not offered as an escapement."
            )
        )
    return notes


def _tables(detail: LengthDetail) -> tuple[ResultTable, ...]:
    columns = [Column("Comparison", TEXT), Column("Lengths", TEXT), Column("D", ".4f")]
    columns += [Column("p", THOUSANDTHS), Column("First sample"), Column("Second sample")]
    tests = [(*key, t.statistic, t.p_value, t.first_size, t.second_size) for key, t in detail.tests.items()]
    tables = [closed.chapman_table(detail.strata), ResultTable.of("Kolmogorov-Smirnov tests", columns, tests)]
    if adjusted := detail.adjusted:
        parts = {
            "Large fish in the count": adjusted.large_in_count,
            "Small fish in the count": Value(adjusted.small_in_count, adjusted.large_in_count.se),
            "Size-adjusted total": adjusted.total,
        }
        cells = [(name, *value_cells(value)) for name, value in parts.items()]
        columns = [Column("Part", TEXT), *value_columns("Fish")]
        tables.append(ResultTable.of("Size-adjusted weir count", columns, cells))
    return tuple(tables)


METHOD = Method(
    "lengths",
    "By length",
    "Mark-recapture by length",
    "Test a study for size selection, and adjust a weir count for small fish that slip through.",
    "One row for each length or each fish, with the number marked at the weir, and the numbers examined and "
    "recaptured on each recovery trip. A blank is no fish.",
    LengthOptions,
    run,
    (
        Example(
            "speel-2004-lengths.csv",
            "Speel Lake 2004, lengths at the weir and on two trips",
            f"{SPEEL_2004}, Appendices 1 and 2, whose sums differ a little from Table 5",
            {"year": 2004, "weir_count": 7813, "threshold_mm": 430},
        ),
    ),
)
