"""Whether productivity has changed, and what the goal would be under that of the last generation."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.models.fit import Fit, Walk
from analysis.models.regime_shift import Shift, regime_shift
from analysis.notes import InputError
from analysis.result import Review

USUAL_GENERATION, FEWEST_RECENT = 5, 3


@dataclass(frozen=True, eq=False)
class Change:
    walk: Walk
    shift: Shift
    long_term: Review
    recent: Review
    recent_years: tuple[int, int]


def generation(result: Review) -> int:
    """How many of the latest broods count as recent: the mean age at return, where it is known."""
    run = result.run
    if run is None or not run.ages or not np.isfinite(run.composition).any():
        return USUAL_GENERATION
    return max(round(float(np.nanmean(run.composition @ np.array(run.ages))) / run.step), FEWEST_RECENT)


def recent_change(fit: Fit, broods: int) -> float:
    """The change in ln α, from the fit's own to that of the latest broods."""
    if walk := fit.walk:
        return float(
            walk.ln_alpha[np.isin(walk.years, fit.broods.years[-broods:])].mean() - fit.estimate.ln_alpha[0]
        )
    return float(fit.residuals[-broods:].mean())


@lru_cache(maxsize=4)
def productivity_change(result: Review) -> Change:
    """The change in productivity, judged from the brood table, whichever model the review uses."""
    settings = result.settings.replace(model="ricker-walk", productivity_years=None, covariates={})
    whole = result.rerun(settings, tested=False)
    if whole.fit is None or whole.fit.walk is None:
        raise InputError(whole.problem or "Changing productivity needs each brood's return.")
    years = whole.used_years[-generation(whole) :]
    span = years[0], years[-1]
    recent = result.rerun(settings.replace(productivity_years=span), tested=False)
    return Change(whole.fit.walk, regime_shift(whole.fit.broods, settings.seed), whole, recent, span)
