"""A curve whose productivity drifts, for saying what broods to come will give.

ln(R/S) is the curve's, plus scatter, and ln α takes a random walk that leans downward. The two priors below
were chosen by hindcasts of real stocks, which docs/validation.md reports. β and the ratio of the walk's step
to the scatter are on a grid, and the rest is solved exactly, so any of the curves will do.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import ndtri

from analysis.arrays import FloatArray, IntArray
from analysis.models.curves import Curve
from analysis.models.fit import DRAWS, Broods, Noise

MIN_BROODS = 12
MEAN_STEP = -0.01
"""Of ln α, from one brood to the next."""
USUAL_RATIO, RATIO_LOG_SD = 0.4, 0.7
"""Of the lognormal prior on the SD of the step over that of the scatter."""
_RATIOS = USUAL_RATIO * np.exp(RATIO_LOG_SD * ndtri((np.arange(24) + 0.5) / 24))
_BETA_POINTS, _NEGLIGIBLE_LOG_DENSITY = 100, 12


@dataclass(frozen=True, eq=False)
class _Solution:
    """Generalised least squares, with each β down and each ratio across. Variances are for σ = 1."""

    beta: FloatArray
    rotated: FloatArray
    """Each brood's ln α, in the eigenvectors of the walk's covariance."""
    level: FloatArray
    sum_squares: FloatArray
    log_density: FloatArray


class Drift:
    """The posterior, as DRAWS draws. `beta_prior` is the mean and SD of a normal prior, if there is one."""

    def __init__(
        self, curve: Curve, broods: Broods, seed: int, beta_prior: tuple[float, float] | None
    ) -> None:
        broods.require(MIN_BROODS)
        self.curve, self.broods, self.seed, self.beta_prior = curve, broods, seed, beta_prior
        self._times = self._time_of(broods.years)
        roots, self._vectors = np.linalg.eigh(np.minimum.outer(self._times, self._times))
        self._one = self._vectors.sum(axis=0)
        self._weights = 1 / (1 + _RATIOS[:, None] ** 2 * roots)
        self._precision = self._weights @ self._one**2
        self._df = len(broods.years) - 2

        # Twice, close in on the values of β that matter.
        shares = (np.arange(_BETA_POINTS) + 0.5) / _BETA_POINTS
        low, high = 0.0, 1.0
        for _ in range(3):
            self._solved = self._solve(curve.prior_beta(low + (high - low) * shares, broods.spawners))
            best = self._solved.log_density.max(axis=1)
            kept = np.flatnonzero(best > best.max() - _NEGLIGIBLE_LOG_DENSITY)
            edges = np.clip([kept[0] - 1, kept[-1] + 2], 0, _BETA_POINTS) / _BETA_POINTS
            low, high = low + (high - low) * edges

        noise = Noise(seed)
        cells = noise.grid_index(self._solved.log_density.ravel())
        self._row, self._column = np.divmod(cells, len(_RATIOS))
        self.beta = self._solved.beta[self._row]
        self.sigma = noise.sigma(self._solved.sum_squares.ravel()[cells], self._df)
        self.sigma_walk = self.sigma * _RATIOS[self._column]
        self._level_error = noise.normal()

    def _time_of(self, years: IntArray) -> FloatArray:
        return (years - self.broods.years[0]) / self.broods.step + 1

    def _solve(self, beta: FloatArray) -> _Solution:
        with_no_productivity = self.curve.recruits(np.zeros(1), beta[:, None], self.broods.spawners)
        ln_alphas = np.log(self.broods.recruits) - np.log(np.maximum(with_no_productivity, 1e-300))
        rotated = (ln_alphas - MEAN_STEP * self._times) @ self._vectors
        level = rotated @ (self._weights * self._one).T / self._precision
        sum_squares = np.maximum(rotated**2 @ self._weights.T - level**2 * self._precision, 1e-12)
        log_determinant = np.log(self._precision) - np.log(self._weights).sum(axis=1)
        log_density = -(log_determinant + self._df * np.log(sum_squares)) / 2
        if self.beta_prior:
            mean, sd = self.beta_prior
            log_density -= ((beta[:, None] - mean) / sd) ** 2 / 2
        return _Solution(beta, rotated, level, sum_squares, log_density)

    def past_ln_alpha(self, year: int) -> FloatArray:
        """Draws of ln α for a brood no later than the last one fitted."""
        time, solved, share = float(self._time_of(np.array(year))), self._solved, _RATIOS**2
        reach = np.minimum(self._times, time) @ self._vectors
        unexplained = 1 - share * ((self._weights * self._one) @ reach)
        mean = solved.level * unexplained + share * (solved.rotated @ (self._weights * reach).T)
        variance = share * time - share**2 * (self._weights @ reach**2) + unexplained**2 / self._precision
        sd = self.sigma * np.sqrt(np.maximum(variance, 0))[self._column]
        return np.asarray(MEAN_STEP * time + mean[self._row, self._column] + sd * self._level_error)

    @cached_property
    def _latest(self) -> FloatArray:
        return self.past_ln_alpha(self.broods.years[-1])

    def ln_alpha(self, years: IntArray) -> FloatArray:
        """Draws of ln α, with draws down and years across. A year up to the last brood takes that brood's.

        The futures are the same whichever years are asked for.
        """
        ahead = self._steps_ahead(years)
        steps = MEAN_STEP + self.sigma_walk * self._normals(1, ahead.max())
        return np.cumsum(np.vstack([self._latest, steps]), axis=0)[ahead].T

    def scatter(self, years: IntArray) -> FloatArray:
        """Standard normal errors for the broods of these years, shaped like `ln_alpha`."""
        ahead = np.maximum(years - self.broods.years[-1], 0)
        return self._normals(2, ahead.max() + 1)[ahead].T

    def _steps_ahead(self, years: IntArray) -> IntArray:
        return np.maximum(-((self.broods.years[-1] - years) // self.broods.step), 0)

    def _normals(self, stream: int, count: int) -> FloatArray:
        return np.random.default_rng([self.seed, 2, stream]).standard_normal((count, DRAWS))


@lru_cache(maxsize=16)
def fit_drift(
    curve: Curve, broods: Broods, seed: int, beta_prior: tuple[float, float] | None = None
) -> Drift:
    return Drift(curve, broods, seed, beta_prior)
