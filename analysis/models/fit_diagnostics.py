"""How well a fitted curve describes its brood years."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.curves import RICKER
from analysis.models.fit import Broods, Fit


@dataclass(frozen=True, eq=False)
class Diagnostics:
    residuals: FloatArray
    lag_1: float
    """The autocorrelation that the model leaves unexplained."""
    cooks_distance: FloatArray
    r_squared: float
    aicc: float


def with_gaps(values: FloatArray, broods: Broods) -> FloatArray:
    """One value for each brood from the first to the last, with NaN for those left out."""
    places = (broods.years - broods.years[0]) // broods.step
    series = np.full(places[-1] + 1, np.nan)
    series[places] = values
    return series


def lag_1(values: FloatArray, broods: Broods) -> float:
    """The autocorrelation of broods one step apart."""
    centred = with_gaps(values, broods) - values.mean()
    return float(np.nansum(centred[1:] * centred[:-1]) / max(np.nansum(centred**2), 1e-300))


@lru_cache(maxsize=48)
def diagnose(fit: Fit) -> Diagnostics:
    """What the warnings need after every click. The rest is in residual_tests.py."""
    residuals = fit.residuals
    count, sum_squares = len(residuals), max(float(residuals @ residuals), 1e-300)
    total = count * float(fit.broods.ln_productivity.var())
    k = fit.parameter_count
    penalty = 2 * k * count / (count - k - 1) if count > k + 1 else float("nan")
    return Diagnostics(
        residuals,
        lag_1(fit.innovations, fit.broods),
        _cooks_distance(fit, residuals, sum_squares),
        1 - sum_squares / total if total > 0 else float("nan"),
        penalty - 2 * fit.log_likelihood,
    )


def _cooks_distance(fit: Fit, residuals: FloatArray, sum_squares: float) -> FloatArray:
    """Cook (1977). Exact for the Ricker line, and from the curve's tangent for the other models."""
    spawners = fit.broods.spawners
    level, beta = fit.estimate.ln_alpha, fit.estimate.beta
    tangent = np.log(
        fit.curve.recruits(level, beta * (1 + 1e-6), spawners) / fit.curve.recruits(level, beta, spawners)
    )
    x = spawners if fit.curve is RICKER or not np.ptp(tangent) else tangent
    leverage = 1 / len(x) + (x - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    coefficients = 2 + fit.broods.covariates.shape[1]
    if coefficients > 2:
        basis = np.linalg.qr(np.column_stack([np.ones(len(x)), x, fit.broods.covariates]))[0]
        leverage = (basis**2).sum(axis=1)
    variance = max(sum_squares / (len(x) - coefficients), 1e-20)
    return residuals**2 * leverage / (coefficients * variance * np.maximum(1 - leverage, 1e-9) ** 2)
