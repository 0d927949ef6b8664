"""How well the curve fits."""

import numpy as np

from analysis.goals.fit_cautions import DOMINANT_COOKS_DISTANCE
from analysis.models import residual_tests
from analysis.models.fit import Fit
from analysis.models.fit_diagnostics import Diagnostics
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import brood_dots, spawner_grid
from components.exhibits.theme import BLUE, GREY, RED, axis, band, bars, line, year_axis
from components.exhibits.view import View, need


def has_direct_fit(view: View) -> bool:
    return view.review.uses_curve and not view.review.uses_sampler


def fit_of(view: View) -> tuple[Fit, Diagnostics]:
    return need(view.review.fit, view.review.problem), need(view.review.diagnostics, None)


@figure(
    "productivity",
    "Recruits per spawner",
    "The scale on which the model is fitted. Density dependence shows as a fall from left to right.",
    has_direct_fit,
)
def productivity(view: View) -> Plot:
    (fit, _), points = fit_of(view), need(view.review.points, None)
    grid = spawner_grid([view.review])
    grid[0] = grid[1] / 50
    median = np.log(fit.curve.recruits(fit.estimate.ln_alpha, fit.estimate.beta, grid) / grid)
    observed = points.ln_productivity
    low, high = observed.min() - 0.6, observed.max() + 0.6
    hover = "%{x:,.0f} spawners<br>ln(R/S) %{y:.2f}"
    data = [
        line(grid, median, "Fit", BLUE, hoverinfo="skip"),
        *brood_dots(view.review, points.spawners, observed, (grid[-1], high - low), hover),
    ]
    layout = {
        "xaxis": axis("Spawners", range=[0, grid[-1]]),
        "yaxis": axis("ln(recruits / spawners)", range=[low, high]),
    }
    return Plot(data, layout, {"l": 3.8})


@figure(
    "residuals",
    "Residuals",
    "How far each brood did better or worse than the curve. "
    "Long runs on one side suggest changing productivity.",
    has_direct_fit,
)
def residuals(view: View) -> Plot:
    fit, diagnostics = fit_of(view)
    years, values = fit.broods.years, diagnostics.residuals
    data = [
        bars(
            years[rows],
            values[rows],
            name,
            colour,
            width=0.72,
            customdata=years[rows].tolist(),
            hovertemplate="%{x}: %{y:.2f}",
        )
        for rows, name, colour in ((values >= 0, "Better than the curve", BLUE), (values < 0, "Worse", RED))
    ]
    layout = {
        "xaxis": year_axis(years, "Brood year"),
        "yaxis": axis("ln(observed / fitted)"),
        "barmode": "overlay",
    }
    return Plot(data, layout, {"l": 4.2})


@figure(
    "autocorrelation",
    "Autocorrelation of the residuals",
    "Bars outside the shaded band are more than chance would give.",
    has_direct_fit,
)
def autocorrelation(view: View) -> Plot:
    fit = fit_of(view)[0]
    correlations = residual_tests.autocorrelation(fit)
    lags, limit = np.arange(1, len(correlations) + 1), 2 / np.sqrt(len(fit.broods.years))
    ends = [0.4, lags[-1] + 0.6]
    data = [
        band(ends, [-limit] * 2, [limit] * 2, "Within chance (95%)", GREY, zorder=-1),
        bars(
            lags,
            correlations,
            None,
            BLUE,
            width=0.4,
            hovertemplate="Lag %{x}: %{y:.2f}<extra></extra>",
        ),
    ]
    layout = {
        "xaxis": axis(
            "Lag (years)" if fit.broods.step == 1 else f"Lag (× {fit.broods.step} years)",
            dtick=1,
            range=ends,
            showgrid=False,
        ),
        "yaxis": axis("Correlation", range=[-1, 1]),
    }
    return Plot(data, layout, {"l": 4.2})


@figure(
    "cooks-distance",
    "Cook's distance",
    "How much each brood year pulls the fit. A year above the line dominates it.",
    has_direct_fit,
)
def cooks_distance(view: View) -> Plot:
    fit, diagnostics = fit_of(view)
    years = fit.broods.years
    data = [
        bars(
            years,
            diagnostics.cooks_distance,
            None,
            BLUE,
            customdata=years.tolist(),
            hovertemplate="%{x}: %{y:.2f}<extra></extra>",
        ),
        line(
            [years[0] - 1, years[-1] + 1], [DOMINANT_COOKS_DISTANCE] * 2, "Dominates the fit", RED, 1.5, "dot"
        ),
    ]
    return Plot(
        data,
        {"xaxis": year_axis(years, "Brood year"), "yaxis": axis("Distance", rangemode="tozero")},
        {"l": 4.2},
    )
