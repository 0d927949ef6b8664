"""The what-if analyses of a view, kept by content so that a page and its figures compute each once."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

from analysis import Review, Settings, Stock, review
from analysis.what_if.variants import quick_settings
from components.viewing.view import View

T = TypeVar("T")
STAND_IN = "Reruns use the Ricker curve in place of the state-space model."


@lru_cache(maxsize=32)
def _run(analysis: Callable[[Review], Any], stock: Stock, settings: Settings) -> Any:
    return analysis(review(stock, settings))


def what_if(analysis: Callable[[Review], T], view: View) -> T:
    result: T = _run(analysis, view.study.stock, quick_settings(view.review).analysis_only)
    return result
