"""Hindcasts: the outlook's method, tried on the stock's own past."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.arrays import quantiles
from analysis.models.drift import MIN_BROODS, Drift
from analysis.models.fit import lack_of_contrast
from analysis.notes import InputError
from analysis.result import Review
from analysis.what_if.outlook import LEVEL, Futures, futures_of

PREDICTED, BOARD_CYCLE = 6, 3
"""In broods."""


@dataclass(frozen=True)
class Hindcast:
    """What the outlook would have said of six broods from the earlier ones alone, and what they gave.

    Each figure is their mean yield, from the spawners that they really had.
    """

    first_brood: int
    last_brood: int
    median: float
    lower: float
    upper: float
    observed: float

    @property
    def held(self) -> bool:
        return self.lower <= self.observed <= self.upper


def hindcasts(review: Review) -> tuple[Hindcast, ...]:
    """One for each past Board cycle that had enough broods, oldest first."""
    drift = futures_of(review).drift
    if (count := len(drift.broods.years)) < MIN_BROODS + PREDICTED:
        raise InputError(
            f"A hindcast needs {MIN_BROODS + PREDICTED} brood years, {MIN_BROODS} to fit and {PREDICTED} to "
            f"predict, and there are {count}."
        )
    if not (found := _hindcasts(drift)):
        raise InputError("The earlier escapements are too alike for a hindcast.")
    return found


@lru_cache(maxsize=8)
def _hindcasts(whole: Drift) -> tuple[Hindcast, ...]:
    broods, found = whole.broods, []
    order = np.arange(len(broods.years))
    for split in range(len(order) - PREDICTED, MIN_BROODS - 1, -BOARD_CYCLE):
        past, later = (
            broods.where(order < split),
            broods.where((order >= split) & (order < split + PREDICTED)),
        )
        if lack_of_contrast(past.spawners):
            continue
        futures = Futures(Drift(whole.curve, past, whole.seed, whole.beta_prior), later.years)
        yields = (futures.recruits(later.years, later.spawners) - later.spawners).mean(axis=1)
        lower, median, upper = np.quantile(yields, quantiles(LEVEL)).tolist()
        observed = float(np.mean(later.recruits - later.spawners))
        found.append(Hindcast(int(later.years[0]), int(later.years[-1]), median, lower, upper, observed))
    return tuple(found[::-1])
