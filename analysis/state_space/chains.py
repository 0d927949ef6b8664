"""Chains that warm up together and then sample, each on its own thread."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

import jax
import numpy as np

from analysis.notes import InputError
from analysis.state_space.data import Data
from analysis.state_space.kernel import BATCH, MAX_DEPTH, Batch, Chain, Tuning, kernel_for
from analysis.state_space.layout import first_guess
from analysis.state_space.metric import Metric
from analysis.state_space.quantities import YEARLY, Draws

CHAINS = 2
FIRST_STEP_SIZE = 0.1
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
        self._data = jax.device_put(data)
        self.steps = 0
        """Gradients computed so far: a measure of effort that, unlike time, is the same in every run."""

    def warm_up(self, windows: tuple[int, ...], target_acceptance: float) -> None:
        """Estimate the metric again after each window of draws but the last, which tunes the step size."""
        for number, draws in enumerate(windows, 1):
            # Far from the posterior, long trajectories cost much and teach little.
            depth = MAX_DEPTH if self.steps else 6
            settling = 0 if self.steps else draws // 2
            tuning = Tuning(self._metric, True, target_acceptance, depth)
            batch = self._advance(draws, tuning, lambda batch: batch)
            if number < len(windows):
                positions = np.concatenate(batch.positions[:, settling:])
                self._metric = self._metric.estimated(
                    positions, np.concatenate(batch.gradients[:, settling:])
                )
            step_size = np.exp(np.mean([np.log(chain.step_size) for chain in self._chains]))
            if not step_size > 1e-12:
                raise InputError(
                    "The state-space model cannot be fitted to these numbers. "
                    "Check the run table for a wrong unit, and restore the default priors."
                )
            self._chains = [Chain.at(chain.position, step_size) for chain in self._chains]

    def sample(self, draws: int, thinning: int) -> tuple[Draws, int]:
        """The draws of the model's sites, with the yearly ones thinned, and the number of divergences."""

        def kept(batch: Batch) -> tuple[Draws, np.ndarray]:
            sites = jax.tree.map(np.asarray, self._kernel.site_values(batch.positions, self._data))
            thinned = {name: sites[name][::thinning].astype(np.float32) for name in sites.keys() & YEARLY}
            return sites | thinned, batch.diverged

        sites, diverged = self._advance(draws, Tuning(self._metric, False, 0.0, MAX_DEPTH), kept)
        return sites, int(diverged.sum())

    def _advance(self, draws: int, tuning: Tuning, kept: Callable[[Batch], T]) -> T:
        """Move every chain on, and return what is kept of the draws, shaped (chains, draws, ...)."""
        tuning = jax.device_put(jax.tree.map(np.asarray, tuning))

        def advance_one(index: int) -> tuple[T, int]:
            parts, steps = [], 0
            for seed in self._generators[index].integers(2**63, size=draws // BATCH, dtype=np.uint64):
                moved = self._kernel.advance(self._chains[index], seed, tuning, self._data)
                self._chains[index], batch = jax.tree.map(np.asarray, moved)
                parts.append(kept(batch))
                steps += int(batch.steps.sum())
                self._on_batch()
            return jax.tree.map(lambda *pieces: np.concatenate(pieces), *parts), steps

        chains, steps = zip(*self._threads.map(advance_one, range(CHAINS)), strict=True)
        self.steps += sum(steps)
        return jax.tree.map(lambda *pieces: np.stack(pieces), *chains)
