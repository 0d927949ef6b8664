"""The goal: its chances, its history, and how it depends on the choices."""

from collections.abc import Callable, Iterable

from analysis import Review
from analysis.checks.release_corrections import corrections_to
from analysis.column import Column
from analysis.goal_range import Bounds
from analysis.goals.assessment import Assessment, Reading, assess
from analysis.goals.reference import PROFILE_FRACTIONS
from analysis.models.percentile_approach import ordinal, rule_name
from analysis.models.registry import MODELS
from analysis.notes import year_entry
from analysis.passage.days import day_label
from analysis.settings import EXPANSION_LABELS
from analysis.settings.describe import differences
from analysis.summary import fit_summary
from analysis.what_if.holdout import GOOD_ERROR
from analysis.what_if.propagation import propagate
from analysis.what_if.variants import Variant, compare_models, influence, retrospective, robustness
from components.exhibits import bases
from components.exhibits.counts.holdout_figure import scores_of
from components.exhibits.counts.season_axes import has_expansions
from components.exhibits.figures import FIGURES
from components.exhibits.marks import has_curve, yields_of
from components.exhibits.sensitivity.comparison_figures import (
    compared_scenarios,
    has_models,
    pinned_scenarios,
)
from components.exhibits.sensitivity.rerun_figures import has_count_errors, has_years
from components.exhibits.table import FISH, PERCENT, SMALL, TEXT, THREE, TWO, YEAR, Number, Rows, table
from components.exhibits.view import View, need
from components.exhibits.what_if_cache import finished, what_if
from components.exhibits.wording import about, fraction_label

RANGE = [Column("S_MSY"), Column("Lower bound"), Column("Upper bound")]


@table(
    "assessment",
    "What the goal would achieve",
    "The chance of each outcome with escapement held at a bound, or spread evenly across the range.",
    has_curve,
)
def assessment(view: View) -> Rows:
    review, yields = view.review, yields_of(view)
    fractions = tuple(sorted({*PROFILE_FRACTIONS, review.settings.yield_fraction}))
    goals = {view.goal_role: review.proposed, "Current": review.history.current}
    assessed = {role: assess(yields, bounds, fractions) for role, bounds in goals.items() if bounds}
    columns = [Column("Outcome", TEXT)]
    for role, found in assessed.items():
        columns.append(Column(f"{role}, at {found.bounds.lower:,.0f}", PERCENT))
        if found.bounds.upper is not None:
            columns += [
                Column(f"{role}, at {found.bounds.upper:,.0f}", PERCENT),
                Column(f"{role}, across range", PERCENT),
            ]

    def readings(found: Assessment) -> list[Reading]:
        return [*found.optimal_yield.values(), *found.overfishing.values(), found.expected_yield]

    labels = [f"At least {fraction_label(f)} of MSY" for f in fractions]
    labels += [f"Overfished to under {fraction_label(f)} of MSY" for f in fractions]
    rows: list[list[object]] = [[label] for label in (*labels, "Expected yield")]
    for found in assessed.values():
        for row, reading in zip(rows, readings(found), strict=True):
            values = [
                value for value in (reading.at_lower, reading.at_upper, reading.average) if value is not None
            ]
            row += [Number(value, FISH if row is rows[-1] else PERCENT) for value in values]
    return Rows(columns, rows)


@table(
    "goal-history",
    "Goal history",
    "Each goal, and how the escapements stood against it while it was in force. "
    "Filled-in years are not rated.",
    lambda view: view.review.history.goals,
)
def goal_history(view: View) -> Rows:
    history = view.review.history
    rows = []
    for (year, bounds), until in zip(
        history.goals, [*(year for year, _ in history.goals[1:]), 9999], strict=True
    ):
        below, within, above = (
            [y for y in history.years(s) if year <= y < until] for s in ("below", "within", "above")
        )
        rows.append(
            [
                year,
                bounds.type,
                bounds.lower,
                bounds.upper,
                len(below),
                len(within),
                len(above),
                year_entry(below),
            ]
        )
    counts = [Column(label, "d") for label in ("Years below", "Within", "Above")]
    return Rows(
        [
            Column("From", YEAR),
            Column("Type", TEXT),
            Column("Lower"),
            Column("Upper"),
            *counts,
            Column("Missed in", TEXT),
        ],
        rows,
    )


