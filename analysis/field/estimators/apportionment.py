"""One stock's wild fish in a mixed harvest."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.field.estimators.uncertainty import Value, lognormal_interval


@dataclass(frozen=True)
class Share:
    """A proportion. Catches whose shares have one `origin` share its error; an `se` of None is assumed."""

    value: float
    se: float | None
    origin: str


@dataclass(frozen=True)
class Catch:
    fishery: str
    week: int | None
    fish: float
    wild: Share
    stock: Share

    @property
    def stock_fish(self) -> float:
        return self.fish * self.wild.value * self.stock.value

    @property
    def other_wild_fish(self) -> float:
        return self.fish * self.wild.value * (1 - self.stock.value)

    @property
    def hatchery_fish(self) -> float:
        return self.fish * (1 - self.wild.value)

    @property
    def assumed(self) -> bool:
        """Whether the result rests on a share with no measure of its error."""
        return self.fish > 0 and (self.wild.se is None or self.stock.se is None)


def stock_harvest(catches: Sequence[Catch]) -> Value:
    """H = Σ catch × wild share × the stock's share of wild fish (Heinl et al. 2014, Harvest Estimates).

    The variance is the delta method's. The catches that lean on one sample are added before squaring, since
    they err together. Assumed shares add nothing, and with nothing but those the error is unknown.
    """
    errors: dict[tuple[str, str], float] = defaultdict(float)
    for catch in catches:
        errors["wild", catch.wild.origin] += catch.fish * catch.stock.value * (catch.wild.se or 0)
        errors["stock", catch.stock.origin] += catch.fish * catch.wild.value * (catch.stock.se or 0)
    harvest = float(sum(catch.stock_fish for catch in catches))
    se = math.hypot(*errors.values())
    if se == 0 and any(catch.assumed for catch in catches):
        return Value(harvest)
    return lognormal_interval(harvest, se)
