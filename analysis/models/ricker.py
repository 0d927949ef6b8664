"""The Ricker curve by least squares: ln(R/S) = ln α − βS + ε."""

import numpy as np
from scipy.special import stdtr

from analysis.models.covariate_effects import CovariateEffects
from analysis.models.curves import RICKER
from analysis.models.fit import (
    MAX_SHARE_WITHOUT_MSY,
    NO_CURVATURE,
    Broods,
    Fit,
    Noise,
    Parameters,
    gaussian_log_likelihood,
)
from analysis.models.least_squares import Line, fit_line
from analysis.models.model_record import AUTOREGRESSIVE, INDEPENDENT, SYMBOLS, InStateSpace, Model, Work

MIN_BROODS = 4


def ricker_line(broods: Broods) -> Line:
    broods.require(MIN_BROODS)
    line = fit_line(broods.spawners, broods.ln_productivity)
    assert line is not None
    return line


def fit_ricker(broods: Broods, seed: int) -> Fit:
    """Draws come from the closed-form posterior under flat priors."""
    line = ricker_line(broods)
    count, extra = broods.covariates.shape
    covariates = CovariateEffects.solve(
        np.ones((1, count)), broods.spawners[None], broods.covariates[None], broods.ln_productivity[None]
    )
    df, sum_squares = line.df - extra, max(line.variance * line.df - covariates.explained[0], 0.0)

    def make_draws() -> Parameters:
        noise = Noise(seed)
        sigma = noise.sigma(sum_squares, df)
        beta = -line.slope + sigma * noise.normal() / np.sqrt(line.x_sum_squares)
        level = line.y.mean() + sigma * noise.normal() / np.sqrt(count)
        plain = Parameters(level + beta * line.x_mean, beta, sigma, np.zeros_like(sigma))
        return covariates.added_to(plain, broods, noise=noise)

    variance = sum_squares / df if extra else line.variance
    estimate = covariates.added_to(Parameters.single(line.intercept, -line.slope, np.sqrt(variance)), broods)
    likelihood = gaussian_log_likelihood(sum_squares, count)
    return Fit("ricker", RICKER, broods, estimate, make_draws, likelihood, parameter_count=3 + extra)


def lacks_density_dependence(broods: Broods) -> bool:
    """Whether the Ricker line leaves a real chance that recruits per spawner do not fall.

    The models that keep β above zero would find density dependence in any data, so they ask this first.
    """
    if broods.covariates.size and broods.can_tell_covariates_apart:
        broods.require(MIN_BROODS + broods.covariates.shape[1])
        return bool(np.mean(fit_ricker(broods, seed=1).draws.beta <= 0) > MAX_SHARE_WITHOUT_MSY)
    line = ricker_line(broods)
    if -line.slope * broods.spawners.max() <= NO_CURVATURE:
        return True
    se = np.sqrt(line.variance / line.x_sum_squares)
    return bool(se > 0 and stdtr(line.df, line.slope / se) > MAX_SHARE_WITHOUT_MSY)


RICKER_1954 = Work(
    "Ricker",
    1954,
    "Ricker, W. E. 1954. Stock and recruitment. Journal of the Fisheries Research Board of Canada "
    "11:559–623.",
)
MODEL = Model(
    name="ricker",
    label="Ricker",
    fit=fit_ricker,
    least_broods=MIN_BROODS,
    has_aicc=True,
    takes_covariates=True,
    is_linear_regression=True,
    methods="A Ricker (1954) curve was fitted by least squares to {broods}:\n"
    "$ln(R_y / S_y) = ln(α) − βS_y + ε_y,$\n"
    f"{SYMBOLS}. {INDEPENDENT}. "
    "Intervals and probabilities came from {draws} draws of the exact posterior under flat priors",
    in_state_space=InStateSpace(
        "with a Ricker curve",
        "a Ricker (1954) curve with autoregressive residuals (Noakes and others 1987):\n"
        "$ln(R_y / S_y) = ln(α) − βS_y + ω_y,$\n"
        f"{SYMBOLS}. {AUTOREGRESSIVE}.",
    ),
    references=(RICKER_1954,),
)
