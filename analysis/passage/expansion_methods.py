"""The ways to expand one truncated count, given the complete seasons."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.models.least_squares import Line, fit_line
from analysis.passage.days import day_label
from analysis.passage.uncounted_days import Span
from analysis.settings import Expansion


@dataclass(frozen=True, eq=False)
class Count:
    """One season. `first_day` is None unless it started late, `last_day` unless it ended early."""

    cumulative: FloatArray
    first_day: int | None
    last_day: int | None
    rain_cm: float
    gaps: tuple[Span, ...] = ()
    strays: float = 0.0
    """Fish on stray dates outside the days that it covered."""

    def within(self, cumulative: FloatArray) -> FloatArray:
        """Fish that passed on the days this season covered, for any season's cumulative counts."""
        before = cumulative[..., self.first_day - 1] if self.first_day else 0
        missed = sum(cumulative[..., last] - cumulative[..., first - 1] for first, last in self.gaps)
        return cumulative[..., -1 if self.last_day is None else self.last_day] - before - missed

    @property
    def fish(self) -> float:
        return float(self.within(self.cumulative))


@dataclass(frozen=True, eq=False)
class Base:
    """The complete seasons."""

    years: IntArray
    cumulative: FloatArray
    rain_cm: FloatArray
    rain_day: int
    """The last day of the rain window."""

    @property
    def totals(self) -> FloatArray:
        return self.cumulative[:, -1]

    def without(self, row: int) -> "Base":
        kept = np.arange(len(self.years)) != row
        return Base(self.years[kept], self.cumulative[kept], self.rain_cm[kept], self.rain_day)

    @property
    def gauged(self) -> IntArray:
        return np.flatnonzero((self.rain_cm > 0) & (self.totals > 0))

    @cached_property
    def rain_curve(self) -> Line | None:
        """Percent passed by the end of the window, against ln(cm of rain in it)."""
        rows = self.gauged
        return fit_line(
            np.log(self.rain_cm[rows]), 100 * self.cumulative[rows, self.rain_day] / self.totals[rows]
        )


@dataclass(frozen=True)
class Estimate:
    method: Expansion
    passage: float
    se: float
    df: int = 0
    line: Line | None = None
    raised: bool = False
    """The method gave fewer fish than were counted, so the count stands."""
    passed_over: bool = False
    """In a blend: the other method had the lower CV, but gave fewer fish than were counted."""

    @property
    def cv(self) -> float:
        return self.se / self.passage if self.passage > 0 else float("inf")


@dataclass(frozen=True)
class Unavailable:
    reason: str


Outcome = Estimate | Unavailable


def no_expansion(count: Count, base: Base) -> Outcome:
    return Estimate("none", count.fish + count.strays, 0.0)


def by_timing(count: Count, base: Base) -> Outcome:
    """The count times the base years' mean factor, total over fish passed (Riffe and Clark 2003)."""
    if len(base.years) < 2:
        return Unavailable("it needs at least 2 base years")
    passed = count.within(base.cumulative)
    if (empty := (passed <= 0) | (base.totals <= 0)).any():
        return Unavailable(f"base year {base.years[empty][0]} had no fish on the days that were counted")
    factors = base.totals / passed
    se = abs(count.fish) * float(factors.std(ddof=1))
    return Estimate("timing", count.fish * float(factors.mean()), se, len(factors) - 1)


def by_rainfall(count: Count, base: Base) -> Outcome:
    """The count at the window's end over the share that its rain predicts (Riffe and Clark 2003)."""
    if np.isnan(count.rain_cm):
        return Unavailable("the rain record does not cover the window")
    if (curve := base.rain_curve) is None:
        return Unavailable("it needs at least 3 base years with different rainfall")
    if count.first_day is not None:
        return Unavailable("the rain curve does not cover a late start")
    if any(first <= base.rain_day for first, _ in count.gaps):
        return Unavailable("the rain curve does not cover a long gap")
    if count.last_day is not None and count.last_day < base.rain_day:
        return Unavailable(f"the weir came out before the rain window ended on {day_label(base.rain_day)}")
    if count.rain_cm <= 0:
        return Unavailable("no rain fell in the window")
    percent = float(curve.predict(np.log(count.rain_cm)))
    if not 0 < percent <= 100:
        return Unavailable(f"the window's rain predicts that {percent:.0f}% had passed")
    if (passage := float(count.cumulative[base.rain_day]) * 100 / percent) <= 0:
        return Unavailable(f"no fish had passed by {day_label(base.rain_day)}")
    cv = float(curve.prediction_se(np.log(count.rain_cm))) / percent
    return Estimate("rainfall", passage, passage * cv, curve.df, curve)


def by_regression(count: Count, base: Base) -> Outcome:
    """Base years' totals regressed on their counts over the same days (Heinl and others 2014, 1–2)."""
    if (line := fit_line(count.within(base.cumulative), base.totals)) is None:
        return Unavailable("it needs at least 3 base years with different counts")
    passage, se = float(line.predict(count.fish)), float(line.prediction_se(count.fish))
    return Estimate("regression", passage, se, line.df, line)


def by_blend(count: Count, base: Base) -> Outcome:
    """Whichever of timing and rainfall has the lower CV (Riffe and Clark 2003)."""
    outcomes = by_timing(count, base), by_rainfall(count, base)
    estimates = [outcome for outcome in outcomes if isinstance(outcome, Estimate)]
    # However small its CV, an estimate that is below the count is known to be wrong.
    ranked = sorted(estimates, key=lambda estimate: (estimate.passage < count.fish, estimate.cv))
    return replace(ranked[0], passed_over=ranked[-1].cv < ranked[0].cv) if ranked else outcomes[0]


METHODS: dict[Expansion, Callable[[Count, Base], Outcome]] = {
    "none": no_expansion,
    "timing": by_timing,
    "rainfall": by_rainfall,
    "regression": by_regression,
    "blend": by_blend,
}


def expand(method: Expansion, count: Count, base: Base) -> Outcome:
    """Apply a method. Its estimate is never below the fish already counted."""
    outcome, seen = METHODS[method](count, base), count.fish + count.strays
    if isinstance(outcome, Estimate) and outcome.passage < seen - 1e-6:
        return replace(outcome, passage=seen, raised=True)
    return outcome
