"""Every exhibit, in the order of the report and of the presentation."""

from dataclasses import dataclass

from analysis.what_if import variants
from components.exhibits import findings
from components.exhibits.captioned import worded
from components.exhibits.curve import covariate_exhibits
from components.exhibits.exhibit import Exhibit, Slide, Tab
from components.exhibits.figures import FIGURES, Figure
from components.exhibits.goal import appraisal_findings, outlook_exhibits
from components.exhibits.methods import methods_appraisal, methods_counts, methods_model
from components.exhibits.view import View

CURVE, FIT, SENSITIVITY = "Stock-recruit relationship", "Fit of the model", "Sensitivity of the goal"
UPDATE, OUTLOOK = "Since the last review", "The outlook"


def _escapements_heading(view: View) -> str:
    return "Escapements and past goals" if view.review.history.goals else "Escapements"


def _can_be_rerun(view: View) -> object:
    return view.review.goal and view.review.is_fitted_here


def _has_simple_curves(view: View) -> object:
    """They cannot be fitted to a series that overlaps nothing."""
    run = view.review.run
    return view.review.fit and not (run and run.indices and run.indices.unlinked)


def _simple_curves(view: View) -> str:
    counted = "the broods as counted, without the state-space model"
    broods = counted if view.review.uses_sampler else "the same brood table"
    return f"For comparison, each of the simple curves was fitted to {broods}."


def _productivity_matters(view: View) -> object:
    found = view.review.productivity
    return found and (found.change or view.review.settings.varies_in_time)


_COUNTS = (
    Exhibit(
        "history",
        _escapements_heading,
        findings.history,
        ("escapement-record",),
        ("goal-history",),
        slide=Slide("The stock and its goals", notes=methods_counts.data),
    ),
    Exhibit("trend", _escapements_heading, findings.trend, ("trend",)),
    Exhibit(
        "counting",
        "Weir counts",
        findings.counting,
        ("expansions",),
        ("expansions",),
        fallback_figure="season",
        slide=Slide("How the fish were counted", ("counted", "season")),
    ),
    Exhibit(
        "rainfall",
        "Weir counts",
        "The rainfall estimates were read from the base years' curve.",
        ("rain-curve",),
        applies=lambda view: view.review.run and "rainfall" in view.review.run.passage.origin,
    ),
    Exhibit(
        "series",
        "Series of escapement",
        "Each series was put on the scale of the anchor series, which is taken to count every fish.",
        ("series",),
        ("series",),
        slide=Slide("Counts on one scale", headline=findings.series),
    ),
    Exhibit("run", "The run", findings.run_or_spawners, ("total-run",), ("run",), slide=Slide("The run")),
    Exhibit(
        "brood",
        "The run",
        "The brood table sets each year's spawners against the adults that they produced.",
        tables=("brood",),
        applies=lambda view: view.review.uses_curve,
    ),
)

