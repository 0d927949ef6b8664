"""The coordinates that the sampler moves in. They change its speed, and not the posterior.

The model's own unknowns are badly shaped for sampling: a precise count ties several broods to a thin,
curved ridge, a rare age has a long tail that depends on D, and ln α spreads out as φ nears 1. Here every
unknown is a one-to-one function of numbers that are close to independent and normal. Each step adds the
logarithm of its Jacobian to the density. layout.py lists the coordinates, and holds the padding still.
"""

import jax.numpy as jnp
from jax import Array
from jax.nn import log_sigmoid, softplus
from jax.typing import ArrayLike
from numpyro.infer.util import log_density

from analysis.state_space.inputs import ABOVE, BELOW, MARINE, MAX_EXTRA_ERROR
from analysis.state_space.model import (
    by_calendar_year,
    covariate_columns,
    density_dependence,
    independent,
    ln_expected_maturity,
    state_space_model,
    totals,
)
from analysis.state_space.padded_data import Data
from analysis.state_space.sampler.layout import real_cells, run_is_better_known, split

Sites = dict[str, Array]

# The variance in log abundance between broods, roughly, for fish that no sample or count pins down.
UNSAMPLED_VARIANCE = 0.2


def potential_energy(position: Array, data: Data) -> tuple[Array, Sites]:
    """The negative log posterior density at a position, and the value of every quantity in the model."""
    sites, ln_jacobian = model_sites(position, data)
    ln_joint, trace = log_density(state_space_model, (data,), {}, sites)
    return -(ln_joint + ln_jacobian), {name: site["value"] for name, site in trace.items()}


def model_sites(position: Array, data: Data) -> tuple[Sites, Array]:
    """The model's unknowns at a position, and what the change of variables adds to the log density."""
    free = split(position, data)
    ln_spawners, sites, term = _escapement(free, data)
    if data.ln_recruits is None:
        ln_run, ln_spawners, harvest_sites, harvest_term = _harvest(free, data, ln_spawners)
        age_sites, age_term = _ages(free, data, ln_run)
        _, ln_recruits = totals(data, age_sites["ln_run_at_age"])
        mean_sites, mean_term = _around_a_mean(free, data, ln_recruits, data.broods.initial)
        sites, term = sites | harvest_sites | age_sites, term + harvest_term + age_term
    else:
        ln_recruits, sites = jnp.asarray(data.ln_recruits), sites | {"ln_spawners": ln_spawners}
        mean_sites, mean_term = _around_a_mean(free, data, ln_spawners, data.in_years)
    curve_sites, curve_term = _curve(free, data, ln_spawners, ln_recruits)
    return sites | mean_sites | curve_sites, term + mean_term + curve_term


def _escapement(free: Sites, data: Data) -> tuple[Array, Sites, ArrayLike]:
    """The escapements, from the sampler's coordinates.

    With several series, log escapement is in standard errors from what they say, given q and τ.
    """
    if data.shape.series == 1:
        return free["escapement"], {}, 0.0
    counts, ln_place = data.spawners, _ln_shares(free["tau"])
    ln_q = counts.rough_ln_q + free["ln_q"]
    own_tau = MAX_EXTRA_ERROR * jnp.exp(ln_place[0]) * counts.own_error
    tau = counts.error_of @ own_tau
    weights = counts.observed.seen / (counts.observed.sd**2 + tau[:, None] ** 2)
    precision = weights.sum(axis=0) + 1 / UNSAMPLED_VARIANCE
    centre = (weights * (counts.observed.ln_value - counts.rough_ln_ratio - ln_q[:, None])).sum(axis=0)
    centre += jnp.log(data.typical_spawners) / UNSAMPLED_VARIANCE
    term = (ln_place.sum(axis=0) * counts.own_error).sum() - jnp.log(precision).sum() / 2
    return (
        centre / precision + free["escapement"] / jnp.sqrt(precision),
        {"ln_q": ln_q, "own_tau": own_tau},
        term,
    )


