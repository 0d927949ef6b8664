"""The what-if analyses of a view, kept by content so that a page and its figures compute each once."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, TypeVar

from analysis import InputError, Review, Settings, Stock, review
from analysis.models.posterior import Posterior
from analysis.state_space.inputs import ModelInput
from analysis.what_if.variants import Variant
from components.exhibits.view import NothingToShow, View

T = TypeVar("T")
STILL_FITTING = "Some reruns of the state-space model are not fitted yet."


@lru_cache(maxsize=32)
def _shelf(analysis: Callable[[Review], Any], stock: Stock, settings: Settings) -> list[Any]:
    """Holds the result once it lacks no state-space fit."""
    return []


def what_if(analysis: Callable[[Review], T], view: View) -> T:
    stock, settings = view.study.stock, view.review.settings.analysis_only
    shelf: list[T] = _shelf(analysis, stock, settings)
    if shelf:
        return shelf[0]
    missed = []

    def watched(inputs: ModelInput) -> Posterior | None:
        if (posterior := view.sampler(inputs)) is None:
            missed.append(inputs)
        return posterior

    try:
        result = analysis(review(stock, settings, watched, tested=False))
    except InputError as reason:
        raise NothingToShow(reason.message) from None
    if not missed:
        shelf.append(result)
    return result


def is_pending(variants: Iterable[Variant]) -> bool:
    return any(variant.state == "pending" for variant in variants)


def finished(variants: Iterable[Variant]) -> list[Variant]:
    """A table waits for every rerun, since a blank row would read as no goal."""
    if is_pending(variants := list(variants)):
        raise NothingToShow(STILL_FITTING)
    return variants
