"""Every model, by name, in the order in which the page offers them."""

from functools import lru_cache

from analysis.models import (
    beverton_holt,
    hockey_stick,
    imported_draws,
    percentile_approach,
    ricker,
    ricker_ar1,
    ricker_walk,
    state_space_fit,
)
from analysis.models.fit import MAX_PHI, Broods, Fit
from analysis.models.model_record import Model, ModelName

MODELS: dict[ModelName, Model] = {
    module.MODEL.name: module.MODEL
    for module in (
        ricker,
        ricker_ar1,
        beverton_holt,
        hockey_stick,
        ricker_walk,
        state_space_fit,
        percentile_approach,
        imported_draws,
    )
}
USUAL_MODEL = ricker.MODEL.name
"""The default, and the one that the others are measured against."""


def models_with_aicc() -> list[Model]:
    return [model for model in MODELS.values() if model.has_aicc]


@lru_cache(maxsize=48)
def fit_model(
    name: ModelName, broods: Broods, seed: int, span: tuple[int, int] | None = None, max_phi: float = MAX_PHI
) -> Fit:
    """A model's fit to a brood table. If it varies in time, the years of `span` give the goal."""
    model = MODELS[name]
    assert model.fit, f"{model.label} is not fitted straight to a brood table."
    if model.varies_in_time:
        return model.fit(broods, seed, span)
    return model.fit(broods, seed, max_phi) if model.has_phi else model.fit(broods, seed)
