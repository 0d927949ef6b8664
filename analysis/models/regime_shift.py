"""One step in productivity, and whether runs of good and poor broods could have made it by chance."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.fit import Broods
from analysis.models.registry import fit_model

MIN_BROODS, EACH_SIDE, SIMULATIONS = 15, 5, 10_000
SIGNIFICANT, MOST_PHI = 0.05, 0.95


@dataclass(frozen=True)
class Shift:
    year: int
    """The first brood after the step."""
    before: float
    after: float
    """These two are ln α."""
    f: float
    phi: float
    p_value: float

    @property
    def is_clear(self) -> bool:
        return self.p_value < SIGNIFICANT


@lru_cache(maxsize=16)
def regime_shift(broods: Broods, seed: int, phi: float | None = None) -> Shift:
    """The largest F of any step, against the largest in simulated series with no step.

    An ordinary F test ignores both the search and the autocorrelation, and fires on noise.
    """
    broods.require(MIN_BROODS)
    count, y = len(broods.years), broods.ln_productivity
    design = np.column_stack([np.ones(count), broods.spawners / broods.spawners.max()])
    basis = np.linalg.qr(design)[0]
    firsts = np.arange(EACH_SIDE, count - EACH_SIDE + 1)
    steps = (np.arange(count)[:, None] >= firsts).astype(float)
    free = steps - basis @ (basis.T @ steps)
    free /= np.maximum(np.linalg.norm(free, axis=0), 1e-9)

    def f_of(series: FloatArray) -> FloatArray:
        explained = (series @ free) ** 2
        total = (series**2).sum(axis=-1, keepdims=True) - ((series @ basis) ** 2).sum(axis=-1, keepdims=True)
        return np.asarray(explained * (count - 3) / np.maximum(total - explained, 1e-12))

    observed = f_of(y)
    best = int(observed.argmax())
    level, _, step = np.linalg.lstsq(np.column_stack([design, steps[:, best]]), y)[0]
    phi = _autocorrelation(broods, seed) if phi is None else phi
    lags = np.abs(np.subtract.outer(broods.years, broods.years)) // broods.step
    noise = (
        np.random.default_rng(seed).standard_normal((SIMULATIONS, count)) @ np.linalg.cholesky(phi**lags).T
    )
    p_value = (1 + (f_of(noise).max(axis=1) >= observed[best]).sum()) / (1 + SIMULATIONS)
    year = int(broods.years[firsts[best]])
    return Shift(year, float(level), float(level + step), float(observed[best]), phi, float(p_value))


def _autocorrelation(broods: Broods, seed: int) -> float:
    """The residuals' autocorrelation.

    From the fit with no step, so a real step counts against itself and the test errs towards caution.
    """
    phi = float(fit_model("ricker-ar1", broods, seed).estimate.phi[0]) ** broods.step
    return float(np.clip(phi, -MOST_PHI, MOST_PHI))
