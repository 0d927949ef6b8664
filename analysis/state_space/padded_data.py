"""The model's input as arrays of a padded shape, with masks that say which entries are real.

Calendar years fill the first rows. A brood has the row of the year in which its youngest fish return, so
the broods that began to return before the first year wrap round to the last rows. In a table by age or by
series, the years run along the last axis, where the processor can take several at once.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import jax
import numpy as np
import numpyro.distributions as dist
from jax import Array
from numpyro import sample

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.state_space.inputs import COUNTED, MARINE, ModelInput
from analysis.state_space.shapes import Shape
from analysis.state_space.walk import walk_directions


class Lognormal(NamedTuple):
    """Yearly observations with lognormal error. Years that were not `seen` hold placeholders."""

    seen: BoolArray
    ln_value: FloatArray
    sd: FloatArray

    @classmethod
    def of(cls, values: FloatArray, cv: FloatArray, *shape: int) -> Self:
        values, cv = _padded(values, *shape), _padded(cv, *shape)
        seen = values > 0
        sd = np.sqrt(np.log1p(cv**2))  # [12, 13]
        return cls(seen, np.log(np.where(seen, values, 1)), np.where(seen, sd, 1))

    def observe(self, name: str, ln_true: Array, sd: Array | None = None) -> None:
        sample(name, dist.Normal(ln_true, self.sd if sd is None else sd).mask(self.seen), obs=self.ln_value)


class Counts(NamedTuple):
    """Spawners, by series with the anchor first."""

    observed: Lognormal
    has_q: BoolArray
    rough_ln_q: FloatArray
    stage: FloatArray
    """For each series, a 1 under the stage of the run that it counts."""
    rough_ln_ratio: FloatArray
    """Of that stage to the fish that passed the count, by year."""
    own_error: BoolArray
    error_of: FloatArray
    """For each series, a 1 under the series whose τ it has."""


class BroodRows(NamedTuple):
    real: BoolArray
    initial: BoolArray
    """Those whose parents came before the first year."""
    used: BoolArray
    """Those that inform the curve."""
    parent: IntArray
    """The row of its parents' year."""
    previous: IntArray
    """The row of the last used brood before it."""
    lag: IntArray
    """Years since that brood, or 0 if there is none."""
    decades: FloatArray
    """From the middle of the broods that have age samples."""


class WalkDirections(NamedTuple):
    """The directions in which the used broods' productivity wanders independently."""

    rotation: FloatArray
    variances: FloatArray


class CovariateRows(NamedTuple):
    """Covariates down, and broods across."""

    standardised: FloatArray
    sd: FloatArray
    """Of each covariate, over the used broods."""
    is_spawners: BoolArray
    spawner_rows: IntArray
    """For other years' spawners, the row of that year."""


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Data:
    shape: Shape = field(metadata={"static": True})
    in_years: BoolArray
    has_age: BoolArray
    spawners: Counts
    harvest: Lognormal
    """By stage, as are `fished` and `rate_is_assumed`."""
    run: Lognormal
    fished: BoolArray
    rate_is_assumed: BoolArray
    marine_prior: FloatArray
    flat_harvest_rates: np.bool_
    age_counts: FloatArray
    broods: BroodRows
    ln_recruits: FloatArray | None
    """Given by a brood table."""
    walk: WalkDirections | None
    covariates: CovariateRows | None
    ln_typical_run: np.float64
    typical_spawners: np.float64
    maturity_weights: FloatArray
    d_scale_range: FloatArray
    priors: dict[str, np.float64]

    @classmethod
    def of(cls, given: ModelInput, shape: Shape) -> Self:
        rows, ages, stages, harvests = shape.rows, len(given.ages), shape.stages, given.harvests
        return cls(
            shape=shape,
            in_years=np.arange(rows) < len(given.years),
            has_age=np.arange(shape.ages) < ages,
            spawners=_counts(given, shape),
            harvest=Lognormal.of(harvests, given.harvests_cv, stages, rows),
            run=Lognormal.of(given.run, given.run_cv, rows),
            fished=_padded(harvests != 0, stages, rows),
            rate_is_assumed=_padded(
                np.isnan(harvests) & (np.arange(stages) == MARINE)[:, None], stages, rows
            ),
            marine_prior=np.array(given.marine_prior or (1.0, 1.0)),
            flat_harvest_rates=np.bool_(given.flat_harvest_rates),
            age_counts=_padded(given.age_counts.T, shape.ages, rows),
            broods=_broods(given, rows),
            ln_recruits=None if ages else _padded(np.nan_to_num(np.log(given.recruits)), rows),
            walk=_walk(given, rows) if shape.curve == "ricker-walk" else None,
            covariates=_covariates(given, rows) if shape.covariates else None,
            ln_typical_run=given.ln_typical_run,
            typical_spawners=given.typical_spawners,
            maturity_weights=_padded(given.maturity_weights, shape.ages),
            d_scale_range=1 / np.sqrt(given.dispersion_range[::-1]),
            priors={name: np.float64(value) for name, value in (*given.priors, ("max_phi", given.max_phi))},
        )


