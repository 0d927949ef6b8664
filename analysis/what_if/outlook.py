"""The outlook: what the broods of the next two Board cycles should give, as productivity drifts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray, IntArray, quantiles
from analysis.goal_range import Bounds
from analysis.goals.productivity import FEWEST_FOR_A_TREND, Productivity
from analysis.goals.reference import Band
from analysis.models.drift import MIN_BROODS, Drift, fit_drift
from analysis.models.fit import DRAWS, Broods, Fit, lack_of_contrast
from analysis.notes import InputError
from analysis.result import Review
from analysis.state_space.estimated_tables import expected_maturity

YEARS = 6
"""The Board takes up each area every three years."""
LEVEL = 0.9
"""Of every interval here, as that is the one which the hindcasts have tested."""
MOST_STEPS = 12
"""A walk wanders without limit, so ln α holds still after this many broods, or after the outlook's last."""
SURPRISING = 0.025
MOST_TIMES_LARGEST = 3
"""On real stocks, under 1% of broods return more than this many times the largest return before them."""


def most_recruits(broods: Broods) -> float:
    """No simulated brood returns more. A few wild futures would otherwise give absurd limits and means."""
    return MOST_TIMES_LARGEST * float(broods.recruits.max())


@dataclass(frozen=True, eq=False)
class Futures:
    """Draws of the broods to come, with covariates at the values for the goal."""

    drift: Drift
    years: IntArray
    """The brood years of the outlook, which follow the last escapement."""
    ln_alpha_error: FloatArray = field(default_factory=lambda: np.zeros(DRAWS))
    """From the doubt about the covariates' effects."""
    covariate_variance: FloatArray = field(default_factory=lambda: np.zeros(DRAWS))

    @property
    def sigma(self) -> FloatArray:
        return np.sqrt(self.drift.sigma**2 + self.covariate_variance)

    @property
    def most_recruits(self) -> float:
        return most_recruits(self.drift.broods)

    def returns(self, ln_alpha: FloatArray, spawners: FloatArray) -> FloatArray:
        """Draws are down both arrays."""
        recruits = self.drift.curve.recruits(ln_alpha, self.drift.beta[:, None], spawners)
        return np.minimum(recruits, self.most_recruits)

    def ln_alpha(self, years: IntArray) -> FloatArray:
        """Each brood's productivity before its scatter, with draws down and years across."""
        broods = self.drift.broods
        last = max(self.years[-1], broods.years[-1] + MOST_STEPS * broods.step)
        return self.drift.ln_alpha(np.minimum(years, last)) + self.ln_alpha_error[:, None]

    def scattered_ln_alpha(self, years: IntArray) -> FloatArray:
        return self.ln_alpha(years) + self.sigma[:, None] * self.drift.scatter(years)

    def recruits(self, years: IntArray, spawners: FloatArray) -> FloatArray:
        return self.returns(self.scattered_ln_alpha(years), spawners)

    def mean_yields(self, spawners: FloatArray) -> FloatArray:
        """Returns less spawners, averaged over the outlook's broods. Escapements are down, draws across."""
        # Every curve's recruits are in proportion to α.
        for_alpha_1 = self.drift.curve.recruits(np.zeros(1), self.drift.beta, spawners[:, None])
        alphas = np.exp(self.scattered_ln_alpha(self.years)).T
        total = sum(np.minimum(alpha * for_alpha_1, self.most_recruits) for alpha in alphas)
        return np.asarray(total / len(alphas) - spawners[:, None])

    def yields(self, spawners: FloatArray) -> Band:
        lower, median, upper = np.quantile(self.mean_yields(spawners), quantiles(LEVEL), axis=1)
        return Band(median, lower, upper)


