"""The regression table, and tests of the residuals as a sample and as a time series.

An AR(1) fit expects its residuals to be correlated, so its innovations are tested in their place.
statsmodels is slow to load, and the Review page does not need it, so each function imports it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.fit import Broods, Fit
from analysis.models.fit_diagnostics import with_gaps

MAX_LAG, LJUNG_BOX_LAGS = 8, 4
FEWEST_TO_TEST = 8


@dataclass(frozen=True)
class Coefficient:
    name: str
    estimate: float
    se: float
    t: float
    p_value: float


@dataclass(frozen=True)
class ResidualTests:
    """A p-value is NaN where there are too few broods for its test."""

    durbin_watson: float
    ljung_box_p: float
    shapiro_wilk_p: float
    breusch_pagan_p: float


def regression_table(broods: Broods, covariates: Sequence[str] = ()) -> tuple[Coefficient, ...]:
    """The coefficients of ln(R/S) on S and on any covariates, given by name, with two-sided t tests."""
    from statsmodels.regression.linear_model import OLS

    # In units of each column's largest value, so that the columns are of one size.
    design = np.column_stack([_design(broods), broods.covariates])
    scale = np.abs(design).max(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        ols = OLS(broods.ln_productivity, design / scale).fit()
        terms = zip(ols.params / scale, ols.bse / scale, ols.tvalues, ols.pvalues, strict=True)
    names = ("Intercept (ln α)", "Slope (−β)", *(f"{name} (γ)" for name in covariates))
    return tuple(Coefficient(name, *map(float, term)) for name, term in zip(names, terms, strict=True))


@lru_cache(maxsize=48)
def autocorrelation(fit: Fit) -> FloatArray:
    """The residuals' autocorrelation at lags of 1, 2, … times the broods' step.

    Pairs with an omitted year add nothing.
    """
    from statsmodels.tsa.stattools import acovf

    lags = min(MAX_LAG, len(fit.residuals) // 2)
    covariances = acovf(with_gaps(fit.innovations, fit.broods), missing="conservative", fft=False)
    return np.asarray(covariances[1 : lags + 1] / max(covariances[0], 1e-300))


@lru_cache(maxsize=48)
def residual_tests(fit: Fit) -> ResidualTests:
    from scipy.stats import shapiro
    from statsmodels.stats.diagnostic import het_breuschpagan
    from statsmodels.tsa.stattools import q_stat

    residuals = fit.innovations
    if len(residuals) < FEWEST_TO_TEST or residuals.std() < 1e-9:
        return ResidualTests(_durbin_watson(fit), np.nan, np.nan, np.nan)
    return ResidualTests(
        _durbin_watson(fit),
        float(q_stat(autocorrelation(fit)[:LJUNG_BOX_LAGS], len(residuals))[1][-1]),
        float(shapiro(residuals).pvalue),
        float(het_breuschpagan(residuals, _design(fit.broods) / [1, fit.broods.spawners.max()])[1]),
    )


def _design(broods: Broods) -> FloatArray:
    return np.column_stack([np.ones(len(broods.years)), broods.spawners])


def _durbin_watson(fit: Fit) -> float:
    """Pooled over the unbroken stretches of years, so that a gap does not pass for autocorrelation."""
    from statsmodels.stats.stattools import durbin_watson

    residuals = fit.innovations
    stretches = np.split(residuals, np.flatnonzero(np.diff(fit.broods.years) > fit.broods.step) + 1)
    if not (steps := len(residuals) - len(stretches)) or residuals.std() < 1e-9:
        return float("nan")
    squared_steps = sum(durbin_watson(part) * (part @ part) for part in stretches if part.any())
    return float(squared_steps / (residuals @ residuals) * (len(residuals) - 1) / steps)
