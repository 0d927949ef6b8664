"""JAGS on the exported R script, against this project's sampler, for each kind of option.

Run it with `python -m benchmarks.jags`. It needs R, JAGS and rjags.
"""

import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from analysis import Kind, Plan, Review, Settings, Stock, Study, Table, open_study, review
from analysis.arrays import FloatArray
from analysis.sources import with_draws
from analysis.state_space.inputs import ModelInput
from analysis.state_space.r_script import JagsRun, r_script
from benchmarks import simulated_chinook, simulated_stock
from benchmarks.chinook import KINDS, STATE_SPACE
from components.exports.r_script import script_of

MONITORED = {"ln_alpha": "lnalpha", "beta": "beta", "phi": "phi", "sigma": "sigma", "dispersion": "D"}
"""The names here, and in the script."""


def run_script(script: str, folder: Path) -> Path:
    """Run an exported script in a folder, and return the file of draws that it wrote."""
    folder.mkdir(exist_ok=True)
    (folder / "model.R").write_text(script, encoding="utf-8")
    finished = subprocess.run(["Rscript", "model.R"], cwd=folder, capture_output=True, text=True, check=False)
    if finished.returncode:
        raise RuntimeError(f"The script failed:\n{finished.stdout}\n{finished.stderr}")
    return folder / "draws.csv"


def run_jags(
    given: ModelInput, chains: int, burn_in: int, iterations: int
) -> tuple[dict[str, FloatArray], float]:
    """Draws shaped (chains, draws), and the seconds until the last ended. Each chain has its own process."""
    scripts = [r_script(given, run=JagsRun(1, burn_in, iterations, 5, seed)) for seed in range(chains)]
    with TemporaryDirectory() as folder, ThreadPoolExecutor(chains) as threads:
        started = time.perf_counter()
        files = list(threads.map(run_script, scripts, (Path(folder, str(chain)) for chain in range(chains))))
        seconds = time.perf_counter() - started
        draws = [pd.read_csv(file) for file in files]
    return {name: np.stack([chain[theirs] for chain in draws]) for name, theirs in MONITORED.items()}, seconds


def through_jags(result: Review, run: JagsRun) -> Review:
    """The same review, with its curve from the draws that JAGS makes of its exported script."""
    with TemporaryDirectory() as folder:
        draws = run_script(script_of(result, run), Path(folder))
        study = with_draws(Study(result.stock, Plan(settings=result.settings)), draws)
    return review(study.stock, study.plan.settings)


def cases() -> Iterator[tuple[str, Stock, Settings]]:
    speel = open_study(["speel-2014"])
    yield "Speel Lake, 2014", speel.stock, speel.plan.settings
    for kind, (river, settings) in KINDS.items():
        yield kind, simulated_chinook.simulate(replace(river, years=32), 1).stock, settings
    surveyed = simulated_chinook.simulate(simulated_chinook.River(32, "measured", True, True), 2).stock
    counts = STATE_SPACE.with_value("run.series_count", [("Aerial survey 2", "inriver")])
    yield "A series of the inriver run", surveyed, counts.with_value("state_space.shared_error", False)
    simulation = simulated_stock.simulate(simulated_stock.Truth(years=28), 1)
    stock, years = simulated_stock.run_stock(simulation), simulation.table.years
    gappy = stock.tables[0].frame
    gappy.loc[[4, 11], "harvest"], gappy.loc[7, "harvest"], gappy.loc[15, "spawners"] = 0, np.nan, np.nan
    omitting = STATE_SPACE.replace(omit=years[[0, 8, 9]].tolist())
    yield "Gaps, closures and omitted broods", Stock("", (Table(Kind.RUN, gappy),)), omitting
    yield (
        "Flat harvest rates, firm priors",
        stock,
        STATE_SPACE.replace(
            state_space={"flat_harvest_rates": True, "priors": {"ln_alpha_mean": 1, "ln_alpha_sd": 0.2}}
        ),
    )
    saturating = simulated_stock.simulate(simulated_stock.Truth(years=28, saturating=True, sigma=0.2), 1)
    yield (
        "Beverton-Holt",
        simulated_stock.run_stock(saturating),
        STATE_SPACE.with_value("state_space.curve", "beverton-holt"),
    )
    walking = STATE_SPACE.with_value("state_space.curve", "ricker-walk")
    yield "Changing productivity", stock, walking.replace(productivity_years=tuple(years[[12, 22]].tolist()))
    values = pd.DataFrame({"year": years, "name": "flow", "value": np.sin(years) + 3})
    terms = {"terms": [("flow", 0), ("spawners", -1)], "held_at": [("flow", 3.5)], "varying": ["flow"]}
    yield (
        "Covariates",
        Stock("", (*stock.tables, Table(Kind.COVARIATES, values))),
        STATE_SPACE.replace(covariates=terms),
    )
    yield "A brood table", simulated_stock.brood_stock(simulation), STATE_SPACE
    one_age = simulated_stock.run_stock(simulated_stock.simulate(simulated_stock.ONE_AGE, 1))
    yield "One line of pink salmon", one_age, STATE_SPACE.replace(line="odd")
    unaged = Stock("", (Table(Kind.RUN, stock.tables[0].frame.filter(regex="^(?!age)")),))
    yield (
        "A fixed age composition",
        unaged,
        STATE_SPACE.with_value("run.fixed_ages", [(4, 30), (5, 60), (6, 10)]),
    )


def _in_words(result: Review) -> str:
    if not (result.yields and result.goal):
        return f"{result.problem} |"
    lower, upper = result.yields.interval("s_msy", 0.9)
    return f"{result.yields.point('s_msy'):,.0f} ({lower:,.0f}–{upper:,.0f}) | {result.goal.unrounded}"


def main() -> None:
    fitted = [(kind, review(stock, settings)) for kind, stock, settings in cases()]
    print(
        "| Option | S_MSY (90%) here | Range | S_MSY (90%) from JAGS's draws | Range |\n" + "| --- " * 5 + "|"
    )
    with ThreadPoolExecutor(2) as threads:
        again = threads.map(lambda case: through_jags(case[1], JagsRun(chains=1)), fitted)
        for (kind, ours), theirs in zip(fitted, again, strict=True):
            print(f"| {kind} | {_in_words(ours)} | {_in_words(theirs)} |", flush=True)


if __name__ == "__main__":
    main()
