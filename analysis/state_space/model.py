"""The model in NumPyro. Numbers in brackets are the equations of Heinl, Miller and Bednarski (2014).

Abundances and proportions are held as logarithms, because a rare age's share can be too small for a float.
Masks leave out the padding, which padded_data.py describes.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpyro.distributions as dist
from jax import Array, custom_vjp
from jax.scipy.special import gammaln
from jax.typing import ArrayLike
from numpyro import deterministic, factor, sample

from analysis.state_space.inputs import (
    ABOVE,
    BELOW,
    EFFECT_SD,
    LN_Q_SD,
    MARINE,
    MATURITY_SLOPE_SD,
    MAX_EXTRA_ERROR,
)
from analysis.state_space.padded_data import Data

VAGUE_SD = 1000.0


class LogDirichlet(dist.Distribution):
    """The logarithms of Dirichlet proportions. With two of them, it is the beta distribution.

    The density is that of their ratios' logarithms, so each exponent is γ and not γ − 1. A concentration of
    0 is padding.
    """

    support = dist.constraints.real_vector

    def __init__(self, concentration: ArrayLike) -> None:
        self.concentration = jnp.asarray(concentration)
        super().__init__(self.concentration.shape[:-1], self.concentration.shape[-1:])

    def log_prob(self, value: Array) -> Array:
        gamma = self.concentration
        with_sum = jnp.concatenate([jnp.where(gamma > 0, gamma, 1), gamma.sum(-1, keepdims=True)], -1)
        ln_gamma = gammaln(with_sum)
        return (gamma * value).sum(-1) + ln_gamma[..., -1] - ln_gamma[..., :-1].sum(-1)


class Stages(NamedTuple):
    """The logarithm of each year's fish at each stage of the run, in the order of COUNTED."""

    spawners: Array
    passage: Array
    inriver: Array
    run: Array


def state_space_model(data: Data) -> None:
    """The joint density. coordinates.py keeps ln α and β above 0, and φ within its bound."""
    ln_fish, ln_recruits = _runs(data) if data.ln_recruits is None else _brood_table(data)
    _curve(data, ln_fish.spawners, ln_recruits)
    _observe_counts(data, ln_fish)


def _runs(data: Data) -> tuple[Stages, Array]:
    prior, broods, (rows, ages, *_) = data.priors, data.broods, data.shape
    # Returns have no distribution yet: the curve needs the spawners that they produce.
    ln_run_at_age = sample("ln_run_at_age", dist.ImproperUniform(dist.constraints.real, (ages, rows), ()))
    ln_run, ln_recruits = totals(data, ln_run_at_age)  # [7, 8]
    deterministic("ln_run", ln_run)
    deterministic("ln_recruits", ln_recruits)
    if ages > 1:
        _maturity(data, by_brood_year(ln_run_at_age) - ln_recruits)
    ln_composition = deterministic("ln_composition", ln_run_at_age - ln_run)  # [17]

    ln_fish = _harvests(data, ln_run)

    _around_a_mean(data, "initial_returns", ln_recruits, broods.initial)
    vague = dist.Normal(data.ln_typical_run, prior["omitted_sd"])
    sample("omitted_returns", vague.mask(broods.real & ~broods.initial & ~broods.used), obs=ln_recruits)

    data.run.observe("observed_run", ln_run)
    factor("observed_ages", data.age_counts * ln_composition)  # [16], multinomial up to a constant
    return ln_fish, ln_recruits


