"""One step in productivity, and whether runs of good and poor broods could have made it by chance."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.fit import Broods
from analysis.models.fit_diagnostics import lag_1
from analysis.models.registry import fit_model

MIN_BROODS, EACH_SIDE, SIMULATIONS = 15, 5, 10_000
SIGNIFICANT = 0.05
# Among independent broods, the largest F of any step passes this in about one series of five.
COMMON_F = 6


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


class _Steps:
    """Every step that leaves enough broods on each side, added in turn to the Ricker line."""

    def __init__(self, broods: Broods) -> None:
        broods.require(MIN_BROODS)
        count = len(broods.years)
        self.design = np.column_stack([np.ones(count), broods.spawners / broods.spawners.max()])
        self.basis = np.linalg.qr(self.design)[0]
        self.firsts = np.arange(EACH_SIDE, count - EACH_SIDE + 1)
        self.columns = (np.arange(count)[:, None] >= self.firsts).astype(float)
        free = self.columns - self.basis @ (self.basis.T @ self.columns)
        self.free = free / np.maximum(np.linalg.norm(free, axis=0), 1e-9)

    def f_of(self, series: FloatArray) -> FloatArray:
        explained = (series @ self.free) ** 2
        total = (series**2).sum(axis=-1, keepdims=True) - ((series @ self.basis) ** 2).sum(
            axis=-1, keepdims=True
        )
        return np.asarray(explained * (len(self.design) - 3) / np.maximum(total - explained, 1e-12))


def clear_shift(broods: Broods, seed: int) -> Shift | None:
    """The step, if it is clear. One that is far too small to be clear is spared the simulation."""
    if len(broods.years) < MIN_BROODS:
        return None
    steps, y = _Steps(broods), broods.ln_productivity
    # Broods that alternate make every F smaller.
    alternation = min(lag_1(y - steps.basis @ (steps.basis.T @ y), broods), 0)
    if steps.f_of(y).max() < COMMON_F * (1 + alternation) / (1 - alternation):
        return None
    shift = regime_shift(broods, seed)
    return shift if shift.is_clear else None


@lru_cache(maxsize=16)
def regime_shift(broods: Broods, seed: int, phi: float | None = None) -> Shift:
    """The largest F of any step, against the largest in simulated series with no step.

    An ordinary F test ignores both the search and the autocorrelation, and fires on noise.
    """
    steps, count, y = _Steps(broods), len(broods.years), broods.ln_productivity
    observed = steps.f_of(y)
    best = int(observed.argmax())
    level, _, step = np.linalg.lstsq(np.column_stack([steps.design, steps.columns[:, best]]), y)[0]
    phi = _autocorrelation(broods, seed) if phi is None else phi
    lags = np.abs(np.subtract.outer(broods.years, broods.years)) // broods.step
    noise = (
        np.random.default_rng(seed).standard_normal((SIMULATIONS, count)) @ np.linalg.cholesky(phi**lags).T
    )
    p_value = (1 + (steps.f_of(noise).max(axis=1) >= observed[best]).sum()) / (1 + SIMULATIONS)
    year = int(broods.years[steps.firsts[best]])
    return Shift(year, float(level), float(level + step), float(observed[best]), phi, float(p_value))


def _autocorrelation(broods: Broods, seed: int) -> float:
    """The residuals' autocorrelation.

    From the fit with no step, so a real step counts against itself and the test errs towards caution.
    """
    return float(fit_model("ricker-ar1", broods, seed).estimate.phi[0]) ** broods.step