@table(
    "percentiles",
    "Percentile approach",
    "The tier, and the range that it gives.",
    lambda view: not view.review.uses_curve,
)
def percentiles(view: View) -> Rows:
    found = need(view.review.percentiles, view.review.problem)
    rows: list[list[object]] = [
        ["Years", len(found.years)],
        ["Contrast", Number(found.contrast, ".1f")],
        ["Measurement error", view.review.measurement_error],
        ["Mean harvest rate", Number(found.harvest_rate, PERCENT)],
        ["Tier", found.tier if found.rule == str(found.tier) else rule_name(found.rule)],
    ]
    pairs = zip(found.percents, (found.lower, found.upper), strict=False)
    rows += [[f"{ordinal(percent)} percentile", fish] for percent, fish in pairs]
    return Rows([Column("Quantity", TEXT), Column("Value")], rows)


def _goal_cells(review: Review) -> list[object]:
    goal = review.goal
    return [fit_summary(review)["s_msy"], goal and goal.lower, goal and goal.upper]


def changes_from_baseline(view: View, review: Review, if_none: str = "This is the baseline") -> str:
    changed = differences(review.settings, view.study.plan.baseline)
    return "; ".join(f"{name}: {value}" for name, value in changed.items()) or if_none


def _corrected(view: View, scenario: Review) -> str:
    """The review's own warning covers only the present settings."""
    if view.study.plan.settings.stored_by is None:
        return ""
    own = [change for change in corrections_to(scenario) if change not in corrections_to(view.review)]
    return f". Corrected since release 1.0: {'; '.join(own)}" if own else ""


def on_other_data(view: View, name: str) -> str:
    on = next((scenario.pinned_on for scenario in view.study.plan.scenarios if scenario.name == name), None)
    if on is None or on.checksum == view.study.stock.checksum:
        return ""
    return ". Computed again on changed data" + (f"; it first gave {Bounds(*on.goal)}" if on.goal else "")


def _scenario_rows(view: View, compared: list[tuple[str, Review]], if_none: str) -> Rows:
    rows = [
        [
            name,
            changes_from_baseline(view, review, if_none)
            + _corrected(view, review)
            + on_other_data(view, name),
            *_goal_cells(review),
            *(fit_summary(review)[key] for key in ("msy", "u_msy")),
        ]
        for name, review in compared
    ]
    return Rows(
        [
            Column("Scenario", TEXT),
            Column("What differs", TEXT),
            *RANGE,
            Column("MSY"),
            Column("U_MSY", PERCENT),
        ],
        rows,
    )


def _pinned_rows(view: View) -> Rows:
    """The scenarios for an export, in which the review is its own baseline."""
    return _scenario_rows(view, pinned_scenarios(view), "Nothing")


@table(
    "scenarios",
    "Scenarios",
    "Each scenario's result, and how its settings differ from the baseline.",
    lambda view: True,
    build_for_export=_pinned_rows,
    report_caption="Each scenario's result, and how its settings differ from those of this review.",
    basis=bases.EACH_SCENARIO,
)
def scenarios(view: View) -> Rows:
    return _scenario_rows(view, compared_scenarios(view), "This is the baseline")


def _own_s_msy(view: View) -> str:
    return f" ({about(yields.point('s_msy'))})" if (yields := view.review.yields) else ""


def _beside_own_model(view: View) -> str:
    review = view.review
    if review.uses_sampler:
        return (
            "These curves take the counts as exact, so their S_MSY differs from that of the state-space "
            f"model{_own_s_msy(view)}, which has no AICc."
        )
    used = f"Each curve has its own S_MSY. This review uses the {MODELS[review.model].label} curve."
    return used if review.fit else ""


