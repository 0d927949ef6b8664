"""The state-space posterior, in the shape that every model returns."""

from functools import lru_cache

import numpy as np

from analysis.arrays import USUAL_LEVEL, FloatArray, quantiles
from analysis.models.curves import RICKER
from analysis.models.fit import Broods, Fit, Parameters
from analysis.state_space.posterior import Posterior


@lru_cache(maxsize=8)
def median_broods(posterior: Posterior) -> Broods:
    """Posterior medians of spawners and recruits, for the broods whose parents are in the model."""
    years, parents, offspring = np.intersect1d(posterior.years, posterior.brood_years, return_indices=True)
    spawners = state_interval(posterior, "spawners")[1, parents]
    return Broods(years, spawners, state_interval(posterior, "recruits")[1, offspring])


@lru_cache(maxsize=8)
def state_space_fit(posterior: Posterior, used: tuple[int, ...]) -> Fit:
    chains = (posterior.ln_alpha, posterior.beta, posterior.sigma, posterior.phi)
    draws = Parameters(*(values.ravel().astype(float) for values in chains))
    estimate = Parameters.single(*(float(np.median(values)) for values in chains))
    broods = median_broods(posterior)
    broods = broods.where(np.isin(broods.years, used))
    return Fit("state-space", RICKER, broods, estimate, lambda: draws, has_phi=True, posterior=posterior)


@lru_cache(maxsize=64)
def state_interval(posterior: Posterior, name: str, level: float = USUAL_LEVEL) -> FloatArray:
    """The lower limit, median and upper limit of one of the posterior's arrays, along a new first axis."""
    return np.quantile(getattr(posterior, name), quantiles(level), axis=(0, 1)).astype(float)
