"""Run state_space.jags through the `jags` command, with one process for each chain."""

import shutil
import subprocess
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.state_space.inputs import ModelInput

MONITORED = ("ln_alpha", "beta", "phi", "sigma", "dispersion")
THINNING = 5


def run_jags(
    given: ModelInput, chains: int, burn_in: int, iterations: int
) -> tuple[dict[str, FloatArray], float]:
    """Draws shaped (chains, draws), and the seconds until the last chain ended."""
    with TemporaryDirectory() as folder, ThreadPoolExecutor(chains) as threads:
        folders = [Path(folder, str(chain)) for chain in range(chains)]
        for seed, chain_folder in enumerate(folders, 1):
            _write_files(chain_folder, given, seed, burn_in, iterations)
        started = time.perf_counter()
        list(threads.map(_run_chain, folders))
        seconds = time.perf_counter() - started
        draws = [_read_coda(chain_folder) for chain_folder in folders]
    return {name: np.stack([chain[name] for chain in draws]) for name in MONITORED}, seconds


def _write_files(folder: Path, given: ModelInput, seed: int, burn_in: int, iterations: int) -> None:
    fished, aged, measured = given.harvest > 0, given.age_counts.any(axis=1), given.run > 0
    values = given.series_values if given.series else given.spawners[:, None]
    cv = given.series_cv if given.series else given.spawners_cv[:, None]
    counted, counted_by = np.nonzero(values > 0)
    typical, broods, ages = np.exp(given.ln_typical_run) / 2, len(given.brood_years), len(given.ages)
    data: dict[str, ArrayLike] = {
        "years": len(given.years),
        "broods": broods,
        "ages": ages,
        "oldest": given.ages[-1],
        "typical": typical,
        "maturity_weights": np.r_[np.full(ages - 1, 0.2), max(0.2, 1.2 - 0.2 * ages)],
        "series": values.shape[1],
        "counts": len(counted),
        "counted": counted + 1,
        "counted_by": counted_by + 1,
        "observed_spawners": values[counted, counted_by],
        "spawners_cv": cv[counted, counted_by],
        "runs": measured.sum(),
        "measured": np.flatnonzero(measured) + 1,
        "observed_run": given.run[measured],
        "run_cv": given.run_cv[measured],
        "fished": np.flatnonzero(fished) + 1,
        "observed_harvest": given.harvest[fished],
        "harvest_cv": given.harvest_cv[fished],
        "aged": np.flatnonzero(aged) + 1,
        "age_counts": given.age_counts[aged],
        "sample_size": given.age_counts[aged].sum(axis=1),
    }
    start: dict[str, ArrayLike] = {
        **dict.fromkeys(("ln_alpha", "scaled_beta", "precision", "initial_precision"), 1),
        **dict.fromkeys(("d_scale", "b_scale", "mean_rate"), 0.5),
        "part": np.full(ages - 1, 0.5),
        "initial_mean": np.log(2 * typical),
        "ln_recruits": np.full(broods, np.log(2 * typical)),
        "weight": np.tile(200 * given.age_counts.sum(axis=0) / given.age_counts.sum(), (broods, 1)),
        "rate": np.full(len(given.years), 0.5),
        ".RNG.seed": seed,
    }
    script = [
        'model in "model.jags"',
        'data in "data.R"',
        "compile, nchains(1)",
        'parameters in "start.R"',
        "initialize",
        f"adapt {burn_in}",
        *(f"monitor {name}, thin({THINNING})" for name in MONITORED),
        f"update {iterations}",
        "coda *",
        "exit\n",
    ]
    folder.mkdir()
    shutil.copy(Path(__file__).with_name("state_space.jags"), folder / "model.jags")
    (folder / "data.R").write_text(_r_dump(data), encoding="utf-8")
    (folder / "start.R").write_text(
        _r_dump(start) + '".RNG.name" <- "base::Mersenne-Twister"\n', encoding="utf-8"
    )
    (folder / "script").write_text("\n".join(script), encoding="utf-8")


def _r_dump(values: Mapping[str, ArrayLike]) -> str:
    text = ""
    for name, value in values.items():
        if not (array := np.asarray(value, dtype=float)).size:
            continue
        numbers = f"c({', '.join(map(str, array.ravel(order='F').tolist()))})"
        text += f'"{name}" <- ' + (
            f"structure({numbers}, .Dim = c{array.shape})\n" if array.ndim == 2 else f"{numbers}\n"
        )
    return text


def _run_chain(folder: Path) -> None:
    finished = subprocess.run(["jags", "script"], cwd=folder, capture_output=True, text=True, check=False)
    if not (folder / "CODAchain1.txt").exists():
        raise RuntimeError(f"JAGS failed:\n{finished.stdout}\n{finished.stderr}")


def _read_coda(folder: Path) -> dict[str, FloatArray]:
    values = np.loadtxt(folder / "CODAchain1.txt")[:, 1]
    index = map(str.split, (folder / "CODAindex.txt").read_text(encoding="utf-8").splitlines())
    return {name: values[int(first) - 1 : int(last)] for name, first, last in index}
