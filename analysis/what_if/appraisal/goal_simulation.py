"""The closed-loop trial of a review's goals: the current one, the proposed one, and a sweep of others."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.goal_range import Bounds, round_to_step, suitable_step
from analysis.models.fit import Fit, Parameters
from analysis.notes import InputError, Message
from analysis.result import Review
from analysis.settings import Appraisal
from analysis.what_if.appraisal.closed_loop import Population, SimulatedGoal, simulate
from analysis.what_if.appraisal.productivity import generation, recent_change

# Lower bounds, as multiples of the computed one.
SWEEP = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4)
NO_AGES = Message(
    "The trial needs the ages at which a brood returns, which a brood table lacks.",
    "Enter a fixed age composition.",
)


@dataclass(frozen=True)
class SimulatedGoals:
    current: SimulatedGoal | None
    proposed: SimulatedGoal | None
    sweep: list[SimulatedGoal]
    """With the proportions of the proposed goal."""


def maturity_of(result: Review) -> dict[int, float]:
    """The share of a brood that returns, by total age.

    The model's own, or the mean of the whole broods, or the fixed composition.
    """
    brood, posterior = result.brood, result.fit.posterior if result.fit else None
    ages: tuple[int, ...]
    if result.line:
        return {2: 1.0}
    if posterior and posterior.ages:
        ages, shares = posterior.ages, posterior.mean_maturity.mean(axis=(0, 1))
    elif brood and brood.ages and (whole := brood.returns[brood.returns.sum(axis=1) > 0]).size:
        ages, shares = brood.ages, (whole / whole.sum(axis=1, keepdims=True)).mean(axis=0)
    elif fixed := dict(result.settings.run.fixed_ages):
        ages, shares = tuple(fixed), np.array(list(fixed.values()))
    else:
        raise InputError(NO_AGES)
    return {age: float(share / shares.sum()) for age, share in zip(ages, shares, strict=True) if share > 0}


def simulate_goals(result: Review) -> SimulatedGoals:
    run, fit, goal, rules = result.run, result.fit, result.goal, result.settings.appraisal
    if not (run and fit and goal and goal.upper):
        raise InputError(
            f"The trial needs a stock-recruit curve that gives a goal. {result.problem or ''}".strip()
        )
    maturity = maturity_of(result)
    lags = tuple((max(age // run.step, 1), share) for age, share in maturity.items())
    known = run.spawners[np.isfinite(run.spawners)]
    last = np.resize(known[::-1], max(lag for lag, _ in lags))[::-1]
    shift = {"fitted": 0.0, "half": -np.log(2)}.get(rules.productivity)
    if shift is None:
        shift = recent_change(fit, generation(result))
    step = suitable_step(goal.lower * SWEEP[0])
    shape = result.proposed if result.proposed and result.proposed.lower else Bounds(goal.lower, goal.upper)
    lowers = [round_to_step(goal.lower * factor, step) for factor in SWEEP]
    sweep = [Bounds(lower, shape.upper and round(lower * shape.upper / shape.lower)) for lower in lowers]

    def tried(*goals: Bounds) -> list[SimulatedGoal]:
        return _tried(
            fit,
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
    shift: float,
    lags: tuple[tuple[int, float], ...],
    last: tuple[float, ...],
    goals: tuple[Bounds, ...],
    rules: Appraisal,
    seed: int,
) -> list[SimulatedGoal]:
    # A curve with no density dependence would grow without end. One with no surplus stays in.
    draws, kept = fit.draws, fit.draws.beta > 0
    draws = Parameters(
        draws.ln_alpha[kept] + shift, draws.beta[kept], draws.future_sigma[kept], draws.phi[kept]
    )
    return simulate(Population(fit.curve, draws, dict(lags), np.array(last)), goals, rules, seed)
