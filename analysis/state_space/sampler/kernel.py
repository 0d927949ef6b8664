"""The sampler's loop as one compiled function, made once for each padded shape and kept on disk."""

import os
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import jax
import numpy as np
import numpyro

from analysis.state_space.padded_data import Data
from analysis.state_space.sampler.disk_cache import disk_cache
from analysis.state_space.sampler.hamiltonian import Chain, Noise, Proposals, Tuning, propose, roughly
from analysis.state_space.sampler.layout import first_guess
from analysis.state_space.sampler.metric import Metric

KERNELS_KEPT = 5

# The arrays are so small that dispatching each operation costs more than doing it. This flag makes XLA
# compile a whole loop as one function, and the options keep its operations in a form that allows that.
WHOLE_LOOPS = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=1000000000"
COMPILER_OPTIONS = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_experimental_ynn_fusion_type": "",
    # These halve the time to compile, and the code is no slower.
    "xla_disable_hlo_passes": "tree_reduction_rewriter,while-loop-invariant-code-motion",
    "xla_cpu_prefer_vector_width": 512,
    "xla_backend_optimization_level": 1,
}
if jax.__version_info__ >= (0, 11):  # Python 3.15's JAX no longer has this option, and refuses it.
    del COMPILER_OPTIONS["xla_cpu_use_fusion_emitters"]

if WHOLE_LOOPS not in os.environ.get("XLA_FLAGS", ""):
    os.environ["XLA_FLAGS"] = f"{os.environ.get('XLA_FLAGS', '')} {WHOLE_LOOPS}".strip()
jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)  # Each chain computes on its own thread.

Kernel = Callable[[Chain, Noise, Tuning, Data, Data], tuple[tuple[Any, ...], Proposals]]


def kernel_for(data: Data) -> Kernel:
    """The function `propose`, compiled for this shape, whatever the values."""
    centre, scale = first_guess(data)
    noise = Noise.drawn(np.random.default_rng(0), len(centre))
    tuning = Tuning(Metric.diagonal(scale), True, 0.8, 1.0, 1)
    leaves, structure = jax.tree.flatten((Chain.at(centre, 1.0), noise, tuning, data, roughly(data)))
    shapes = tuple(jax.ShapeDtypeStruct(np.shape(leaf), np.asarray(leaf).dtype) for leaf in leaves)
    return _compiled(structure, shapes)


@lru_cache(maxsize=KERNELS_KEPT)
def _compiled(structure: Any, shapes: tuple[Any, ...]) -> Kernel:
    with numpyro.validation_enabled(False), disk_cache():
        lowered = jax.jit(propose).lower(*jax.tree.unflatten(structure, shapes))
        kernel: Kernel = lowered.compile(COMPILER_OPTIONS)
    return kernel
