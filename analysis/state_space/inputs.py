"""The state-space model's input: what was observed, with nothing filled in."""

import hashlib
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Self, get_args

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.models.fit import MAX_PHI
from analysis.models.model_record import StateSpaceCurve
from analysis.models.packing import freeze_arrays, pack, unpack
from analysis.notes import Note
from analysis.settings import Counted
from analysis.settings.priors import Priors

COUNTED = get_args(Counted)
BELOW, MARINE, ABOVE = range(3)
"""The rows of `ModelInput.harvests`."""
MATURITY_SLOPE_SD = 2.0
"""Of the normal prior on the change in an age's log odds over ten broods."""
LN_Q_SD = 100.0
MAX_EXTRA_ERROR = 2.0
EFFECT_SD = 10.0
"""Of the normal prior on a covariate's effect, for one standard deviation of the covariate."""


@dataclass(frozen=True, eq=False)
class ModelInput:
    """Everything that decides the draws. Yearly arrays have NaN where there is no observation.

    Inputs with the same key are equal, so an input can be a cache key.
    """

    years: IntArray
    ages: tuple[int, ...]
    """Empty for a brood table."""
    spawners: FloatArray
    spawners_cv: FloatArray
    harvest: FloatArray
    """Zero is a year without a fishery."""
    harvest_cv: FloatArray
    run: FloatArray
    """Observed in place of the spawners, in years whose table gives the run's CV and not theirs."""
    run_cv: FloatArray
    age_counts: FloatArray
    """Years down, ages across. A row of zeros is a year without a sample."""
    assumed_counts: FloatArray
    """A fixed age composition, as counts that inform mean maturity. Zeros when ages were sampled."""
    dispersion_range: tuple[float, float]
    omitted: tuple[int, ...]
    """Brood years with counted parents that do not inform the curve."""
    priors: Priors
    seed: int
    long_run: bool
    notes: tuple[Note, ...] = ()
    step: int = 1
    """Years from one row to the next: 2 for a line, whose φ then links one generation to the next."""
    curve: StateSpaceCurve = "ricker"
    recruits: FloatArray = field(default_factory=lambda: np.empty(0))
    """Of a brood table, which takes them as given."""
    series: tuple[str, ...] = ()
    """Several counts of the spawners, the anchor first. `spawners` is then their rough summary."""
    series_values: FloatArray = field(default_factory=lambda: np.empty(0))
    """Years down, series across."""
    series_cv: FloatArray = field(default_factory=lambda: np.empty(0))
    extra_error: BoolArray = field(default_factory=lambda: np.empty(0, dtype=bool))
    """The series that have a τ."""
    series_stages: tuple[int, ...] = ()
    """What each series counts, as an index into COUNTED."""
    shared_error: BoolArray = field(default_factory=lambda: np.empty(0, dtype=bool))
    """The series whose τ is one and the same."""
    unlinked: BoolArray = field(default_factory=lambda: np.empty(0, dtype=bool))
    """The series that share no year with the anchor, even through others."""
    other_harvests: FloatArray = field(default_factory=lambda: np.empty(0))
    """With stages, a row for the harvest at sea and one for that above the count. `harvest` is then the one
    below the count, and `spawners` are the fish that passed it. NaN at sea is a year of `marine_prior`."""
    other_harvests_cv: FloatArray = field(default_factory=lambda: np.empty(0))
    marine_prior: tuple[float, ...] = ()
    """The two shapes of the beta prior on an unmeasured marine harvest rate."""
    maturity_trend: bool = False
    flat_harvest_rates: bool = False
    max_phi: float = MAX_PHI
    covariates: FloatArray = field(default_factory=lambda: np.empty((0, 0)))
    """`brood_years` down and covariates across, each less its mean. 0 for a brood that is not used."""
    covariate_spawner_lags: tuple[int, ...] = ()
    """For a covariate that is other years' spawners, its lag in rows. 0 for any other covariate."""
    brief: bool = False
    """One of many reruns, of which only the goal is wanted."""

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def brood_years(self) -> IntArray:
        """Every brood that returns in `years`. The first `ages[-1]` have no counted parents."""
        ages = self.ages or (0,)
        return np.arange(self.years[0] - ages[-1], self.years[-1] - ages[0] + 1, self.step)

    @property
    def used(self) -> BoolArray:
        """Which of `brood_years` inform the curve."""
        return (self.brood_years >= self.years[0]) & ~np.isin(self.brood_years, self.omitted)

    @property
    def harvests(self) -> FloatArray:
        """A row for each stage: below the count and then, if there are stages, at sea and above the count."""
        return np.vstack([self.harvest, *self.other_harvests])

    @property
    def harvests_cv(self) -> FloatArray:
        return np.vstack([self.harvest_cv, *self.other_harvests_cv])

    @property
    def rough_ln_ratios(self) -> FloatArray:
        """By year, the log of each stage in COUNTED over the fish that passed the count, as observed."""
        below, marine, above = np.nan_to_num(
            [*self.harvests, *np.zeros((2, len(self.years)))][:3] / self.spawners
        )
        return np.log([np.maximum(1 - above, 0.05), np.ones_like(below), 1 + below, 1 + below + marine])

    @property
    def rough_ln_q(self) -> FloatArray:
        """Each series' scale, by the summary of them all in `spawners`."""
        ln_ratios = self.rough_ln_ratios[list(self.series_stages)].T
        return np.asarray(
            np.nanmedian(np.log(self.series_values / self.spawners[:, None]) - ln_ratios, axis=0)
        )

    @property
    def error_owners(self) -> IntArray:
        """For each series, the series whose τ it has: itself, or the first of those that share one."""
        owners = np.arange(len(self.series))
        owners[self.shared_error] = owners[self.shared_error][:1]
        return owners

    @property
    def maturity_weights(self) -> FloatArray:
        """Of the Dirichlet prior on mean maturity, with any fixed composition as one sample."""
        weights = np.full(len(self.ages), self.priors.maturity_weight)
        weights[-1:] += max(0, 1 - weights.sum())
        return weights + self.assumed_counts

    @property
    def typical_spawners(self) -> np.float64:
        return np.float64(
            np.nanmean(np.where(np.isnan(self.spawners), self.run - self.harvest, self.spawners))
        )

    @property
    def centred_brood_years(self) -> FloatArray:
        """Decades from the middle of the broods that have age samples, along which maturity may trend."""
        aged = self.years[self.age_counts.any(axis=1)]
        middle = (aged if aged.size else self.years).mean() - np.mean(self.ages or 0)
        return np.asarray((self.brood_years - middle) / 10)

    @property
    def ln_typical_run(self) -> np.float64:
        totals = np.fmax(self.run, self.spawners + self.harvest) if self.ages else self.recruits
        return np.float64(np.nanmedian(np.log(totals)))

    @cached_property
    def key(self) -> str:
        """SHA-256 of every field but the notes."""
        content = [self.priors.model_dump_json(), self.seed, self.long_run, self.brief]
        content += [self.curve, self.series, self.flat_harvest_rates, self.max_phi, self.maturity_trend]
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray | tuple) and name not in ("notes", "series"):
                content.append(f"{name}={np.asarray(value, dtype=float).tolist()}")
        return hashlib.sha256(repr(content).encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ModelInput) and self.key == other.key

    def to_bytes(self) -> bytes:
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        return pack(values | {"priors": self.priors.model_dump(), "notes": list(map(asdict, self.notes))})

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        values = unpack(content)
        values.update(priors=Priors(**values["priors"]), notes=[Note(**note) for note in values["notes"]])
        values.update({name: tuple(value) for name, value in values.items() if isinstance(value, list)})
        return cls(**values)
