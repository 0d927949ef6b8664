"""Reference points with their intervals, expected yield, and the probability profiles."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from analysis.arrays import FloatArray
from analysis.goals.production import Production
from analysis.models.curves import Range
from analysis.models.fit import DRAWS, MAX_SHARE_WITHOUT_MSY, NO_CURVATURE, Fit

REFERENCE_POINTS = ("s_msy", "msy", "u_msy", "s_eq", "s_max", "s_gen")
PROFILE_FRACTIONS = (0.7, 0.8, 0.9)


@dataclass(frozen=True, eq=False)
class Band:
    """A curve and its 95% band."""

    centre: FloatArray
    lower: FloatArray
    upper: FloatArray

    def minus(self, values: FloatArray) -> "Band":
        return Band(self.centre - values, self.lower - values, self.upper - values)


@dataclass(frozen=True, eq=False)
class Reference:
    fit: Fit
    bias_correction: bool
    _intervals: dict[str, tuple[float, float]] = field(default_factory=dict, init=False, repr=False)
    _bands: dict[bytes, Band] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def estimate(self) -> Production:
        parameters = self.fit.estimate
        return Production(self.fit.curve, parameters.productivity(self.bias_correction), parameters.beta)

    @cached_property
    def all_draws(self) -> Production:
        draws = self.fit.draws
        return Production(self.fit.curve, draws.productivity(self.bias_correction), draws.beta)

    @cached_property
    def draws(self) -> Production:
        """The draws that have an MSY. Intervals come from these."""
        return self.all_draws.with_msy()

    @property
    def share_without_msy(self) -> float:
        return 1 - len(self.draws.beta) / len(self.all_draws.beta)

    @cached_property
    def flaw(self) -> str | None:
        """Why this curve supports no goal. None when it supports one."""
        if self.estimate.beta[0] * self.fit.broods.spawners.max() <= NO_CURVATURE:
            return (
                "These brood years show no density dependence: recruits per spawner do not fall as spawners "
                "rise, so no escapement maximises yield. Add years, or use the percentile approach."
            )
        if self.estimate.ln_alpha[0] <= 0:
            return (
                "This stock shows no surplus: even small escapements do not replace themselves. "
                "It has no MSY."
            )
        if self.fit.flaw is None and self.share_without_msy > MAX_SHARE_WITHOUT_MSY:
            missing = "density dependence" if np.mean(self.all_draws.beta <= 0) > 0.1 else "a surplus"
            return (
                f"These brood years show no clear sign of {missing}: {self.share_without_msy:.0%} of the "
                "plausible curves have no MSY, so a goal would be a guess. Add years, "
                "or use the percentile approach."
            )
        return self.fit.flaw

    @property
    def _central(self) -> Production:
        return self.draws if self.fit.posterior else self.estimate

    def point(self, name: str) -> float:
        """One of REFERENCE_POINTS: from the best-fitting curve, or the state-space posterior's median."""
        return _median(getattr(self._central, name))

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of one of REFERENCE_POINTS, without the cost of the others."""
        if name not in self._intervals:
            self._intervals[name] = _interval(getattr(self.draws, name))
        return self._intervals[name]

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """95% intervals of the parameters and the reference points."""
        names = ("ln_alpha", "beta", "sigma", "phi") if self.fit.has_phi else ("ln_alpha", "beta", "sigma")
        found = {name: _interval(getattr(self.fit.draws, name)) for name in names}
        if self.flaw is None:
            found |= {name: self.interval(name) for name in REFERENCE_POINTS}
        return found

    def goal_range(self, fraction: float) -> tuple[float, float]:
        lower, upper = self._central.yield_range(fraction)
        return _median(lower), _median(upper)

    def recruits(self, spawners: FloatArray) -> Band:
        """Expected recruits at each escapement."""
        key = spawners.tobytes()
        if (band := self._bands.get(key)) is None:
            every = max(1, len(self.all_draws.beta) // DRAWS)
            thinned = Production(
                self.fit.curve, self.all_draws.ln_alpha[::every], self.all_draws.beta[::every]
            )
            lower, median, upper = _ranked(thinned.recruits(spawners))
            band = Band(
                median if self.fit.posterior else self.estimate.recruits(spawners)[:, 0], lower, upper
            )
            if len(self._bands) >= 4:
                self._bands.clear()
            self._bands[key] = band
        return band

    def expected_recruits(self, spawners: FloatArray) -> FloatArray:
        """The centre of `recruits`, without the cost of a band where there is no need."""
        return (
            self.recruits(spawners).centre if self.fit.posterior else self.estimate.recruits(spawners)[:, 0]
        )

    def expected_yield(self, spawners: FloatArray) -> Band:
        return self.recruits(spawners).minus(spawners)

    def optimal_yield(self, spawners: FloatArray, fraction: float) -> FloatArray:
        """Chance that each escapement yields at least this fraction of MSY (Fleischman and others 2013)."""
        return self._share_inside(self.draws.yield_range(fraction), spawners)

    def overfishing(self, spawners: FloatArray, fraction: float) -> FloatArray:
        """Chance that it is below S_MSY and yields less than that fraction (Bernard and Jones 2010).

        A curve with no MSY counts at every escapement: more spawners would always yield more, or no
        harvest at all can be kept up.
        """
        lower, _ = self.draws.yield_range(fraction)
        return 1 - np.searchsorted(lower, spawners, side="right") / len(self.all_draws.beta)

    def max_recruitment(self, spawners: FloatArray, fraction: float) -> FloatArray:
        """Chance that it produces at least this fraction of the largest possible recruitment."""
        lower, upper = self.fit.curve.recruit_range(self.all_draws.beta[self.all_draws.beta > 0], fraction)
        return self._share_inside((np.sort(lower), np.sort(upper)), spawners)

    def range_with_chance(self, fraction: float, chance: float) -> tuple[float, float] | None:
        """The escapements that reach `fraction` of MSY with at least this chance, if any do."""
        edges = np.sort(np.concatenate(self.draws.yield_range(fraction)))
        reached = edges[self.optimal_yield(edges, fraction) >= chance]
        return (float(reached[0]), float(reached[-1])) if len(reached) else None

    def best_chance(self, fraction: float) -> float:
        """The peak of the optimal-yield profile."""
        return float(self.optimal_yield(self.draws.yield_range(fraction)[0], fraction).max())

    def _share_inside(self, sorted_bounds: Range, spawners: FloatArray) -> FloatArray:
        """Of all the draws. One that has no such range never meets the objective."""
        lower, upper = sorted_bounds
        inside = np.searchsorted(lower, spawners, side="right") - np.searchsorted(upper, spawners)
        return inside / len(self.all_draws.beta)


@lru_cache(maxsize=32)
def reference_for(fit: Fit, bias_correction: bool) -> Reference:
    return Reference(fit, bias_correction)


def _ranked(values: FloatArray) -> FloatArray:
    """Each row's 2.5th, 50th and 97.5th percentiles. Single precision is ample, and sorts twice as fast."""
    ranks = (np.array([0.025, 0.5, 0.975]) * values.shape[1]).astype(int)
    with np.errstate(over="ignore"):
        return np.sort(values.astype(np.float32), axis=1)[:, ranks].T.astype(float)


def _median(values: FloatArray) -> float:
    return float(values[0] if len(values) == 1 else np.median(values))


def _interval(values: FloatArray) -> tuple[float, float]:
    ranked = np.sort(values)
    lower, upper = np.interp(np.array([0.025, 0.975]) * (len(ranked) - 1), np.arange(len(ranked)), ranked)
    return float(lower), float(upper)
