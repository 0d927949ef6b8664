"""The range from every method that applies, and which of them suits this stock."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from analysis.goal_range import Goal, rounded_goal
from analysis.models.model_record import ModelName
from analysis.models.percentile_approach import percents_label
from analysis.models.registry import MODELS, USUAL_MODEL
from analysis.notes import USE_STATE_SPACE, Doubt, InputError
from analysis.result import Review
from analysis.what_if.appraisal.yield_table import best_range, broods_of, yield_table

CLEAR_LEAD, MOST_CURVES = 2, 2


@dataclass(frozen=True)
class MethodRange:
    key: str
    """A model's name, or another method's."""
    name: str
    goal: Goal
    s_msy: float | None = None
    remark: str = ""


@dataclass(frozen=True)
class Methods:
    ranges: list[MethodRange]
    suited: str | None
    """The key of the one that suits the stock. The state-space model may be named before it is fitted."""
    reason: str
    plausible: tuple[str, ...] = ()
    """The keys of those that the data give a reason to consider."""

    @property
    def shown(self) -> list[MethodRange]:
        return [one for one in self.ranges if one.key in self.plausible] or self.ranges


@lru_cache(maxsize=4)
def every_method(result: Review) -> Methods:
    models: list[ModelName] = [
        name for name, model in MODELS.items() if (model.fit and result.brood) or not model.has_curve
    ]
    reviews = {
        model: result.rerun(result.settings.replace(model=model), tested=model == USUAL_MODEL)
        for model in models
    }
    reviews[result.model] = result
    fitted = [_of_model(one) for one in reviews.values() if one.goal and one.uses_curve]
    percentile = [_of_model(reviews["percentile"])] if reviews["percentile"].goal else []
    ranges = [*fitted, *_others(result, reviews), *percentile]
    suited, reason = _suited(result, reviews, {one.key for one in ranges})
    if (found := result.productivity) and found.recent and found.recent.flaw and not found.curve(None).flaw:
        reason += " The productivity of {}–{} gives no goal.".format(*found.recent_years)
    return Methods(ranges, suited, reason, _plausible(result, reviews, suited))


def _plausible(result: Review, reviews: dict[ModelName, Review], suited: str | None) -> tuple[str, ...]:
    """The review's own method, the one that suits, the curves that fit best, and recent productivity."""
    keys = {result.model, suited or "yield-table"}
    scores = {model: score for model, score in _scores(reviews).items() if reviews[model].goal}
    best = sorted(scores, key=lambda model: scores[model])[:MOST_CURVES]
    keys |= {model for model in best if scores[model] <= scores[best[0]] + CLEAR_LEAD}
    if result.productivity and result.productivity.change:
        keys.add("recent")
    return tuple(sorted(keys))


def _scores(reviews: dict[ModelName, Review]) -> dict[ModelName, float]:
    return {
        model: one.diagnostics.aicc
        for model, one in reviews.items()
        if one.diagnostics and math.isfinite(one.diagnostics.aicc)
    }


def _of_model(result: Review) -> MethodRange:
    assert result.goal
    if found := result.percentiles:
        name = f"Percentiles, {percents_label(found.percents)}"
        return MethodRange(result.model, name, result.goal, None, "" if found.advised else "Not advised here")
    return MethodRange(
        result.model,
        MODELS[result.model].label,
        result.goal,
        result.yields.point("s_msy") if result.yields else None,
    )


def _others(result: Review, reviews: dict[ModelName, Review]) -> Iterator[MethodRange]:
    if result.brood is None or result.implausible:
        return
    settings = result.settings
    if (change := result.productivity) and change.recent:
        curves = {"recent": ("Productivity of {}–{}".format(*change.recent_years), change.recent)}
        if settings.productivity_years and not reviews["ricker-walk"].goal:
            curves["ricker-walk"] = MODELS["ricker-walk"].label, change.curve(None)
        for key, (name, one) in curves.items():
            if not one.flaw:
                goal, _ = rounded_goal(*one.goal_range(settings.yield_fraction), settings.round_to)
                yield MethodRange(key, name, goal, one.point("s_msy"))
    if curve := result.yields or reviews[USUAL_MODEL].yields:
        goal, _ = rounded_goal(*curve.recruitment_range(settings.yield_fraction), settings.round_to)
        remark = f"{settings.yield_fraction:.0%} of the largest return, not of the largest yield"
        yield MethodRange("recruitment", "Maximum recruitment", goal, None, remark)
    with suppress(InputError):
        broods = broods_of(result)
        if found := best_range(yield_table(broods, settings.appraisal.bin_width), settings.yield_fraction):
            # The lowest bin starts at zero, and no brood shows what so few would yield.
            goal, _ = rounded_goal(max(found[0], float(broods.spawners.min())), found[1], settings.round_to)
            yield MethodRange("yield-table", "Yield table", goal, None, "The bins with the best mean yields")


def _suited(result: Review, reviews: dict[ModelName, Review], keys: set[str]) -> tuple[str | None, str]:
    curves = {model for model, one in reviews.items() if one.yields}
    if (found := result.productivity) and found.change and "ricker-walk" in keys:
        why = f"productivity has {'fallen' if found.change < 0 else 'risen'} by more than chance explains"
        return "ricker-walk", _suits("The curve with changing productivity", why)
    if not curves:
        return _suited_without_a_curve(result, reviews["percentile"], keys)
    cures = [note.cure for note in reviews[USUAL_MODEL].notes if isinstance(note, Doubt)]
    if USE_STATE_SPACE in cures or any(MODELS[name].needs_sampler for name in curves):
        why = "it alone allows for the errors and gaps in the data"
        return "state-space", _suits("The state-space model", why)
    scores = _scores(reviews)
    best: ModelName = min(scores, key=lambda model: scores[model]) if scores else USUAL_MODEL
    lead = scores.get(USUAL_MODEL, 0) - scores.get(best, 0)
    if lead <= CLEAR_LEAD and USUAL_MODEL in curves:
        return USUAL_MODEL, _suits(
            "The Ricker curve", "it is the usual one, and no other fits clearly better"
        )
    if best in curves:
        why = f"it fits best of those tried (AICc {lead:.1f} below Ricker's)"
        return best, _suits(f"The {MODELS[best].label} curve", why)
    return None, (
        f"No curve clearly suits this stock: the one that fits best, {MODELS[best].label}, gives no goal. "
        "The yield table rests on no curve, and is a check on the others."
    )


def _suited_without_a_curve(result: Review, percentile: Review, keys: set[str]) -> tuple[str | None, str]:
    if result.brood and result.brood.implied_harvest_rate == 0:
        return None, (
            "No method suits this stock: its broods have not replaced themselves, even with no harvest."
        )
    why = "no curve gives a goal" if result.brood else "its returns are not known"
    if percentile.percentiles and percentile.percentiles.advised:
        return "percentile", _suits(
            "The percentile approach", f"{why}, and it is not known to be fished hard"
        )
    why += f", and the percentile approach {'is not advised for it' if percentile.goal else 'gives none'}"
    if "yield-table" in keys:
        return "yield-table", _suits("The yield table", why)
    return None, f"No method suits this stock well: {why}."


def _suits(method: str, why: str) -> str:
    return f"{method} suits this stock, because {why}."
