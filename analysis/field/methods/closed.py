"""Columns, tables and sentences that the closed-population methods share."""

from collections.abc import Mapping

from analysis.column import Column
from analysis.field.estimators.chapman import FEW_RECAPTURES, Chapman
from analysis.field.estimators.uncertainty import ChiSquare, Value
from analysis.field.field_result import FISH, TEXT, THOUSANDTHS, ResultTable, warning
from analysis.notes import Note
from analysis.reading import Field

STRATUM = Field("stratum", ("strata", "group", "size", "size class", "period"), "text", required=False)
MARKED = Field("marked", ("m", "marks", "tagged", "released", "number marked", "n1"))
EXAMINED = Field("examined", ("c", "captured", "caught", "inspected", "number examined", "n2"))
RECAPTURED = Field("recaptured", ("r", "recaptures", "recaps", "recovered", "number recaptured", "m2"))


def weir_verdict(count: float, value: Value, subject: str = "The weir count") -> str:
    if value.lower is None or value.upper is None:
        return f"{subject}, {count:,.0f}, cannot be checked, because the estimate has no interval."
    interval = f"the 95% interval of {value.lower:,.0f} to {value.upper:,.0f}"
    if count < value.lower:
        return f"{subject}, {count:,.0f}, lies below {interval}: fish probably passed uncounted."
    if count > value.upper:
        return f"{subject}, {count:,.0f}, lies above {interval}: the count is high or the estimate low."
    return f"{subject}, {count:,.0f}, lies inside {interval}: the study supports it."


def chapman_table(results: Mapping[str, Chapman]) -> ResultTable:
    numbers = ("Marked", "Examined", "Recaptured", "Seber lower", "Seber upper", "Exact lower", "Exact upper")
    columns = [Column("Stratum", TEXT), *(Column(name, FISH) for name in numbers), Column("Used", TEXT)]
    rows = [
        (
            name,
            result.marked,
            result.examined,
            result.recaptured,
            *(result.seber_interval or (None, None)),
            *result.exact_interval,
            "exact" if result.uses_exact_interval else "Seber",
        )
        for name, result in results.items()
    ]
    return ResultTable.of("Samples and 95% intervals", columns, rows)


def chapman_warnings(results: Mapping[str, Chapman]) -> list[Note]:
    notes = []
    for name, result in results.items():
        if result.recaptured < FEW_RECAPTURES:
            notes.append(
                warning(
                    f"{name}: with fewer than {FEW_RECAPTURES} recaptures ({result.recaptured:.0f}) the "
                    "estimate may be too low, and its standard error too small. Rely on the interval."
                )
            )
        if result.abundance.se == 0:
            notes.append(
                warning(
                    f"{name}: every marked fish was recaptured, or every examined fish had a mark, which "
                    "makes the standard error zero. Check the counts."
                )
            )
    return notes


def chi_square_table(tests: Mapping[str, ChiSquare | None]) -> ResultTable:
    columns = [
        Column("Test", TEXT),
        Column("Chi-square", ".2f"),
        Column("Degrees of freedom"),
        Column("p", THOUSANDTHS),
    ]
    rows = [
        (name, test.statistic, test.degrees_of_freedom, test.p_value) if test else (name, None, None, None)
        for name, test in tests.items()
    ]
    return ResultTable.of("Tests of pooling", columns, rows)


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
