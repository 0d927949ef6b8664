"""What the state-space model estimates for each year, and how its sampler behaved."""

from dataclasses import replace
from typing import Any

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.models.posterior import Posterior
from analysis.models.registry import MODELS
from analysis.models.state_space_fit import state_interval
from analysis.state_space.estimated_tables import expected_maturity
from analysis.state_space.inputs import MARINE, ModelInput
from components.exhibits.counts.series_figure import series_dots
from components.exhibits.figure import Figure, Plot, figure
from components.exhibits.theme import BLUE, INK, SERIES, axis, band, dots, faint, line, share_axis, year_axis
from components.exhibits.view import NothingToShow, View, need

PARAMETERS = {"ln_alpha": "ln α", "beta": "β", "phi": "φ", "sigma": "σ"}
TRACE_POINTS = 400


def is_state_space(view: View) -> bool:
    return view.review.uses_sampler


def has_runs(view: View) -> bool:
    """The model of a brood table estimates no run, and takes the recruits as given."""
    return is_state_space(view) and not (view.review.brood and not view.review.brood.ages)


def posterior_of(view: View) -> Posterior:
    return need(need(view.review.fit, view.review.problem).posterior, None)


def _observed(inputs: ModelInput, state: str) -> FloatArray | None:
    if not inputs.ages:
        return inputs.spawners if state == "spawners" else None
    below, marine, above = np.nan_to_num([*inputs.harvests, *np.zeros((2, len(inputs.years)))][:3])
    if inputs.marine_prior:
        assumed = (inputs.spawners + below) * inputs.marine_prior[0] / inputs.marine_prior[1]
        marine = np.where(np.isnan(inputs.harvests[MARINE]), assumed, marine)
    run = np.where(np.isnan(inputs.run), inputs.spawners + inputs.harvest + marine, inputs.run)
    spawners = np.where(np.isnan(inputs.spawners), run - inputs.harvest, inputs.spawners) - above
    # A year that only another series counted has no observation in fish.
    is_counted = np.isfinite(inputs.series_values[:, 0]) if inputs.series else True
    observed = {"spawners": spawners, "run": run, "harvest_rate": 1 - spawners / run}.get(state)
    return None if observed is None else np.where(is_counted, observed, np.nan)


def _state_figure(state: str, title: str, y_axis: dict[str, Any], by_brood: bool = False) -> Figure:
    caption = f"{title}: the model's median for each year, with its interval."

    applies = is_state_space if state in ("spawners", "residuals") else has_runs

    def draw(view: View) -> Plot:
        posterior = posterior_of(view)
        years = posterior.brood_years if by_brood else posterior.years
        lower, median, upper = state_interval(posterior, state, view.level)
        known = np.isfinite(median)
        data = [
            band(years[known], lower[known], upper[known], f"{view.level:.0%} interval", BLUE),
            line(years, median, "Median", BLUE, mode="lines+markers", marker={"size": 4}),
        ]
        if state == "spawners" and posterior.series:
            data += series_dots(view)
        elif (observed := _observed(need(view.review.model_input, None), state)) is not None:
            data.append(dots(years, observed, "Observed", INK, 7, "circle-open"))
        return Plot(data, {"xaxis": year_axis(years, "Brood year" if by_brood else "Year"), "yaxis": y_axis})

    def draw_for_export(view: View) -> Plot:
        if state == "spawners" and posterior_of(view).series:
            raise NothingToShow("The figure of the series shows the same.")
        return draw(view)

    return figure(f"state-{state.replace('_', '-')}", title, caption, applies, draw_for_export)(draw)


STATES = (
    _state_figure("spawners", "Spawners by year", axis("Spawners", rangemode="tozero")),
    _state_figure("recruits", "Returns by brood year", axis("Recruits", rangemode="tozero"), by_brood=True),
    _state_figure("run", "Run by year", axis("Fish", rangemode="tozero")),
    _state_figure(
        "residuals", "Residuals by brood year", axis("ln(return / curve)", hoverformat=".2f"), by_brood=True
    ),
    _state_figure("harvest_rate", "Harvest rate by year", share_axis("Harvest rate")),
)


def _has_ages(view: View) -> bool:
    return view.review.model_input is not None and len(view.review.model_input.ages) > 1


