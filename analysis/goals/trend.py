"""The robust escapement trend of Geiger and Zhang (2002), as Geiger (2003) applies it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray, IntArray

MIN_YEARS = 9


@dataclass(frozen=True, eq=False)
class Trend:
    years: IntArray
    slope: float
    """Fish a year."""
    year_zero: float
    """The line's level one year before the first."""

    @property
    def relative_slope(self) -> float:
        return self.slope / self.year_zero if self.year_zero > 0 else float("nan")

    @property
    def line(self) -> FloatArray:
        return self.year_zero + self.slope * _elapsed(self.years)


def robust_trend(years: IntArray, escapements: FloatArray, length: int = 15) -> Trend | None:
    """A line through the medians of the first and last thirds of the latest years (Geiger and Zhang 2002).

    Args:
        years: In order.
        escapements: One for each year, or NaN where there is none.
        length: The most years to use.

    Returns:
        The line, or None with under 9 years.

    >>> robust_trend(np.arange(2001, 2010), np.array([90, 80, 70, 60, 500, 40, 30, 20, 10.0])).slope
    -10.0
    """
    known = np.isfinite(escapements)
    third = min(length, int(known.sum())) // 3
    if 3 * third < MIN_YEARS:
        return None
    years, escapements = years[known][-3 * third :], escapements[known][-3 * third :]
    medians, middles = (
        np.median(values.reshape(3, third), axis=1) for values in (escapements, _elapsed(years))
    )
    slope = float(medians[2] - medians[0]) / float(middles[2] - middles[0])
    return Trend(years, slope, float(np.mean(medians - slope * middles)))


def _elapsed(years: IntArray) -> FloatArray:
    """Years since year zero. One missing year is closed up, as in the report. More would skew the slope."""
    elapsed = years - years[0] + 1.0
    return np.arange(1.0, len(years) + 1) if elapsed[-1] <= len(years) + 1 else elapsed
