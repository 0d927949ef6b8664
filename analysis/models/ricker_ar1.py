"""The Ricker curve with AR(1) residuals: ω_y = φω_(y−1) + ε_y (Noakes and others 1987)."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.covariate_effects import CovariateEffects
from analysis.models.curves import RICKER
from analysis.models.fit import MAX_PHI, Broods, Fit, Noise, Parameters, gaussian_log_likelihood
from analysis.models.grid import maximise
from analysis.models.model_record import AUTOREGRESSIVE, SYMBOLS, Model, Work
from analysis.models.ricker import RICKER_1954

MIN_BROODS = 6
GRID_POINTS = 191


@dataclass(frozen=True, eq=False)
class _Solution:
    """Generalised least squares at each φ, with the slope made independent of the level."""

    beta: FloatArray
    level: FloatArray
    centre: FloatArray
    level_precision: FloatArray
    beta_precision: FloatArray
    sum_squares: FloatArray
    log_determinant: FloatArray
    covariates: CovariateEffects


def _solve(broods: Broods, phi: FloatArray) -> _Solution:
    # Across a gap of k years a residual keeps φᵏ of the last one. The first has no predecessor.
    carried = np.zeros((len(phi), len(broods.years)))
    carried[:, 1:] = phi[:, None] ** np.diff(broods.years)
    scale = np.sqrt((1 - carried**2) / (1 - phi[:, None] ** 2))
    one, x, y, *columns = (
        (values - carried * np.roll(values, 1)) / scale
        for values in (
            np.ones(len(broods.years)),
            broods.spawners,
            broods.ln_productivity,
            *broods.covariates.T,
        )
    )
    covariates = CovariateEffects.solve(one, x, np.dstack([y, *columns])[..., 1:], y)
    level_precision = (one * one).sum(axis=1)
    centre, level = (one * x).sum(axis=1) / level_precision, (one * y).sum(axis=1) / level_precision
    x, y = x - centre[:, None] * one, y - level[:, None] * one
    beta_precision = (x * x).sum(axis=1)
    beta = -(x * y).sum(axis=1) / beta_precision
    sum_squares = np.maximum(((y + beta[:, None] * x) ** 2).sum(axis=1) - covariates.explained, 1e-300)
    return _Solution(
        beta,
        level,
        centre,
        level_precision,
        beta_precision,
        sum_squares,
        2 * np.log(scale).sum(axis=1),
        covariates,
    )


def fit_ricker_ar1(broods: Broods, seed: int, max_phi: float = MAX_PHI) -> Fit:
    """Exact maximum likelihood.

    σ² divides by n less the number of coefficients, so that φ = 0 gives the plain Ricker fit.
    """
    broods.require(MIN_BROODS)
    count, extra = broods.covariates.shape
    df = count - 2 - extra
    grid = np.linspace(-max_phi, max_phi, GRID_POINTS)
    # Even gaps cannot tell φ from −φ.
    grid = grid if broods.step % 2 else np.abs(grid[GRID_POINTS // 2 :])

    def profile(phi: FloatArray) -> FloatArray:
        solved = _solve(broods, phi)
        return -count * np.log(solved.sum_squares) - solved.log_determinant

    def make_draws() -> Parameters:
        solved, noise = _solve(broods, grid), Noise(seed)
        information = (
            np.log(solved.level_precision * solved.beta_precision) + solved.covariates.log_information
        )
        at = noise.grid_index(-(solved.log_determinant + information + df * np.log(solved.sum_squares)) / 2)
        sigma = noise.sigma(solved.sum_squares[at], df)
        beta = solved.beta[at] + sigma * noise.normal() / np.sqrt(solved.beta_precision[at])
        level = solved.level[at] + sigma * noise.normal() / np.sqrt(solved.level_precision[at])
        plain = Parameters(level + beta * solved.centre[at], beta, sigma, grid[at])
        return solved.covariates.added_to(plain, broods, at, noise)

    phi = np.array([maximise(profile, grid)])
    best = _solve(broods, phi)
    estimate = Parameters(
        best.level + best.beta * best.centre, best.beta, np.sqrt(best.sum_squares / df), phi
    )
    estimate = best.covariates.added_to(estimate, broods)
    likelihood = gaussian_log_likelihood(best.sum_squares[0], count) - best.log_determinant[0] / 2
    return Fit(
        "ricker-ar1",
        RICKER,
        broods,
        estimate,
        make_draws,
        likelihood,
        parameter_count=4 + extra,
        has_phi=True,
        max_phi=max_phi,
    )


NOAKES_1987 = Work(
    "Noakes and others",
    1987,
    "Noakes, D., D. W. Welch, and M. Stocker. 1987. A time series approach to stock-recruitment "
    "analysis: transfer function noise modeling. Natural Resource Modeling 2:213–233.",
)
MODEL = Model(
    name="ricker-ar1",
    label="Ricker AR(1)",
    fit=fit_ricker_ar1,
    least_broods=MIN_BROODS,
    has_aicc=True,
    takes_covariates=True,
    has_phi=True,
    methods="A Ricker (1954) curve with autoregressive residuals (Noakes and others 1987) was fitted by "
    "maximum likelihood to {broods}:\n"
    "$ln(R_y / S_y) = ln(α) − βS_y + ω_y,$\n"
    f"{SYMBOLS}. {AUTOREGRESSIVE}. Across a gap of k years, φ was raised to the power k. "
    "Intervals and probabilities came from {draws} draws of the posterior under flat priors, with φ on a "
    "grid between −{max_phi} and {max_phi}",
    references=(RICKER_1954, NOAKES_1987),
)
