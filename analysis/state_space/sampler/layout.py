"""The sampler's position as named coordinates: where each starts, and which are only padding."""

import math
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from analysis.arrays import BoolArray, FloatArray
from analysis.state_space.inputs import BELOW
from analysis.state_space.padded_data import Data

ROUGH_SD = 0.5


class Start(NamedTuple):
    """A position near the observations, and a rough standard deviation for each coordinate."""

    centre: FloatArray
    scale: FloatArray
    """0 for padding, which never moves."""


def _sizes(data: Data) -> dict[str, tuple[int, ...]]:
    rows, ages, series, _, covariates, stages, maturity_trend = data.shape
    scalars = ["ln_alpha", "beta", "memory", "precision", "initial_mean", "initial_precision"]
    sizes: dict[str, tuple[int, ...]] = {**dict.fromkeys(scalars, ()), "escapement": (rows,)}
    if ages:
        sizes |= {"mean_rate": (stages,), "b_scale": (stages,), "harvest": (stages, rows)}
    if ages > 1:
        sizes |= {"d_scale": (), "mean_maturity": (ages - 1,), "ages": (ages, rows)}
    if maturity_trend:
        sizes |= {"maturity_slopes": (ages - 1,)}
    if series > 1:
        sizes |= {"ln_q": (series,), "tau": (series,)}
    if covariates:
        sizes |= {"effects": (covariates,)}
    return sizes


def split(position: Array, data: Data) -> dict[str, Array]:
    sizes = _sizes(data)
    parts = jnp.split(position, np.cumsum([math.prod(size) for size in sizes.values()])[:-1])
    return {name: part.reshape(size) for (name, size), part in zip(sizes.items(), parts, strict=True)}


def real_cells(data: Data) -> BoolArray:
    """The years and ages in which a real brood returns."""
    rows, ages, *_ = data.shape
    return data.broods.real[(np.arange(rows) - np.arange(ages)[:, None]) % rows] & data.has_age[:, None]


def run_is_better_known(data: Data) -> BoolArray:
    return data.run.seen & (data.run.sd < data.harvest.sd[BELOW])


def first_guess(data: Data) -> Start:
    sizes, counts, harvest, run = _sizes(data), data.spawners, data.harvest, data.run
    centre: dict[str, Any] = dict.fromkeys(sizes, 0.0)
    centre |= {"precision": 1.0, "d_scale": -1.0, "tau": -2.0, "memory": -2.0 if data.walk else 0.0}
    scale: dict[str, Any] = dict.fromkeys(sizes, ROUGH_SD)
    moving: dict[str, Any] = {"escapement": data.in_years, "harvest": data.fished}
    has_mean_rate = (data.fished & ~data.rate_is_assumed).any(axis=1) | (
        np.arange(data.shape.stages) == BELOW
    )
    moving |= dict.fromkeys(("mean_rate", "b_scale"), has_mean_rate & ~data.flat_harvest_rates)

    if data.shape.series == 1:
        seen, ln_value, sd = (np.ravel(values) for values in counts.observed)
        left = np.log(np.maximum(np.exp(run.ln_value) - (harvest.seen * np.exp(harvest.ln_value))[BELOW], 1))
        from_run = np.where(run_is_better_known(data), run.ln_value, left)
        centre["escapement"] = np.select(
            [seen.astype(bool), run.seen], [ln_value, from_run], np.log(data.typical_spawners)
        )
        scale["escapement"] = np.minimum(np.where(run.seen, run.sd, sd), ROUGH_SD)
    else:
        scale["ln_q"] = 0.1
        moving |= {"ln_q": counts.has_q, "tau": counts.own_error}
    centre["harvest"] = np.where(harvest.seen, harvest.ln_value, data.ln_typical_run - 1)
    scale["harvest"] = np.minimum(harvest.sd, ROUGH_SD)
    if data.rate_is_assumed.any():
        centre["harvest"][data.rate_is_assumed] = np.log(data.marine_prior[0] / data.marine_prior[1])
        scale["harvest"][data.rate_is_assumed] = np.sqrt((1 / data.marine_prior).sum())
    if data.shape.ages > 1:
        ln_totals = np.log(data.age_counts.sum(axis=1) + data.maturity_weights + 1)
        centre["mean_maturity"] = ln_totals[1:] - ln_totals[0]
        moving |= {"mean_maturity": data.has_age[1:], "ages": real_cells(data)}
        scale["maturity_slopes"], moving["maturity_slopes"] = 0.1, data.has_age[1:]

    scale = {name: scale[name] * moving.get(name, True) for name in sizes}
    return Start(
        *(
            np.concatenate([np.broadcast_to(values[name], size).ravel() for name, size in sizes.items()])
            for values in (centre, scale)
        )
    )
