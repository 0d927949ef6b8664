"""What every model takes and returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import gammainccinv, ndtri

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.models.curves import Curve
from analysis.models.model_record import ModelName
from analysis.models.posterior import Posterior
from analysis.notes import InputError, Message

DRAWS = 4000
MAX_PHI = 0.95
"""The usual bound on φ. Near 1 the bias correction, σ² / (2(1 − φ²)), has no limit."""
MAX_COVARIATES = 5
MAX_PARAMETERS = 4 + MAX_COVARIATES
_SLICES = (np.arange(DRAWS) + 0.5) / DRAWS
_NORMAL_SLICES = ndtri(_SLICES)
MAX_SHARE_WITHOUT_MSY = 0.2
# β × the largest escapement, below which the curve is a straight line to rounding error.
NO_CURVATURE = 1e-6
MIN_CONTRAST = 1 + 1e-9
CONTRAST_FOR_A_GOAL = 1.5
CHI_SQUARE_95 = 3.84


@dataclass(frozen=True, eq=False)
class Broods:
    """The points that a curve is fitted to. Equal points make equal keys for a cache."""

    years: IntArray
    spawners: FloatArray
    recruits: FloatArray
    covariates: FloatArray = field(default_factory=lambda: np.empty((0, 0)))
    """Broods down and covariates across, each less the value at which the goal is computed."""
    varying: tuple[bool, ...] = ()
    """For each covariate, whether it will keep varying."""

    def __post_init__(self) -> None:
        if not self.covariates.shape[1]:
            object.__setattr__(self, "covariates", np.empty((len(self.years), 0)))

    @cached_property
    def _content(self) -> bytes:
        columns = np.array([self.years, self.spawners, self.recruits, *self.covariates.T], dtype=float)
        return columns.tobytes() + bytes(self.varying)

    def __hash__(self) -> int:
        return hash(self._content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Broods) and self._content == other._content

    def where(self, rows: BoolArray) -> "Broods":
        return Broods(
            self.years[rows], self.spawners[rows], self.recruits[rows], self.covariates[rows], self.varying
        )

    @property
    def ln_productivity(self) -> FloatArray:
        return np.log(self.recruits / self.spawners)

    @property
    def step(self) -> int:
        """Years from one brood to the next possible one: 2 for a stock that returns every other year."""
        return int(np.gcd.reduce(np.diff(self.years)))

    @property
    def can_tell_covariates_apart(self) -> bool:
        """Whether no covariate is constant, or follows exactly from the spawners and the others."""
        columns = np.column_stack([self.spawners, self.covariates])
        sizes = np.abs(columns).max(axis=0)
        centred = (columns - columns.mean(axis=0)) / np.where(sizes > 0, sizes, 1)
        return bool(np.linalg.matrix_rank(centred, tol=1e-7) == columns.shape[1])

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
    effects: FloatArray = field(default_factory=lambda: np.empty((1, 0)))
    """γ, the change in ln α for one unit of each covariate. Draws are down, and covariates across."""
    covariate_variance: FloatArray | None = None
    """What the covariates that keep varying add to the variance of log recruits."""

    @classmethod
    def single(cls, ln_alpha: float, beta: float, sigma: float, phi: float = 0.0) -> "Parameters":
        return cls(*(np.array([value], dtype=float) for value in (ln_alpha, beta, sigma, phi)))

    def productivity(self, bias_correction: bool) -> FloatArray:
        """ln α′ = ln α + σ² / (2(1 − φ²)) for mean recruitment, or ln α for the median."""
        return self.ln_alpha + bias_correction * self.future_sigma**2 / (2 * (1 - self.phi**2))

    @property
    def future_sigma(self) -> FloatArray:
        """σ for broods to come, widened so that their variance includes that of any varying covariates."""
        if self.covariate_variance is None:
            return self.sigma
        return np.sqrt(self.sigma**2 + self.covariate_variance * (1 - self.phi**2))

    def with_effects(self, effects: FloatArray, broods: Broods) -> "Parameters":
        variance = None
        if any(broods.varying):
            covariance = np.atleast_2d(np.cov((broods.covariates * broods.varying).T))
            variance = np.einsum("di,ij,dj->d", effects, covariance, effects)
        return replace(self, effects=effects, covariate_variance=variance)

    def moved(self, changes: FloatArray) -> "Parameters":
        """The same curves, with each covariate's value changed by so much."""
        return replace(self, ln_alpha=self.ln_alpha + self.effects @ changes)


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
    unknown: str | None = None
    """What the data leave open, although they give a goal."""
    max_phi: float = MAX_PHI
    source: str = ""
    """The file of draws that it was taken from, if it was not fitted here."""

    @property
    def uses_medians(self) -> bool:
        """Whether its results are medians over the draws, and not those of one best-fitting curve."""
        return bool(self.posterior or self.source)

    @cached_property
    def draws(self) -> Parameters:
        return self.make_draws()

    @property
    def residuals(self) -> FloatArray:
        """ln(observed / median recruits)."""
        walk = self.walk
        level = walk.ln_alpha[np.isin(walk.years, self.broods.years)] if walk else self.estimate.ln_alpha
        expected = self.curve.recruits(level, self.estimate.beta, self.broods.spawners)
        return np.log(self.adjusted_broods.recruits / expected)

    @property
    def innovations(self) -> FloatArray:
        """The residuals, less what each carries from the one before. The model takes these as independent."""
        if not self.has_phi:
            return self.residuals
        phi, residuals = self.estimate.phi[0], self.residuals
        carried = np.r_[0, phi ** (np.diff(self.broods.years) // (self.broods.step if self.posterior else 1))]
        return (residuals - carried * np.roll(residuals, 1)) * np.sqrt((1 - phi**2) / (1 - carried**2))

    @cached_property
    def adjusted_broods(self) -> Broods:
        """The broods as they would have been with every covariate at the value for the goal."""
        broods = self.broods
        shift = broods.covariates @ self.estimate.effects[0]
        return Broods(broods.years, broods.spawners, broods.recruits * np.exp(-shift))


def gaussian_log_likelihood(sum_squares: float, count: int) -> float:
    return float(-count / 2 * (np.log(2 * np.pi * max(sum_squares, 1e-300) / count) + 1))


def lack_of_contrast(spawners: FloatArray) -> Message | None:
    """Why these escapements are too alike to give a goal from any curve. None if they differ enough."""
    if not len(spawners) or spawners.max() >= CONTRAST_FOR_A_GOAL * spawners.min():
        return None
    least, most = (f"{fish:,.0f}" for fish in (spawners.min(), spawners.max()))
    return Message(
        f"Every escapement is {least if least == most else f'between {least} and {most}'}, so the data "
        "cannot show what a larger or smaller one would produce.",
        "Check that they are counts, and not a target or a filled-in value.",
    )


def fits_as_well(simpler: FloatArray, sum_squares: float) -> bool:
    """Whether a likelihood-ratio test at 5% keeps a simpler curve, given each brood's ln α under it."""
    return bool(len(simpler) * simpler.var() < sum_squares * np.exp(CHI_SQUARE_95 / len(simpler)))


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
