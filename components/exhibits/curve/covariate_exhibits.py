"""The covariates: their effects, the goal at each of their values, and what a report says of them."""

from typing import Any

import numpy as np

from analysis import Review
from analysis.column import Column
from analysis.notes import listed
from analysis.result_tables import covariate_rows
from analysis.run.covariates import Covariate
from analysis.state_space.inputs import EFFECT_SD
from analysis.what_if.covariate_values import goal_by_value
from components.exhibits.figure import Plot, figure
from components.exhibits.table import SMALL, TEXT, Number, Rows, table
from components.exhibits.theme import BLUE, BROWN, INK, MUTED, Trace, axis, band, ceiling, dots, line
from components.exhibits.view import View, need
from components.exhibits.wording import about, about_value

GAP = 0.06
"""Between panels, as a share of the figure's width."""


def has_covariates(view: View) -> bool:
    return bool(view.review.covariates)


def _held(view: View) -> list[Covariate]:
    return [one for one in view.review.covariates if one.held_at is not None]


def _side_by_side(panels: list[tuple[str, list[Trace]]], y_axis: dict[str, Any]) -> Plot:
    """A panel for each covariate, under its label, with one vertical axis and one legend."""
    data: list[Trace] = []
    layout = {"yaxis": y_axis}
    width = (1 + GAP) / len(panels)
    for at, (title, traces) in enumerate(panels):
        number = str(at + 1) if at else ""
        domain = [at * width, min((at + 1) * width - GAP, 1)]
        layout[f"xaxis{number}"] = axis(
            title, ",~g", ",.3~r", domain=domain, anchor="y", zeroline=False, nticks=7
        )
        named = {trace.get("name") for trace in data}
        for trace in traces:
            is_new = trace["showlegend"] and trace["name"] not in named
            data.append({**trace, "xaxis": f"x{number}", "showlegend": is_new})
    return Plot(data, layout)


def _axis_title(one: Covariate) -> str:
    return one.label[0].upper() + one.label[1:]


def _goal_line(value: float, bottom: float, top: float) -> Trace:
    return line([value, value], [bottom, top], "Value for the goal", BROWN, 1.8, "dash", hoverinfo="skip")


@figure(
    "covariate-effects",
    "The effect of each covariate",
    "The line is the change in productivity from the covariate's mean, and the band is its interval. Each "
    "point is a brood, once its spawners and the other covariates are allowed for.",
    has_covariates,
)
def covariate_effects(view: View) -> Plot:
    review = view.review
    fit = need(review.fit, review.problem)
    years, panels, reach = fit.broods.years, [], 0.0
    for one, found in zip(review.covariates, covariate_rows(review), strict=True):
        values = one.values(years)
        grid = np.sort([*one.span(years), values.mean()])
        lower, upper = np.sort(np.outer([found["lower"], found["upper"]], grid - values.mean()), axis=0)
        partial = fit.residuals + found["effect"] * (values - values.mean())
        reach = max(reach, 1.15 * np.abs(partial).max(), *np.abs(lower), *np.abs(upper))
        hover = "%{text}: %{x:,.3~r}<extra></extra>"
        traces = [
            band(grid, lower, upper, f"{view.level:.0%} interval", BLUE),
            line(grid, found["effect"] * (grid - values.mean()), "Effect", BLUE, hoverinfo="skip"),
            dots(values, partial, "Brood year", INK, 8, text=years.tolist(), hovertemplate=hover),
        ]
        panels.append((_axis_title(one), traces))
    for one, (_, traces) in zip(review.covariates, panels, strict=True):
        traces += [] if one.held_at is None else [_goal_line(one.held_at, -reach, reach)]
    return _side_by_side(panels, axis("Change in ln(R/S)", ".1f", range=[-reach, reach]))


