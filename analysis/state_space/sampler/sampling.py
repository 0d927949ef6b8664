"""Fit the state-space model: warm up, sample, and go on while the diagnostics are poor."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from analysis.models.posterior import Cancelled, Diagnostics, Posterior
from analysis.state_space.inputs import ModelInput
from analysis.state_space.padded_data import Data
from analysis.state_space.sampler.chains import CHAINS, Chains
from analysis.state_space.sampler.convergence import CURVE, diagnose, too_divergent
from analysis.state_space.sampler.hamiltonian import BATCH
from analysis.state_space.sampler.kernel import kernel_for
from analysis.state_space.sampler.quantities import YEARLY, Draws, quantities
from analysis.state_space.shapes import shape_of


@dataclass(frozen=True)
class Plan:
    """Lengths are draws for each chain, in whole batches."""

    warm_up: tuple[int, ...]
    draws: int
    thinning: int
    target_acceptance: float
    wanted_ess: int
    max_steps: int
    """No further round starts after this many gradients."""


USUAL = Plan((100, 100, 100), 4000, 4, 0.85, 1000, 3_000_000)
LONG = Plan((100, 100, 200, 500, 300), 25_000, 25, 0.9, 10_000, 20_000_000)
BRIEF = Plan(USUAL.warm_up, 1000, 50, 0.85, 400, 500_000)
RETUNING = (300, 200)
EXTRA_ROUNDS = 3
MOST_DISPERSION = 400.0
"""Beyond this the broods mature so nearly alike that the posterior narrows to a funnel."""


def prepare(model_input: ModelInput, more_years: int = 0) -> None:
    """Compile ahead of a fit of this input, or of one with more years."""
    kernel_for(Data.of(model_input, shape_of(model_input, more_years)))


def sample(
    model_input: ModelInput,
    progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Posterior:
    """Draw from the posterior. The same input gives the same draws, whatever was fitted before.

    `progress` gets a fraction that never falls and a message. Raises Cancelled once `cancelled` is true.
    Both may be called from the chains' threads, one call at a time.
    """
    started = time.perf_counter()
    plan = BRIEF if model_input.brief else LONG if model_input.long_run else USUAL
    shape = shape_of(model_input)

    def judged(sites: Draws, divergences: int) -> tuple[Draws, Diagnostics]:
        # However long the run has become, the yearly states keep as many draws.
        lengthened = sites["beta"].shape[1] // plan.draws
        thinned = sites | {name: sites[name][:, ::lengthened] for name in sites.keys() & YEARLY}
        draws = quantities(thinned, model_input, shape.rows, plan.thinning * lengthened)
        return draws, diagnose(draws, divergences, time.perf_counter() - started, not model_input.brief)

    meter = _Meter(progress, cancelled)
    meter.begin("Preparing the model: a few seconds, the first time", draws=0, share=0)
    with ThreadPoolExecutor(CHAINS, "chain") as threads:

        def first_round(given: ModelInput) -> tuple[Chains, Draws, int]:
            chains = Chains(Data.of(given, shape), given.seed, threads, meter.count_batch)
            warm_up = sum(plan.warm_up)
            meter.begin("Warming up", warm_up, share=warm_up / (warm_up + plan.draws))
            chains.warm_up(plan.warm_up, plan.target_acceptance)
            meter.begin("Sampling", plan.draws, share=0.85)
            return chains, *chains.sample(plan.draws, plan.thinning)

        acceptance, most_dispersion = plan.target_acceptance, None
        chains, sites, divergences = first_round(model_input)
        draws, diagnostics = judged(sites, divergences)
        if diagnostics.poor and (draws["dispersion"] > MOST_DISPERSION).mean() > 0.05:
            most_dispersion = MOST_DISPERSION
            held = replace(model_input, dispersion_range=(model_input.dispersion_range[0], most_dispersion))
            chains, sites, divergences = first_round(held)
            draws, diagnostics = judged(sites, divergences)

        for _ in range(EXTRA_ROUNDS):
            precise = min(ess for name, ess in diagnostics.ess.items() if name in CURVE) >= plan.wanted_ess
            if (precise and not diagnostics.poor) or chains.steps > plan.max_steps:
                break
            length = draws["beta"].shape[1]
            if too_divergent(divergences, CHAINS * length):
                # More of the same draws would keep the bias, so they are thrown away.
                meter.begin("Sampling again with smaller steps", sum(RETUNING) + length, share=0.5)
                acceptance = 1 - (1 - acceptance) / 4
                chains.warm_up(RETUNING, acceptance)
                sites, divergences = chains.sample(length, plan.thinning)
            else:
                meter.begin("Sampling longer", length, share=0.5)
                # Slow mixing means a direction that is longer than the metric makes it.
                chains.path_length *= 2
                more, more_divergences = chains.sample(length, plan.thinning)
                sites = {name: np.concatenate([sites[name], more[name]], axis=1) for name in sites}
                divergences += more_divergences
            draws, diagnostics = judged(sites, divergences)

    meter.finish()
    return Posterior(
        years=model_input.years,
        brood_years=model_input.brood_years,
        ages=model_input.ages,
        curve=model_input.curve,
        series=model_input.series,
        thinning=draws["beta"].shape[1] // draws["spawners"].shape[1],
        diagnostics=diagnostics,
        most_dispersion=most_dispersion,
        **draws,
    )


class _Meter:
    """Reports progress, and stops a cancelled fit. Each stage takes a share of what is left of the bar."""

    def __init__(
        self, progress: Callable[[float, str], None] | None, cancelled: Callable[[], bool] | None
    ) -> None:
        self._progress, self._cancelled = progress, cancelled
        self._lock = threading.Lock()
        self._fraction, self._increment, self._message = 0.0, 0.0, ""

    def begin(self, message: str, draws: int, share: float) -> None:
        self._message = message
        self._increment = (1 - self._fraction) * share / max(1, CHAINS * draws // BATCH)
        self._report()

    def count_batch(self) -> None:
        with self._lock:
            self._fraction += self._increment
            self._report()

    def finish(self) -> None:
        if self._progress:
            self._progress(1.0, "Done")

    def _report(self) -> None:
        if self._cancelled and self._cancelled():
            raise Cancelled("The fit was cancelled.")
        if self._progress:
            self._progress(self._fraction, self._message)
