"""Which choices a stock's data can support, and why not the others."""

from analysis.models.ricker_walk import MIN_BROODS as WALK_BROODS
from analysis.result import Review
from analysis.settings import EXPANSION_LABELS, MODEL_LABELS, Expansion, Model


def expansion_obstacles(review: Review) -> dict[Expansion, str | None]:
    if review.passage is None:
        return dict.fromkeys(EXPANSION_LABELS, "there are no daily weir counts")
    expansions = review.passage.expansions
    if not expansions.outcomes:
        return dict.fromkeys(EXPANSION_LABELS, "every season is complete")
    return {method: expansions.why_not(method) for method in EXPANSION_LABELS}


def model_obstacles(review: Review) -> dict[Model, str | None]:
    if review.run is None:
        return dict.fromkeys(MODEL_LABELS, "there are no escapements")
    obstacle = None
    if review.brood is None:
        obstacle = "it needs ages" if review.run.harvest.observed.any() else "it needs harvests"
    obstacles: dict[Model, str | None] = dict.fromkeys(MODEL_LABELS, obstacle)
    if review.brood and review.brood.usable.sum() < WALK_BROODS:
        obstacles["ricker-walk"] = f"it needs {WALK_BROODS} broods"
    obstacles["percentile"] = None
    return obstacles
