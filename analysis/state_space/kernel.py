"""NumPyro's NUTS as one compiled loop, made once for each padded shape and kept on disk."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Any, NamedTuple, Self

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax import Array
from numpyro.infer.hmc_util import IntegratorState, build_tree, dual_averaging, velocity_verlet

from analysis.arrays import FloatArray
from analysis.state_space.coordinates import potential_energy
from analysis.state_space.data import Data
from analysis.state_space.disk_cache import disk_cache
from analysis.state_space.layout import first_guess
from analysis.state_space.metric import Metric
from analysis.state_space.quantities import site_values

BATCH = 50
"""Draws for each call of the compiled loop. Progress and cancelling happen between calls."""
MAX_DEPTH = 10
KERNELS_KEPT = 5

# The arrays are so small that dispatching each operation costs more than doing it. This flag makes XLA
# compile a whole loop as one function, and the options keep its operations in a form that allows that.
WHOLE_LOOPS = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=1000000000"
COMPILER_OPTIONS = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_experimental_ynn_fusion_type": "",
    # These two nearly halve the time to compile, and the code is no slower.
    "xla_disable_hlo_passes": "tree_reduction_rewriter",
    "xla_backend_optimization_level": 1,
}
if jax.__version_info__ >= (0, 11):  # Python 3.15's JAX no longer has this option, and refuses it.
    del COMPILER_OPTIONS["xla_cpu_use_fusion_emitters"]

if WHOLE_LOOPS not in os.environ.get("XLA_FLAGS", ""):
    os.environ["XLA_FLAGS"] = f"{os.environ.get('XLA_FLAGS', '')} {WHOLE_LOOPS}".strip()
jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)  # Each chain computes on its own thread.

_start_adaptation, _adapt = dual_averaging()


class Chain(NamedTuple):
    """Where a chain is, and the state of the dual averaging that tunes its step size."""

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
    max_depth: int


class Batch(NamedTuple):
    """One row for each draw."""

    positions: FloatArray
    gradients: FloatArray
    diverged: np.ndarray
    steps: np.ndarray


class Kernel(NamedTuple):
    advance: Callable[[Chain, np.uint64, Tuning, Data], tuple[Chain, Batch]]
    site_values: Callable[[FloatArray, Data], dict[str, Array]]
    """At a batch of positions."""


def kernel_for(data: Data) -> Kernel:
    """Compiled for this shape, whatever the values."""
    centre, scale = first_guess(data)
    tuning = Tuning(Metric.diagonal(scale), True, 0.8, MAX_DEPTH)
    leaves, structure = jax.tree.flatten((Chain.at(centre, 1.0), np.uint64(0), tuning, data))
    shapes = tuple(jax.ShapeDtypeStruct(np.shape(leaf), np.asarray(leaf).dtype) for leaf in leaves)
    return _compiled(structure, shapes)


@lru_cache(maxsize=KERNELS_KEPT)
def _compiled(structure: Any, shapes: tuple[Any, ...]) -> Kernel:
    chain, seed, tuning, data = jax.tree.unflatten(structure, shapes)
    positions = jax.ShapeDtypeStruct((BATCH, *chain.position.shape), np.float64)
    with numpyro.validation_enabled(False), disk_cache(), ThreadPoolExecutor(1) as beside:
        loop = beside.submit(jax.jit(_advance).lower(chain, seed, tuning, data).compile, COMPILER_OPTIONS)
        values = jax.jit(site_values).lower(positions, data).compile(COMPILER_OPTIONS)
        return Kernel(loop.result(), values)


def _advance(chain: Chain, seed: Array, tuning: Tuning, data: Data) -> tuple[Chain, Batch]:
    """Take BATCH draws. The metric is applied to the position, so NUTS itself has a unit mass matrix."""
    metric = tuning.metric

    def position_of(offset: Array) -> Array:
        return chain.position + metric.scale * metric.stretched(offset)

    def kinetic_energy(_: Array, momentum: Array) -> Array:
        return momentum @ momentum / 2

    _, leapfrog = velocity_verlet(
        lambda offset: potential_energy(position_of(offset), data)[0], kinetic_energy
    )

    def transition(carried: Any, inputs: Any) -> tuple[Any, Any]:
        state, adaptation = carried
        key, momentum, priming = inputs
        step_size = jnp.exp(jnp.where(tuning.adapting, adaptation[0], adaptation[1]))
        tree = build_tree(
            leapfrog,
            kinetic_energy,
            state._replace(r=momentum),
            jnp.ones_like(momentum),
            jnp.where(priming, 0, step_size),
            key,
            max_tree_depth=(jnp.where(priming, 1, tuning.max_depth), MAX_DEPTH),
        )
        adapted = _adapt(tuning.target_acceptance - tree.sum_accept_probs / tree.num_proposals, adaptation)
        adaptation = jax.lax.cond(tuning.adapting & ~priming, lambda: adapted, lambda: adaptation)
        state = IntegratorState(tree.z_proposal, momentum, tree.z_proposal_pe, tree.z_proposal_grad)
        return (state, adaptation), Batch(
            position_of(state.z), state.z_grad, tree.diverging, tree.num_proposals
        )

    # The first transition only primes the state: a step of length zero, away from a huge energy, is always
    # accepted and leaves the true energy and gradient. That saves compiling the gradient a second time.
    origin = jnp.zeros_like(chain.position)
    tree_key, momentum_key = jax.random.split(jax.random.key(seed))
    inputs = (
        jax.random.split(tree_key, BATCH + 1),
        jax.random.normal(momentum_key, (BATCH + 1, len(origin))) * (metric.scale > 0),
        jnp.arange(BATCH + 1) == 0,
    )
    start = IntegratorState(origin, origin, jnp.float64(1e300), origin)
    (_, adaptation), rows = jax.lax.scan(transition, (start, chain.adaptation), inputs)
    batch = jax.tree.map(lambda column: column[1:], rows)
    return Chain(batch.positions[-1], adaptation), batch