def _harvest(free: Sites, data: Data, ln_fish: Array) -> tuple[Array, Array, Sites, Array]:
    """Log escapement and log harvest stand for run and harvest rate, since they are what was measured.

    The Jacobian is 1. In a year whose run is better known than its harvest, `ln_fish` is the log run itself.
    """
    # An assumed rate is known better than its harvest, so its coordinate is its own log odds.
    ln_rate = _ln_shares(free["harvest"] - jnp.where(data.rate_is_assumed, 0, ln_fish))
    ln_escaping = jnp.where(data.fished, ln_rate[1], 0)
    ln_run = ln_fish - jnp.where(run_is_better_known(data), 0, ln_escaping[BELOW])
    ln_spawners = ln_run + ln_escaping[BELOW]
    if data.shape.stages > 1:
        ln_run, ln_spawners = ln_run - ln_escaping[MARINE], ln_spawners + ln_escaping[ABOVE]
    ln_b_scale, ln_mean_rate = _ln_shares(jnp.stack([free["b_scale"], free["mean_rate"]])).swapaxes(0, 1)
    sites = {
        "ln_rate": jnp.moveaxis(ln_rate, 0, -1),
        "ln_mean_rate": ln_mean_rate.T,
        "b_scale": jnp.exp(ln_b_scale[0]),
    }
    return ln_run, ln_spawners, sites, ln_b_scale.sum()


def _ages(free: Sites, data: Data, ln_run: Array) -> tuple[Sites, ArrayLike]:
    """Each calendar year's age composition, and the returns outside those years, stand for the broods."""
    if data.shape.ages == 1:
        return {"ln_run_at_age": ln_run[None]}, 0.0
    low, high = data.d_scale_range
    ln_place = _ln_shares(free["d_scale"])
    d_scale = low + (high - low) * jnp.exp(ln_place[0])
    logits = jnp.append(0, free["mean_maturity"])
    ln_mean_maturity = logits - jnp.log(jnp.exp(logits) @ data.has_age)

    # Given γ and its sample, a composition is nearly Dirichlet: gamma variables over their sum.
    ln_expected, trend = ln_mean_maturity[:, None], {}
    if data.shape.maturity_trend:
        trend = {"maturity_slopes": free["maturity_slopes"]}
        ln_expected = by_calendar_year(ln_expected_maturity(data, ln_mean_maturity, free["maturity_slopes"]))
    shape = jnp.exp(ln_expected) / d_scale**2 + data.age_counts
    extra_variance = jnp.where(data.age_counts.any(axis=0), 0, UNSAMPLED_VARIANCE)
    ln_weights, slopes = _ln_gamma_variable(free["ages"], shape, extra_variance)
    ln_sum, expected = jnp.log(data.has_age @ jnp.exp(ln_weights)), data.has_age @ shape
    # The model never sees a year's sum, so any proper distribution will do for it.
    sum_variance = 1 / expected + extra_variance / 2
    spare = -((ln_sum - jnp.log(expected)) ** 2 / sum_variance + jnp.log(sum_variance)) / 2
    ln_size = jnp.where(data.in_years, ln_run - ln_sum, data.ln_typical_run + 2 * jnp.log(d_scale))
    sites = {
        "d_scale": d_scale,
        "ln_mean_maturity": ln_mean_maturity,
        "ln_run_at_age": ln_size + ln_weights,
    }
    ln_slopes = jnp.log(jnp.where(real_cells(data), slopes, 1)).sum()
    return sites | trend, ln_place.sum() + ln_slopes + spare @ data.in_years


def _around_a_mean(free: Sites, data: Data, ln_fish: Array, among: ArrayLike) -> tuple[Sites, Array]:
    """The mean and precision of some numbers of fish, measured from what those numbers imply."""
    count = jnp.sum(among)
    mean = (ln_fish * among).sum() / count
    squares = ((ln_fish - mean) ** 2 * among).sum()
    ln_precision = free["initial_precision"] - jnp.log((data.priors["initial_rate"] + squares / 2) / count)
    ln_se = -(ln_precision + jnp.log(count)) / 2
    sites = {
        "initial_precision": jnp.exp(ln_precision),
        "initial_mean": mean + jnp.exp(ln_se) * free["initial_mean"],
    }
    return sites, ln_precision + ln_se


