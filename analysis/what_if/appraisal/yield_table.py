"""What broods yielded, in overlapping bins of escapement. It needs no curve."""

from dataclasses import dataclass

import numpy as np

from analysis.models.fit import Broods
from analysis.notes import InputError
from analysis.result import Review

MIN_BROODS, ENOUGH_IN_A_BIN, MOST_BINS = 6, 3, 60


@dataclass(frozen=True)
class Bin:
    """Closed below and open above. The top one has no `upper`, and an empty one no means."""

    lower: float
    upper: float | None
    broods: int
    spawners: float = float("nan")
    recruits: float = float("nan")
    recruits_per_spawner: float = float("nan")
    mean_yield: float = float("nan")
    least_yield: float = float("nan")
    most_yield: float = float("nan")

    @property
    def is_thin(self) -> bool:
        return self.broods < ENOUGH_IN_A_BIN


def broods_of(result: Review) -> Broods:
    """The broods in the review's years, with any that returned nothing, which no curve can take."""
    if (brood := result.brood) is None:
        raise InputError("The yield table needs each brood's return, from harvests and ages.")
    if result.implausible:
        raise InputError(result.problem)
    first, last = result.settings.brood_years or (brood.years[0], brood.years[-1])
    rows = (brood.spawners > 0) & (brood.recruits >= 0) & (brood.years >= first) & (brood.years <= last)
    return Broods(brood.years, brood.spawners, brood.recruits).where(
        rows & ~np.isin(brood.years, result.settings.omit)
    )


def bins_of(result: Review) -> list[Bin]:
    return yield_table(broods_of(result), result.settings.appraisal.bin_width)


def yield_table(broods: Broods, width: float | None = None) -> list[Bin]:
    if (count := len(broods.years)) < MIN_BROODS:
        raise InputError(
            f"The yield table needs {MIN_BROODS} broods that have returned, and there are {count}."
        )
    spawners = broods.spawners
    width = width or _round_width(float(np.percentile(spawners, 90)) / 5)
    # Each begins half a width after the last, and the top one is the first that leaves too few above it.
    first = max(int(spawners.min() // (width / 2)) - 1, 0)
    last = max(int(np.sort(spawners)[-ENOUGH_IN_A_BIN] // (width / 2)), first + 1)
    if last - first >= MOST_BINS:
        raise InputError(f"Bins of {width:,.0f} fish would make over {MOST_BINS} rows.", "Choose wider ones.")
    return [
        _bin(broods, at * width / 2, (at + 2) * width / 2 if at < last else None)
        for at in range(first, last + 1)
    ]


def best_range(bins: list[Bin], fraction: float) -> tuple[float, float | None] | None:
    """The best bin, and its neighbours with this fraction of its mean yield. Thin bins do not count."""
    yields = np.array([-np.inf if one.is_thin else one.mean_yield for one in bins])
    if np.isfinite(yields).sum() < 2 or not yields.max() > 0:
        return None
    good = yields >= fraction * yields.max()
    first = last = int(yields.argmax())
    while first and good[first - 1]:
        first -= 1
    while last + 1 < len(bins) and good[last + 1]:
        last += 1
    return bins[first].lower, bins[last].upper


def _round_width(fish: float) -> float:
    power = 10.0 ** np.floor(np.log10(fish))
    return float(max(min((power * step for step in (1, 2, 5, 10)), key=lambda w: abs(np.log(w / fish))), 2))


def _bin(broods: Broods, lower: float, upper: float | None) -> Bin:
    own = broods.where((broods.spawners >= lower) & (broods.spawners < (upper or np.inf)))
    if not len(own.years):
        return Bin(lower, upper, 0)
    yields, spawners, recruits = own.recruits - own.spawners, own.spawners.mean(), own.recruits.mean()
    numbers = (spawners, recruits, recruits / spawners, yields.mean(), yields.min(), yields.max())
    return Bin(lower, upper, len(own.years), *map(float, numbers))
