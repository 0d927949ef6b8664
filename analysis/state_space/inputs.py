"""The state-space model's input: what was observed, with nothing filled in."""

import hashlib
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Self

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.models.fit import MAX_PHI
from analysis.models.model_record import StateSpaceCurve
from analysis.models.packing import freeze_arrays, pack, unpack
from analysis.notes import Note
from analysis.settings.priors import Priors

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
    def ln_typical_run(self) -> np.float64:
        totals = np.fmax(self.run, self.spawners + self.harvest) if self.ages else self.recruits
        return np.float64(np.nanmedian(np.log(totals)))

    @cached_property
    def key(self) -> str:
        """SHA-256 of every field but the notes."""
        content = [self.priors.model_dump_json(), self.seed, self.long_run, self.brief]
        content += [self.curve, self.series, self.flat_harvest_rates, self.max_phi]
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
