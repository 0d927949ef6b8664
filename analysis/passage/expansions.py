"""Every method's estimate for every truncated season."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.passage.base_influence import ODD_SHIFT, OddYear, odd_base_year
from analysis.passage.cross_validation import FEW_BASE_YEARS, Evidence, weigh_methods
from analysis.passage.expansion_methods import METHODS, Base, Count, Estimate, Outcome, Unavailable, expand
from analysis.passage.season_roles import Roles, assign_roles
from analysis.passage.seasons import Seasons, daily_rain_cm, weir_seasons
from analysis.passage.uncounted_days import spans
from analysis.settings import Expansion, WeirSettings
from analysis.stock import Table

# A season that covered less of the usual run than this is not expanded, unless the user asks for it.
LEAST_COVERAGE = 1 / 3


@dataclass(frozen=True, eq=False)
class Expansions:
    seasons: Seasons
    roles: Roles
    daily_rain_cm: FloatArray
    window_rain_cm: FloatArray
    base: Base
    regression_base: Base
    """The base years, joined by late starts that ran to the end."""
    counts: dict[int, Count]
    """By year, for the truncated seasons only, as are the rest."""
    coverage: dict[int, float]
    """The share of the usual run that passes on the days that were counted."""
    outcomes: dict[int, dict[Expansion, Outcome]]
    left_out: OddYear | None = None
    """A complete season that is not suggested as a base year, because it would drive the expansions."""

    def base_for(self, year: int, method: Expansion) -> Base:
        base = self.regression_base if method == "regression" and self.counts[year].last_day else self.base
        # A base year with a long gap is filled in from the others.
        own = np.flatnonzero(base.years == year)
        return base.without(own[0]) if own.size else base

    @cached_property
    def evidence(self) -> Evidence:
        expandable = [count for year, count in self.counts.items() if self.coverage[year] >= LEAST_COVERAGE]
        return weigh_methods(self.base, expandable)

    def why_not(self, method: Expansion) -> str | None:
        """Why a method can expand no season at all, or None when it can expand one."""
        outcomes = [by_method[method] for by_method in self.outcomes.values()]
        reasons = [outcome.reason for outcome in outcomes if not isinstance(outcome, Estimate)]
        return reasons[0] if reasons and len(reasons) == len(outcomes) else None


@lru_cache(maxsize=32)
def expand_seasons(weir: Table, rainfall: Table | None, settings: WeirSettings) -> Expansions:
    seasons = weir_seasons(weir, settings.include_jacks)
    rain_cm = daily_rain_cm(rainfall, seasons)
    found = _expand(seasons, rain_cm, assign_roles(seasons, rain_cm, settings), rainfall is not None)
    if settings.base_years is None and len(found.base.years) >= FEW_BASE_YEARS:
        by_timing = {
            year: outcome
            for year, outcomes in found.outcomes.items()
            if isinstance(outcome := outcomes["timing"], Estimate) and found.coverage[year] >= LEAST_COVERAGE
        }
        # One season that leans on it is no reason to change all the others.
        if (odd := odd_base_year(found, by_timing)) and odd.mean_shift >= ODD_SHIFT:
            roles = assign_roles(seasons, rain_cm, settings, odd.year)
            return replace(_expand(seasons, rain_cm, roles, rainfall is not None), left_out=odd)
    return found


def _expand(seasons: Seasons, rain_cm: FloatArray, roles: Roles, has_rainfall: bool) -> Expansions:
    first, last = roles.rain_window
    window_cm = rain_cm[:, first : last + 1].sum(axis=1)
    curves = np.where(roles.gapped[:, None], seasons.sketched, seasons.daily)[roles.base].cumsum(axis=1)
    base = Base(seasons.years[roles.base], curves, window_cm[roles.base], last)

    rows = {int(seasons.years[row]): int(row) for row in np.flatnonzero(roles.truncated)}
    counts = {year: _count(seasons, roles, row, float(window_cm[row])) for year, row in rows.items()}
    shares = curves[base.totals > 0] / base.totals[base.totals > 0, None]
    coverage = {
        year: float(counts[year].within(shares).mean() if len(shares) else 1 - seasons.gap_share[row])
        for year, row in rows.items()
    }
    joinable = {
        year: count for year, count in counts.items() if coverage[year] >= LEAST_COVERAGE and not count.gaps
    }
    found = Expansions(
        seasons, roles, rain_cm, window_cm, base, _join_late_starts(base, joinable), counts, coverage, {}
    )
    for year, count in counts.items():
        outcomes = {method: expand(method, count, found.base_for(year, method)) for method in METHODS}
        if not has_rainfall:
            outcomes["rainfall"] = Unavailable("no rainfall table is in use")
        found.outcomes[year] = outcomes
    return found


def _count(seasons: Seasons, roles: Roles, row: int, rain_cm: float) -> Count:
    count = Count(
        seasons.cumulative[row],
        int(seasons.first_day[row]) if roles.late_start[row] else None,
        int(seasons.last_day[row]) if roles.early_end[row] else None,
        rain_cm,
        tuple(spans(seasons.gaps[row] & roles.gapped[row])),
    )
    return replace(count, strays=float(seasons.totals[row]) - count.fish)


def _join_late_starts(base: Base, counts: dict[int, Count]) -> Base:
    """Add each late start that ran to the end, with its estimated early fish (Heinl and others 2014)."""
    years, curves = list(base.years), list(base.cumulative)
    for year, count in counts.items():
        if count.first_day and count.last_day is None:
            estimate = expand("regression", count, base)
            if isinstance(estimate, Estimate):
                # The early fish arrive on the base years' schedule, and are all in by the first count.
                pooled = base.cumulative.sum(axis=0)
                arrived = np.clip(pooled / max(pooled[count.first_day - 1], 1e-9), 0, 1)
                arrived[count.first_day - 1 :] = 1
                years.append(year)
                curves.append(count.cumulative + (estimate.passage - count.fish) * arrived)
    if len(years) == len(base.years):
        return base
    return Base(np.array(years), np.array(curves), np.full(len(years), np.nan), base.rain_day)
