"""What every model takes and returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import gammainccinv, ndtri

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.models.curves import Curve
from analysis.models.model_record import ModelName
from analysis.models.posterior import Posterior
from analysis.notes import InputError

DRAWS = 4000
MAX_PARAMETERS = 8
_SLICES = (np.arange(DRAWS) + 0.5) / DRAWS
_NORMAL_SLICES = ndtri(_SLICES)
MAX_SHARE_WITHOUT_MSY = 0.2
# β × the largest escapement, below which the curve is a straight line to rounding error.
NO_CURVATURE = 1e-6
MIN_CONTRAST = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Broods:
    """The points that a curve is fitted to. Equal points make equal keys for a cache."""

    years: IntArray
    spawners: FloatArray
    recruits: FloatArray

    @cached_property
    def _content(self) -> bytes:
        return np.array([self.years, self.spawners, self.recruits], dtype=float).tobytes()

    def __hash__(self) -> int:
        return hash(self._content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Broods) and self._content == other._content

    def where(self, rows: BoolArray) -> "Broods":
        return Broods(self.years[rows], self.spawners[rows], self.recruits[rows])

    @property
    def ln_productivity(self) -> FloatArray:
        return np.log(self.recruits / self.spawners)

    @property
    def step(self) -> int:
        """Years from one brood to the next possible one: 2 for a stock that returns every other year."""
        return int(np.gcd.reduce(np.diff(self.years)))

    def require(self, count: int) -> None:
        """Refuse a fit that too few or identical escapements cannot support."""
        if (have := len(self.years)) < count:
            left = {0: "No brood years are", 1: "Only 1 brood year is"}.get(
                have, f"Only {have} brood years are"
            )
            raise InputError(
                f"{left} left to fit, and this model needs {count}.", "Restore some, or add more years."
            )
        if self.spawners.max() < MIN_CONTRAST * self.spawners.min():
            raise InputError("Every brood year has the same escapement, so no curve can be fitted.")


@dataclass(frozen=True, eq=False)
class Parameters:
    """Equally long arrays: the draws, or a single estimate. `ln_alpha` is uncorrected."""

    ln_alpha: FloatArray
    beta: FloatArray
    sigma: FloatArray
    phi: FloatArray

    @classmethod
    def single(cls, ln_alpha: float, beta: float, sigma: float, phi: float = 0.0) -> "Parameters":
        return cls(*(np.array([value], dtype=float) for value in (ln_alpha, beta, sigma, phi)))

    def productivity(self, bias_correction: bool) -> FloatArray:
        """ln α′ = ln α + σ² / (2(1 − φ²)) for mean recruitment, or ln α for the median."""
        return self.ln_alpha + bias_correction * self.sigma**2 / (2 * (1 - self.phi**2))


@dataclass(frozen=True, eq=False)
class Walk:
    """ln α in each brood year from the first to the last, omitted ones included."""

    years: IntArray
    ln_alpha: FloatArray
    sd: FloatArray
    """If the two standard deviations of the model were known."""
    full_sd: FloatArray
    """Allowing for their uncertainty too."""
    sigma: float
    """Of the step from one brood to the next."""
    sigma_draws: FloatArray


@dataclass(frozen=True, eq=False)
class Fit:
    model: ModelName
    curve: Curve
    broods: Broods
    estimate: Parameters
    make_draws: Callable[[], Parameters] = field(repr=False)
    log_likelihood: float = float("nan")
    parameter_count: int = 3
    has_phi: bool = False
    flaw: str | None = None
    """Why the data cannot fix the parameters, which are then only good for drawing the curve."""
    posterior: Posterior | None = None
    """Of the state-space model, whose reference points are medians over its draws."""
    walk: Walk | None = None
    """Where productivity changes. The estimate and the draws then hold its mean over some of the years."""

    @cached_property
    def draws(self) -> Parameters:
        return self.make_draws()

    @property
    def residuals(self) -> FloatArray:
        """ln(observed / median recruits)."""
        walk = self.walk
        level = walk.ln_alpha[np.isin(walk.years, self.broods.years)] if walk else self.estimate.ln_alpha
        expected = self.curve.recruits(level, self.estimate.beta, self.broods.spawners)
        return np.log(self.broods.recruits / expected)


def gaussian_log_likelihood(sum_squares: float, count: int) -> float:
    return float(-count / 2 * (np.log(2 * np.pi * max(sum_squares, 1e-300) / count) + 1))


class Noise:
    """Seeded random numbers, one in each equally likely slice, so that profiles are smooth and hold still."""

    def __init__(self, seed: int) -> None:
        self._orders = iter(_shuffles(seed))

    def uniform(self) -> FloatArray:
        return _SLICES[next(self._orders)]

    def normal(self) -> FloatArray:
        return _NORMAL_SLICES[next(self._orders)]

    def sigma(self, sum_squares: FloatArray | float, df: int) -> FloatArray:
        """σ from its posterior under a flat prior on ln σ: the sum of squares over a chi-square."""
        return np.sqrt(sum_squares / _chi_square_slices(df)[next(self._orders)])

    def grid_index(self, log_density: FloatArray) -> IntArray:
        cumulative = np.cumsum(np.exp(log_density - log_density.max()))
        return np.searchsorted(cumulative / cumulative[-1], self.uniform())


@lru_cache(maxsize=16)
def _shuffles(seed: int) -> list[IntArray]:
    generator = np.random.default_rng(seed)
    return [generator.permutation(DRAWS) for _ in range(MAX_PARAMETERS)]


@lru_cache(maxsize=64)
def _chi_square_slices(df: int) -> FloatArray:
    return 2 * gammainccinv(df / 2, _SLICES)