def brood_rows(given: ModelInput, rows: int) -> IntArray:
    """The row of each of `brood_years`."""
    return (np.arange(len(given.brood_years)) - max(len(given.ages) - 1, 0)) % rows


def _padded(values: np.ndarray, *shape: int) -> np.ndarray:
    return np.pad(values, [(0, size - own) for size, own in zip(shape, values.shape, strict=True)])


def _counts(given: ModelInput, shape: Shape) -> Counts:
    several, size = bool(given.series), shape.series
    values = given.series_values if several else given.spawners[:, None]
    cv = given.series_cv if several else given.spawners_cv[:, None]
    stages = np.array(given.series_stages or [COUNTED.index("passage")] * values.shape[1])
    ln_ratio = given.rough_ln_ratios[stages]
    owners, rough_ln_q = given.error_owners, given.rough_ln_q if several else np.zeros(1)
    return Counts(
        Lognormal.of(values.T, cv.T, size, shape.rows),
        _padded(np.arange(len(given.series)) > 0, size),
        _padded(rough_ln_q, size),
        _padded(np.eye(len(COUNTED))[stages], size, len(COUNTED)),
        _padded(ln_ratio, size, shape.rows),
        _padded(given.extra_error & (owners == np.arange(len(owners))), size),
        _padded(np.eye(len(owners))[owners], size, size),
    )


def _broods(given: ModelInput, rows: int) -> BroodRows:
    at, used = brood_rows(given, rows), given.used
    index = np.arange(len(used))
    previous = np.r_[-1, np.maximum.accumulate(np.where(used, index, -1))[:-1]]
    parent = (given.brood_years - given.years[0]) // given.step

    def placed(values: np.ndarray) -> np.ndarray:
        spread = np.zeros(rows, values.dtype)
        spread[at] = values
        return spread

    return BroodRows(
        real=placed(index >= 0),
        initial=placed(parent < 0),
        used=placed(used),
        parent=placed(np.maximum(parent, 0)),
        previous=placed(at[np.maximum(previous, 0)]),
        lag=placed(np.where(previous >= 0, index - previous, 0)),
        decades=placed(given.centred_brood_years),
    )


def _walk(given: ModelInput, rows: int) -> WalkDirections:
    at = brood_rows(given, rows)[given.used]
    walk = WalkDirections(np.zeros((rows, rows)), np.zeros(rows))
    walk.variances[at], walk.rotation[np.ix_(at, at)] = walk_directions(np.flatnonzero(given.used))
    return walk


def _covariates(given: ModelInput, rows: int) -> CovariateRows:
    sd, lags = given.covariates[given.used].std(axis=0), np.array(given.covariate_spawner_lags)
    standardised, broods = np.zeros((len(sd), rows)), _broods(given, rows)
    standardised[:, brood_rows(given, rows)] = (given.covariates / sd).T
    return CovariateRows(standardised, sd, lags != 0, broods.parent + lags[:, None] * broods.used)