@table(
    "models",
    "Comparison of fits",
    "The lowest AICc fits best for its number of parameters. A difference under 2 is no evidence either way. "
    "The state-space model has no AICc: pin it as a scenario to compare it.",
    has_models,
    report_caption="The lowest AICc fits best for its number of parameters. A difference under 2 is no "
    "evidence either way.",
    remark=_beside_own_model,
    in_appendix=True,
    basis=bases.of_each_model,
)
def models(view: View) -> Rows:
    reviews = compare_models(view.review)
    scores = [review.diagnostics.aicc if review.diagnostics else float("nan") for review in reviews]
    best = min((score for score in scores if score == score), default=0)
    rows = [
        [
            MODELS[review.model].label,
            *(fit_summary(review)[name] for name in ("ln_alpha", "beta", "sigma", "phi")),
            score,
            score - best,
            *_goal_cells(review),
            (review.problem or "").split(". ")[0],
        ]
        for review, score in zip(reviews, scores, strict=True)
    ]
    columns = [
        Column("ln α", THREE),
        Column("β", SMALL),
        Column("σ", THREE),
        Column("φ", TWO),
        Column("AICc", ".1f"),
        Column("ΔAICc", ".1f"),
    ]
    return Rows([Column("Model", TEXT), *columns, *RANGE, Column("Remarks", TEXT)], rows)


def _variant_cells(variant: Variant) -> list[object]:
    return [variant.year or "none", variant.s_msy, variant.lower, variant.upper]


def _reruns(
    view: View,
    columns: list[Column],
    variants: Iterable[Variant],
    cells: Callable[[Variant], list[object]] = _variant_cells,
) -> Rows:
    if not view.review.uses_sampler:
        return Rows([*columns, *RANGE], map(cells, variants))
    rows = [[*cells(variant), variant.state.capitalize()] for variant in finished(variants)]
    return Rows([*columns, *RANGE, Column("Rerun", TEXT)], rows)


@table("influence", "Each year left out", "Most influential first.", has_years, in_appendix=True)
def influence_table(view: View) -> Rows:
    found = what_if(influence, view)
    return _reruns(view, [Column("Left out", YEAR)], (found.present, *found.left_out))


@table(
    "robustness",
    "Every method and omitted year",
    "The goal range of each rerun.",
    has_years,
    basis=bases.of_each_expansion,
)
def robustness_table(view: View) -> Rows:
    labels = EXPANSION_LABELS if has_expansions(view) else dict.fromkeys(EXPANSION_LABELS, "Not needed")
    columns, variants = (
        [Column("Expansion", TEXT), Column("Left out", YEAR)],
        what_if(robustness, view).variants,
    )
    return _reruns(view, columns, variants, lambda one: [labels[one.expansion], *_variant_cells(one)])


@table(
    "retrospective",
    "The goal as each year was added",
    "With today's counts.",
    has_years,
    report_caption="Each row uses the years up to the one named, with the counts as they now stand.",
)
def retrospective_table(view: View) -> Rows:
    return _reruns(view, [Column("Last year", YEAR)], what_if(retrospective, view))


@table(
    "holdout",
    "Expansions by removal date",
    f"Errors as shares of the true total. An error of {GOOD_ERROR:.0%} or less counts as good.",
    FIGURES["holdout"].applies,
)
def holdout(view: View) -> Rows:
    rows = [
        [day_label(s.day), EXPANSION_LABELS[s.method], s.seasons, s.bias, s.error, s.coverage]
        for s in scores_of(view)
    ]
    shares = [Column(label, PERCENT) for label in ("Bias", "Typical error", "Intervals right")]
    return Rows([Column("Last day", TEXT), Column("Method", TEXT), Column("Seasons", "d"), *shares], rows)


def _rests_on_ricker(view: View) -> str:
    own = f"the state-space model's{_own_s_msy(view)}"
    return (
        f"These reruns use the Ricker curve, whose S_MSY differs from {own}."
        if view.review.uses_sampler
        else ""
    )


@table(
    "propagation",
    "Sources of doubt in S_MSY",
    "For the Ricker curve, by simulation.",
    has_count_errors,
    remark=_rests_on_ricker,
    basis=bases.of_usual_model,
)
def propagation(view: View) -> Rows:
    found = need(what_if(propagate, view), "The Ricker curve gives no goal to carry the errors to.")
    sources = {
        "Escapement errors": found.expansions_only,
        "Scatter about the curve": found.curve_only,
        "Both": found.both,
    }
    columns = [Column("Source", TEXT), Column("Lower 95%"), Column("Median"), Column("Upper 95%")]
    return Rows(columns, [[name, *spread.s_msy] for name, spread in sources.items()])