_PRODUCTION = (
    Exhibit(
        "curve",
        CURVE,
        findings.msy,
        ("stock-recruit",),
        ("estimates",),
        details=findings.remarks_on_the_fit,
        slide=Slide("What spawners produce", headline=findings.curve),
    ),
    Exhibit(
        "yield",
        CURVE,
        findings.unrounded_range,
        ("expected-yield",),
        applies=lambda view: view.review.goal and view.review.goal.upper,
        slide=Slide("What can be harvested", headline=findings.expected_yield, table="standard"),
    ),
    Exhibit(
        "covariates",
        "Covariates of productivity",
        covariate_exhibits.finding,
        ("covariate-effects", "covariate-goals"),
        ("covariates",),
        slide=Slide(
            "The conditions behind the goal",
            ("covariate-goals", "covariate-effects"),
            table="covariates",
            notes=covariate_exhibits.methods,
        ),
        tab=Tab("what-if", "Covariates"),
    ),
    Exhibit(
        "percentiles",
        "Percentiles of past escapements",
        findings.percentiles,
        ("percentiles",),
        ("percentiles", "tiers"),
        slide=Slide("What past escapements suggest"),
    ),
    Exhibit(
        "chances",
        "Chances of yield and of overfishing",
        findings.chances_in_report,
        ("goal-chances",),
        ("assessment",),
        applies=lambda view: view.review.yields,
        slide=Slide(
            "The chance of a good harvest",
            headline=findings.chances,
            table="assessment",
            key="MSY is the maximum sustained yield, and expected yield is in fish a year.",
            notes=methods_model.chances,
        ),
    ),
    Exhibit(
        "states",
        FIT,
        "The model estimated each year's true spawners and each brood's return.",
        ("state-spawners", "state-recruits"),
        ("states",),
    ),
    Exhibit(
        "maturity",
        FIT,
        "The expected age at maturity changed over the broods.",
        ("state-maturity",),
        applies=lambda view: view.review.model_input and view.review.model_input.maturity_trend,
    ),
    Exhibit(
        "residuals",
        FIT,
        "The residuals show how far each brood departed from the curve.",
        ("state-residuals",),
        ("fit-statistics",),
        fallback_figure="residuals",
    ),
    Exhibit("sampler", FIT, "The sampler's diagnostics show whether its chains agree.", tables=("sampler",)),
)

_OUTLOOK = (
    Exhibit(
        "outlook",
        OUTLOOK,
        outlook_exhibits.outlook_finding,
        ("outlook",),
        ("outlook",),
        methods=outlook_exhibits.outlook_methods,
        slide=Slide(
            "The next two Board cycles", headline=outlook_exhibits.outlook_headline, needs_content=True
        ),
        tab=Tab("goal", "Outlook", "Yield to expect"),
        applies=outlook_exhibits.has_outlook,
    ),
    Exhibit(
        "productivity",
        OUTLOOK,
        outlook_exhibits.productivity_finding,
        ("changing-productivity",),
        ("changing-productivity",),
        methods=outlook_exhibits.productivity_methods,
        slide=Slide("Whether productivity has changed", table="changing-productivity"),
        tab=Tab("goal", "Outlook", "Productivity"),
        is_optional=True,
        is_relied_on=_productivity_matters,
    ),
    Exhibit(
        "hindcast",
        OUTLOOK,
        outlook_exhibits.hindcast_finding,
        ("hindcast",),
        ("hindcast",),
        applies=outlook_exhibits.has_outlook,
        methods=outlook_exhibits.hindcast_methods,
        tab=Tab("goal", "Outlook", "Hindcast"),
    ),
)

_SENSITIVITY = (
    Exhibit(
        "sturdiness",
        SENSITIVITY,
        findings.robustness,
        ("robustness",),
        applies=_can_be_rerun,
        reruns=(variants.robustness,),
        slide=Slide(
            "Sensitivity of the goal",
            notes=methods_model.sensitivity,
            needs_content=True,
        ),
    ),
    Exhibit(
        "influence",
        SENSITIVITY,
        findings.influence,
        ("influence",),
        ("influence",),
        applies=_can_be_rerun,
        reruns=(variants.influence,),
    ),
    Exhibit(
        "retrospective",
        SENSITIVITY,
        "The range was also computed as it would have stood after each year.",
        ("retrospective",),
        applies=_can_be_rerun,
        reruns=(variants.retrospective,),
    ),
    Exhibit(
        "models",
        SENSITIVITY,
        _simple_curves,
        tables=("models",),
        applies=_has_simple_curves,
    ),
    Exhibit(
        "scenarios",
        SENSITIVITY,
        "The scenarios show what other settings would give.",
        ("scenario-profiles",),
        ("scenarios",),
        applies=lambda view: view.study.plan.scenarios,
    ),
)

