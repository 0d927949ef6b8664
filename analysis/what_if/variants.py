"""The goal under other choices: each year left out, each method, each model, and each past review."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import dropwhile
from typing import Literal

import numpy as np

from analysis.checks.availability import expansion_obstacles
from analysis.models.imported_draws import NEEDS_A_REFIT
from analysis.models.posterior import Posterior
from analysis.models.registry import models_with_aicc
from analysis.notes import InputError
from analysis.pipeline import review
from analysis.result import Review
from analysis.settings import Expansion, Settings
from analysis.state_space.inputs import ModelInput
from analysis.stock import Stock
from analysis.what_if.reweighting import shifts

UNSETTLED_RHAT = 1.05
# Each year of the state-space model's retrospective is a fit, and one with few broods is slow and vague.
FEWEST_IN_RETROSPECT, MOST_IN_RETROSPECT = 10, 15


@dataclass(frozen=True)
class Variant:
    """The numbers of one rerun. They are None where it gives no goal, and `problem` says why."""

    expansion: Expansion
    year: int | None
    s_msy: float | None
    lower: float | None
    upper: float | None
    problem: str | None
    state: Literal["fitted", "reweighted", "pending", "unsettled"] = "fitted"

    @property
    def is_known(self) -> bool:
        """Whether the rerun has a result: its goal, or that it has none."""
        return self.state in ("fitted", "reweighted")

    @property
    def centre(self) -> float | None:
        """S_MSY, or the middle of a percentile range, or a lower bound that stands alone."""
        if self.lower is None:
            return None
        return (self.lower + (self.upper or self.lower)) / 2 if self.s_msy is None else self.s_msy


@dataclass(frozen=True)
class Influence:
    present: Variant
    left_out: tuple[Variant, ...]
    """Most influential first."""


@dataclass(frozen=True)
class Robustness:
    variants: tuple[Variant, ...]
    """For each method: all the present years, then each of them left out."""

    @property
    def methods(self) -> list[Expansion]:
        return list(dict.fromkeys(variant.expansion for variant in self.variants))

    @property
    def without_goal(self) -> int:
        return sum(variant.is_known and variant.lower is None for variant in self.variants)

    @property
    def common(self) -> tuple[float, float] | None:
        """The escapements inside every variant's range, among the variants that have one."""
        lowers = [variant.lower for variant in self.variants if variant.lower is not None]
        uppers = [variant.upper for variant in self.variants if variant.upper is not None]
        return (max(lowers), min(uppers)) if uppers and max(lowers) <= min(uppers) else None


def _variant(result: Review, year: int | None = None) -> Variant:
    posterior = result.fit.posterior if result.fit else None
    if result.pending or (posterior and posterior.diagnostics.max_rhat > UNSETTLED_RHAT):
        problem = result.problem or "The sampler's chains did not agree."
        return Variant(
            result.expansion, year, None, None, None, problem, "unsettled" if posterior else "pending"
        )
    goal = result.goal
    return Variant(
        result.expansion,
        year,
        result.yields.point("s_msy") if result.yields else None,
        goal.lower if goal else None,
        goal.upper if goal else None,
        result.problem,
    )


def _rerun(present: Review, settings: Settings, year: int) -> Variant:
    def briefly(inputs: ModelInput) -> Posterior | None:
        return present.sampler(replace(inputs, brief=True, long_run=False))

    return _variant(review(present.stock, settings, briefly, tested=False), year)


def with_expansion(result: Review, method: Expansion) -> Review:
    """The other methods get the quick run, which is the one that a click on them would make."""
    if method == result.expansion:
        return result
    settings = (
        result.settings.with_value("state_space.long_run", False) if result.model_input else result.settings
    )
    return result.rerun(settings.replace(expansion=method), tested=False)


@lru_cache(maxsize=1024)
def _require_refit(result: Review) -> None:
    if not result.is_fitted_here:
        raise InputError(NEEDS_A_REFIT)


def _reaches_the_sampler(stock: Stock, settings: Settings) -> bool:
    return review(stock, settings, lambda inputs: None, tested=False).pending


def _each_year_left_out(present: Review) -> list[Variant]:
    """The state-space model's draws are reweighted where that holds, and it is fitted again elsewhere."""
    whole, variants = _variant(present), []
    if not whole.is_known:
        return [replace(whole, year=year) for year in present.used_years]
    found = shifts(present) if present.model_input and present.goal else ()
    ratios = {shift.year: shift.ratios for shift in found if shift.is_small}
    for year in present.used_years:
        settings = present.settings.replace(omit=(*present.settings.omit, year))
        if year in ratios and _reaches_the_sampler(present.stock, settings):
            s_msy, lower, upper = (ratios[year] * np.array([whole.s_msy, whole.lower, whole.upper])).tolist()
            variants.append(Variant(whole.expansion, year, s_msy, lower, upper, None, "reweighted"))
        else:
            variants.append(_rerun(present, settings, year))
    return variants


def influence(result: Review) -> Influence:
    """How far each year moves the goal: the review is run again with each left out in turn.

    Returns:
        The `present` result, and the reruns in `left_out`, with the most influential first.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> first = influence(result).left_out[0]
    >>> first.year, round(first.s_msy)
    (1987, 7054)
    """
    _require_refit(result)
    present = _variant(result)

    def shift(variant: Variant) -> float:
        if not variant.is_known:
            return -1.0
        if variant.centre is None or present.centre is None:
            return 0.0 if variant.centre == present.centre else float("inf")
        return abs(variant.centre - present.centre)

    return Influence(present, tuple(sorted(_each_year_left_out(result), key=shift, reverse=True)))


def robustness(result: Review) -> Robustness:
    """The goal under every expansion method, with all the years and with each left out in turn.

    Returns:
        The `variants`, and in `common` the escapements that lie inside the range of every one, if any do.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> robustness(result).methods
    ['none', 'timing', 'rainfall', 'regression', 'blend']
    """
    _require_refit(result)
    available = [method for method, obstacle in expansion_obstacles(result).items() if obstacle is None]
    # Every method is asked for before any year, so that the largest effects are fitted first.
    reruns = [with_expansion(result, method) for method in available or [result.expansion]]
    return Robustness(
        tuple(one for rerun in reruns for one in (_variant(rerun), *_each_year_left_out(rerun)))
    )


def retrospective(result: Review) -> list[Variant]:
    """The goal as each brood year was added, from the first that gave one. The counts are today's.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> [(variant.year, round(variant.s_msy)) for variant in retrospective(result)[-2:]]
    [(1995, 7834), (1996, 7771)]
    """
    _require_refit(result)
    years = ends = result.used_years
    if result.uses_sampler:
        ends = years[FEWEST_IN_RETROSPECT - 1 :][-MOST_IN_RETROSPECT:] or years[-1:]
    # The latest come first, since they matter most while fits are awaited.
    variants = [
        _variant(result, year)
        if year == years[-1]
        else _rerun(result, result.settings.replace(brood_years=(years[0], year)), year)
        for year in reversed(ends)
    ][::-1]
    return list(dropwhile(lambda variant: variant.lower is None and variant.state != "pending", variants))


def compare_models(result: Review) -> list[Review]:
    """The same brood years under each model that is fitted straight to the brood table, and has an AICc.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> best = min(compare_models(result), key=lambda other: other.diagnostics.aicc)
    >>> best.model
    'hockey-stick'
    """
    if result.brood is None:
        return []
    return [review(result.stock, result.settings.replace(model=model.name)) for model in models_with_aicc()]