def _shares(view: View, state: str, years: IntArray, x_title: str, observed: FloatArray | None) -> Plot:
    posterior = posterior_of(view)
    lower, median, upper = state_interval(posterior, state, view.level)
    data = []
    for column, age in enumerate(posterior.ages):
        colour = SERIES[column % len(SERIES)]
        data += [
            band(years, lower[:, column], upper[:, column], None, colour),
            line(years, median[:, column], f"Age {age}", colour, 2),
        ]
        if observed is not None:
            data.append(dots(years, observed[:, column], None, colour, 6, "circle-open"))
    if observed is not None:
        data.append(dots([np.nan], [np.nan], "Observed", INK, 6, "circle-open"))
    return Plot(data, {"xaxis": year_axis(years, x_title), "yaxis": share_axis("Share")}, {"l": 4.6})


@figure(
    "state-maturity",
    "Age at maturity",
    "The share of each brood that returned at each age, with their intervals.",
    _has_ages,
)
def maturity(view: View) -> Plot:
    posterior = posterior_of(view)
    plot, given = (
        _shares(view, "maturity", posterior.brood_years, "Brood year", None),
        view.review.model_input,
    )
    if not (given and given.maturity_trend):
        return plot
    trends = [
        line(posterior.brood_years, shares, None, SERIES[column % len(SERIES)], 1.5, "dash")
        for column, shares in enumerate(expected_maturity(given, posterior).T)
    ]
    return replace(plot, data=[*plot.data, *trends, line([np.nan], [np.nan], "Trend", INK, 1.5, "dash")])


@figure(
    "state-ages",
    "Age composition",
    "The share of each year's run at each age, with their intervals.",
    _has_ages,
)
def composition(view: View) -> Plot:
    posterior, counts = posterior_of(view), need(view.review.model_input, None).age_counts
    totals = counts.sum(axis=1, keepdims=True)
    return _shares(
        view, "composition", posterior.years, "Year", counts / np.where(totals > 0, totals, np.nan)
    )


@figure(
    "sampler",
    "Traces and densities",
    "Each chain's draws in order, and their distribution. Chains that agree look alike and overlap.",
    is_state_space,
)
def sampler(view: View) -> Plot:
    posterior, data = posterior_of(view), []
    layout: dict[str, Any] = {}
    for row, (name, title) in enumerate(PARAMETERS.items()):
        if name == "phi" and MODELS[posterior.curve].varies_in_time:
            name, title = "sigma_walk", "σ of the step"
        chains = getattr(posterior, name)
        if name == "beta":
            power = -int(np.floor(np.log10(np.median(chains))))
            chains, title = chains * 10.0**power, f"β × {10**power:,}"
        every = max(1, chains.shape[1] // TRACE_POINTS)
        edges = np.linspace(np.percentile(chains, 0.1), np.percentile(chains, 99.9), 31)
        left, right = 2 * row + 1, 2 * row + 2
        for chain, draws in enumerate(chains):
            colour, legend = SERIES[chain % len(SERIES)], f"Chain {chain + 1}" if row == 0 else None
            steps, density = np.arange(0, len(draws), every), np.histogram(draws, edges, density=True)[0]
            data += [
                line(
                    steps, draws[::every], None, faint(colour, 0.6), 0.8, xaxis=f"x{left}", yaxis=f"y{left}"
                ),
                line(
                    (edges[1:] + edges[:-1]) / 2,
                    density,
                    legend,
                    colour,
                    2,
                    xaxis=f"x{right}",
                    yaxis=f"y{right}",
                ),
            ]
        rows = [0.8 - 0.266 * row, 1 - 0.266 * row - 0.002]
        last = row == len(PARAMETERS) - 1
        layout |= {
            f"xaxis{left}": axis(
                "Draw" if last else "", domain=[0, 0.62], anchor=f"y{left}", showticklabels=last
            ),
            f"yaxis{left}": axis(title, domain=rows, anchor=f"x{left}", nticks=4),
            f"xaxis{right}": axis(
                "Value" if last else "", hoverformat=".2f", domain=[0.67, 1], anchor=f"y{right}"
            ),
            f"yaxis{right}": axis(
                domain=rows, anchor=f"x{right}", showticklabels=False, showgrid=False, rangemode="tozero"
            ),
        }
    return Plot(data, layout, {"l": 4.2})
