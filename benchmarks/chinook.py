"""How often the state-space model's 90% intervals hold the truth of simulated Chinook stocks.

Run it with `python -m benchmarks.chinook [STOCKS]`.
"""

import sys
from collections import defaultdict

import numpy as np

from analysis import Review, Settings, review
from analysis.models.state_space_fit import state_interval
from benchmarks.simulated_chinook import EARLY_Q, MARINE_RATE, S_MSY, SLOPES, River, Simulation, simulate

LEVEL = 0.9
STATE_SPACE = Settings(model="state-space")
KINDS = {
    "Three measured stages": (River(marine="measured", fished_above=True), STATE_SPACE),
    "A marine rate": (
        River(marine="unmeasured"),
        STATE_SPACE.replace(run={"marine_rate": MARINE_RATE, "marine_rate_sd": 0.02}),
    ),
    "A survey that overlaps nothing": (River(surveyed=True), STATE_SPACE),
    "A trend in maturity": (River(younger=True), STATE_SPACE.with_value("state_space.maturity_trend", True)),
}
AS_ASSUMED = {
    "The survey, with independent harvest rates": (River(surveyed=True, persistence=0), STATE_SPACE)
}


def scores(result: Review, simulation: Simulation) -> dict[str, tuple[float, float]]:
    """For each quantity, the share of its intervals that hold the truth, and the estimate over the truth."""
    assert result.fit and result.fit.posterior and result.reference, result.problem
    posterior, truth = result.fit.posterior, simulation.truth
    lower, upper = result.reference.interval("s_msy", LEVEL)
    found = {"S_MSY": (np.array([lower, result.reference.point("s_msy"), upper]), np.array(S_MSY))}
    for name, state in (("spawners", "spawners"), ("total", "run")):
        found[state] = state_interval(posterior, state, LEVEL), truth[name].to_numpy()
    if posterior.series:
        found["q"] = state_interval(posterior, "q", LEVEL)[:, 1], np.array(EARLY_Q)
    if posterior.maturity_slopes.size:
        found["oldest age's slope"] = state_interval(posterior, "maturity_slopes", LEVEL)[:, -1], SLOPES[-1]
    return {
        name: (float(np.mean((limits[0] <= true) & (true <= limits[2]))), float(np.median(limits[1] / true)))
        for name, (limits, true) in found.items()
    }


def main(stocks: int = 40) -> None:
    print("| Stock | Quantity | Intervals that held | Median estimate / truth |\n| --- | --- | --- | --- |")
    for kind, (river, settings) in (KINDS | AS_ASSUMED).items():
        found = defaultdict(list)
        for seed in range(stocks):
            simulation = simulate(river, seed)
            if (result := review(simulation.stock, settings, tested=False)).fit:
                for name, score in scores(result, simulation).items():
                    found[name].append(score)
        for name, values in found.items():
            held, ratios = np.array(values).T
            print(
                f"| {kind} ({len(held)}) | {name} | {held.mean():.0%} | {np.median(ratios):.2f} |", flush=True
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
