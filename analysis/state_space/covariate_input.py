"""Covariates in the state-space model.

The sampler has them at their means, so that another value for the goal needs no new fit. Other years'
spawners are the model's own estimates of them, and not the counts.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.models.fit import Broods, Fit
from analysis.models.state_space_fit import with_covariates
from analysis.run.covariates import Covariate, broods_with
from analysis.run.run_table import RunTable
from analysis.state_space.inputs import ModelInput


def within_model(covariates: Sequence[Covariate], inputs: ModelInput) -> tuple[Covariate, ...]:
    """The covariates, without any spawners that the model does not estimate."""
    years = inputs.years if inputs.ages else inputs.years[np.isfinite(inputs.spawners)]
    return tuple(
        replace(one, by_year={year: one.by_year[year] for year in years.tolist()})
        if one.is_own_spawners
        else one
        for one in covariates
    )


def counted_broods(inputs: ModelInput, run: RunTable) -> Broods:
    """The broods that inform the curve, as far as they are known before the fit: with no recruits."""
    years = inputs.brood_years[inputs.used]
    spawners = run.spawners[np.isin(run.years, years)]
    spawners = np.where(spawners > 0, spawners, np.nanmean(spawners))
    return Broods(years, spawners, np.full(len(years), np.nan))


def input_with_covariates(inputs: ModelInput, covariates: Sequence[Covariate]) -> ModelInput:
    values = np.column_stack([one.values(inputs.brood_years) for one in covariates])
    centred = np.where(inputs.used[:, None], values - values[inputs.used].mean(axis=0), 0)
    lags = tuple(one.lag // inputs.step if one.is_own_spawners else 0 for one in covariates)
    return replace(inputs, covariates=centred, covariate_spawner_lags=lags)


def fit_at_held_values(fit: Fit, covariates: Sequence[Covariate]) -> Fit:
    assert fit.posterior
    posterior, years = fit.posterior, fit.broods.years
    spawners = dict(
        zip(posterior.years.tolist(), np.median(posterior.spawners, axis=(0, 1)).tolist(), strict=True)
    )
    estimated = [replace(one, by_year=spawners) if one.is_own_spawners else one for one in covariates]
    changes = tuple(
        0.0 if one.held_at is None else one.held_at - one.values(years).mean() for one in covariates
    )
    return with_covariates(fit, broods_with(estimated, fit.broods), changes)
