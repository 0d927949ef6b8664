"""Which choices a stock's data can support, and why not the others."""

from analysis.models.model_record import Model, ModelName
from analysis.models.registry import MODELS
from analysis.result import Review
from analysis.settings import EXPANSION_LABELS, Expansion


def expansion_obstacles(review: Review) -> dict[Expansion, str | None]:
    if review.passage is None:
        return dict.fromkeys(EXPANSION_LABELS, "there are no daily weir counts")
    expansions = review.passage.expansions
    if not expansions.outcomes:
        return dict.fromkeys(EXPANSION_LABELS, "every season is complete")
    return {method: expansions.why_not(method) for method in EXPANSION_LABELS}


def model_obstacles(review: Review) -> dict[ModelName, str | None]:
    return {
        name: _obstacle(model, review)
        for name, model in MODELS.items()
        if model.is_fitted_here or review.has_table("draws") or name == review.model
    }


def _obstacle(model: Model, review: Review) -> str | None:
    if review.run is None:
        return "there are no escapements"
    if (
        review.run.indices
        and review.run.indices.unlinked
        and model.is_fitted_here
        and not model.needs_sampler
    ):
        return "the series never overlap"
    if not model.has_curve:
        return None
    if review.brood is None:
        return "it needs ages" if review.run.harvest.observed.any() else "it needs harvests"
    if review.settings.covariates.terms and not model.takes_covariates:
        return "it takes no covariates"
    # The sampler estimates broods that the brood table cannot, so it makes its own count.
    if not model.needs_sampler and review.brood.usable.sum() < model.least_broods:
        return f"it needs {model.least_broods} broods"
    return None