def _curve(free: Sites, data: Data, ln_yearly_spawners: Array, ln_recruits: Array) -> tuple[Sites, Array]:
    """ln α and β, in standard errors from the regression of the current recruits on the current spawners."""
    ln_spawners = ln_yearly_spawners[data.broods.parent]
    prior, spawners = data.priors, jnp.exp(ln_spawners)
    if data.walk:
        ln_place = _ln_shares(free["memory"])
        name, memory, term = "sigma_walk", jnp.exp(ln_place[0]), ln_place.sum()
    else:
        share = jnp.tanh(free["memory"])
        name, memory, term = "phi", prior["max_phi"] * share, jnp.log1p(-(share**2))
    saturating = data.shape.curve == "beverton-holt"
    beta, beta_term = jnp.exp(free["beta"]) / data.typical_spawners, free["beta"]
    slope = density_dependence(data, beta, spawners) / beta if saturating else spawners

    columns = jnp.stack([jnp.ones_like(spawners), -slope, ln_recruits - ln_spawners])
    if data.covariates:
        columns = jnp.concatenate([columns, covariate_columns(data, ln_yearly_spawners)])
    errors, sd = independent(data, columns, jnp.exp(-free["precision"] / 2), memory)
    weighted = errors * (data.broods.used / sd)
    a, b, y = weighted[:3]
    effect_sites: Sites = {}
    if data.covariates:
        effects, effects_term = _effects(free["effects"], a, b, y, weighted[3:])
        y, term = y - effects @ weighted[3:], term + effects_term
        effect_sites = {"standard_effects": effects}
    # Normal equations: a is ln α's column, b is β's, and y is the response.
    alpha_precision, beta_precision = prior["ln_alpha_sd"] ** -2, prior["beta_sd"] ** -2
    aa, ab, ay = a @ a + alpha_precision, a @ b, a @ y + prior["ln_alpha_mean"] * alpha_precision
    if not saturating:
        bb, by = b @ b + beta_precision, b @ y + prior["beta_mean"] * beta_precision
        beta, beta_term = _positive(free["beta"], by - ab * ay / aa, bb - ab**2 / aa)
    ln_alpha, alpha_term = _positive(free["ln_alpha"], ay - ab * beta, aa)
    sites = {"ln_alpha": ln_alpha, "beta": beta, name: memory, "precision": jnp.exp(free["precision"])}
    return sites | effect_sites, alpha_term + beta_term + term + free["precision"]


def _effects(free: Array, a: Array, b: Array, y: Array, columns: Array) -> tuple[Array, Array]:
    """The covariates' effects, in standard errors from their regression, last covariate first.

    Gram–Schmidt takes from each column what those before it explain, which makes the errors independent.
    """
    basis: list[Array] = []
    for column in (a, b, *columns):
        for earlier in basis:
            column -= earlier * (earlier @ column)
        basis.append(column / jnp.sqrt(column @ column))
    effects, term = [], jnp.zeros(())
    for at in reversed(range(len(columns))):
        direction = basis[2 + at]
        length = direction @ columns[at]
        effects.append((direction @ y + free[at]) / length)
        y, term = y - effects[-1] * columns[at], term - jnp.log(length)
    return jnp.stack(effects[::-1]), term


def _positive(free: Array, weighted_mean: Array, precision: Array) -> tuple[Array, Array]:
    """Roughly a normal variable cut off below zero, from a standard normal one."""
    sd = 1 / jnp.sqrt(precision)
    mean = weighted_mean * sd
    # This follows the mean when that is well above zero, and stays positive when it is not.
    median = (jnp.sqrt(mean**2 + 2) + mean) / 2
    shifted = 2 * (free + median) + jnp.log(-jnp.expm1(-2 * median))
    return sd * softplus(shifted) / 2, jnp.log(sd) + log_sigmoid(shifted)


def _ln_gamma_variable(free: Array, shape: Array, extra_variance: Array) -> tuple[Array, Array]:
    """Roughly the log of a gamma variable, from a standard normal one, and its slope.

    The constants are a least-squares fit to the gamma quantiles, for shapes from 0.06 to 100.
    """
    slope = jnp.sqrt(1 / (shape + 4.8) + extra_variance)
    root = jnp.sqrt((free - 1.5) ** 2 + 1.6)
    left_tail = 0.26 * (root - free + 1.5) ** 2 / 4 / shape
    return jnp.log(shape + 0.61) + slope * free - left_tail, slope + 2 * left_tail / root


def _ln_shares(logit: Array) -> Array:
    """The logs of a proportion and of 1 less that proportion, along a new first axis."""
    ln_share = log_sigmoid(logit)
    return jnp.stack([ln_share, ln_share - logit])
