"""The model in NumPyro. Numbers in brackets are the equations of Heinl, Miller and Bednarski (2014).

Abundances and proportions are held as logarithms, because a rare age's share can be too small for a float.
"""

from typing import NamedTuple, Self

import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from jax import Array
from jax.nn import logsumexp
from jax.scipy.special import gammaln
from numpyro import deterministic, factor, sample
from numpyro.handlers import mask

from analysis.arrays import FloatArray
from analysis.state_space.inputs import ModelInput

VAGUE_SD = 1000.0


class Lognormal(NamedTuple):
    """Yearly observations with lognormal error. Years that were not `seen` hold placeholders."""

    seen: Array
    ln_value: Array
    sd: Array

    @classmethod
    def of(cls, values: FloatArray, cv: FloatArray) -> Self:
        seen = values > 0
        sd = np.sqrt(np.log1p(cv**2))  # [12, 13]
        return cls(seen, np.log(np.where(seen, values, 1)), np.where(seen, sd, 1))

    def observe(self, name: str, ln_true: Array) -> None:
        sample(name, dist.Normal(ln_true, self.sd).mask(self.seen), obs=self.ln_value)


class Data(NamedTuple):
    """The input as arrays whose shapes depend only on the numbers of years, ages and parent years."""

    spawners: Lognormal
    harvest: Lognormal
    run: Lognormal
    fished: Array
    age_counts: Array
    used: Array
    """For each brood with counted parents, whether it informs the curve."""
    previous: Array
    """The index of the last used brood before it."""
    lag: Array
    """Years since that brood, or 0 if there is none."""
    ln_typical_run: Array
    maturity_weights: Array
    d_scale_range: Array
    priors: dict[str, Array]

    @classmethod
    def of(cls, given: ModelInput) -> Self:
        used = given.used[given.ages[-1] // given.step :]
        index = np.arange(len(used))
        previous = np.r_[-1, np.maximum.accumulate(np.where(used, index, -1))[:-1]]
        weights = np.full(len(given.ages), given.priors.maturity_weight)
        weights[-1] += max(0, 1 - weights.sum())
        return cls(
            spawners=Lognormal.of(given.spawners, given.spawners_cv),
            harvest=Lognormal.of(given.harvest, given.harvest_cv),
            run=Lognormal.of(given.run, given.run_cv),
            fished=given.harvest != 0,
            age_counts=given.age_counts,
            used=used,
            previous=np.maximum(previous, 0),
            lag=np.where(previous >= 0, index - previous, 0),
            ln_typical_run=np.nanmedian(np.log(np.fmax(given.run, given.spawners + given.harvest))),
            maturity_weights=weights + given.assumed_counts,
            d_scale_range=1 / np.sqrt(given.dispersion_range[::-1]),
            priors={name: np.float64(value) for name, value in given.priors},
        )

    @property
    def oldest_age(self) -> int:
        """Also the number of initial returns."""
        return sum(self.age_counts.shape) - 1 - len(self.used)


class LogDirichlet(dist.Distribution):
    """The logarithms of Dirichlet proportions. With two of them, it is the beta distribution.

    The density is that of their ratios' logarithms, so each exponent is γ and not γ − 1.
    """

    support = dist.constraints.real_vector

    def __init__(self, concentration: Array) -> None:
        self.concentration = concentration
        super().__init__(event_shape=jnp.shape(concentration))

    def log_prob(self, value: Array) -> Array:
        ln_gamma = gammaln(jnp.append(self.concentration, self.concentration.sum()))
        return (self.concentration * value).sum(axis=-1) + ln_gamma[-1] - ln_gamma[:-1].sum()


def state_space_model(data: Data) -> None:
    """The joint density. coordinates.py keeps ln α and β above 0, and φ between −1 and 1."""
    prior = data.priors
    years, ages = data.age_counts.shape
    broods = years + ages - 1

    # Returns and their ages have no distribution yet: the Ricker curve needs the spawners that they produce.
    ln_recruits = sample("ln_recruits", dist.ImproperUniform(dist.constraints.real, (broods,), ()))
    ln_maturity = _maturity(data) if ages > 1 else jnp.zeros((broods, 1))
    ln_run_at_age = by_calendar_year(ln_recruits[:, None] + ln_maturity)  # [7]
    ln_run = deterministic("ln_run", logsumexp(ln_run_at_age, axis=1))  # [8]
    ln_composition = deterministic("ln_composition", ln_run_at_age - ln_run[:, None])  # [17]

    # Each pair is the share harvested and the share that escapes.
    ln_mean_rate = sample("ln_mean_rate", LogDirichlet(jnp.full(2, prior["harvest_rate_weight"])))
    b_sum = 1 / sample("b_scale", dist.Uniform(0, 1)) ** 2
    with mask(mask=data.fished):
        ln_rate = sample("ln_rate", LogDirichlet(b_sum * jnp.exp(ln_mean_rate)))
    ln_harvest = ln_run + ln_rate[:, 0]  # [11]
    ln_spawners = deterministic("ln_spawners", ln_run + jnp.where(data.fished, ln_rate[:, 1], 0))  # [10]

    _initial_returns(data, ln_recruits[: data.oldest_age])
    _ricker_returns(data, ln_spawners[: len(data.used)], ln_recruits[data.oldest_age :])

    data.harvest.observe("observed_harvest", ln_harvest)  # [14]
    data.spawners.observe("observed_spawners", ln_spawners)  # [15]
    data.run.observe("observed_run", ln_run)
    factor("observed_ages", data.age_counts * ln_composition)  # [16], multinomial up to a constant


def _maturity(data: Data) -> Array:
    ln_mean_maturity = sample("ln_mean_maturity", LogDirichlet(data.maturity_weights))
    dispersion = deterministic("dispersion", 1 / sample("d_scale", dist.Uniform(*data.d_scale_range)) ** 2)
    return sample("ln_maturity", LogDirichlet(dispersion * jnp.exp(ln_mean_maturity)))  # [5, 6]


def _initial_returns(data: Data, ln_recruits: Array) -> None:
    mean = sample("initial_mean", dist.Normal(0, VAGUE_SD))
    precision = sample(
        "initial_precision", dist.Gamma(data.priors["initial_shape"], data.priors["initial_rate"])
    )
    sample("initial_returns", dist.Normal(mean, 1 / jnp.sqrt(precision)), obs=ln_recruits)


def _ricker_returns(data: Data, ln_spawners: Array, ln_recruits: Array) -> None:
    prior = data.priors
    ln_alpha = sample("ln_alpha", dist.Normal(prior["ln_alpha_mean"], prior["ln_alpha_sd"]))
    beta = sample("beta", dist.Normal(prior["beta_mean"], prior["beta_sd"]))
    phi = sample("phi", dist.Normal(0, prior["phi_sd"]))
    precision = sample("precision", dist.Gamma(prior["process_shape"], prior["process_rate"]))
    sigma = deterministic("sigma", 1 / jnp.sqrt(precision))

    ln_expected = ln_spawners + ln_alpha - beta * jnp.exp(ln_spawners)
    residuals = deterministic("residuals", ln_recruits - ln_expected)  # [4]
    carried, spread = autoregression(data, phi)
    ricker = dist.Normal(ln_expected + carried * residuals[data.previous], sigma * spread)  # [3]
    sample("returns", ricker.mask(data.used), obs=ln_recruits)
    vague = dist.Normal(data.ln_typical_run, prior["omitted_sd"])
    sample("omitted_returns", vague.mask(~data.used), obs=ln_recruits)


def autoregression(data: Data, phi: Array) -> tuple[Array, Array]:
    """The share of the previous residual that each brood carries, and its standard deviation over σ.

    These are φ and 1 for consecutive broods. A gap of k years carries φᵏ. The first brood carries nothing
    and has the stationary variance, which is the report's ω₀ integrated out.
    """
    carried = jnp.where(data.lag > 0, phi ** jnp.maximum(data.lag, 1), 0)
    return carried, jnp.sqrt((1 - carried**2) / (1 - phi**2))


def by_calendar_year(by_brood: Array) -> Array:
    """Rearrange a table of brood years by ages into one of calendar years by ages."""
    broods, ages = by_brood.shape
    return jnp.stack([by_brood[ages - 1 - age : broods - age, age] for age in range(ages)], axis=1)
