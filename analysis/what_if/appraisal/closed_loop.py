"""A goal tried on simulated futures, where the manager misjudges the run and the fleet misses its mark."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import FloatArray
from analysis.goal_range import Bounds
from analysis.models.curves import Curve
from analysis.models.fit import Parameters
from analysis.settings import Appraisal

MISSES, IN_YEARS = 4, 5


@dataclass(frozen=True, eq=False)
class Population:
    curve: Curve
    draws: Parameters
    """With the uncorrected ln α, since the simulation adds the scatter itself."""
    maturity: dict[int, float]
    """The share of a brood that returns after each number of steps."""
    last_spawners: FloatArray
    """Oldest first, and one for each step up to the oldest age."""
    drift: FloatArray | None = None
    """What is added to ln α, with a row for each brood from the oldest of `last_spawners` on, and the draws
    across. Broods beyond the last row keep that row's."""
    most_recruits: float = np.inf


@dataclass(frozen=True)
class SimulatedGoal:
    """Shares are of all the simulated years, except `run_of_misses`, which is of the replicates."""

    goal: Bounds
    mean_harvest: float
    harvest_sd: float
    low_harvest: float
    median_harvest: float
    high_harvest: float
    """The 10th, 50th and 90th percentiles, which a few wild curves cannot pull as they do the mean."""
    mean_spawners: float
    below: float
    within: float
    above: float
    closed: float
    run_of_misses: float
    harvest_in_median_future: float
    """The median, over the replicates, of each one's mean harvest."""


def simulate(
    population: Population, goals: Sequence[Bounds], rules: Appraisal, seed: int
) -> list[SimulatedGoal]:
    """Every goal meets the same futures, so that their differences are not luck."""
    random, draws, start = np.random.default_rng(seed), population.draws, len(population.last_spawners)
    picked = random.integers(len(draws.beta), size=rules.replicates)
    ln_alpha, beta, sigma, phi = (
        values[picked] for values in (draws.ln_alpha, draws.beta, draws.sigma, draws.phi)
    )
    residuals = sigma * random.standard_normal((start + rules.years, rules.replicates))
    residuals[0] /= np.sqrt(1 - phi**2)
    for year in range(1, len(residuals)):
        residuals[year] += phi * residuals[year - 1]
    productivity = ln_alpha + residuals
    if (drift := population.drift) is not None:
        productivity += drift[:, picked][np.minimum(np.arange(len(residuals)), len(drift) - 1)]
    forecast, fishing = (
        np.exp(sd * random.standard_normal((rules.years, rules.replicates)))
        for sd in (rules.forecast_sd, rules.fishing_sd)
    )

    def recruits_of(broods: int | slice, spawners: FloatArray) -> FloatArray:
        return np.minimum(
            population.curve.recruits(productivity[broods], beta, spawners), population.most_recruits
        )

    def simulated(goal: Bounds) -> SimulatedGoal:
        target = (goal.lower + goal.upper) / 2 if rules.aim == "middle" and goal.upper else goal.lower
        recruits = np.empty_like(productivity)
        recruits[:start] = recruits_of(slice(start), population.last_spawners[:, None])
        runs, spawners, rates = np.empty((3, *forecast.shape))
        for year in range(rules.years):
            now = start + year
            runs[year] = sum(share * recruits[now - age] for age, share in population.maturity.items())
            rates[year] = np.clip(
                1 - target / np.maximum(runs[year] * forecast[year], 1e-9), 0, rules.top_rate
            )
            spawners[year] = runs[year] * (1 - rates[year]) ** fishing[year]
            recruits[now] = recruits_of(now, spawners[year])
        harvest, below, above = runs - spawners, spawners < goal.lower, spawners > (goal.upper or np.inf)
        misses = sum(sliding_window_view(below.astype(np.int8), IN_YEARS, axis=0).T)
        shares = (below, ~below & ~above, above, rates == 0, (np.asarray(misses) >= MISSES).any(axis=1))
        amounts = (harvest.mean(), harvest.std(), *np.percentile(harvest, [10, 50, 90]), spawners.mean())
        return SimulatedGoal(
            goal,
            *map(float, (*amounts, *(share.mean() for share in shares), np.median(harvest.mean(axis=0)))),
        )

    return [simulated(goal) for goal in goals]