def _harvests(data: Data, ln_run: Array) -> Stages:
    """Each stage's fishery takes a share of the fish that reach it, which varies around that stage's mean."""
    # Each pair is the share harvested and the share that escapes.
    stages = data.shape.stages
    ln_mean_rate = sample("ln_mean_rate", dist.ImproperUniform(dist.constraints.real, (stages, 2), ()))
    factor("mean_rate", data.priors["harvest_rate_weight"] * ln_mean_rate)  # beta, up to a constant
    b_sum = 1 / sample("b_scale", dist.Uniform(0, 1).expand([stages])) ** 2
    shapes = jnp.where(data.flat_harvest_rates, 1, b_sum[:, None] * jnp.exp(ln_mean_rate))
    ln_rate = sample("ln_rate", LogDirichlet(shapes[:, None]).mask(data.fished & ~data.rate_is_assumed))
    ln_taken, ln_escaping = ln_rate[..., 0], jnp.where(data.fished, ln_rate[..., 1], 0)
    if stages == 1:
        ln_inriver, ln_spawners = ln_run, ln_run + ln_escaping[BELOW]  # [10]
        ln_passage, ln_fished = ln_spawners, ln_run[None]
    else:
        unmeasured = LogDirichlet(data.marine_prior).mask(data.rate_is_assumed[MARINE])
        sample("unmeasured_marine_rate", unmeasured, obs=ln_rate[MARINE])
        ln_inriver = ln_run + ln_escaping[MARINE]
        ln_passage = ln_inriver + ln_escaping[BELOW]
        ln_spawners = ln_passage + ln_escaping[ABOVE]
        ln_fished = jnp.stack([ln_inriver, ln_run, ln_passage])
    data.harvest.observe("observed_harvest", ln_fished + ln_taken)  # [11, 14]
    return Stages(deterministic("ln_spawners", ln_spawners), ln_passage, ln_inriver, ln_run)


def _brood_table(data: Data) -> tuple[Stages, Array]:
    """The model for a brood table.

    With no ages to link the years, the true spawners are lognormal around a common mean.
    """
    ln_spawners = sample("ln_spawners", dist.ImproperUniform(dist.constraints.real, (data.shape.rows,), ()))
    _around_a_mean(data, "true_spawners", ln_spawners, data.in_years)
    return Stages(*[ln_spawners] * len(Stages._fields)), deterministic("ln_recruits", data.ln_recruits)


def _maturity(data: Data, ln_maturity: Array) -> None:
    ln_mean = sample("ln_mean_maturity", dist.ImproperUniform(dist.constraints.real, (data.shape.ages,), ()))
    factor("mean_maturity", data.maturity_weights * ln_mean)  # Dirichlet, up to a constant
    dispersion = deterministic("dispersion", 1 / sample("d_scale", dist.Uniform(*data.d_scale_range)) ** 2)
    if data.shape.maturity_trend:
        slopes = sample("maturity_slopes", dist.Normal(0, MATURITY_SLOPE_SD).mask(data.has_age[1:]))
        ln_mean = ln_expected_maturity(data, ln_mean, slopes).T
    dirichlet = LogDirichlet(dispersion * jnp.exp(ln_mean) * data.has_age)
    sample("ln_maturity", dirichlet.mask(data.broods.real), obs=ln_maturity.T)  # [5, 6]


def ln_expected_maturity(data: Data, ln_mean: Array, slopes: Array) -> Array:
    """By age and brood, where each age's log odds against the youngest follow a straight line."""
    logits = ln_mean[:, None] + jnp.append(0, slopes)[:, None] * data.broods.decades
    return logits - jnp.log(data.has_age @ jnp.exp(logits))


def _around_a_mean(data: Data, name: str, ln_fish: Array, among: ArrayLike) -> None:
    mean = sample("initial_mean", dist.Normal(0, VAGUE_SD))
    precision = _precision("initial_precision", data.priors["initial_shape"], data.priors["initial_rate"])
    sample(name, dist.Normal(mean, 1 / jnp.sqrt(precision)).mask(among), obs=ln_fish)


def _precision(name: str, shape: ArrayLike, rate: ArrayLike) -> Array:
    return jnp.asarray(sample(name, dist.Gamma(shape, rate)))


def _observe_counts(data: Data, ln_fish: Stages) -> None:
    counts = data.spawners
    if data.shape.series == 1:
        counts.observed.observe("observed_spawners", ln_fish.passage)  # [15]
        return
    ln_q = sample("ln_q", dist.Normal(0, LN_Q_SD).mask(counts.has_q))
    own_tau = sample("own_tau", dist.Uniform(0, MAX_EXTRA_ERROR).mask(counts.own_error))
    tau = deterministic("tau", counts.error_of @ own_tau)
    sd = jnp.sqrt(counts.observed.sd**2 + tau[:, None] ** 2)
    ln_counted = sum(share[:, None] * fish for share, fish in zip(counts.stage.T, ln_fish, strict=True))
    counts.observed.observe("observed_spawners", ln_q[:, None] + ln_counted, sd)


