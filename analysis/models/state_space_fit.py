"""The state-space posterior, in the shape that every model returns."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.arrays import USUAL_LEVEL, FloatArray, IntArray, quantiles
from analysis.models.curves import BEVERTON_HOLT, RICKER
from analysis.models.fit import Broods, Fit, Parameters, Walk
from analysis.models.model_record import AGENCY, Model, Work
from analysis.models.posterior import Posterior
from analysis.models.ricker_walk import mean_over


@lru_cache(maxsize=16)
def median_broods(posterior: Posterior) -> Broods:
    """Posterior medians of spawners and recruits, for the broods whose parents are in the model."""
    years, parents, offspring = np.intersect1d(posterior.years, posterior.brood_years, return_indices=True)
    spawners, recruits = (
        np.median(fish, axis=(0, 1)).astype(float) for fish in (posterior.spawners, posterior.recruits)
    )
    return Broods(years, spawners[parents], recruits[offspring])


@lru_cache(maxsize=16)
def state_space_fit(posterior: Posterior, used: tuple[int, ...], span: tuple[int, int] | None = None) -> Fit:
    """The posterior as a Fit. `span` is the years whose productivity gives the goal, where it changes."""
    every = median_broods(posterior)
    broods, ln_alpha, walk = every.where(np.isin(every.years, used)), posterior.ln_alpha, None
    if posterior.curve == "ricker-walk":
        walk = _walk(posterior, every.years)
        ln_alpha = posterior.productivity @ mean_over(every.years, broods.years, span)
    chains = (ln_alpha, posterior.beta, posterior.sigma, posterior.phi)
    draws = Parameters(*(values.ravel().astype(float) for values in chains))
    estimate = Parameters.single(*(float(np.median(values)) for values in chains))
    curve = BEVERTON_HOLT if posterior.curve == "beverton-holt" else RICKER
    return Fit(
        "state-space",
        curve,
        broods,
        estimate,
        lambda: draws,
        has_phi=not walk,
        posterior=posterior,
        walk=walk,
    )


@lru_cache(maxsize=16)
def with_covariates(fit: Fit, broods: Broods, changes: tuple[float, ...]) -> Fit:
    """A state-space fit with its covariates moved from their means by `changes`, which needs no sampling."""
    assert fit.posterior
    effects = fit.posterior.effects.reshape(len(fit.draws.beta), -1).astype(float)
    draws = fit.draws.with_effects(effects, broods).moved(np.array(changes))
    estimate = replace(fit.estimate, ln_alpha=np.median(draws.ln_alpha, keepdims=True))
    estimate = estimate.with_effects(np.median(effects, axis=0, keepdims=True), broods)
    return replace(fit, broods=broods, estimate=estimate, make_draws=lambda: draws)


def _walk(posterior: Posterior, years: IntArray) -> Walk:
    levels, steps = posterior.productivity.astype(float), posterior.sigma_walk.ravel()
    sd = levels.std(axis=(0, 1))
    return Walk(years, np.median(levels, axis=(0, 1)), sd, sd, float(np.median(steps)), steps)


@lru_cache(maxsize=32)
def state_interval(posterior: Posterior, name: str, level: float = USUAL_LEVEL) -> FloatArray:
    """The lower limit, median and upper limit of one of the posterior's arrays, along a new first axis."""
    draws = getattr(posterior, name)
    pooled = draws.reshape(draws.shape[0] * draws.shape[1], *draws.shape[2:])
    return np.quantile(pooled, quantiles(level), axis=0).astype(float)


MODEL = Model(
    name="state-space",
    label="State-space",
    least_broods=6,
    needs_sampler=True,
    takes_covariates=True,
    has_phi=True,
    methods="The Bayesian state-space model of Heinl and others (2014) was fitted to the runs of {span}, at "
    "{ages}. It estimated the true spawners and recruits together with the curve, so that errors in the "
    "counts and missing years were carried into the intervals.",
    references=(
        Work(
            "Heinl and others",
            2014,
            "Heinl, S. C., S. E. Miller, and J. A. Bednarski. 2014. Speel Lake sockeye salmon stock status "
            f"and escapement goal review. {AGENCY}, Fishery Manuscript Series 14-04.",
        ),
        Work(
            "Neal",
            2011,
            "Neal, R. M. 2011. MCMC using Hamiltonian dynamics. Pages 113–162 in S. Brooks, A. Gelman, "
            "G. L. Jones, and X.-L. Meng, editors. Handbook of Markov chain Monte Carlo. Chapman and "
            "Hall/CRC.",
        ),
    ),
)
