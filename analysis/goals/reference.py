"""Reference points with their intervals, expected yield, and the probability profiles."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from analysis.arrays import USUAL_LEVEL, FloatArray, quantiles
from analysis.goals.production import Production
from analysis.models.curves import Range
from analysis.models.fit import DRAWS, MAX_SHARE_WITHOUT_MSY, NO_CURVATURE, Fit, lack_of_contrast
from analysis.notes import Message

REFERENCE_POINTS = ("s_msy", "msy", "u_msy", "s_eq", "s_max", "s_gen")
PROFILE_FRACTIONS = (0.7, 0.8, 0.9)
WIDTH_OF_90_IN_SD = 3.29
ABSURD_YIELD = 10


@dataclass(frozen=True, eq=False)
class Band:
    """A curve and its band."""

    centre: FloatArray
    lower: FloatArray
    upper: FloatArray

    def minus(self, values: FloatArray) -> "Band":
        return Band(self.centre - values, self.lower - values, self.upper - values)


@dataclass(frozen=True, eq=False)
class Reference:
    fit: Fit
    bias_correction: bool
    _intervals: dict[tuple[str, float], tuple[float, float]] = field(
        default_factory=dict, init=False, repr=False
    )
    _bands: dict[tuple[bytes, float], Band] = field(default_factory=dict, init=False, repr=False)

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
        if too_alike := lack_of_contrast(self.fit.broods.spawners):
            return too_alike
        if self.estimate.beta[0] * self.fit.broods.spawners.max() <= NO_CURVATURE:
            return Message(
                "These brood years show no density dependence: recruits per spawner do not fall as "
                "spawners rise, so no escapement maximises yield.",
                "Add years, or use the percentile approach.",
            )
        if self.estimate.ln_alpha[0] <= 0:
            return (
                "This stock shows no surplus: even small escapements do not replace themselves. "
                "It has no MSY."
            )
        if self.fit.flaw is None and self.share_without_msy > MAX_SHARE_WITHOUT_MSY:
            missing = "density dependence" if np.mean(self.all_draws.beta <= 0) > 0.1 else "a surplus"
            return Message(
                f"These brood years show no clear sign of {missing}: {self.share_without_msy:.0%} of the "
                "plausible curves have no MSY, so a goal would be a guess.",
                "Add years, or use the percentile approach.",
            )
        most = self.fit.adjusted_broods.recruits.max()
        if self.fit.flaw is None and self.point("msy") > ABSURD_YIELD * most:
            return Message(
                f"The curve's MSY is over {ABSURD_YIELD} times the largest return ever seen ({most:,.0f}), "
                "so its goal would be a guess.",
                "Add years, or use the percentile approach.",
            )
        return self.fit.flaw

    @property
    def _central(self) -> Production:
        return self.draws if self.fit.uses_medians else self.estimate

    def point(self, name: str) -> float:
        """One of REFERENCE_POINTS: from the best-fitting curve, or the state-space posterior's median."""
        return _median(getattr(self._central, name))

    def interval(self, name: str, level: float = USUAL_LEVEL) -> tuple[float, float]:
        """The interval of a parameter or one of REFERENCE_POINTS, without the cost of the others."""
        if (name, level) not in self._intervals:
            draws = self.draws if name in REFERENCE_POINTS else self.fit.draws
            self._intervals[name, level] = interval_of(getattr(draws, name), level)
        return self._intervals[name, level]

    def stated(self, interval: tuple[float, float]) -> tuple[float, float | None]:
        """An interval of fish as it is shown: with no upper limit, where that is beyond all experience."""
        broods = self.fit.adjusted_broods
        is_absurd = interval[1] > ABSURD_YIELD * max(broods.recruits.max(), broods.spawners.max())
        return interval[0], None if is_absurd else interval[1]

    def intervals_at(self, level: float) -> dict[str, tuple[float, float]]:
        """The intervals of the parameters and the reference points."""
        names = ("ln_alpha", "beta", "sigma", "phi")[: 3 + self.fit.has_phi]
        return {
            name: self.interval(name, level) for name in (*names, *(() if self.flaw else REFERENCE_POINTS))
        }

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        return self.intervals_at(USUAL_LEVEL)

    def cv(self, name: str) -> float:
        """A parameter's is its SD over its mean. A reference point's tail is too long for that, so its CV
        is the one of a lognormal with the same 90% interval, as in ADF&G's EGprocess.
        """
        with np.errstate(all="ignore"):
            if name not in REFERENCE_POINTS:
                draws = getattr(self.fit.draws, name)
                return float(draws.std() / abs(draws.mean()))
            lower, upper = self.interval(name, 0.9)
            return float(np.sqrt(np.expm1((np.log(np.divide(upper, lower)) / WIDTH_OF_90_IN_SD) ** 2)))

    def goal_range(self, fraction: float) -> tuple[float, float]:
        lower, upper = self._central.yield_range(fraction)
        return _median(lower), _median(upper)

    def recruits(self, spawners: FloatArray, level: float = USUAL_LEVEL) -> Band:
        """Expected recruits at each escapement."""
        key = spawners.tobytes(), level
        if (band := self._bands.get(key)) is None:
            every = max(1, len(self.all_draws.beta) // DRAWS)
            thinned = Production(
                self.fit.curve, self.all_draws.ln_alpha[::every], self.all_draws.beta[::every]
            )
            lower, median, upper = _ranked(thinned, spawners, level)
            band = Band(
                median if self.fit.uses_medians else self.estimate.recruits(spawners)[:, 0], lower, upper
            )
            if len(self._bands) >= 4:
                self._bands.clear()
            self._bands[key] = band
        return band

    def expected_recruits(self, spawners: FloatArray) -> FloatArray:
        """The centre of `recruits`, without the cost of a band where there is no need."""
        return (
            self.recruits(spawners).centre
            if self.fit.uses_medians
            else self.estimate.recruits(spawners)[:, 0]
        )

    def expected_yield(self, spawners: FloatArray, level: float = USUAL_LEVEL) -> Band:
        return self.recruits(spawners, level).minus(spawners)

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
        return self._reaching(self.draws.yield_range(fraction), chance)

    def range_with_yield(self, fish: float, chance: float) -> tuple[float, float] | None:
        """The escapements whose sustained yield is at least so many fish with this chance, if any are."""
        able = self.draws.msy > fish
        ln_alpha, beta = self.draws.ln_alpha[able], self.draws.beta[able]
        lower, upper = self.fit.curve.yield_range(ln_alpha, beta, np.full(len(beta), float(fish)))
        return self._reaching((np.sort(lower), np.sort(upper)), chance)

    def recruitment_range(self, fraction: float) -> tuple[float, float | None]:
        """The escapements with this fraction of the largest return. A curve that levels off has no upper."""
        lower, upper = map(_median, self.fit.curve.recruit_range(self._central.beta, fraction))
        return lower, upper if np.isfinite(upper) else None

    def predicted_recruits(self, spawners: FloatArray, level: float, seed: int) -> Band:
        """The band where a single brood's return will lie.

        The doubt about the curve, and the scatter about it.
        """
        picked = np.linspace(0, len(self.fit.draws.beta) - 1, DRAWS).astype(int)
        draws = self.fit.draws
        # A generator of its own, as the draws have used the slices of this seed's Noise.
        scatter = (draws.future_sigma / np.sqrt(1 - draws.phi**2))[picked] * np.random.default_rng(
            [seed, 1]
        ).standard_normal(DRAWS)
        broods = Production(self.fit.curve, draws.ln_alpha[picked] + scatter, draws.beta[picked])
        lower, median, upper = _ranked(broods, spawners, level)
        return Band(median, lower, upper)

    def _reaching(self, sorted_bounds: Range, chance: float) -> tuple[float, float] | None:
        edges = np.sort(np.concatenate(sorted_bounds))
        reached = edges[self._share_inside(sorted_bounds, edges) >= chance]
        return (float(reached[0]), float(reached[-1])) if len(reached) else None

    def best_chance(self, fraction: float) -> float:
        """The peak of the optimal-yield profile."""
        return float(self.optimal_yield(self.draws.yield_range(fraction)[0], fraction).max())

    def _share_inside(self, sorted_bounds: Range, spawners: FloatArray) -> FloatArray:
        """The share of all the draws whose range holds each escapement. One with no such range never does."""
        lower, upper = sorted_bounds
        inside = np.searchsorted(lower, spawners, side="right") - np.searchsorted(upper, spawners)
        return inside / len(self.all_draws.beta)


@lru_cache(maxsize=32)
def reference_for(fit: Fit, bias_correction: bool) -> Reference:
    return Reference(fit, bias_correction)


def _ranked(curves: Production, spawners: FloatArray, level: float) -> FloatArray:
    """The lower limit, median and upper limit of the recruits at each escapement."""
    recruits = curves.rough_recruits(spawners)
    recruits.sort(axis=1)
    return recruits[:, (quantiles(level) * len(curves.beta)).astype(int)].T.astype(float)


def _median(values: FloatArray) -> float:
    return float(values[0] if len(values) == 1 else np.median(values))


def interval_of(values: FloatArray, level: float) -> tuple[float, float]:
    ranked = np.sort(values)
    lower, upper = np.interp(quantiles(level)[::2] * (len(ranked) - 1), np.arange(len(ranked)), ranked)
    return float(lower), float(upper)