def _curve(data: Data, ln_yearly_spawners: Array, ln_recruits: Array) -> None:
    prior, ln_spawners = data.priors, ln_yearly_spawners[data.broods.parent]
    ln_alpha = sample("ln_alpha", dist.Normal(prior["ln_alpha_mean"], prior["ln_alpha_sd"]))
    beta = sample("beta", dist.Normal(prior["beta_mean"], prior["beta_sd"]))
    if data.shape.curve == "beverton-holt":
        # Flat on βS / (1 + βS) at the mean escapement. Flat on β, the posterior would be improper.
        factor("saturation", -2 * jnp.log1p(beta * data.typical_spawners))
    precision = _precision("precision", prior["process_shape"], prior["process_rate"])
    sigma = deterministic("sigma", 1 / jnp.sqrt(precision))
    memory = (
        sample("sigma_walk", dist.Uniform(0, 1))
        if data.walk
        else sample("phi", dist.Normal(0, prior["phi_sd"]))
    )

    ln_expected = ln_spawners + ln_alpha - density_dependence(data, beta, jnp.exp(ln_spawners))
    if data.covariates:
        effects = sample("standard_effects", dist.Normal(0, EFFECT_SD).expand([data.shape.covariates]))
        deterministic("effects", effects / data.covariates.sd)
        ln_expected += effects @ covariate_columns(data, ln_yearly_spawners)
    residuals = deterministic("residuals", ln_recruits - ln_expected)  # [4]
    innovations, sd = independent(data, residuals, sigma, memory)
    sample("returns", dist.Normal(0, sd).mask(data.broods.used), obs=innovations)  # [3]


def covariate_columns(data: Data, ln_yearly_spawners: Array) -> Array:
    """Each covariate for each brood, in standard deviations.

    Other years' spawners are measured from the brood's own, so that β is that of a steady state.
    """
    assert data.covariates
    covariates, spawners = data.covariates, jnp.exp(ln_yearly_spawners)
    excess = (spawners[covariates.spawner_rows] - spawners[data.broods.parent]) / covariates.sd[:, None]
    return jnp.where(covariates.is_spawners[:, None], excess, covariates.standardised)


def density_dependence(data: Data, beta: Array, spawners: Array) -> Array:
    """What density dependence takes from ln(R/S)."""
    return jnp.log1p(beta * spawners) if data.shape.curve == "beverton-holt" else beta * spawners


def independent(data: Data, residuals: Array, sigma: Array, memory: Array) -> tuple[Array, Array]:
    """Residuals, along the last axis, as independent errors with their SDs. `memory` is φ or σ_walk.

    A brood carries φ of the previous residual, or φᵏ over a gap of k years. The first carries nothing and
    has the stationary variance, which is the report's ω₀ integrated out.
    """
    if walk := data.walk:
        return residuals @ walk.rotation.T, jnp.sqrt(sigma**2 + memory**2 * walk.variances)
    lag = data.broods.lag
    # φ to the power of the lag, in a form that compiles to faster code.
    carried = jnp.where(lag % 2, jnp.sign(memory), lag > 0) * jnp.exp(lag * jnp.log(memory**2 + 1e-30) / 2)
    sd = sigma * jnp.sqrt((1 - carried**2) / (1 - memory**2))
    return residuals - carried * residuals[..., data.broods.previous], sd


def totals(data: Data, ln_run_at_age: Array) -> tuple[Array, Array]:
    """The logarithms of each year's run and of each brood's return."""
    by_year, by_brood = jnp.exp(ln_run_at_age), jnp.exp(by_brood_year(ln_run_at_age))
    return jnp.log(data.has_age @ by_year), jnp.log(data.has_age @ by_brood)


@custom_vjp
def by_brood_year(by_year: Array) -> Array:
    """Rearrange a table of ages by calendar years into one of ages by brood years."""
    return _shifted(by_year, 1)


def _shifted(table: Array, sign: int) -> Array:
    return jnp.stack([jnp.roll(years, -sign * age) for age, years in enumerate(table)])


# Its gradient is the shift back, which is far quicker than the one that JAX would derive.
by_brood_year.defvjp(lambda table: (_shifted(table, 1), None), lambda _, slopes: (_shifted(slopes, -1),))


def by_calendar_year(by_brood: Array) -> Array:
    """The inverse of `by_brood_year`."""
    return _shifted(by_brood, -1)
