"""The S_MSY that each expansion method would give, since this choice can matter more than any other."""

from functools import lru_cache

from analysis import Review, Settings, Stock, review
from analysis.checks.availability import expansion_obstacles
from analysis.settings import Expansion
from analysis.what_if.variants import with_expansion
from components.exhibits.wording import about


def method_previews(result: Review) -> str:
    """A line for each method, which is blank for one that cannot be used."""
    obstacles = expansion_obstacles(result)
    return "\n".join("" if obstacle else _preview(result, method) for method, obstacle in obstacles.items())


def _preview(result: Review, method: Expansion) -> str:
    if result.uses_sampler:
        return _s_msy(with_expansion(result, method))
    return _direct_s_msy(result.stock, result.settings.replace(expansion=method))


@lru_cache(maxsize=256)
def _direct_s_msy(stock: Stock, settings: Settings) -> str:
    """S_MSY under these settings, in words.

    It is cached, because a click on a method changes none of them.
    """
    return _s_msy(review(stock, settings, tested=False))


def _s_msy(result: Review) -> str:
    return about(result.yields.point("s_msy")) if result.yields else "…" if result.pending else "no goal"
