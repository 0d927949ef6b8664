"""Whether productivity has changed, and what the curve gives with that of the last generation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtr

from analysis.goals.reference import Reference, reference_for
from analysis.models import ricker_walk
from analysis.models.fit import Broods, lack_of_contrast
from analysis.models.fit_diagnostics import lag_1
from analysis.models.regime_shift import Shift, clear_shift
from analysis.models.registry import fit_model
from analysis.notes import Doubt, Message, Note
from analysis.run.run_table import RunTable

USUAL_GENERATION, FEWEST_RECENT = 5, 3
FEWEST_FOR_A_TREND = 10
# One-sided. A fall that goes unnoticed costs more than a rise does.
FALL_LEVEL, RISE_LEVEL = 0.05, 0.01
LOWER_GOAL_IS_A_CHOICE = (
    "A lower goal for a failing stock is a choice with risks: it keeps some harvest now, but leaves fewer "
    "spawners if the decline goes on. The computed range has not been lowered."
)


@dataclass(frozen=True)
class ProductivityTrend:
    """The brood year's coefficient, when it is added to the Ricker regression."""

    slope: float
    """In ln α a year."""
    change: float
    """In recruits per spawner from the first brood to the last, as a share."""
    p_value: float
    """One-sided, and allowing for autocorrelation."""

    @property
    def is_clear(self) -> bool:
        return self.p_value < (FALL_LEVEL if self.slope < 0 else RISE_LEVEL)


def productivity_trend(broods: Broods) -> ProductivityTrend:
    """The slope's variance is multiplied by (1 + r) / (1 − r), where the residuals' autocorrelation r is
    positive. Otherwise a steady stock whose good years come in runs would often seem to have a trend.
    """
    broods.require(FEWEST_FOR_A_TREND)
    count, years = len(broods.years), broods.years - broods.years.mean()
    basis = np.linalg.qr(np.column_stack([np.ones(count), broods.spawners, broods.covariates]))[0]
    x, y = (values - basis @ (basis.T @ values) for values in (years, broods.ln_productivity))
    # Where the spawners or a covariate rise evenly with the years, no trend can be told from them.
    if x @ x < 1e-9 or y @ y < 1e-12:
        return ProductivityTrend(0.0, 0.0, 1.0)
    slope, df = float(x @ y / (x @ x)), count - basis.shape[1] - 1
    residuals = y - slope * x
    r = max(lag_1(residuals, broods), 0)
    variance = max(residuals @ residuals, 1e-300) / df / (x @ x) * (1 + r) / (1 - r)
    p_value = float(stdtr(df, -abs(slope) / np.sqrt(variance)))
    return ProductivityTrend(slope, float(np.expm1(min(slope * np.ptp(years), 20))), p_value)


def generation(run: RunTable) -> int:
    """How many of the latest broods count as recent: the mean age at return, where it is known."""
    if not run.ages or not np.isfinite(run.composition).any():
        return USUAL_GENERATION
    return max(round(float(np.nanmean(run.composition @ np.array(run.ages))) / run.step), FEWEST_RECENT)


@dataclass(frozen=True, eq=False)
class Productivity:
    """What the brood table says of a change in productivity, on a Ricker curve whichever model is in use."""

    broods: Broods
    adjusted_broods: Broods
    """As they would have been with every covariate at the value for the goal."""
    generation: int
    seed: int
    bias_correction: bool

    @cached_property
    def trend(self) -> ProductivityTrend:
        return productivity_trend(self.broods)

    @cached_property
    def shift(self) -> Shift | None:
        """The one step that fits best, if it is clear."""
        return clear_shift(self.adjusted_broods, self.seed)

    @property
    def change(self) -> float:
        """In recruits per spawner, as a share. 0 where neither test finds one."""
        if self.trend.is_clear:
            return self.trend.change
        return float(np.expm1(self.shift.after - self.shift.before)) if self.shift else 0.0

    @property
    def recent_years(self) -> tuple[int, int]:
        years = self.broods.years[-self.generation :]
        return int(years[0]), int(years[-1])

    def curve(self, span: tuple[int, int] | None) -> Reference:
        """The Ricker curve with changing productivity, at its mean over these years, or over all."""
        fit = fit_model(ricker_walk.MODEL.name, self.adjusted_broods, self.seed, span)
        return reference_for(fit, self.bias_correction)

    @property
    def recent(self) -> Reference | None:
        """The curve with the last generation's productivity, if there are enough broods to fit it."""
        return self.curve(self.recent_years) if len(self.broods.years) >= ricker_walk.MIN_BROODS else None

    @property
    def finding(self) -> str:
        first, last = self.broods.years[[0, -1]]
        if not self.change:
            return f"The broods of {first}–{last} show no clear change in productivity."
        verb = "fallen" if self.change < 0 else "risen"
        size = f"by {min(abs(self.change), 0.99):.0%}" if self.change < 1 else f"{1 + self.change:,.1f}-fold"
        return f"Productivity has {verb} {size} {self.when}.{self._recent_yield()}"

    @property
    def when(self) -> str:
        """The broods over which it changed, with the test's p-value."""
        if self.trend.is_clear or not self.shift:
            first, last = self.broods.years[[0, -1]]
            when, p_value = f"between the broods of {first} and {last}", self.trend.p_value
        else:
            when, p_value = f"from the brood of {self.shift.year}", self.shift.p_value
        return f"{when} ({'p < 0.001' if p_value < 0.001 else f'p = {p_value:.2g}'})"

    def _recent_yield(self) -> str:
        if (recent := self.recent) is None:
            return ""
        lead = " With the productivity of {}–{},".format(*self.recent_years)
        if recent.estimate.ln_alpha[0] <= 0:
            return f"{lead} the stock has no surplus to harvest."
        return "" if recent.flaw else f"{lead} MSY is {recent.point('msy'):,.0f} fish."


def can_show_change(broods: Broods) -> bool:
    enough = len(broods.years) >= FEWEST_FOR_A_TREND + broods.covariates.shape[1]
    return enough and not lack_of_contrast(broods.spawners)


def change_doubts(found: Productivity | None, msy: float | None, is_long_term: bool) -> list[Note]:
    """`msy` is that of the review's own curve, and `is_long_term` whether all the broods gave its goal."""
    if found is None or not found.change:
        return []
    text = found.finding
    if is_long_term:
        text += f" The goal rests on the long-term MSY of {msy:,.0f}." if msy else ""
        text += f" {LOWER_GOAL_IS_A_CHOICE}" if found.change < 0 else ""
    advice = "See the outlook, under Goal." if msy else ""
    effect = min(abs(found.change), 1)
    return [Doubt("fit", Message(text, advice), code="productivity-changed", effect=effect)]
