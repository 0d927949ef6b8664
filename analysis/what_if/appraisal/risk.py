"""The two risks of a lower-bound goal (Bernard and others 2009), from the logarithms of the escapements."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import stdtr

from analysis.arrays import FloatArray, IntArray
from analysis.models.fit import MAX_PHI, Noise
from analysis.models.grid import maximise
from analysis.notes import InputError
from analysis.result import Review

MIN_YEARS, FEWEST_PAIRS, SIGNIFICANT = 8, 5, 0.05
DROPS = (0.5, 0.75, 0.9, 0.95)
SERIES_FOR_EACH_DRAW = 25
CELLS, REACH_IN_SD = 400, 8
PHI_GRID = np.linspace(-0.98, 0.98, 197)


@dataclass(frozen=True, eq=False)
class Risks:
    years: IntArray
    zeros: tuple[int, ...]
    """Years that are left out, as zero has no logarithm."""
    lag_1: float
    p_value: float
    """These two are of adjacent years, and NaN where there are too few."""
    autocorrelated: bool
    mean: float
    sigma: float
    phi: float
    years_below: int
    concern: Callable[[FloatArray], FloatArray]
    """The chance of so many years in a row below each ln(bound)."""
    series: FloatArray
    """The logarithms of the escapements."""
    gaps: IntArray

    @cached_property
    def with_doubt(self) -> "Risks":
        """The same risks, averaged over every autocorrelation, mean and scatter that the years allow."""
        return replace(self, concern=_averaged_over_phi(self.series, self.gaps, self.years_below))

    def unneeded(self, bounds: FloatArray) -> FloatArray:
        """The chance of a concern when nothing has changed."""
        return self.concern(np.log(np.maximum(bounds, 1e-9)))

    def inaction(self, bounds: FloatArray, drop: float) -> FloatArray:
        """The chance of no concern after a lasting drop of this share."""
        return 1 - self.unneeded(bounds / (1 - drop))

    def crossing(self, drop: float) -> float:
        """The bound at which the two risks are equal."""
        reach = REACH_IN_SD * self.sigma / np.sqrt(1 - self.phi**2)
        bounds = np.exp(np.linspace(self.mean - reach + np.log1p(-drop), self.mean + reach, 2000))
        return float(np.interp(0, self.unneeded(bounds) - self.inaction(bounds, drop), bounds))


def risks_of(result: Review) -> Risks:
    """The percentile approach's years, or under a curve, every year that was counted."""
    if (run := result.run) is None:
        raise InputError("The risk analysis needs escapements.")
    if result.implausible:
        raise InputError(result.problem)
    rows = run.passage.observed & np.isfinite(run.spawners)
    if not result.uses_curve:
        rows &= np.isin(run.years, result.used_years)
    chosen, series = (
        result.settings.appraisal,
        zip(run.years[rows].tolist(), run.spawners[rows].tolist(), strict=True),
    )
    return risk_analysis(tuple(series), run.step, chosen.years_below, chosen.autocorrelated)


@lru_cache(maxsize=16)
def risk_analysis(
    series: tuple[tuple[int, float], ...], step: int, years_below: int, autocorrelated: bool | None
) -> Risks:
    years = np.array([year for year, fish in series if fish > 0], dtype=int)
    x, count = np.log([fish for _, fish in series if fish > 0]), len(years)
    if count < MIN_YEARS:
        raise InputError(f"The risk analysis needs {MIN_YEARS} years with fish, and there are {count}.")
    if np.ptp(x) < 1e-9:
        raise InputError("Every year has the same escapement, so there is no risk to work out.")
    gaps = np.diff(years) // step
    lag_1, p_value = _adjacent_correlation(x, gaps == 1)
    if autocorrelated is None:
        autocorrelated = bool(p_value < SIGNIFICANT)
    mean, sigma, phi = _ar1(x, gaps) if autocorrelated else (float(x.mean()), float(x.std(ddof=1)), 0.0)
    scale = sigma * np.sqrt(1 + 1 / count)

    def independent(ln_bounds: FloatArray) -> FloatArray:
        return np.asarray(stdtr(count - 1, (ln_bounds - mean) / scale) ** years_below)

    concern = _chain(mean, scale, phi, count - 2, years_below) if autocorrelated else independent
    zeros = tuple(year for year, fish in series if fish <= 0)
    return Risks(
        years, zeros, lag_1, p_value, autocorrelated, mean, sigma, phi, years_below, concern, x, gaps
    )


