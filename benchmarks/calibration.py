"""How often the state-space model's intervals hold the truth, and how much its figures move with the seed.

Run it with `python -m benchmarks.calibration`.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from analysis import Review, Settings, Stock, review
from analysis.settings import StateSpaceSettings
from analysis.what_if.reweighting import shifts
from analysis.what_if.series_scales import scales
from benchmarks.simulated_stock import (
    FIVE_AGES,
    ONE_AGE,
    THREE_AGES,
    THREE_COUNTS,
    Simulation,
    Truth,
    brood_stock,
    run_stock,
    series_stock,
    simulate,
)
from benchmarks.speel_posterior import figures, speel_review


class Kind(NamedTuple):
    truth: Truth
    stock: Callable[[Simulation, int], Stock] = lambda simulation, seed: run_stock(simulation)
    choices: StateSpaceSettings = StateSpaceSettings()


def _overconfident(simulation: Simulation, seed: int) -> Stock:
    return series_stock(simulation, tuple(count._replace(unstated_sd=0.25) for count in THREE_COUNTS), seed)


HARD_FISHED = replace(THREE_AGES, mean_harvest_rate=0.6, b_sum=15, spawners_cv=0.35)
KINDS = {
    "One age": Kind(replace(ONE_AGE, ages=(3,))),
    "Three ages": Kind(THREE_AGES),
    "Five ages": Kind(FIVE_AGES),
    "Maturity that never varies": Kind(replace(THREE_AGES, dispersion=1e5)),
    "Three series": Kind(THREE_AGES, lambda simulation, seed: series_stock(simulation, THREE_COUNTS, seed)),
    "The same with an unstated error of 0.25": Kind(THREE_AGES, _overconfident),
    "And with extra error allowed": Kind(THREE_AGES, _overconfident, StateSpaceSettings(extra_error=True)),
    "Brood table, hard-fished, CV 0.35": Kind(HARD_FISHED, lambda simulation, seed: brood_stock(simulation)),
    "Beverton-Holt": Kind(
        replace(THREE_AGES, saturating=True, beta=3e-4), choices=StateSpaceSettings(curve="beverton-holt")
    ),
    "Changing productivity": Kind(
        replace(THREE_AGES, phi=0, sigma=0.3, sigma_walk=0.1), choices=StateSpaceSettings(curve="ricker-walk")
    ),
}


def coverage_row(name: str, kind: Kind, stocks: int) -> str:
    held, errors, q_held, poor = [], [], [], 0
    for seed in range(stocks):
        simulation = simulate(kind.truth, seed)
        stock, settings = (
            kind.stock(simulation, seed),
            Settings(model="state-space", state_space=kind.choices, seed=seed),
        )
        result, direct = (
            review(stock, one, tested=False) for one in (settings, settings.replace(model=settings.curve))
        )
        if not ((yields := result.yields) and (posterior := yields.fit.posterior)):
            continue
        level = simulation.ln_alpha[np.isin(simulation.table.years, result.used_years)].mean()
        truth = replace(kind.truth, ln_alpha=float(level))
        checks = [("s_msy", 0.5), *((one, 0.95) for one in ("s_msy", "ln_alpha", "beta", "sigma"))]
        held.append(
            [np.searchsorted(yields.interval(*check), getattr(truth, check[0])) == 1 for check in checks]
        )
        errors.append(
            [one.point("s_msy") / truth.s_msy - 1 if one else np.nan for one in (yields, direct.yields)]
        )
        q_held += [
            one.lower <= count.q <= one.upper
            for one, count in zip(scales(result)[1:], THREE_COUNTS[1:], strict=False)
        ]
        poor += posterior.diagnostics.poor
    cells = [name, str(len(held)), *(f"{share:.0%}" for share in np.mean(held, axis=0))]
    cells += [
        f"{np.mean(q_held):.0%}" if q_held else "–",
        *(f"{error:+.0%}" for error in np.nanmedian(errors, axis=0)),
    ]
    return f"| {' | '.join(cells)} | {poor} |"


def reweighting_rows(results: list[Review]) -> list[str]:
    """Speel Lake's reweighted S_MSY without each brood, against a long fit without it."""
    seeds, long = len(results), results[0].settings.state_space.replace(long_run=True)

    @cache
    def s_msy_without(*years: int) -> float:
        found = speel_review(state_space=long, omit=years).yields
        assert found
        return found.point("s_msy")

    found = [shift for result in results for shift in shifts(result)]
    misses = [
        abs(shift.ratios[0] - s_msy_without(shift.year) / s_msy_without())
        for shift in found
        if shift.is_small
    ]
    return [
        f"Over {seeds} seeds, {len(misses) / seeds:.0f} broods a seed are reweighted. Against long refits,",
        f"the change in S_MSY is off by {np.median(misses):.1%} typically, and {max(misses):.1%} at most.",
    ]


def seed_rows(results: list[Review]) -> list[str]:
    rows = []
    for across_seeds in zip(*map(figures, results), strict=True):
        first, computed = across_seeds[0], [figure.computed for figure in across_seeds]
        numbers = (first.published, first.tolerance, np.mean(computed), np.std(computed, ddof=1))
        cells = [
            f"{number:,.0f}" if first.published > 100 else f"{number:.{digits}g}"
            for number, digits in zip(numbers, (3, 2, 3, 1), strict=True)
        ]
        matches = sum(figure.matches for figure in across_seeds)
        rows.append(f"| {first.name} | {' | '.join(cells)} | {matches} of {len(results)} |")
    return rows


def main(stocks: int = 50, seeds: int = 20) -> None:
    print(
        "| Stock | Goals | S_MSY, 50% | S_MSY, 95% | ln α | β | σ | q | Error | Simple curve's | Poor fits |"
    )
    print("| --- " * 11 + "|")
    for name, kind in KINDS.items():
        print(coverage_row(name, kind, stocks), flush=True)
    results = [speel_review(seed=seed) for seed in range(1, seeds + 1)]
    print("", *reweighting_rows(results), sep="\n")
    print("\n| Speel Lake 2014 | Published | Tolerance | Mean | SD between seeds | Seeds within tolerance |")
    print("| --- " * 6 + "|")
    print(*seed_rows(results), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=50, help="simulated stocks of each kind")
    parser.add_argument("--seeds", type=int, default=20, help="fits of the Speel Lake example")
    main(**vars(parser.parse_args()))