def futures_of(review: Review) -> Futures:
    """The futures of a review. Raises InputError, with a plain reason, where the data are too few."""
    fit, run = review.fit, review.run
    if not review.uses_curve:
        raise InputError("An outlook needs a stock-recruit curve, and the percentile approach has none.")
    if fit is None or run is None:
        raise InputError(review.problem)
    broods = _returned_broods(review, fit)
    if (count := len(broods.years)) < MIN_BROODS:
        raise InputError(
            f"An outlook needs {MIN_BROODS} brood years that have returned, and there are {count}."
        )
    if too_alike := lack_of_contrast(broods.spawners):
        raise InputError(too_alike)
    priors = review.settings.state_space.priors
    beta_prior = (priors.beta_mean, priors.beta_sd) if fit.posterior else None
    last_year = int(max(broods.years[-1], *run.years[np.isfinite(run.spawners)]))
    return _futures(fit, broods, review.settings.seed, beta_prior, last_year, run.step)


@lru_cache(maxsize=8)
def _futures(
    fit: Fit, broods: Broods, seed: int, beta_prior: tuple[float, float] | None, last_year: int, step: int
) -> Futures:
    drift = fit_drift(fit.curve, broods, seed, beta_prior)
    years = np.arange(last_year + step, last_year + YEARS + 1, step)
    if not fit.broods.covariates.size:
        return Futures(drift, years)
    picked = np.random.default_rng([seed, 3]).integers(len(fit.draws.beta), size=DRAWS)
    error = (fit.estimate.effects - fit.draws.effects[picked]) @ fit.broods.covariates.mean(axis=0)
    variance = fit.draws.covariate_variance
    return Futures(drift, years, error, np.zeros(DRAWS) if variance is None else variance[picked])


def productivity_of(review: Review) -> Productivity:
    """The review's tests for a change in productivity. Raises InputError where there can be none."""
    if review.productivity is None:
        raise InputError(
            review.problem or f"A change in productivity needs the returns of {FEWEST_FOR_A_TREND} broods."
        )
    return review.productivity


def _returned_broods(review: Review, fit: Fit) -> Broods:
    """The fit's broods. The state-space model's newest are mostly its own forecast, so they are left out."""
    broods, table = fit.adjusted_broods, review.brood
    if fit.posterior and table and table.usable.any():
        return broods.where(broods.years <= table.years[table.usable][-1])
    return broods


def maybe_unfinished(futures: Futures) -> int | None:
    """The last brood year, if it returned far less than the outlook from the earlier ones would have said.

    The outlook leans on that brood, and a table may list it before all its fish are back.
    """
    whole = futures.drift
    years = whole.broods.years
    for count in (2, 1):
        earlier = whole.broods.where(years < years[-count])
        if len(earlier.years) >= MIN_BROODS and not lack_of_contrast(earlier.spawners):
            then = Futures(fit_drift(whole.curve, earlier, whole.seed, whole.beta_prior), years[-1:])
            expected = then.recruits(years[-1:], whole.broods.spawners[-1:])
            return int(years[-1]) if np.mean(expected < whole.broods.recruits[-1]) < SURPRISING else None
    return None


def predict_recruits(review: Review, spawners: Mapping[int, float]) -> FloatArray:
    """The returns of broods to come, allowing for drift in productivity, scatter and doubt about the curve.

    Args:
        review: One with a stock-recruit curve and at least 12 brood years.
        spawners: The fish that spawn in each brood year. The years must follow the last one in the fit.

    Returns:
        Recruits, with 4,000 draws down and the years across, in the order given.

    >>> from analysis import open_study, review
    >>> study = open_study(["redoubt-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> predict_recruits(result, {2003: 15_000, 2004: 20_000}).shape
    (4000, 2)
    """
    futures = futures_of(review)
    years, fish = np.array(list(spawners), dtype=int), np.array(list(spawners.values()), dtype=float)
    last = futures.drift.broods.years[-1]
    if not len(years) or years.min() <= last:
        raise InputError(f"Give the spawners of brood years after {last}, the last one in the fit.")
    if not (np.isfinite(fish) & (fish >= 0)).all():
        raise InputError("Spawners must be numbers of fish, of 0 or more.")
    return futures.recruits(years, fish)


@dataclass(frozen=True)
class YieldAt:
    """The yearly yield, averaged over the outlook's broods, if each has the same spawners."""

    at: str
    """The goal's lower bound, middle or upper bound, in those words."""
    spawners: float
    median: float
    lower: float
    upper: float
    chance_of_no_surplus: float


