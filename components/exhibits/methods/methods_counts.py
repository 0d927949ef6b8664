"""The methods from the tables to the brood table, in paragraphs that say what this review really did."""

from collections import defaultdict

import numpy as np

from analysis import Kind, Review
from analysis.notes import Stage, listed, year_list
from analysis.passage.choice import Passage
from analysis.passage.days import day_label
from analysis.passage.expansion_methods import Estimate
from analysis.passage.uncounted_days import LONGEST_BRIDGE_DAYS
from analysis.reading.rain_units import RainUnit, rain_unit_of
from analysis.run.run_table import RunTable
from analysis.run.tables_in_use import tables_in_use
from analysis.settings import EXPANSION_LABELS
from components.exhibits.methods.equation import Equation
from components.exhibits.wording import one_line

OF_THE_FIT = ("rival-curve", "autocorrelation", "dominant-brood", "draws-without-msy")
"""The codes of the notes that are results, and not methods."""
TABLE_NAMES = {
    Kind.WEIR: "daily weir counts",
    Kind.RAINFALL: "daily rainfall",
    Kind.HARVEST: "harvests",
    Kind.ESCAPEMENT: "annual escapements",
    Kind.RUN: "a run table",
    Kind.BROOD: "a brood table",
    Kind.GOALS: "past goals",
    Kind.INDICES: "several escapement series",
}
EXPANDED_BY = {
    "timing": "run timing",
    "rainfall": "rainfall",
    "regression": "count regression",
}


def notes_on(review: Review, stage: Stage) -> str:
    """The analysis's own account of a stage. Its warnings have a section to themselves."""
    return " ".join(
        note.fact
        for note in review.notes
        if note.stage == stage and not note.warning and note.code not in OF_THE_FIT
    )


def present(*texts: str) -> list[str]:
    return [text if isinstance(text, Equation) else one_line(text) for text in texts if text.strip()]


def data(review: Review) -> list[str]:
    stock = tables_in_use(review.stock)[0]
    tables = [
        f"{TABLE_NAMES.get(table.kind, table.kind.label)} ({year_list(table.years)})"
        for table in sorted(stock.tables, key=lambda table: list(Kind).index(table.kind))
        if table.kind != Kind.DRAWS and (table.kind != Kind.COVARIATES or review.covariates)
    ]
    source = f" The source of the data is {one_line(stock.source).rstrip('.')}." if stock.source else ""
    return present(f"The review used {listed(tables)}.{source}")


def escapement(review: Review) -> list[str]:
    run, passage = review.run, review.passage
    assert run
    annual = _years_from(run, "reported")
    given = f"The escapements of {annual} were taken as reported." if annual else ""
    if passage is None:
        return present(given)
    counted = _years_from(run, "counted", "interpolated")
    complete = f"The weir's count was taken as the whole passage in {counted}." if counted else ""
    return present(
        f"{complete} {given} {_truncation(review, passage)}",
        *(
            text
            for method in EXPANDED_BY
            if _years_from(run, method)
            for text in _expansion(method, run, passage, rain_unit_of(review.stock))
        ),
        notes_on(review, "passage"),
    )


def _years_from(run: RunTable, *origins: str) -> str:
    """The years by the origin of the value that was used, so that an overridden year is not claimed for a
    method.
    """
    return year_list(year for year, own in zip(run.years, run.passage.origin, strict=True) if own in origins)