def _adjacent_correlation(x: FloatArray, adjacent: np.ndarray) -> tuple[float, float]:
    first, second = x[:-1][adjacent], x[1:][adjacent]
    if len(first) < FEWEST_PAIRS or not (first.std() and second.std()):
        return float("nan"), float("nan")
    r, df = float(np.corrcoef(first, second)[0, 1]), len(first) - 2
    return r, float(2 * stdtr(df, -abs(r) * np.sqrt(df / max(1 - r**2, 1e-12))))


def _solve(x: FloatArray, gaps: IntArray, phi: FloatArray) -> tuple[FloatArray, ...]:
    """At each φ: the mean, its precision, the innovations' variance and the covariance's log determinant.

    A gap of k years keeps φᵏ.
    """
    carried = np.column_stack([0 * phi, phi[:, None] ** gaps])
    scale = np.sqrt((1 - carried**2) / (1 - phi[:, None] ** 2))
    one, y = (1 - carried) / scale, (x - carried * np.roll(x, 1)) / scale
    precision = (one * one).sum(axis=1)
    mean = (one * y).sum(axis=1) / precision
    return mean, precision, ((y - mean[:, None] * one) ** 2).mean(axis=1), 2 * np.log(scale).sum(axis=1)


def _ar1(x: FloatArray, gaps: IntArray) -> tuple[float, float, float]:
    """Mean, the innovations' SD and φ, by exact likelihood."""

    def likelihood(phi: FloatArray) -> FloatArray:
        *_, variance, log_determinant = _solve(x, gaps, phi)
        return -len(x) * np.log(variance) - log_determinant

    phi = maximise(likelihood, PHI_GRID)
    mean, _, variance, _ = _solve(x, gaps, np.array([phi]))
    return float(mean[0]), float(np.sqrt(variance[0])), phi


def _averaged_over_phi(x: FloatArray, gaps: IntArray, run: int) -> Callable[[FloatArray], FloatArray]:
    """The posterior predictive chance, under flat priors on φ, the mean and ln σ, by simulation."""
    grid, noise, df = PHI_GRID[np.abs(PHI_GRID) <= MAX_PHI], Noise(seed=1), len(x) - 1
    means, precision, variance, log_determinant = _solve(x, gaps, grid)
    at = noise.grid_index(-(log_determinant + np.log(precision) + df * np.log(variance)) / 2)
    phi, sigma = grid[at], noise.sigma(len(x) * variance[at], df)
    mean = means[at] + sigma * noise.normal() / np.sqrt(precision[at])
    years = sigma * np.random.default_rng(1).standard_normal((run, SERIES_FOR_EACH_DRAW, len(at)))
    years[0] /= np.sqrt(1 - phi**2)
    for year in range(1, run):
        years[year] += phi * years[year - 1]
    highest = np.sort(mean + years.max(axis=0), axis=None)
    return lambda ln_bounds: np.searchsorted(highest, ln_bounds) / len(highest)


def _chain(mean: float, scale: float, phi: float, df: int, run: int) -> Callable[[FloatArray], FloatArray]:
    """The stationary chance from a transition matrix on cells of ln S, which has no simulation noise."""
    edges = np.linspace(-1, 1, CELLS + 1) * REACH_IN_SD * scale / np.sqrt(1 - phi**2)
    middles = (edges[1:] + edges[:-1]) / 2
    below = stdtr(df, (edges[1:-1] - phi * middles[:, None]) / scale)
    moves = np.diff(below, axis=1, prepend=0, append=1)
    stationary = np.linalg.solve((np.eye(CELLS) - moves + 1).T, np.ones(CELLS))
    under = np.triu(np.ones((CELLS, CELLS)))
    still = stationary[:, None] * under
    for _ in range(run - 1):
        still = (moves.T @ still) * under
    chances = np.clip(np.r_[0, still.sum(axis=0)], 0, 1)
    return lambda ln_bounds: np.interp(ln_bounds - mean, edges, chances)