@dataclass(frozen=True)
class GoalOutlook:
    goal: Bounds
    yields: tuple[YieldAt, ...]
    run_years: tuple[int, ...]
    """The coming calendar years. Where ages are not known, the broods whose returns stand in for runs."""
    short_by_year: tuple[float, ...]
    chance_run_short: float
    """That a run is below the lower bound before any fishing: the mean of `short_by_year`."""

    @property
    def central(self) -> YieldAt:
        return self.yields[len(self.yields) // 2]


def outlook_at(review: Review, goal: Bounds) -> GoalOutlook:
    futures = futures_of(review)
    places = {"lower bound": goal.lower}
    if goal.upper:
        places |= {"middle": (goal.lower + goal.upper) / 2, "upper bound": goal.upper}
    draws = futures.mean_yields(np.array(list(places.values()), dtype=float))
    lower, median, upper = np.quantile(draws, quantiles(LEVEL), axis=1).tolist()
    yields = tuple(
        YieldAt(place, spawners, median[at], lower[at], upper[at], float(np.mean(draws[at] <= 0)))
        for at, (place, spawners) in enumerate(places.items())
    )
    runs = _coming_runs(review, futures, places.get("middle", goal.lower))
    short = tuple(float(np.mean(run < goal.lower)) for run in runs.values())
    return GoalOutlook(goal, yields, tuple(runs), short, float(np.mean(short)))


def _coming_runs(review: Review, futures: Futures, aim: float) -> dict[int, FloatArray]:
    """Draws of each coming run. Most are of fish that have been spawned already, whatever the goal now is.

    Later spawners are `aim`, or the whole run where that is less.
    """
    drift, table, maturity = futures.drift, review.brood, maturity_of(review)
    assert table and review.run
    fitted, step = drift.broods, review.run.step
    counted = {
        year: fish for year, fish in zip(table.years.tolist(), table.spawners, strict=True) if fish >= 0
    }
    seen = {year: fish for year, fish in zip(table.years.tolist(), table.recruits, strict=True) if fish >= 0}
    if maturity:
        run_years = futures.years.tolist()
    else:
        maturity = {0: 1.0}
        run_years = (max(fitted.years[-1], *seen) + step * np.arange(1, len(futures.years) + 1)).tolist()
    parents = np.array(sorted({year - age for year in run_years for age in maturity}))
    ln_alpha = dict(zip(parents.tolist(), futures.scattered_ln_alpha(parents).T, strict=True))
    runs: dict[int, FloatArray] = {}

    def returns(brood: int) -> FloatArray:
        if brood in seen:
            return np.full(DRAWS, seen[brood])
        if brood in runs:
            spawners = np.minimum(runs[brood], aim)
        else:
            # A year with no count is taken to be like the last few.
            usual = aim if brood >= futures.years[0] else np.median(list(counted.values())[-YEARS:])
            spawners = np.full(DRAWS, counted.get(brood, usual))
        return futures.returns(ln_alpha[brood][:, None], spawners[:, None])[:, 0]

    for year in run_years:
        runs[year] = np.sum([share * returns(year - age) for age, share in maturity.items()], axis=0)
    return runs


def maturity_of(review: Review) -> dict[int, float]:
    """The share of a brood that returns, by total age. Empty for a brood table with no ages.

    The model's own, or the mean of the whole broods, or the fixed composition.
    """
    brood, posterior = review.brood, review.fit.posterior if review.fit else None
    ages: tuple[int, ...]
    if review.line:
        return {2: 1.0}
    if posterior and review.model_input and review.model_input.maturity_trend:
        ages, shares = posterior.ages, expected_maturity(review.model_input, posterior)[-1]
    elif posterior and posterior.ages:
        ages, shares = posterior.ages, posterior.mean_maturity.mean(axis=(0, 1))
    elif brood and brood.ages and (whole := brood.returns[brood.returns.sum(axis=1) > 0]).size:
        ages, shares = brood.ages, (whole / whole.sum(axis=1, keepdims=True)).mean(axis=0)
    elif fixed := dict(review.settings.run.fixed_ages):
        ages, shares = tuple(fixed), np.array(list(fixed.values()))
    else:
        return {}
    return {age: float(share / shares.sum()) for age, share in zip(ages, shares, strict=True) if share > 0}
