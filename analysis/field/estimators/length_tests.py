"""Size selectivity: length distributions compared, and a weir count adjusted for fish that slip through."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.field.estimators.uncertainty import SIGNIFICANCE, Value, lognormal_interval, proportion
from analysis.notes import InputError

# The exact p-value takes a step for each pair of fish.
MAX_EXACT_PAIRS = 4_000_000


@dataclass(frozen=True)
class LengthTest:
    statistic: float
    p_value: float
    at_length_mm: float
    first_size: int
    second_size: int

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class SizeAdjustedCount:
    large_in_count: Value
    small_in_count: float
    total: Value


def cumulative_share(fish: FloatArray) -> FloatArray:
    return np.cumsum(fish) / fish.sum()


def kolmogorov_smirnov(length_mm: FloatArray, first: FloatArray, second: FloatArray) -> LengthTest | None:
    """D = max |F₁ − F₂| for two samples counted at ascending lengths. None if either is empty.

    Lengths rounded into classes make the p-value conservative.
    """
    from scipy.stats import ks_2samp  # Slow to import, and no other estimator needs it.

    if not first.any() or not second.any():
        return None
    samples = [np.repeat(length_mm, fish.astype(np.int64)) for fish in (first, second)]
    test = ks_2samp(*samples, method="exact" if first.sum() * second.sum() <= MAX_EXACT_PAIRS else "asymp")
    return LengthTest(
        float(test.statistic), float(test.pvalue), float(test.statistic_location), *map(len, samples)
    )


def size_adjusted_count(
    weir_count: float, large_at_weir: float, measured_at_weir: float, large_examined: float, examined: float
) -> SizeAdjustedCount:
    """E = W m / r (Riffe 2005, equations 3 and 4), where m and r are the shares of large fish in the weir
    and recovery samples. By the delta method, CV²(E) = CV²(m) + CV²(r)."""
    if measured_at_weir > weir_count:
        raise InputError(
            f"{measured_at_weir:,.0f} fish were measured at the weir, more than its count of "
            f"{weir_count:,.0f}. Correct the weir count."
        )
    at_weir = proportion(large_at_weir, measured_at_weir, weir_count)
    on_grounds = proportion(large_examined, examined)
    large = at_weir.times(weir_count)
    total = large.estimate / on_grounds.estimate
    if at_weir.cv is None or on_grounds.cv is None:
        return SizeAdjustedCount(large, weir_count - large.estimate, Value(total))
    se = total * math.hypot(at_weir.cv, on_grounds.cv)
    return SizeAdjustedCount(large, weir_count - large.estimate, lognormal_interval(total, se))
