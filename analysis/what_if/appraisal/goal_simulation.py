"""The closed-loop simulation of a review's goals: the current one, the proposed one, and others."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.goal_range import Bounds, round_to_step, suitable_step
from analysis.goals.productivity import generation
from analysis.models.fit import DRAWS, Fit, Parameters
from analysis.notes import InputError, Message
from analysis.result import Review
from analysis.settings import Appraisal
from analysis.what_if.appraisal.closed_loop import Population, SimulatedGoal, simulate
from analysis.what_if.outlook import MOST_STEPS, Futures, futures_of, maturity_of, most_recruits

# Lower bounds, as multiples of the computed one.
SWEEP = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4)
NO_AGES = Message(
    "The simulation needs the ages at which a brood returns, which a brood table lacks.",
    "Enter a fixed age composition.",
)


@dataclass(frozen=True)
class SimulatedGoals:
    current: SimulatedGoal | None
    proposed: SimulatedGoal | None
    sweep: list[SimulatedGoal]
    """With the proportions of the proposed goal."""


def simulated_futures(result: Review) -> Futures | None:
    """The outlook's futures, unless others were chosen, or the broods are too few for an outlook."""
    try:
        return futures_of(result) if result.settings.appraisal.productivity == "outlook" else None
    except InputError:
        return None


def simulate_goals(result: Review) -> SimulatedGoals:
    run, fit, goal, rules = result.run, result.fit, result.goal, result.settings.appraisal
    if not (run and fit and goal and goal.upper):
        raise InputError(
            f"The simulation needs a stock-recruit curve that gives a goal. {result.problem or ''}".strip()
        )
    if not (maturity := maturity_of(result)):
        raise InputError(NO_AGES)
    lags = tuple((max(age // run.step, 1), share) for age, share in maturity.items())
    known = run.spawners[np.isfinite(run.spawners)]
    last = np.resize(known[::-1], max(lag for lag, _ in lags))[::-1]
    shift = -np.log(2) if rules.productivity == "half" else 0.0
    if rules.productivity == "recent":
        shift = _recent_change(fit, generation(run))
    step = suitable_step(goal.lower * SWEEP[0])
    shape = result.proposed if result.proposed and result.proposed.lower else Bounds(goal.lower, goal.upper)
    lowers = [round_to_step(goal.lower * factor, step) for factor in SWEEP]
    sweep = [Bounds(lower, shape.upper and round(lower * shape.upper / shape.lower)) for lower in lowers]

    def tried(*goals: Bounds) -> list[SimulatedGoal]:
        return _tried(
            fit,
            simulated_futures(result),
            run.step,
            float(shift),
            lags,
            tuple(last.tolist()),
            goals,
            rules.replace(exported=()),
            result.settings.seed,
        )

    current, proposed = (tried(one)[0] if one else None for one in (result.history.current, result.proposed))
    return SimulatedGoals(current, proposed, tried(*sweep))


@lru_cache(maxsize=32)
def _tried(
    fit: Fit,
    futures: Futures | None,
    step: int,
    shift: float,
    lags: tuple[tuple[int, float], ...],
    last: tuple[float, ...],
    goals: tuple[Bounds, ...],
    rules: Appraisal,
    seed: int,
) -> list[SimulatedGoal]:
    drift = None
    if futures:
        ahead = np.arange(-len(last), min(rules.years, len(futures.years) + MOST_STEPS))
        drift = futures.ln_alpha(futures.years[0] + step * ahead).T
        draws = Parameters(np.zeros(DRAWS), futures.drift.beta, futures.sigma, np.zeros(DRAWS))
    else:
        # A curve with no density dependence would grow without end. One with no surplus stays in.
        own, kept = fit.draws, fit.draws.beta > 0
        draws = Parameters(own.ln_alpha[kept] + shift, own.beta[kept], own.future_sigma[kept], own.phi[kept])
    population = Population(
        fit.curve, draws, dict(lags), np.array(last), drift, most_recruits(fit.adjusted_broods)
    )
    return simulate(population, goals, rules, seed)


def _recent_change(fit: Fit, broods: int) -> float:
    """The change in ln α, from the fit's own to that of the latest broods."""
    if walk := fit.walk:
        latest = walk.ln_alpha[np.isin(walk.years, fit.broods.years[-broods:])]
        return float(latest.mean() - fit.estimate.ln_alpha[0])
    return float(fit.residuals[-broods:].mean())
