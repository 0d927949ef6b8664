"""Several analyses on one pair of axes: the pinned scenarios, or the models."""

import numpy as np

from analysis import Review
from analysis.models.registry import MODELS, USUAL_MODEL
from analysis.what_if.variants import compare_models
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import brood_dots, has_curve, spawner_grid, yield_grid
from components.exhibits.theme import GREY, INK, MUTED, SERIES, axis, ceiling, line, share_axis
from components.exhibits.view import View, need
from components.exhibits.wording import fraction_label

Styled = list[tuple[str, Review, str, str]]


def compared_scenarios(view: View) -> list[tuple[str, Review]]:
    """The pinned scenarios, with the baseline and the present settings where they are not among them."""
    plan, rows = view.study.plan, list(view.scenarios)
    pinned = [scenario.settings for scenario in plan.scenarios]
    if not any(map(plan.baseline.same_analysis, pinned)):
        rows.insert(0, ("Baseline", view.review_of(plan.baseline)))
    if not any(map(plan.settings.same_analysis, (*pinned, plan.baseline))):
        rows.append(("Present settings", view.review))
    return rows


def pinned_scenarios(view: View) -> list[tuple[str, Review]]:
    """The scenarios for a report.

    None unless some are pinned, and then with its own settings if they are not.
    """
    plan = view.study.plan
    if not plan.scenarios or any(plan.settings.same_analysis(one.settings) for one in plan.scenarios):
        return list(view.scenarios)
    return [("This review", view.review), *view.scenarios]


def pinned_profiles(view: View) -> Plot:
    own, colours = view.study.plan.settings, iter(SERIES)
    return _profiles(
        view,
        [
            (name, review, INK if own.same_analysis(review.settings) else next(colours), "solid")
            for name, review in pinned_scenarios(view)
        ],
    )


def _styled(view: View) -> Styled:
    baseline, colours = view.study.plan.baseline, iter(SERIES)
    return [
        (
            name,
            review,
            *((MUTED, "dash") if baseline.same_analysis(review.settings) else (next(colours), "solid")),
        )
        for name, review in compared_scenarios(view)
    ]


def _curves(view: View, rows: Styled) -> Plot:
    grid = spawner_grid([view.review, *(review for _, review, _, _ in rows)])
    curves = [
        (name, r.reference.expected_recruits(grid), colour, dash)
        for name, r, colour, dash in rows
        if r.reference
    ]
    need(curves or None, view.review.problem)
    points = view.review.points
    top = ceiling(
        1.08
        * max(*(curve.max() for _, curve, _, _ in curves), points.recruits.max(initial=0) if points else 0)
    )
    data = [line(grid[[0, -1]], grid[[0, -1]], None, GREY, 1.2, "dot")]
    data += [line(grid, curve, name, colour, 2.4, dash) for name, curve, colour, dash in curves]
    if points:
        hover = "%{x:,.0f} spawners<br>%{y:,.0f} recruits"
        data += brood_dots(view.review, points.spawners, points.recruits, (grid[-1], top), hover)
    return Plot(
        data, {"xaxis": axis("Spawners", range=[0, grid[-1]]), "yaxis": axis("Recruits", range=[0, top])}
    )


def _profiles(view: View, rows: Styled) -> Plot:
    grid = np.linspace(0, yield_grid(view, [review for _, review, _, _ in rows])[-1], 121)
    fraction = view.review.settings.yield_fraction
    data = [
        line(grid, review.yields.optimal_yield(grid, fraction), name, colour, 2.4, dash)
        for name, review, colour, dash in rows
        if review.yields
    ]
    need(data or None, view.review.problem)
    y_axis = share_axis(f"Chance of {fraction_label(fraction)} of MSY", dtick=0.25)
    return Plot(data, {"xaxis": axis("Spawners", range=[0, grid[-1]]), "yaxis": y_axis}, {"l": 4.6})


@figure(
    "scenario-curves",
    "Curves of the scenarios",
    "The points are those of the present settings.",
    has_curve,
    basis=bases.EACH_SCENARIO,
)
def scenario_curves(view: View) -> Plot:
    return _curves(view, _styled(view))


@figure(
    "scenario-profiles",
    "Yield profiles of the scenarios",
    "An escapement that is high on every profile does well whichever scenario is right.",
    has_curve,
    draw_for_export=pinned_profiles,
    basis=bases.EACH_SCENARIO,
)
def scenario_profiles(view: View) -> Plot:
    return _profiles(view, _styled(view))


def has_models(view: View) -> bool:
    return has_curve(view) and view.review.brood is not None


def _models(view: View) -> Styled:
    return [
        (MODELS[r.model].label, r, colour, "solid")
        for r, colour in zip(compare_models(view.review), SERIES, strict=False)
    ]


@figure(
    "model-curves",
    "Curves of the models",
    "Each model fitted to the same brood table.",
    has_models,
    basis=bases.of_each_model,
)
def model_curves(view: View) -> Plot:
    direct = view.with_settings(view.review.settings.replace(model=USUAL_MODEL))
    return _curves(direct, _models(view))


@figure(
    "model-profiles",
    "Yield profiles of the models",
    "A model that gives no goal has no profile.",
    has_models,
    basis=bases.of_each_model,
)
def model_profiles(view: View) -> Plot:
    return _profiles(view, _models(view))
