"""The analysis alone, on speel-2003, with nothing cached and after each kind of change."""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np

from analysis import Review, Settings, Stock, open_study, review
from analysis.goals.reference import PROFILE_FRACTIONS
from analysis.settings import Appraisal
from analysis.what_if.appraisal.closed_loop import Population, simulate
from analysis.what_if.hindcast import hindcasts
from analysis.what_if.outlook import futures_of, maturity_of, outlook_at
from analysis.what_if.propagation import propagate
from analysis.what_if.variants import robustness

REPEATS = 15


def clear_caches() -> None:
    for name, module in list(sys.modules.items()):
        if name.startswith(("analysis.", "components.")):
            for value in vars(module).values():
                # Asked of the type, because Flask's proxies answer only during a request.
                if hasattr(type(value), "cache_clear"):
                    value.cache_clear()


def everything(stock: Stock, settings: Settings) -> Review:
    """A review with the parts that are computed on demand: intervals, the yield band and the profiles."""
    result = review(stock, settings)
    assert result.yields and result.goal and result.yields.intervals
    spawners = np.linspace(0, 2 * result.goal.top, 71)
    result.yields.expected_yield(spawners)
    for fraction in PROFILE_FRACTIONS:
        result.yields.optimal_yield(spawners, fraction)
        result.yields.overfishing(spawners, fraction)
    return result


def median_ms(
    work: Callable[[], object], before: Callable[[], object] = lambda: None, repeats: int = REPEATS
) -> float:
    times = []
    for _ in range(repeats):
        clear_caches()
        before()
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def appraisal_times(stock: Stock) -> dict[str, float]:
    """On a longer record, as the random walk needs 15 broods."""
    settings = Settings(expansion="regression")
    result, walk = everything(stock, settings), settings.replace(model="ricker-walk")
    assert result.fit and result.proposed
    stock_model = Population(result.fit.curve, result.fit.draws, maturity_of(result), np.full(8, 6000.0))
    goals = [result.proposed]

    def trial(replicates: int) -> float:
        return median_ms(lambda: simulate(stock_model, goals, Appraisal(replicates=replicates), 1), repeats=7)

    def outlook() -> None:
        futures_of(result).yields(np.linspace(0, 20_000, 71))
        outlook_at(result, goals[0])

    return {
        "The outlook, with its figure's band": median_ms(outlook),
        "The outlook's hindcasts": median_ms(lambda: hindcasts(result)),
        "Random-walk refit to profiles, 24 broods": median_ms(
            lambda: everything(stock, walk), lambda: everything(stock, settings)
        ),
        "Closed loop, 2,000 replicates of 50 years": trial(2000),
        "Closed loop, 20,000 replicates": trial(20_000),
    }


def main() -> None:
    study = open_study(["speel-2003"])
    stock, settings = study.stock, study.plan.settings

    def opened() -> Review:
        return everything(stock, settings)

    times = {
        "Daily counts to profiles, nothing cached": median_ms(opened),
        "After switching the method": median_ms(
            lambda: everything(stock, settings.replace(expansion="rainfall")), opened
        ),
        "After dropping a year": median_ms(lambda: everything(stock, settings.replace(omit=[1991])), opened),
        "Robustness: 75 reruns": median_ms(lambda: robustness(review(stock, settings))),
        "Count errors: 400 simulations": median_ms(lambda: propagate(review(stock, settings)), repeats=5),
    }
    times |= appraisal_times(open_study(["speel-2014"]).stock)
    whole = next(iter(times.values()))
    print("| Work | Median (ms) | Times the first |\n| --- | --- | --- |")
    for name, ms in times.items():
        print(f"| {name} | {ms:,.1f} | {ms / whole:,.2f} |")


if __name__ == "__main__":
    main()
