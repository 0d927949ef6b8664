"""The run and brood tables with the state-space model's estimates, which every figure then shows."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.models.posterior import Posterior
from analysis.models.state_space_fit import state_interval
from analysis.run.brood import BroodTable
from analysis.run.harvest_stages import whole_harvest
from analysis.run.indices import SCALED
from analysis.run.run_table import ASSUMED, FILLED, MISSING, Estimates, RunTable, Series
from analysis.state_space.inputs import ModelInput

ESTIMATED = "estimated"


@lru_cache(maxsize=16)
def estimated_tables(
    run: RunTable, brood: BroodTable, posterior: Posterior, min_returned: float
) -> tuple[RunTable, BroodTable]:
    """The tables with posterior medians. What was counted or reported stays as it was, beside them."""
    spawners = _medians(posterior, "spawners", posterior.years, run.years)
    if not posterior.ages:
        unknown = np.full(len(run.years), np.nan)
        run = replace(run, estimates=Estimates(spawners, unknown, unknown))
        return run, replace(brood, spawners=run.spawners)
    # The model leaves the broodstock out of its runs.
    inriver, total = (
        _medians(posterior, name, posterior.years, run.years) + run.broodstock for name in ("inriver", "run")
    )
    run = _with_estimates(run, posterior, Estimates(spawners, inriver, total))
    return run, _with_recruits(brood, run, posterior, min_returned)


def _medians(posterior: Posterior, name: str, own_years: IntArray, years: IntArray) -> FloatArray:
    """The medians of a yearly state, with NaN for the years that the model does not cover."""
    medians = state_interval(posterior, name)[1]
    found = np.full((len(years), *medians.shape[1:]), np.nan)
    found[np.isin(years, own_years)] = medians[np.isin(own_years, years)]
    return found


def _with_estimates(run: RunTable, posterior: Posterior, estimates: Estimates) -> RunTable:
    is_scaled = np.array([origin.startswith(SCALED) for origin in run.passage.origin])
    passed = estimates.spawners + run.harvest_above + run.broodstock
    passage = _replaced(run.passage, passed, is_scaled | ~run.passage.observed)
    below = run.stages.below if run.stages else run.harvest
    below = _replaced(below, np.maximum(estimates.inriver - passed, 0), ~below.observed)
    if stages := run.stages:
        is_assumed = np.array(stages.marine.origin) == ASSUMED
        stages = replace(
            stages,
            below=below,
            marine=_replaced(stages.marine, estimates.total - estimates.inriver, is_assumed),
        )
    if (indices := run.indices) and posterior.series:
        q = dict(zip(posterior.series, state_interval(posterior, "q")[1], strict=True))
        indices = replace(
            indices,
            q=np.array([q.get(name, own) for name, own in zip(indices.names, indices.q, strict=True)]),
        )
    harvest = whole_harvest(stages) if stages else below
    return replace(run, passage=passage, harvest=harvest, stages=stages, indices=indices, estimates=estimates)


def _replaced(series: Series, values: FloatArray, rows: np.ndarray) -> Series:
    rows = rows & np.isfinite(values)
    origin = tuple(
        FILLED if row and own == MISSING else own for row, own in zip(rows, series.origin, strict=True)
    )
    return Series(np.where(rows, values, series.values), series.cv, origin)


def _with_recruits(brood: BroodTable, run: RunTable, posterior: Posterior, min_returned: float) -> BroodTable:
    """A brood has recruits once enough of it has returned within the model's years."""
    recruits, maturity = (
        _medians(posterior, name, posterior.brood_years, run.years) for name in ("recruits", "maturity")
    )
    maturity /= maturity.sum(axis=1, keepdims=True)
    has_returned = run.years[:, None] + np.array(posterior.ages) <= posterior.years[-1]
    returned = np.nansum(maturity * has_returned, axis=1) * np.isin(run.years, posterior.years)
    enough = returned >= min_returned
    returns = np.where(has_returned & (returned > 0)[:, None], recruits[:, None] * maturity, np.nan)
    origin = tuple(np.where(enough, ESTIMATED, "incomplete").tolist())
    recruits = np.where(enough, recruits, np.nan)
    return BroodTable(
        run.years, run.spawners, posterior.ages, returns, np.minimum(returned, 1), recruits, origin, ()
    )


def expected_maturity(given: ModelInput, posterior: Posterior) -> FloatArray:
    """The share of each brood that is expected to return at each age. With no trend, all are alike."""
    mean = np.log(posterior.mean_maturity).mean(axis=(0, 1))
    slopes = np.r_[0, posterior.maturity_slopes.mean(axis=(0, 1))] if given.maturity_trend else 0 * mean
    odds = np.exp(mean + np.outer(given.centred_brood_years, slopes))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))
