"""Leave one brood out of a state-space fit by weighting its draws, where a diagnostic shows that it holds.

This is Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024). A draw's weight
is the density of the brood's return without the curve, over its density with it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.goals.production import Production
from analysis.models.ricker_walk import mean_over
from analysis.notes import InputError
from analysis.result import Review

MAX_TAIL_SHAPE = 0.7
# With 400 to 500, Speel Lake's changes were off by up to 4%, where a refit's are within 1.6%.
MIN_EFFECTIVE_DRAWS = 600
MAX_CHANGE = 0.05


class Shift(NamedTuple):
    """S_MSY and the two bounds without one brood, as multiples of their present values."""

    year: int
    ratios: FloatArray

    @property
    def is_small(self) -> bool:
        """A brood that matters can pass the diagnostics by chance, and its effect is then understated."""
        return bool(abs(self.ratios[0] - 1) <= MAX_CHANGE)


def shifts(result: Review) -> Iterator[Shift]:
    """The shift for each used brood whose weights pass the diagnostics."""
    fit, given, settings = result.fit, result.model_input, result.settings
    assert fit and fit.posterior and given and result.reference
    posterior, every = fit.posterior, fit.posterior.thinning
    years = given.brood_years[given.used]
    residuals, recruits = (
        values[..., given.used].reshape(-1, len(years)).astype(float)
        for values in (posterior.residuals, posterior.recruits)
    )
    sigma, phi = (values[:, ::every].reshape(-1, 1) for values in (posterior.sigma, posterior.phi))
    ln_weights = -_ln_density_given_the_rest(residuals, years // given.step, sigma, phi)
    if given.ages:
        ln_weights -= ((np.log(recruits) - given.ln_typical_run) / given.priors.omitted_sd) ** 2 / 2

    curves = result.reference.all_draws
    ln_alpha, beta = curves.ln_alpha[::every], curves.beta[::every]
    present = _goals(Production(fit.curve, ln_alpha, beta), settings.yield_fraction)
    before = _medians(present, np.ones(len(beta)))
    for year, column in zip(years.tolist(), ln_weights.T, strict=True):
        weights, shape = smoothed_weights(column)
        if shape > MAX_TAIL_SHAPE or 1 / (weights @ weights) < MIN_EFFECTIVE_DRAWS:
            continue
        goals = present
        if walk := fit.walk:
            # The productivity that gives the goal is a mean, which now lacks this brood.
            try:
                now, then = (
                    mean_over(walk.years, used, settings.productivity_years)
                    for used in (years, years[years != year])
                )
            except InputError:
                continue
            change = (posterior.productivity[:, ::every] @ (then - now)).ravel()
            goals = _goals(Production(fit.curve, ln_alpha + change, beta), settings.yield_fraction)
        if result.covariates:
            # A covariate that is held at its mean is held at a mean that now lacks this brood.
            others = years[years != year]
            changes = [
                one.values(others).mean() - one.values(years).mean() if one.is_at_mean else 0.0
                for one in result.covariates
            ]
            change = fit.draws.effects[::every] @ np.array(changes)
            goals = _goals(Production(fit.curve, ln_alpha + change, beta), settings.yield_fraction)
        yield Shift(year, _medians(goals, weights) / before)


def _ln_density_given_the_rest(
    residuals: FloatArray, times: np.ndarray, sigma: FloatArray, phi: FloatArray
) -> FloatArray:
    """The log density of each residual of an AR(1) series with gaps, given its two neighbours, up to a
    constant.
    """
    carried = np.pad(phi ** np.diff(times), ((0, 0), (1, 1)))
    behind, ahead = carried[:, :-1], carried[:, 1:]
    beside = np.pad(residuals, ((0, 0), (1, 1)))
    precision = 1 / (1 - behind**2) + ahead**2 / (1 - ahead**2)
    mean = (behind * beside[:, :-2] / (1 - behind**2) + ahead * beside[:, 2:] / (1 - ahead**2)) / precision
    precision = precision * (1 - phi**2) / sigma**2
    return np.asarray((np.log(precision) - precision * (residuals - mean) ** 2) / 2)


def smoothed_weights(ln_weights: FloatArray) -> tuple[FloatArray, float]:
    """Weights that add up to 1, with the largest set to the quantiles of a Pareto tail, and its shape k."""
    weights, order = np.exp(ln_weights - ln_weights.max()), np.argsort(ln_weights)
    count = int(min(len(weights) / 5, 3 * np.sqrt(len(weights))))
    tail, cutoff = order[-count:], weights[order[-count - 1]]
    shape, scale = _fit_pareto(weights[tail] - cutoff)
    if np.isfinite(shape):
        quantiles = np.expm1(-shape * np.log1p(-(np.arange(count) + 0.5) / count)) * scale / shape
        weights[tail] = np.minimum(cutoff + quantiles, 1)
    return weights / weights.sum(), shape


def _fit_pareto(rising: FloatArray) -> tuple[float, float]:
    """The shape and scale of a generalised Pareto distribution, as in Zhang and Stephens (2009)."""
    count = len(rising)
    if not (quartile := rising[count // 4]) > 1e-300:
        return np.inf, np.nan
    points = 30 + int(np.sqrt(count))
    grid = 1 / rising[-1] + (1 - np.sqrt(points / (np.arange(points) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-grid[:, None] * rising).mean(axis=1)
    ln_likelihood = count * (np.log(-grid / shapes) - shapes - 1)
    best = np.average(grid, weights=np.exp(ln_likelihood - ln_likelihood.max()))
    shape = float(np.log1p(-best * rising).mean())
    return shape, float(-shape / best)


def _goals(curves: Production, fraction: float) -> FloatArray:
    """S_MSY and the bounds, draw by draw. NaN for a curve with no surplus."""
    able, goals = curves.with_msy(), np.full((3, len(curves.beta)), np.nan)
    bounds = able.curve.yield_range(able.ln_alpha, able.beta, fraction * able.msy)
    goals[:, (curves.beta > 0) & (curves.ln_alpha > 0)] = able.s_msy, *bounds
    return goals


def _medians(goals: FloatArray, weights: FloatArray) -> FloatArray:
    known = np.isfinite(goals[0])
    return np.array(
        [np.quantile(row[known], 0.5, weights=weights[known], method="inverted_cdf") for row in goals]
    )
