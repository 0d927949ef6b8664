"""Whether the fish have been coming back younger, or older, over the years that have age samples."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from analysis.run.run_table import FILLED, MISSING, RunTable

FEWEST_YEARS, LEAST_CHANGE, SIGNIFICANCE = 10, 0.2, 0.02


class AgeTrend(NamedTuple):
    """The run's mean age in the first and the last sampled year, on a straight line through them all."""

    first_year: int
    last_year: int
    first_age: float
    last_age: float


def age_trend(run: RunTable) -> AgeTrend | None:
    """The trend in mean age, if it is clear, and of a fifth of a year or more."""
    sampled = ~np.isin(run.age_origin, (FILLED, MISSING, "fixed")) & np.isfinite(run.composition).all(axis=1)
    if len(run.ages) < 2 or sampled.sum() < FEWEST_YEARS:
        return None
    years, ages = run.years[sampled], run.composition[sampled] @ np.array(run.ages)
    centred = years - years.mean()
    slope = centred @ ages / (centred @ centred)
    line = ages.mean() + slope * centred
    se = np.sqrt(((ages - line) ** 2).sum() / (len(years) - 2) / (centred @ centred))
    if (
        abs(line[-1] - line[0]) < LEAST_CHANGE
        or 2 * stdtr(len(years) - 2, -abs(slope) / max(se, 1e-12)) > SIGNIFICANCE
    ):
        return None
    return AgeTrend(int(years[0]), int(years[-1]), float(line[0]), float(line[-1]))