_APPRAISALS = (
    Exhibit(
        "methods",
        "Comparison of methods",
        appraisal_findings.methods,
        ("every-method",),
        ("every-method",),
        methods=methods_appraisal.methods,
        slide=Slide("Comparison of methods"),
        tab=Tab("goal", "Methods"),
        is_optional=True,
    ),
    Exhibit(
        "risk",
        "The risks of a lower bound",
        appraisal_findings.risks,
        ("risks",),
        ("risks",),
        methods=methods_appraisal.risk,
        slide=Slide("The risks of a lower bound", table="risks"),
        tab=Tab("goal", "Risks"),
        is_optional=True,
        is_relied_on=lambda view: view.review.proposed and view.review.proposed.upper is None,
    ),
    Exhibit(
        "yield-table",
        "What broods have yielded",
        appraisal_findings.yields,
        ("yield-table",),
        ("yield-table",),
        methods=methods_appraisal.yield_table,
        slide=Slide("What broods have yielded", table="yield-table"),
        tab=Tab("goal", "Yield table"),
        is_optional=True,
        is_relied_on=lambda view: view.review.uses_curve and view.review.goal is None,
    ),
    Exhibit(
        "simulation",
        "Closed-loop simulation",
        appraisal_findings.simulation,
        ("trial",),
        ("trial",),
        methods=methods_appraisal.simulation,
        slide=Slide("Closed-loop simulation", table="trial"),
        tab=Tab("goal", "Simulation"),
        is_optional=True,
    ),
    Exhibit(
        "kobe",
        "Kobe plot",
        appraisal_findings.kobe,
        ("kobe",),
        slide=Slide("Kobe plot"),
        tab=Tab("goal", "Kobe plot"),
        is_optional=True,
    ),
)

_CONCLUSIONS = (
    Exhibit(
        "update",
        UPDATE,
        lambda view: findings.changes_since_last_review(view)[0],
        tables=("side-by-side",),
        details=lambda view: findings.changes_since_last_review(view)[1:],
        slide=Slide(
            UPDATE,
            ("change-stages",),
            findings.since_last_review,
            table="side-by-side",
            key="MSY is the maximum sustained yield; S is spawners, and U the harvest rate.",
        ),
    ),
    Exhibit(
        "causes",
        UPDATE,
        "To share the change among its causes, the last review was run again with each added in turn.",
        ("change-stages",),
        ("change-parts",),
        applies=lambda view: view.comparison and len(view.comparison.parts) > 1,
    ),
    # The report has a chapter for it, after the results and the warnings.
    Exhibit(
        "recommendation", "", findings.recommendation, ("escapement-history",), slide=Slide("Recommendation")
    ),
)

EXHIBITS = {
    one.name: one for one in (*_COUNTS, *_PRODUCTION, *_OUTLOOK, *_SENSITIVITY, *_APPRAISALS, *_CONCLUSIONS)
}


def with_tabs(page: str, view: View) -> dict[str, Exhibit]:
    """The exhibits that have a tab on a page, and suit this kind of data."""
    return {
        name: one for name, one in EXHIBITS.items() if one.tab and one.tab.page == page and one.suits(view)
    }


@dataclass(frozen=True)
class Step:
    """One step of the presentation: an exhibit's slide, with the figure that suits this stock."""

    exhibit: Exhibit
    slide: Slide
    figure: Figure

    @property
    def name(self) -> str:
        return self.exhibit.name

    def headline(self, view: View) -> str:
        return worded(self.slide.headline, view) or self.exhibit.sentence(view)


def steps(view: View) -> list[Step]:
    """The steps that suit this stock and model, but for those that the presenter has left out."""
    found = []
    for one in EXHIBITS.values():
        if one.slide and one.is_exported(view) and one.name not in view.study.plan.briefing.left_out:
            if one.slide.needs_content and not one.applies(view):
                continue
            figures = (FIGURES[name] for name in one.slide.figures or one.figures)
            if figure := next((figure for figure in figures if figure.applies(view)), None):
                found.append(Step(one, one.slide, figure))
    return found