@figure(
    "covariate-goals",
    "The goal range at each value",
    "The range before rounding, if the covariate stayed at each value. Any other covariate is as it is for "
    "the goal. A gap is a value at which the curve gives no goal.",
    _held,
)
def covariate_goals(view: View) -> Plot:
    review = view.review
    need(review.fit, review.problem)
    sweeps = [(one, goal_by_value(review, one)) for one in _held(view)]
    uppers = np.concatenate([sweep.upper for _, sweep in sweeps])
    top = ceiling(1.05 * need(max(uppers[np.isfinite(uppers)], default=None), review.problem))
    panels = []
    for one, sweep in sweeps:
        assert one.held_at is not None
        known, hover = np.isfinite(sweep.s_msy), "At %{x:,.3~r}: %{y:,.0f} spawners<extra></extra>"
        seen = one.values(np.array(review.used_years))
        traces = [
            band(sweep.values[known], sweep.lower[known], sweep.upper[known], "Goal range", BLUE),
            line(sweep.values, sweep.s_msy, "S_MSY", BLUE, hovertemplate=hover),
            dots(
                seen, np.full(len(seen), 0.02 * top), "Values seen", MUTED, 7, "triangle-up", hoverinfo="skip"
            ),
            _goal_line(one.held_at, 0, top),
        ]
        panels.append((_axis_title(one), traces))
    return _side_by_side(panels, axis("Spawners", range=[0, top]))


@table(
    "covariates",
    "Covariates",
    "The effect, γ, is the change in ln(R/S) for one more unit of the covariate. An interval that holds zero "
    "leaves the effect in doubt.",
    has_covariates,
)
def covariates(view: View) -> Rows:
    review = view.review
    years, rows = need(review.fit, review.problem).broods.years, []
    for one, found in zip(review.covariates, covariate_rows(review), strict=True):
        values = one.values(years)
        seen = f"{about_value(values.min())} to {about_value(values.max())}"
        style = ".4f" if found["upper"] - found["lower"] >= 0.01 else SMALL
        effects = (Number(found[name], style) for name in ("effect", "lower", "upper"))
        rows.append([one.heading, one.lag, *effects, seen, _condition(one).capitalize()])
    limits = [Column(f"{side} {view.level:.0%}") for side in ("Lower", "Upper")]
    texts = [Column("Values seen", TEXT), Column("For the goal", TEXT)]
    return Rows([Column("Covariate", TEXT), Column("Lag", "d"), Column("Effect"), *limits, *texts], rows)


def _condition(one: Covariate) -> str:
    if one.held_at is None:
        return "in a steady state"
    value = f"its mean, {about_value(one.held_at)}" if one.is_at_mean else f"{one.held_at:,g}"
    return f"varying around {value}" if one.varies else f"held at {value}"


def finding(view: View) -> str:
    """The goal's conditions, and whether each effect is clear."""
    review = view.review
    need(review.fit, review.problem)
    outcome = (
        f"S_MSY is {about(review.yields.point('s_msy'))}" if review.yields else "the curve gives no goal"
    )
    effects = list(zip(review.covariates, covariate_rows(review), strict=True))
    unclear = list(
        dict.fromkeys(_subject(one) for one, found in effects if found["lower"] <= 0 <= found["upper"])
    )
    doubt = (
        f" The {'effects' if unclear[1:] else 'effect'} of {listed(unclear)} could be chance."
        if unclear
        else ""
    )
    return f"With {_conditions(review)}, {outcome}.{doubt}"


def _conditions(review: Review) -> str:
    return listed(list(dict.fromkeys(f"{_subject(one)} {_condition(one)}" for one in review.covariates)))


def _subject(one: Covariate) -> str:
    return "other years' spawners" if one.is_own_spawners else one.heading


def methods(review: Review) -> list[str]:
    terms = listed([f"{one.heading} in {one.when}" for one in review.covariates])
    text = f"The model added a term γx to ln(R/S) for each covariate x: {terms}. "
    if review.uses_sampler:
        text += f"The prior on γ was normal around 0, with an SD of {EFFECT_SD:g} for one SD of x. "
    else:
        text += "The prior on γ was flat, and σ² was divided by the broods less the number of coefficients. "
    text += f"The curve, ln α and the goal were computed with {_conditions(review)}."
    if any(one.is_own_spawners for one in review.covariates):
        text += " That is a steady state, in which β is the sum of the spawners' effects."
    if any(one.varies for one in review.covariates):
        text += (
            " A covariate that keeps varying adds its share of the variance, as it was over these broods, to "
            "any bias correction and to the scatter of future broods."
        )
    elif any(one.held_at is not None for one in review.covariates):
        text += " A covariate that is held still adds nothing to the variance of future broods."
    return [text]
