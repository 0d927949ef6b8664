"""The goal at other values of a covariate. The fit is the same, so nothing is fitted again."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import FloatArray
from analysis.goals.reference import Reference
from analysis.result import Review
from analysis.run.covariates import Covariate

VALUES_TRIED = 15


@dataclass(frozen=True, eq=False)
class GoalByValue:
    """S_MSY and the bounds before rounding. They are NaN at a value that gives no goal."""

    values: FloatArray
    s_msy: FloatArray
    lower: FloatArray
    upper: FloatArray


def goal_by_value(result: Review, covariate: Covariate) -> GoalByValue:
    """The goal across the values seen. One covariate at several lags takes each value at all of them."""
    fit, settings = result.fit, result.settings
    assert fit and covariate.held_at is not None
    values = np.union1d(np.linspace(*covariate.span(fit.broods.years), VALUES_TRIED), [covariate.held_at])

    def goal_at(value: float) -> tuple[float, ...]:
        changes = np.array(
            [
                value - one.held_at if one.heading == covariate.heading and one.held_at is not None else 0.0
                for one in result.covariates
            ]
        )
        moved = replace(
            fit, estimate=fit.estimate.moved(changes), make_draws=lambda: fit.draws.moved(changes)
        )
        reference = Reference(moved, settings.bias_correction)
        if reference.flaw:
            return np.nan, np.nan, np.nan
        return reference.point("s_msy"), *reference.goal_range(settings.yield_fraction)

    return GoalByValue(values, *np.array([goal_at(value) for value in values]).T)
