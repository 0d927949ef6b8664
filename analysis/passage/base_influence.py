"""How much each expansion owes to each base year."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.least_squares import Line
from analysis.passage.expansion_methods import Estimate

if TYPE_CHECKING:
    from analysis.passage.expansions import Expansions

# A base year is odd if it alone moves the expansions by this share on average, or one of them by twice
# that, and by this many times as much as any other base year does.
ODD_SHIFT, ODD_RATIO = 0.1, 3


@dataclass(frozen=True, eq=False)
class BaseInfluence:
    """Seasons down. The columns of `shifts` are the same seasons, as base years."""

    shifts: FloatArray
    """Fish by which each season's estimate would move without that base year."""
    shared: FloatArray
    """The part of each estimate's variance that comes from which base years happened to be seen."""


def base_influence(expansions: "Expansions", chosen: dict[int, Estimate]) -> BaseInfluence:
    seasons = expansions.seasons
    shifts, shared = np.zeros((len(seasons.years),) * 2), np.zeros(len(seasons.years))
    for year, estimate in chosen.items():
        if estimate.method == "none" or estimate.raised:
            continue
        row, count = seasons.row(year), expansions.counts[year]
        base = expansions.base_for(year, estimate.method)
        years = base.years
        if (line := estimate.line) is None:
            factors = base.totals / count.within(base.cumulative)
            shift, leverage = count.fish * (factors.mean() - factors) / (len(years) - 1), 1 / len(years)
        elif estimate.method == "regression":
            shift, leverage = _moves(line, count.fish), float(line.leverage(count.fish))
        else:
            years, at = years[base.gauged], float(np.log(count.rain_cm))
            shift = -estimate.passage * _moves(line, at) / line.predict(at)
            leverage = float(line.leverage(at))
        shifts[row, np.searchsorted(seasons.years, years)] = shift
        shared[row] = leverage / (1 + leverage)
    return BaseInfluence(shifts, shared)


@dataclass(frozen=True)
class OddYear:
    year: int
    mean_shift: float
    fish: float
    """Moved in all the seasons together."""
    season: int
    """The one that it moves most, with that season's estimate with it and without it."""
    passage_with: float
    passage_without: float


def odd_base_year(expansions: "Expansions", expanded: dict[int, Estimate]) -> OddYear | None:
    """Named only if every method in use would still have enough base years without it."""
    seasons = expansions.seasons
    expanded = {year: estimate for year, estimate in expanded.items() if estimate.passage > 0}
    if min((estimate.df for estimate in expanded.values()), default=0) < 2:
        return None
    rows = np.searchsorted(seasons.years, list(expanded))
    passages = np.array([estimate.passage for estimate in expanded.values()])
    shifts = base_influence(expansions, expanded).shifts[rows]
    shifts = np.maximum(shifts, (seasons.totals[rows] - passages)[:, None])
    shares = np.abs(shifts) / passages[:, None]
    pull = np.maximum(shares.mean(axis=0), shares.max(axis=0) / 2)
    *_, second, first = np.argsort(pull)
    # Among n base years, none can pull more than n − 1 times as far as the next.
    ratio = min(ODD_RATIO, 0.85 * (len(expansions.base.years) - 1))
    if pull[first] < max(ODD_SHIFT, ratio * pull[second]) or not expansions.roles.base[first]:
        return None
    most = shares[:, first].argmax()
    return OddYear(
        int(seasons.years[first]),
        float(shares[:, first].mean()),
        float(np.abs(shifts[:, first]).sum()),
        int(seasons.years[rows[most]]),
        float(passages[most]),
        float(passages[most] + shifts[most, first]),
    )


def _moves(line: Line, at: float) -> FloatArray:
    """How the line's prediction moves when each of its points is left out."""
    weights = 1 / len(line.x) + (at - line.x_mean) * (line.x - line.x_mean) / line.x_sum_squares
    return -weights * (line.y - line.predict(line.x)) / np.maximum(1 - line.leverage(line.x), 1e-6)
