"""Chains that warm up together and then sample, each on its own thread."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

import jax
import numpy as np

from analysis.arrays import IntArray
from analysis.notes import InputError
from analysis.state_space.padded_data import Data
from analysis.state_space.sampler.hamiltonian import BATCH, Chain, Noise, Proposals, Tuning, roughly
from analysis.state_space.sampler.kernel import kernel_for
from analysis.state_space.sampler.layout import first_guess
from analysis.state_space.sampler.metric import Metric
from analysis.state_space.sampler.quantities import YEARLY, Draws

CHAINS = 2
FIRST_STEP_SIZE = 0.1
MAX_STEPS, MAX_FIRST_STEPS = 300, 20
"""In a path, on average."""
PATH_LENGTH = 2.5
"""Most of the way across a round posterior, which makes a draw more than independent of the last."""
T = TypeVar("T")


class Chains:
    """Every random number comes from the seed, and nothing is kept from an earlier fit."""

    def __init__(self, data: Data, seed: int, threads: Executor, on_batch: Callable[[], None]) -> None:
        self._threads, self._on_batch = threads, on_batch
        self._generators = np.random.default_rng(seed).spawn(CHAINS)
        centre, scale = first_guess(data)
        self._chains = [
            Chain.at(centre + scale * generator.uniform(-2, 2, len(centre)), FIRST_STEP_SIZE)
            for generator in self._generators
        ]
        self._metric = Metric.diagonal(scale)
        self._kernel = kernel_for(data)
        self._data = jax.device_put((data, roughly(data)))
        self.path_length = PATH_LENGTH
        self.steps = 0
        """Gradients computed so far: a measure of effort that, unlike time, is the same in every run."""

    def warm_up(self, windows: tuple[int, ...], target_acceptance: float) -> None:
        """Estimate the metric again after each window of draws but the last, which tunes the step size."""
        for number, draws in enumerate(windows, 1):
            # Far from the posterior, long paths cost much and teach little.
            most = MAX_STEPS if self.steps else MAX_FIRST_STEPS
            settling = 0 if self.steps else draws // 2
            tuning = Tuning(self._metric, True, target_acceptance, self.path_length, most)
            positions, gradients = self._advance(
                draws, tuning, lambda batch, rows: (batch.positions[rows], batch.gradients[rows])
            )
            if number < len(windows):
                pooled = (np.concatenate(values[:, settling:]) for values in (positions, gradients))
                self._metric = self._metric.estimated(*pooled)
            step_size = np.exp(np.mean([np.log(chain.step_size) for chain in self._chains]))
            if not step_size > 1e-12:
                raise InputError(
                    "The state-space model cannot be fitted to these numbers.",
                    "Check the run table for a wrong unit, and restore the default priors.",
                )
            self._chains = [Chain.at(chain.position, step_size) for chain in self._chains]

    def sample(self, draws: int, thinning: int) -> tuple[Draws, int]:
        """The draws of the model's sites, with the yearly ones thinned, and the number of divergences."""

        def kept(batch: Proposals, rows: IntArray) -> tuple[Draws, np.ndarray]:
            sites = {
                name: values[rows[::thinning]].astype(np.float32) if name in YEARLY else values[rows]
                for name, values in batch.sites.items()
            }
            return sites, batch.odds[1:] == 0

        tuning = Tuning(self._metric, False, 0.0, self.path_length, MAX_STEPS)
        sites, diverged = self._advance(draws, tuning, kept)
        return sites, int(diverged.sum())

    def _advance(self, draws: int, tuning: Tuning, kept: Callable[[Proposals, IntArray], T]) -> T:
        """Move every chain on, and return what is kept, shaped (chains, draws, ...).

        `kept` is given a batch of proposals, and for each draw the row of the last one accepted.
        """
        tuning = jax.device_put(jax.tree.map(np.asarray, tuning))

        def advance_one(index: int) -> tuple[T, int]:
            parts, steps = [], 0
            for _ in range(draws // BATCH):
                noise = Noise.drawn(self._generators[index], len(self._metric.scale))
                moved = self._kernel(self._chains[index], noise, tuning, *self._data)
                adaptation, batch = jax.tree.map(np.asarray, moved)
                rows = np.maximum.accumulate(np.arange(BATCH + 1) * (batch.odds > noise.threshold))[1:]
                self._chains[index] = Chain(batch.positions[rows[-1]], adaptation)
                parts.append(kept(batch, rows))
                steps += int(batch.steps.sum())
                self._on_batch()
            return jax.tree.map(lambda *pieces: np.concatenate(pieces), *parts), steps

        chains, steps = zip(*self._threads.map(advance_one, range(CHAINS)), strict=True)
        self.steps += sum(steps)
        return jax.tree.map(lambda *pieces: np.stack(pieces), *chains)