def _truncation(review: Review, passage: Passage) -> str:
    assert review.run
    if not passage.expansions.outcomes:
        return ""
    years, roles = passage.expansions.seasons.years, passage.expansions.roles
    missed = [
        f"{what} in {year_list(years[rows])}"
        for what, rows in (
            ("came out early", roles.early_end & ~roles.ran_to_end),
            ("went in late", roles.late_start & roles.began_late),
            (f"missed over {LONGEST_BRIDGE_DAYS} days running", roles.gapped),
        )
        if rows.any()
    ]
    texts = [f"The weir {', and '.join(missed)}."] if missed else []
    if (named := (roles.early_end & roles.ran_to_end) | (roles.late_start & ~roles.began_late)).any():
        texts.append(
            f"By choice, the review expanded {year_list(years[named])}, which the counts did not show to be "
            "short."
        )
    if any(_years_from(review.run, method) for method in EXPANDED_BY):
        texts.append(
            f"The base years, whose counts showed what a short season missed, were "
            f"{year_list(years[roles.base])}. No estimate was allowed below the fish already counted."
        )
    if review.expansion == "blend":
        texts.append(
            "Unless another method was chosen for it, each season took whichever of run timing "
            "and rainfall had the lower coefficient of variation (CV), among those that could expand it."
        )
        if passed_over := [
            year
            for year, outcomes in passage.expansions.outcomes.items()
            if isinstance(blend := outcomes["blend"], Estimate) and blend.passed_over
        ]:
            texts.append(
                f"In {year_list(passed_over)} the one with the lower CV was passed over, because it gave "
                "fewer fish than were counted."
            )
    if unexpanded := _years_from(review.run, "none"):
        texts.append(f"The counts of {unexpanded} were used without expansion.")
    fell_back, origins = (
        defaultdict(list),
        dict(zip(review.run.years, review.run.passage.origin, strict=True)),
    )
    for year, reason in passage.fallbacks.items():
        if (used := passage.chosen[year].method) == origins[year]:
            fell_back[reason, EXPANSION_LABELS[used].lower()].append(year)
    texts += [
        f"In {year_list(years)} the chosen method was unavailable ({reason}), so {instead} was used."
        for (reason, instead), years in fell_back.items()
    ]
    return " ".join(texts)


def _expansion(method: str, run: RunTable, passage: Passage, rain: RainUnit) -> list[str]:
    found = passage.expansions
    lead = f"Passage E in {_years_from(run, method)} was estimated by {EXPANDED_BY[method]}"
    if method == "timing":
        return [
            f"{lead} (Riffe and Clark 2003). The short season's count C was multiplied by the mean, over the "
            "n base years b, of each one's total over its count on the same days:",
            Equation("E_y = C_y frac[1; n] Σ_b frac[E_b; C_b]."),
            "The CV was the standard deviation of those ratios divided by their mean.",
        ]
    if method == "rainfall":
        curve, (first, last) = found.base.rain_curve, map(day_label, found.roles.rain_window)
        assert curve
        intercept = float(curve.predict(np.log(rain.cm)))
        line = f"{curve.slope:.2f} ln({rain.symbol}) {'-' if intercept < 0 else '+'} {abs(intercept):.2f}"
        return [
            f"{lead} (Riffe and Clark 2003). For {year_list(found.base.years[found.base.gauged])}, the "
            f"percent P of the run that had passed by {last} was regressed on the logarithm of the rain from "
            f"{first} to {last}, which gave P = {line.replace('-', '−')}. A short season's count C to {last} "
            "was divided by the share that its own rain predicted:",
            Equation("E_y = frac[100 C_y; P_y]."),
            "The CV was the prediction's standard error divided by P.",
        ]
    joined = year_list(set(found.regression_base.years) - set(found.base.years))
    return [
        f"{lead} (Heinl and others 2014). The base years' totals were regressed on their counts over the "
        "days that the short season covered, and that line was applied to the short season's count C:",
        Equation("E_y = b_0 + b_1 C_y."),
        "The standard error was that of the prediction."
        + (
            f" A late start that ran to the end ({joined}) was expanded first, and then joined the base "
            "years for the seasons that ended early."
            if joined
            else ""
        ),
    ]


def run_and_broods(review: Review) -> list[str]:
    run, brood = review.run, review.brood
    assert run
    texts = ["Spawners were the passage less the broodstock taken."] if run.broodstock.any() else []
    if run.harvest.observed.any():
        before = "the harvest taken before the count" if run.harvest_above.any() else "its harvest"
        texts.append(f"Each year's run was {before} plus the fish that passed.")
    broods = ""
    if brood and not brood.ages:
        broods = "Recruits were taken as the brood table gave them."
        if "completed" in brood.origin:
            broods += (
                " An unfinished brood was completed by the mean maturity of whole broods, if at least "
                f"{review.settings.run.min_returned:.0%} of it should have returned."
            )
    elif brood and review.uses_curve and not review.model_input:
        ages = f"ages {brood.ages[0]} to {brood.ages[-1]}" if len(brood.ages) > 1 else f"age {brood.ages[0]}"
        broods = (
            f"The run was divided by total age ({ages}), and the fish of each age were credited to the year "
            "in which they were spawned. A brood that had not all returned was completed only if at least "
            f"{review.settings.run.min_returned:.0%} of it should have."
        )
    return present(f"{' '.join(texts)} {notes_on(review, 'run')}", f"{broods} {notes_on(review, 'brood')}")
