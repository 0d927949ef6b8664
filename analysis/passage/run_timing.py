"""When each season's fish passed the weir."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from analysis.arrays import IntArray
from analysis.models.least_squares import fit_line
from analysis.passage.seasons import Seasons

FEWEST_FOR_A_TREND, SIGNIFICANT, NOTABLE_DAYS = 6, 0.05, 3


@dataclass(frozen=True)
class RunTiming:
    """Day numbers, of the fish that were counted: a truncated season looks earlier than it was."""

    year: int
    first_fish: int
    quartiles: tuple[int, int, int]
    mean_day: float
    last_fish: int


def run_timing(seasons: Seasons) -> list[RunTiming]:
    timings = []
    for year, daily, cumulative in zip(seasons.years, seasons.daily, seasons.cumulative, strict=True):
        if (total := cumulative[-1]) <= 0:
            continue
        days = np.flatnonzero(daily > 0)
        first, median, third = (int(np.argmax(cumulative >= share * total)) for share in (0.25, 0.5, 0.75))
        mean_day = float(np.arange(len(daily)) @ daily / total)
        timings.append(RunTiming(int(year), int(days[0]), (first, median, third), mean_day, int(days[-1])))
    return timings


@dataclass(frozen=True)
class TimingDrift:
    days_a_year: float
    years: list[int]
    """The expanded seasons that the trend puts well away from the base years' mean."""
    most_days: float


def timing_drift(seasons: Seasons, base_years: IntArray, expanded: list[int]) -> TimingDrift | None:
    """The trend in the base years' mean day, if it is clear and it bears on an expanded season."""
    rows = np.isin(seasons.years, base_years) & (seasons.totals > 0)
    if rows.sum() < FEWEST_FOR_A_TREND or not expanded:
        return None
    mean_days = seasons.daily[rows] @ np.arange(seasons.daily.shape[1]) / seasons.totals[rows]
    line = fit_line(seasons.years[rows].astype(float), mean_days)
    assert line
    se = np.sqrt(max(line.variance, 1e-12) / line.x_sum_squares)
    days = np.abs(line.slope * (np.array(expanded) - line.x_mean))
    if 2 * stdtr(line.df, -abs(line.slope) / se) >= SIGNIFICANT or days.max() < NOTABLE_DAYS:
        return None
    return TimingDrift(line.slope, np.array(expanded)[days >= NOTABLE_DAYS].tolist(), float(days.max()))
