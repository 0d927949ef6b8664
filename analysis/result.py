"""A review: the result of each stage, as far as the data allowed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analysis.goals.finding import Finding, finding_for
from analysis.goals.goal import Bounds, Goal, proposed_goal
from analysis.goals.history import History, goal_history
from analysis.goals.percentile import Percentiles, measurement_error
from analysis.goals.reference import Reference
from analysis.goals.trend import Trend, robust_trend
from analysis.lines import Lines, other_line
from analysis.models.diagnostics import Diagnostics
from analysis.models.fit import Broods, Fit
from analysis.notes import Note
from analysis.passage.choice import Passage
from analysis.ranking import Ranked, rank_warnings
from analysis.run.brood import BroodTable
from analysis.run.table import RunTable
from analysis.settings import Expansion, Line, Model, Settings
from analysis.state_space.inputs import ModelInput
from analysis.state_space.posterior import Posterior
from analysis.stock import Kind, Stock

Sampler = Callable[[ModelInput], Posterior | None]
"""Fits the state-space model. One that returns None leaves the review pending."""


@dataclass(frozen=True, eq=False)
class Review:
    """A stage that was not reached, or does not apply, is None."""

    stock: Stock
    settings: Settings
    model: Model
    """The settings' model, or the percentile approach for a stock with escapements only."""
    passage: Passage | None = None
    run: RunTable | None = None
    brood: BroodTable | None = None
    candidates: tuple[int, ...] = ()
    """The years that can be dropped or restored."""
    points: Broods | None = None
    """Spawners and recruits of the candidates, dropped ones included."""
    model_input: ModelInput | None = None
    fit: Fit | None = None
    diagnostics: Diagnostics | None = None
    reference: Reference | None = None
    percentiles: Percentiles | None = None
    goal: Goal | None = None
    problem: str | None = None
    """Why there is no goal."""
    notes: tuple[Note, ...] = ()
    line: Line | None = None
    """The one under review, where odd and even years are separate stocks."""
    lines: Lines = field(default_factory=Lines)
    implausible: bool = False
    """The numbers cannot be fish."""
    tested: bool = True
    """False in a rerun that is wanted for its numbers alone."""
    sampler: Sampler = field(kw_only=True, repr=False)
    rerun: Callable[..., "Review"] = field(kw_only=True, repr=False)
    """The same stock under other settings."""

    @property
    def expansion(self) -> Expansion:
        """The method that was chosen, or else suggested."""
        if self.passage:
            return self.passage.method
        return "timing" if self.settings.expansion == "auto" else self.settings.expansion

    @property
    def other_line_settings(self) -> Settings | None:
        """None unless this is one of two lines."""
        if self.line is None or len(self.lines.present) < 2:
            return None
        return self.settings.with_value("line", other_line(self.line))

    @cached_property
    def used_years(self) -> tuple[int, ...]:
        omitted = set(self.settings.omit)
        return tuple(year for year in self.candidates if year not in omitted)

    @property
    def dropped_years(self) -> tuple[int, ...]:
        return tuple(sorted(set(self.candidates) & set(self.settings.omit)))

    @property
    def yields(self) -> Reference | None:
        """The reference points and profiles, when the curve supports a goal."""
        return self.reference if self.goal else None

    @property
    def measurement_error(self) -> str:
        return self.settings.measurement_error or (measurement_error(self.run) if self.run else "high")

    @property
    def counts_in_doubt(self) -> bool:
        """A weir's measurement error was not chosen, and is suggested to be high."""
        return bool(self.passage) and not self.settings.measurement_error and self.measurement_error == "high"

    @property
    def pending(self) -> bool:
        """The state-space fit has been asked for, and is not ready."""
        return self.model_input is not None and self.fit is None

    @cached_property
    def ranked_warnings(self) -> tuple[Ranked, ...]:
        return rank_warnings(self)

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Those that could move the goal furthest come first."""
        return tuple(ranked.note for ranked in self.ranked_warnings)

    @property
    def proposed(self) -> Bounds | None:
        return proposed_goal(self.settings.proposal, self.goal, self.model != "percentile")

    @property
    def finding(self) -> Finding | None:
        return finding_for(self.history.current, self.proposed, self.settings.proposal.remove)

    @property
    def is_reserved(self) -> bool:
        """A computed range that is not recommended is no finding."""
        unsettled = self.fit and self.fit.posterior and self.fit.posterior.diagnostics.poor
        unsuited = self.percentiles and not self.percentiles.advised and self.settings.proposal.lower is None
        return bool(unsettled or unsuited)

    @property
    def history(self) -> History:
        return (
            goal_history(self.stock.table(Kind.GOALS), self.run, self.line) if self.run else History((), {})
        )

    @cached_property
    def trend(self) -> Trend | None:
        if self.run is None:
            return None
        kept = self.run.passage.observed & ~np.isin(self.run.years, self.settings.trend_omit)
        return robust_trend(self.run.years[kept], self.run.spawners[kept], self.settings.trend_years)
