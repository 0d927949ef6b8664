"""The state-space sampler against JAGS, on five shapes of stock.

Run it with `python -m benchmarks.state_space`, with R, JAGS and rjags installed. Each sampler runs two chains
at once, and its time includes its warm-up. The dashboard's times run from the request to the result, through
its worker. Both samplers' effective draws come from the same function. Three of the stocks are ADF&G files
that this project does not hold, and are passed over unless they are in ../shared/field-files.
"""

import os
import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from analysis import Settings, Stock, open_study, review
from analysis.arrays import FloatArray
from analysis.reading.read_options import ReadOptions
from analysis.sources import open_example
from analysis.state_space.inputs import ModelInput
from benchmarks.jags import MONITORED, run_jags
from benchmarks.simulated_stock import FIVE_AGES, run_stock, simulate
from components.services.sampling import SamplerService

FIELD_FILES = Path(__file__).resolve().parents[2] / "shared" / "field-files"
CHILKAT_ANSWERS = ReadOptions(answers=(("column_B", "index"), ("column_D", "index"), ("column_H", "harvest")))
ANCHOR_ANSWERS = ReadOptions(
    answers=(("column_B", "escapement"), ("column_D", "index"), ("column_E", "index"))
)
JAGS_BURN_IN, JAGS_ITERATIONS = 3_000, 30_000
WHAT_IFS, STARTS = 5, 3
CURVE = ("ln_alpha", "beta", "phi", "sigma")
"""The worst of these counts."""


class Timing(NamedTuple):
    draws: Mapping[str, FloatArray]
    seconds: float

    @property
    def ess(self) -> float:
        from analysis.state_space.sampler.convergence import bulk_ess

        return min(float(bulk_ess(self.draws[name])) for name in CURVE)

    @property
    def rate(self) -> float:
        return self.ess / self.seconds

    @property
    def tail_rate(self) -> float:
        """For the ends of a 90% interval, which gain less than a median from draws that alternate."""
        from analysis.state_space.sampler.convergence import tail_ess

        return min(tail_ess(self.draws[name]) for name in CURVE) / self.seconds


class Case(NamedTuple):
    name: str
    stock: Stock
    settings: Settings

    def given(self, **changes: object) -> ModelInput:
        result = review(self.stock, self.settings.replace(**changes), lambda _: None)
        assert result.model_input, result.problem
        return result.model_input

    @property
    def last_year(self) -> ModelInput:
        """As it was before its latest year was added."""
        first, *_, last = self.given().years.tolist()
        return self.given(state_space=self.settings.state_space.replace(years=(first, last - 1)))


def cases() -> Iterator[Case]:
    speel, settings = open_example("speel-2014"), Settings(model="state-space")
    yield Case("Speel Lake", speel.stock, speel.plan.settings)
    for name, options in (("Sample_Run_data", ReadOptions()), ("Chilkat_Sockeye", CHILKAT_ANSWERS)):
        if (path := FIELD_FILES / f"{name}.csv").exists():
            yield Case(path.name, open_study([path], options).stock, settings)
    if (path := FIELD_FILES / "anchor_chinook.csv").exists():
        stock = open_study([path], ANCHOR_ANSWERS).stock
        yield Case(path.name, stock, settings.with_value("run.marine_rate", 0.04))
    yield Case("Simulated Chinook", run_stock(simulate(FIVE_AGES, seed=1)), settings)


def _timed(service: SamplerService, given: ModelInput) -> Timing:
    started = time.perf_counter()
    posterior = service.wait("benchmark", given)
    return Timing({name: getattr(posterior, name) for name in MONITORED}, time.perf_counter() - started)


def _starts(case: Case) -> None:
    def first_fit() -> float:
        with closing(SamplerService()) as service:
            return _timed(service, case.given()).seconds

    pairs = []
    for _ in range(STARTS):
        with TemporaryDirectory() as home, patch.dict(os.environ, ESCAPEMENT_REVIEW_CACHE=home):
            pairs.append((first_fit(), first_fit()))
    ever, again = np.median(pairs, axis=0)
    print(f"| First fit of {case.name} | Seconds |\n| --- | --- |")
    print(f"| Ever: start, compile and sample | {ever:.1f} |\n| After a restart | {again:.1f} |")


def _row(service: SamplerService, case: Case) -> str:
    _timed(service, case.last_year)
    added, given = _timed(service, case.given()), case.given()
    years = given.brood_years[given.used]
    dropped = years[np.linspace(2, len(years) - 3, WHAT_IFS).astype(int)].tolist()
    what_ifs = sorted(
        (_timed(service, case.given(omit=[year])) for year in dropped), key=lambda one: one.rate
    )
    usual, seconds = what_ifs[WHAT_IFS // 2], float(np.median([one.seconds for one in what_ifs]))
    jags = Timing(*run_jags(given, 2, JAGS_BURN_IN, JAGS_ITERATIONS)) if shutil.which("Rscript") else None
    cells = [case.name, f"{len(given.years)} × {len(given.ages)}", f"{seconds:.2f}"]
    cells += [f"{min(one.ess for one in what_ifs):,.0f}", f"{usual.rate:,.0f}"]
    if jags:
        cells += [
            f"{jags.rate:,.1f}",
            f"{usual.rate / jags.rate:,.0f}",
            f"{usual.tail_rate / jags.tail_rate:,.0f}",
        ]
    else:
        cells += ["not installed", "–", "–"]
    return f"| {' | '.join(cells)} | {added.seconds / seconds:.2f} |"


def _peak_worker_memory() -> str:
    if sys.platform != "linux":
        return "measured on Linux only"
    import resource

    return f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:,.0f} MB"


def main() -> None:
    stocks = list(cases())
    with TemporaryDirectory() as home, patch.dict(os.environ, ESCAPEMENT_REVIEW_CACHE=home):
        _starts(stocks[0])
        print(
            "\n| Stock | Years × ages | A what-if (s) | Fewest effective draws | A second | JAGS, a second | "
            "Times JAGS | In the tails | Added year / what-if |\n" + "| --- " * 9 + "|"
        )
        with closing(SamplerService()) as service:
            for case in stocks:
                print(_row(service, case), flush=True)
    print(f"\nPeak memory of the worker: {_peak_worker_memory()}.")


if __name__ == "__main__":
    main()
