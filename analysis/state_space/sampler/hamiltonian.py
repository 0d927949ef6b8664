"""Hamiltonian Monte Carlo with paths of random length (Neal 2011), from NumPyro's parts.

The posterior is nearly round by now, so No-U-Turn's search for a path's length would double the work.
A path is followed in single precision. Its end is judged in double precision, which keeps the draws exact.
"""

from dataclasses import replace
from typing import Any, NamedTuple, Self

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpyro.infer.hmc_util import IntegratorState, dual_averaging, velocity_verlet

from analysis.arrays import FloatArray
from analysis.state_space.padded_data import Data
from analysis.state_space.sampler.coordinates import potential_energy
from analysis.state_space.sampler.metric import Metric
from analysis.state_space.sampler.quantities import KEPT

BATCH = 100
"""Draws for each call of the compiled loop. Progress and cancelling happen between calls."""
PATH_SHARES, STEP_SHARES = (0.7, 1.3), (0.9, 1.1)
"""Of their means. Paths of one length would bring some directions back to where they began."""

_, _adapt = dual_averaging()


class Chain(NamedTuple):
    """The position of a chain, and the state of the dual averaging that tunes its step size."""

    position: FloatArray
    adaptation: tuple[Any, ...]

    @classmethod
    def at(cls, position: FloatArray, step_size: float) -> Self:
        ln_step = np.log(step_size)
        return cls(position, (ln_step, ln_step, np.float64(0), np.int64(0), ln_step))

    @property
    def step_size(self) -> float:
        """The average that the tuning has settled on."""
        return float(np.exp(self.adaptation[1]))


class Tuning(NamedTuple):
    metric: Metric
    adapting: bool
    target_acceptance: float
    path_length: float
    """The mean, in standard deviations of the posterior."""
    max_steps: int


class Noise(NamedTuple):
    """The random numbers for a batch. The first row only primes it.

    That is a step of length zero, which is always accepted and leaves the true energy and gradient. It saves
    compiling them a second time.
    """

    momentum: FloatArray
    path_share: FloatArray
    step_share: FloatArray
    threshold: FloatArray
    """A proposal is accepted if its odds are above this."""

    @classmethod
    def drawn(cls, generator: np.random.Generator, coordinates: int) -> Self:
        return cls(
            generator.standard_normal((BATCH + 1, coordinates)),
            np.append(0, generator.uniform(*PATH_SHARES, BATCH)),
            np.append(0, generator.uniform(*STEP_SHARES, BATCH)),
            np.append(-1, generator.random(BATCH)),
        )


class Proposals(NamedTuple):
    """The end of each path, accepted or not."""

    positions: FloatArray
    gradients: FloatArray
    sites: dict[str, FloatArray]
    odds: FloatArray
    """Of acceptance. 0 is a divergence: the energy rose by over 700."""
    steps: np.ndarray


def roughly(data: Data) -> Data:
    """The data in single precision, which cannot follow a prior that fixes β to more than five figures."""
    beta_sd = max(data.priors["beta_sd"], 1e-5 * data.priors["beta_mean"])
    rough: Data = _single(replace(data, priors=data.priors | {"beta_sd": beta_sd}))
    return rough


def _single(values: Any) -> Any:
    return jax.tree.map(lambda one: one.astype(np.float32) if one.dtype == np.float64 else one, values)


def propose(
    chain: Chain, noise: Noise, tuning: Tuning, data: Data, rough_data: Data
) -> tuple[tuple[Any, ...], Proposals]:
    """The new adaptation, and a proposal for each row of noise. `rough_data` is `roughly(data)`."""
    metric = tuning.metric

    def position_of(offset: Array) -> Array:
        return chain.position + metric.scale * metric.stretched(offset)

    def kinetic_energy(_: None, momentum: Array) -> Array:
        return momentum @ momentum / 2

    _, leapfrog = velocity_verlet(
        lambda offset: potential_energy(_single(position_of(offset)), rough_data)[0], kinetic_energy
    )

    def transition(carried: Any, chance: Noise) -> tuple[Any, Proposals]:
        (start, adaptation), priming = carried, chance.threshold < 0
        start = start._replace(r=chance.momentum * (metric.scale > 0))
        step_size = jnp.exp(jnp.where(tuning.adapting, adaptation[0], adaptation[1]))
        mean_steps = jnp.minimum(tuning.path_length / step_size, tuning.max_steps)
        steps = 1 + (mean_steps * chance.path_share).astype(int)

        def step(_: Array, state: IntegratorState) -> IntegratorState:
            return leapfrog(step_size * chance.step_share, None, state)._replace(potential_energy=None)

        # Leaving the potential out of the loop spares most of its logarithms.
        end = jax.lax.fori_loop(0, steps, step, start._replace(potential_energy=None))
        potential, sites = potential_energy(position := position_of(end.z), data)
        potential = jnp.where(jnp.isfinite(potential), potential, jnp.inf)
        gain = kinetic_energy(None, end.r) - kinetic_energy(None, start.r)
        odds = jnp.exp(start.potential_energy - potential - gain)
        odds = jnp.where(jnp.isnan(odds), 0, odds)

        end = end._replace(potential_energy=potential)
        state = jax.tree.map(lambda new, old: jnp.where(odds > chance.threshold, new, old), end, start)
        adapted = _adapt(tuning.target_acceptance - jnp.minimum(odds, 1), adaptation)
        adaptation = jax.lax.cond(tuning.adapting & ~priming, lambda: adapted, lambda: adaptation)
        kept = {name: sites[name] for name in KEPT if name in sites}
        return (state, adaptation), Proposals(position, end.z_grad, kept, odds, steps)

    origin = jnp.zeros_like(chain.position)
    start = IntegratorState(origin, origin, jnp.float64(0), origin)
    (_, adaptation), proposals = jax.lax.scan(transition, (start, chain.adaptation), noise)
    return adaptation, proposals
