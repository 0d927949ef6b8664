"""The model in NumPyro. Numbers in brackets are the equations of Heinl, Miller and Bednarski (2014).

Abundances and proportions are held as logarithms, because a rare age's share can be too small for a float.
Masks leave out the padding, which padded_data.py describes.
"""

import jax.numpy as jnp
import numpyro.distributions as dist
from jax import Array, custom_vjp
from jax.scipy.special import gammaln
from jax.typing import ArrayLike
from numpyro import deterministic, factor, sample

from analysis.state_space.inputs import EFFECT_SD
from analysis.state_space.padded_data import Data

VAGUE_SD = 1000.0
LN_Q_SD = 100.0
MAX_EXTRA_ERROR = 2.0


class LogDirichlet(dist.Distribution):
    """The logarithms of Dirichlet proportions. With two of them, it is the beta distribution.

    The density is that of their ratios' logarithms, so each exponent is γ and not γ − 1. A concentration of
    0 is padding.
    """

    support = dist.constraints.real_vector

    def __init__(self, concentration: ArrayLike) -> None:
        self.concentration = jnp.asarray(concentration)
        super().__init__(event_shape=self.concentration.shape)

    def log_prob(self, value: Array) -> Array:
        gamma = self.concentration
        ln_gamma = gammaln(jnp.append(jnp.where(gamma > 0, gamma, 1), gamma.sum()))
        return gamma @ value.T + ln_gamma[-1] - ln_gamma[:-1].sum()


def state_space_model(data: Data) -> None:
    """The joint density. coordinates.py keeps ln α and β above 0, and φ within its bound."""
    ln_spawners, ln_recruits = _runs(data) if data.ln_recruits is None else _brood_table(data)
    _curve(data, ln_spawners, ln_recruits)
    _count_spawners(data, ln_spawners)


def _runs(data: Data) -> tuple[Array, Array]:
    prior, broods, (rows, ages, *_) = data.priors, data.broods, data.shape
    # Returns have no distribution yet: the curve needs the spawners that they produce.
    ln_run_at_age = sample("ln_run_at_age", dist.ImproperUniform(dist.constraints.real, (ages, rows), ()))
    ln_run, ln_recruits = totals(data, ln_run_at_age)  # [7, 8]
    deterministic("ln_run", ln_run)
    deterministic("ln_recruits", ln_recruits)
    if ages > 1:
        _maturity(data, by_brood_year(ln_run_at_age) - ln_recruits)
    ln_composition = deterministic("ln_composition", ln_run_at_age - ln_run)  # [17]

    # Each pair is the share harvested and the share that escapes.
    ln_mean_rate = sample("ln_mean_rate", dist.ImproperUniform(dist.constraints.real, (2,), ()))
    factor("mean_rate", prior["harvest_rate_weight"] * ln_mean_rate)  # beta, up to a constant
    b_sum = 1 / sample("b_scale", dist.Uniform(0, 1)) ** 2
    shapes = jnp.where(data.flat_harvest_rates, 1, b_sum * jnp.exp(ln_mean_rate))
    ln_rate = sample("ln_rate", LogDirichlet(shapes).mask(data.fished)).T
    ln_harvest = ln_run + ln_rate[0]  # [11]
    ln_spawners = deterministic("ln_spawners", ln_run + jnp.where(data.fished, ln_rate[1], 0))  # [10]

    _around_a_mean(data, "initial_returns", ln_recruits, broods.initial)
    vague = dist.Normal(data.ln_typical_run, prior["omitted_sd"])
    sample("omitted_returns", vague.mask(broods.real & ~broods.initial & ~broods.used), obs=ln_recruits)

    data.harvest.observe("observed_harvest", ln_harvest)  # [14]
    data.run.observe("observed_run", ln_run)
    factor("observed_ages", data.age_counts * ln_composition)  # [16], multinomial up to a constant
    return ln_spawners, ln_recruits


def _brood_table(data: Data) -> tuple[Array, Array]:
    """The model for a brood table.

    With no ages to link the years, the true spawners are lognormal around a common mean.
    """
    ln_spawners = sample("ln_spawners", dist.ImproperUniform(dist.constraints.real, (data.shape.rows,), ()))
    _around_a_mean(data, "true_spawners", ln_spawners, data.in_years)
    return ln_spawners, deterministic("ln_recruits", data.ln_recruits)


def _maturity(data: Data, ln_maturity: Array) -> None:
    ln_mean = sample("ln_mean_maturity", dist.ImproperUniform(dist.constraints.real, (data.shape.ages,), ()))
    factor("mean_maturity", data.maturity_weights * ln_mean)  # Dirichlet, up to a constant
    dispersion = deterministic("dispersion", 1 / sample("d_scale", dist.Uniform(*data.d_scale_range)) ** 2)
    dirichlet = LogDirichlet(dispersion * jnp.exp(ln_mean) * data.has_age)
    sample("ln_maturity", dirichlet.mask(data.broods.real), obs=ln_maturity.T)  # [5, 6]


def _around_a_mean(data: Data, name: str, ln_fish: Array, among: ArrayLike) -> None:
    mean = sample("initial_mean", dist.Normal(0, VAGUE_SD))
    precision = _precision("initial_precision", data.priors["initial_shape"], data.priors["initial_rate"])
    sample(name, dist.Normal(mean, 1 / jnp.sqrt(precision)).mask(among), obs=ln_fish)


def _precision(name: str, shape: ArrayLike, rate: ArrayLike) -> Array:
    return jnp.asarray(sample(name, dist.Gamma(shape, rate)))


def _count_spawners(data: Data, ln_spawners: Array) -> None:
    counts = data.spawners
    if data.shape.series == 1:
        counts.observed.observe("observed_spawners", ln_spawners)  # [15]
        return
    ln_q = sample("ln_q", dist.Normal(0, LN_Q_SD).mask(counts.has_q))
    tau = sample("tau", dist.Uniform(0, MAX_EXTRA_ERROR).mask(counts.has_extra_error))
    sd = jnp.sqrt(counts.observed.sd**2 + tau[:, None] ** 2)
    counts.observed.observe("observed_spawners", ln_q[:, None] + ln_spawners, sd)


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
