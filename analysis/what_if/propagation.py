"""Carry the escapements' standard errors through the brood table to the Ricker goal."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import FloatArray
from analysis.goals.production import Production
from analysis.models.curves import RICKER
from analysis.models.fit import DRAWS, Broods
from analysis.models.registry import USUAL_MODEL
from analysis.models.ricker import fit_ricker
from analysis.passage.base_influence import base_influence
from analysis.passage.choice import Passage
from analysis.pipeline import review
from analysis.result import Review
from analysis.run.brood import brood_returns, complete_broods, share_returned
from analysis.run.covariates import broods_with
from analysis.run.filling import fill_gaps
from analysis.run.pink_lines import settings_of_line
from analysis.run.run_table import RunTable

SIMULATIONS = 400


@dataclass(frozen=True)
class Spread:
    """2.5th, 50th and 97.5th percentiles."""

    s_msy: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]


@dataclass(frozen=True)
class Propagation:
    expansions_only: Spread
    curve_only: Spread
    both: Spread
    share: float
    """Of the variance of ln S_MSY, the part that the expansions add."""
    without_msy: float
    """Share of the simulated brood tables that had no MSY."""


def _noise(run: RunTable, weir: Passage | None, generator: np.random.Generator) -> FloatArray:
    """Standard normal for each year, and correlated where expansions lean on the same base years."""
    noise = generator.standard_normal((SIMULATIONS, len(run.years)))
    if weir is None:
        return noise
    rows = np.searchsorted(run.years, weir.expansions.seasons.years)
    origins = dict(zip(run.years.tolist(), run.passage.origin, strict=True))
    in_use = {year: estimate for year, estimate in weir.chosen.items() if origins[year] == estimate.method}
    influence = base_influence(weir.expansions, in_use)
    sizes = np.linalg.norm(influence.shifts, axis=1)
    shared = np.where(sizes > 0, influence.shared, 0)
    by_base_year = generator.standard_normal((SIMULATIONS, len(rows)))
    common = by_base_year @ (influence.shifts / np.where(sizes > 0, sizes, 1)[:, None]).T
    noise[:, rows] = np.sqrt(1 - shared) * noise[:, rows] + np.sqrt(shared) * common
    return noise


def simulate_passage(run: RunTable, weir: Passage | None, generator: np.random.Generator) -> FloatArray:
    """Passages with each year's mean and standard error, never below the fish counted.

    The uncounted part is lognormal.
    """
    passage, noise = run.passage.values, _noise(run, weir, generator)
    se = np.nan_to_num(run.passage.cv * passage)
    seen = np.where(run.counted <= passage, run.counted, 0)
    # Where the count itself stands as the estimate, more fish can still have passed.
    unseen = np.where(passage > seen, passage - seen, np.nan)
    sigma = np.sqrt(np.log1p((se / unseen) ** 2))
    lognormal = seen + unseen * np.exp(sigma * noise - sigma**2 / 2)
    return np.where(np.isnan(unseen), passage + se * np.maximum(noise, 0), lognormal)


def _recruits(result: Review, run: RunTable, simulated: RunTable) -> FloatArray:
    assert result.brood
    if not run.ages:
        return result.brood.recruits
    passing = run.composition if run.passage_composition is None else run.passage_composition
    caught = run.by_age - run.passage.values[:, None] * passing
    scale = np.divide(
        simulated.harvest.values,
        run.harvest.values,
        out=np.ones(len(run.years)),
        where=run.harvest.values > 0,
    )
    returns = brood_returns(simulated.passage.values[:, None] * passing + scale[:, None] * caught, run.lags)
    return complete_broods(returns, share_returned(returns))


def propagate(result: Review) -> Propagation | None:
    """How much the escapements' standard errors add to the doubt about the Ricker goal, by simulation.

    Returns:
        The spread of S_MSY and of the bounds, from each source and from both. None when no escapement has a
        standard error, or the Ricker curve gives no goal.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> regression = review(study.stock, result.settings.replace(expansion="regression", overrides=()))
    >>> 0 < propagate(regression).share < 1
    True
    """
    settings = result.settings.replace(model=USUAL_MODEL)
    result = review(result.stock, settings)
    run, reference = result.run, result.yields
    if run is None or reference is None or not (run.passage.cv > 0).any():
        return None

    rows, each = np.isin(run.years, result.used_years), DRAWS // SIMULATIONS
    rate_years = (settings_of_line(settings, result.line) if result.line else settings).run.harvest_rate_years
    estimates, draws = [], []
    for i, passage in enumerate(simulate_passage(run, result.passage, np.random.default_rng(settings.seed))):
        passing, harvest, _ = fill_gaps(
            run.years, replace(run.passage, values=passage), run.harvest, rate_years, run.counted
        )
        simulated = replace(run, passage=passing, harvest=harvest)
        # Broodstock can outnumber a small simulated passage. One fish keeps the logarithm finite.
        broods = Broods(run.years, np.fmax(simulated.spawners, 1), _recruits(result, run, simulated))
        spawners = dict(zip(run.years.tolist(), broods.spawners.tolist(), strict=True))
        covariates = [
            replace(one, by_year=spawners) if one.is_own_spawners else one for one in result.covariates
        ]
        fit = fit_ricker(broods_with(covariates, broods.where(rows)), settings.seed)
        estimates.append([fit.estimate.productivity(settings.bias_correction), fit.estimate.beta])
        own = slice(i * each, (i + 1) * each)
        draws.append([fit.draws.productivity(settings.bias_correction)[own], fit.draws.beta[own]])

    expansions, both = (Production(RICKER, *np.hstack(sets)).with_msy() for sets in (estimates, draws))
    if len(expansions.beta) < 2:
        return None
    between, within = np.log(expansions.s_msy).var(), np.log(reference.draws.s_msy).var()

    def spread(production: Production) -> Spread:
        quantities = (production.s_msy, *production.yield_range(settings.yield_fraction))
        return Spread(*(tuple(np.percentile(values, [2.5, 50, 97.5]).tolist()) for values in quantities))

    return Propagation(
        spread(expansions),
        spread(reference.draws),
        spread(both),
        float(between / (between + within)),
        1 - len(expansions.beta) / SIMULATIONS,
    )
