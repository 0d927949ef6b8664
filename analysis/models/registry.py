"""The models that are fitted straight to a brood table."""

from collections.abc import Callable
from functools import lru_cache

from analysis.models.beverton_holt import fit_beverton_holt
from analysis.models.fit import Broods, Fit
from analysis.models.hockey_stick import fit_hockey_stick
from analysis.models.ricker import fit_ricker
from analysis.models.ricker_ar1 import fit_ricker_ar1
from analysis.models.ricker_walk import fit_ricker_walk
from analysis.settings import Model

FITTERS: dict[Model, Callable[[Broods, int], Fit]] = {
    "ricker": fit_ricker,
    "ricker-ar1": fit_ricker_ar1,
    "beverton-holt": fit_beverton_holt,
    "hockey-stick": fit_hockey_stick,
    "ricker-walk": fit_ricker_walk,
}
WITH_AICC = tuple(model for model in FITTERS if model != "ricker-walk")


@lru_cache(maxsize=48)
def fit_model(model: Model, broods: Broods, seed: int, span: tuple[int, int] | None = None) -> Fit:
    """`span` is the years whose productivity gives the goal, in the one model where it changes."""
    if model == "ricker-walk":
        return fit_ricker_walk(broods, seed, span)
    return FITTERS[model](broods, seed)
