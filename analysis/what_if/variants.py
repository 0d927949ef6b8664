"""The goal under other choices: each year left out, each method, each model, and each past review."""

from dataclasses import dataclass

from analysis.availability import expansion_obstacles
from analysis.models.registry import WITH_AICC
from analysis.pipeline import review
from analysis.result import Review
from analysis.settings import Expansion, Settings


@dataclass(frozen=True)
class Variant:
    """The numbers of one rerun. They are None where it gives no goal, and `problem` says why."""

    expansion: Expansion
    year: int | None
    s_msy: float | None
    lower: float | None
    upper: float | None
    problem: str | None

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
        return sum(variant.lower is None for variant in self.variants)

    @property
    def common(self) -> tuple[float, float] | None:
        """The escapements inside every variant's range, among the variants that have one."""
        lowers = [variant.lower for variant in self.variants if variant.lower is not None]
        uppers = [variant.upper for variant in self.variants if variant.upper is not None]
        return (max(lowers), min(uppers)) if uppers and max(lowers) <= min(uppers) else None


def quick_settings(result: Review) -> Settings:
    """The review's settings, with the Ricker curve standing in for the state-space model.

    Dozens of reruns of that model would take minutes.
    """
    return result.settings.replace(model="ricker" if result.model == "state-space" else result.model)


def _variant(result: Review, year: int | None = None) -> Variant:
    goal = result.goal
    return Variant(
        result.expansion,
        year,
        result.yields.point("s_msy") if result.yields else None,
        goal.lower if goal else None,
        goal.upper if goal else None,
        result.problem,
    )


def _each_year_left_out(present: Review) -> list[Variant]:
    settings = present.settings
    return [
        _variant(review(present.stock, settings.replace(omit=(*settings.omit, year)), tested=False), year)
        for year in present.used_years
    ]


def influence(result: Review) -> Influence:
    rerun = review(result.stock, quick_settings(result))
    present = _variant(rerun)

    def shift(variant: Variant) -> float:
        if variant.centre is None or present.centre is None:
            return 0.0 if variant.centre == present.centre else float("inf")
        return abs(variant.centre - present.centre)

    return Influence(present, tuple(sorted(_each_year_left_out(rerun), key=shift, reverse=True)))


def robustness(result: Review) -> Robustness:
    available = [method for method, obstacle in expansion_obstacles(result).items() if obstacle is None]
    variants: list[Variant] = []
    for method in available or [result.expansion]:
        rerun = review(result.stock, quick_settings(result).replace(expansion=method))
        variants += [_variant(rerun), *_each_year_left_out(rerun)]
    return Robustness(tuple(variants))


def retrospective(result: Review) -> list[Variant]:
    """The goal as each brood year was added, from the first that gave one. Counts are today's."""
    settings = quick_settings(result)
    years = review(result.stock, settings).used_years
    variants = [
        _variant(review(result.stock, settings.replace(brood_years=(years[0], year)), tested=False), year)
        for year in years
    ]
    first = next((i for i, variant in enumerate(variants) if variant.lower is not None), len(variants))
    return variants[first:]


def compare_models(result: Review) -> list[Review]:
    """The same brood years under each model that is fitted straight to the brood table, and has an AICc."""
    if result.brood is None:
        return []
    return [review(result.stock, result.settings.replace(model=model)) for model in WITH_AICC]
