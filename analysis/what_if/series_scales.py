"""What each of several escapement series counts, and the goal in its own units."""

from dataclasses import dataclass

import numpy as np

from analysis.models.state_space_fit import state_interval
from analysis.result import Review


@dataclass(frozen=True)
class Scale:
    series: str
    q: float
    """What it counts for each fish of the anchor's: the state-space model's median, or else by overlap."""
    lower: float
    upper: float
    """Of q. NaN without the state-space model."""
    tau: float
    goal_lower: float
    goal_upper: float
    """The computed range before rounding, times q."""


def scales(result: Review) -> list[Scale]:
    """The anchor comes first. Empty for a stock with one series, and while its fit is awaited."""
    indices, posterior = result.run and result.run.indices, result.fit and result.fit.posterior
    if not indices or result.pending:
        return []
    names, q = indices.names, np.where(np.isin(indices.names, indices.unlinked), np.nan, indices.q)
    lower = upper = tau = np.full(len(q), np.nan)
    if posterior:
        names, tau = posterior.series, state_interval(posterior, "tau")[1]
        lower, q, upper = state_interval(posterior, "q", result.settings.interval)
    goal = np.array((result.goal.lower, result.goal.upper) if result.goal else (None, None), dtype=float)
    rows = np.column_stack([q, lower, upper, tau, np.outer(q, goal)])
    return [Scale(name, *row) for name, row in zip(names, rows.tolist(), strict=True)]
