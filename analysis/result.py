"""A review: the result of each stage, as far as the data allowed."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.choices import Line
from analysis.goal_range import Bounds, Goal
from analysis.goals.across_curves import AcrossCurves, across_curves
from analysis.goals.goal_history import History, goal_history
from analysis.goals.percentile import Percentiles, measurement_error
from analysis.goals.productivity import Productivity, can_show_change, generation
from analysis.goals.reference import Reference
from analysis.goals.trend import Trend, robust_trend
from analysis.models.fit import Broods, Fit
from analysis.models.fit_diagnostics import Diagnostics
from analysis.models.model_record import ModelName
from analysis.models.posterior import Posterior
from analysis.models.registry import MODELS
from analysis.notes import Cure, Doubt, Note, effect_of, fact_of
from analysis.passage.choice import Passage
from analysis.result_tables import estimate_frame, result_frames
from analysis.run.age_trend import AgeTrend, age_trend
from analysis.run.brood import BroodTable
from analysis.run.covariates import Covariate
from analysis.run.pink_lines import Lines, other_line, stock_of_line
from analysis.run.run_table import RunTable
from analysis.settings import Expansion, Settings
from analysis.settings.proposal import (
    Decision,
    Finding,
    Proposal,
    finding_for,
    proposal_in_force,
    proposed_goal,
    why_out_of_date,
)
from analysis.state_space.inputs import ModelInput
from analysis.stock import Kind, Stock

Sampler = Callable[[ModelInput], Posterior | None]
"""Fits the state-space model. One that returns None leaves the review pending."""


@dataclass(frozen=True)
class Ranked:
    """A warning, with how far it could move the goal, and any cure that is worth offering."""

    note: Note
    effect: float
    cure: Cure | None = None
    goal_if_cured: Goal | None = None
    """None where finding it would take a state-space fit."""


@dataclass(frozen=True, eq=False, repr=False)
class Review:
    """The result of a review: passage, run, brood table, fit and goal.

    A stage that was not reached, or does not apply, is None. `goal` is the computed range, and `problem`
    says why there is none. `yields` has the reference points and the chances, and `warnings` the reasons
    to doubt them.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> result
    <Review of Speel Lake sockeye (2003): Ricker, 14 years, goal 4,000–13,000, 5 warnings>
    >>> result.summary().loc[["s_msy", "goal_lower", "goal_upper"]].round()
                estimate  lower 95%  upper 95%
    s_msy         7771.0     5686.0    13682.0
    goal_lower    3774.0     2725.0     6671.0
    goal_upper   13323.0    10021.0    23237.0
    >>> result.tables["brood"][["year", "spawners", "recruits"]].head(2).round()
       year  spawners  recruits
    0  1983   10484.0    6264.0
    1  1984   11379.0   18764.0
    """

    stock: Stock
    settings: Settings
    model: ModelName
    """The settings' model, or the percentile approach for a stock with escapements only."""
    passage: Passage | None = None
    run: RunTable | None = None
    brood: BroodTable | None = None
    counted_brood: BroodTable | None = field(default=None, kw_only=True)
    """The brood table from the counts alone, where `brood` has the state-space model's estimates."""
    candidates: tuple[int, ...] = ()
    """The years that can be dropped or restored."""
    points: Broods | None = None
    """Spawners and recruits of the candidates, dropped ones included."""
    covariates: tuple[Covariate, ...] = field(default=(), kw_only=True)
    """Those in the fit, in the order of its effects."""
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

    def __repr__(self) -> str:
        outcome = f"goal {self.goal}" if self.goal else f"no goal: {fact_of(self.problem)}"
        warnings = sum(note.warning for note in self.notes)
        return (
            f"<Review of {self.stock.name}: {MODELS[self.model].label}, {len(self.used_years)} years, "
            f"{outcome}, {warnings} {'warning' if warnings == 1 else 'warnings'}>"
        )

    def summary(self) -> pd.DataFrame:
        """The parameters, reference points and goal bounds before rounding, with their intervals."""
        return estimate_frame(self)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The results as DataFrames: "escapement", "brood", "covariates", "notes" and "draws".

        A table that this review does not have is left out. The uploaded tables are in `stock.tables`.
        """
        return result_frames(self)

    @property
    def uses_curve(self) -> bool:
        """Whether the goal is to come from a stock-recruit curve, and not from percentiles."""
        return MODELS[self.model].has_curve

    @property
    def uses_sampler(self) -> bool:
        """Whether the model is fitted by the sampler, which takes seconds."""
        return MODELS[self.model].needs_sampler

    @property
    def is_fitted_here(self) -> bool:
        """False where the curve comes from imported draws, which no what-if can change."""
        return MODELS[self.model].is_fitted_here

    def has_table(self, kind: str) -> bool:
        return self.stock.table(Kind(kind)) is not None

    @property
    def expansion(self) -> Expansion:
        """The method that was chosen, or else suggested."""
        if self.passage:
            return self.passage.method
        return "timing" if self.settings.expansion == "auto" else self.settings.expansion

    @property
    def other_line_settings(self) -> Settings | None:
        """The settings of the other line. None unless this is one of two lines."""
        if self.line is None or len(self.lines.present) < 2:
            return None
        return self.settings.with_value("line", other_line(self.line))

    @cached_property
    def used_years(self) -> tuple[int, ...]:
        omitted = set(self.settings.omit if self.is_fitted_here else ())
        return tuple(year for year in self.candidates if year not in omitted)

    @property
    def dropped_years(self) -> tuple[int, ...]:
        return tuple(sorted(set(self.candidates) - set(self.used_years)))

    @property
    def yields(self) -> Reference | None:
        """The reference points and profiles, when the curve supports a goal."""
        return self.reference if self.goal else None

    @property
    def across_curves(self) -> AcrossCurves | None:
        """The intervals that span the plausible curves, when this one supports a goal."""
        return across_curves(self.yields, self.settings.seed) if self.yields and self.is_fitted_here else None

    @cached_property
    def productivity(self) -> Productivity | None:
        """Whether productivity has changed. None where the brood table has too few broods to say."""
        if (table := self.counted_brood or self.brood) is None or self.run is None or self.implausible:
            return None
        if self.fit and not self.fit.posterior:
            broods, adjusted = self.fit.broods, self.fit.adjusted_broods
        else:
            rows = table.usable & np.isin(table.years, self.used_years)
            broods = adjusted = Broods(table.years, table.spawners, table.recruits).where(rows)
            if self.fit and self.covariates:
                shifts = self.fit.adjusted_broods.recruits / self.fit.broods.recruits
                own = np.isin(self.fit.broods.years, broods.years)
                broods = replace(broods, covariates=self.fit.broods.covariates[own])
                adjusted = replace(adjusted, recruits=adjusted.recruits * shifts[own])
        if not can_show_change(broods):
            return None
        settings = self.settings
        return Productivity(broods, adjusted, generation(self.run), settings.seed, settings.bias_correction)

    @cached_property
    def age_trend(self) -> AgeTrend | None:
        """The change in the run's mean age, if the samples show one."""
        return age_trend(self.run) if self.run else None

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
        """The notes that are warnings, beginning with those that could move the goal furthest."""
        return tuple(ranked.note for ranked in self.ranked_warnings)

    @cached_property
    def proposal(self) -> Proposal:
        return proposal_in_force(self.settings.proposal, self.history.current)

    @property
    def proposed(self) -> Bounds | None:
        return proposed_goal(self.proposal, self.goal, self.history.current, self.uses_curve)

    @property
    def finding(self) -> Finding | None:
        if decision := self.proposal.decision:
            return decision.finding
        return finding_for(self.history.current, self.proposed, self.proposal.remove)

    @property
    def decision(self) -> Decision | None:
        """What the biologist adopted, even if it is out of date."""
        return self.settings.proposal.decision

    @property
    def is_decided(self) -> bool:
        """Whether `proposed` and `finding` are the decision's. Otherwise they are a draft."""
        return self.proposal.decision is not None

    def as_decision(self, checking: bool = False) -> Decision:
        """The proposed goal, with the data and the current goal as they now are.

        For `checking` an earlier decision, the data are the tables that it rested on.
        """
        stock = stock_of_line(self.stock, self.line) if self.line else self.stock
        data = Stock(
            "", tuple(table for table in stock.tables if table.kind not in (Kind.GOALS, Kind.COVARIATES))
        )
        covariates = self.stock.table(Kind.COVARIATES)
        was_used = self.decision.covariates_checksum if checking and self.decision else self.covariates
        years = self.run.years[self.run.passage.observed].tolist() if self.run else []
        return Decision(
            finding=finding_for(self.history.current, self.proposed, self.proposal.remove),
            goal=self.proposed,
            current=self.history.current,
            line=self.line,
            checksum=data.checksum,
            covariates_checksum=covariates.checksum if covariates and was_used else "",
            last_year=max(years, default=None),
        )

    @cached_property
    def out_of_date(self) -> str | None:
        """Why the decision needs another look. None for a draft, and for a decision that is up to date."""
        return why_out_of_date(self.decision, self.as_decision(checking=True)) if self.decision else None

    @property
    def is_reserved(self) -> bool:
        """A computed range that is not recommended is no finding."""
        unsettled = self.fit and self.fit.posterior and self.fit.posterior.diagnostics.poor
        unsuited = self.percentiles and not self.percentiles.advised and self.proposal.lower is None
        return bool(unsettled or unsuited) and not self.is_decided

    @property
    def history(self) -> History:
        return goal_history(self.stock.table(Kind.GOALS), self.run, self.line)

    @cached_property
    def trend(self) -> Trend | None:
        if self.run is None:
            return None
        kept = self.run.passage.observed & ~np.isin(self.run.years, self.settings.trend_omit)
        return robust_trend(self.run.years[kept], self.run.spawners[kept], self.settings.trend_years)


def rank_warnings(result: Review) -> tuple[Ranked, ...]:
    """A cure is tried, to measure its effect. One that would leave no goal is not offered."""
    ranked = [_rank(result, note) for note in result.notes if note.warning]
    return tuple(sorted(ranked, key=lambda warning: -warning.effect))


def _rank(result: Review, note: Note) -> Ranked:
    if not isinstance(note, Doubt):
        return Ranked(note, effect_of(note))
    if note.cure is None:
        return Ranked(note, note.effect)
    cured = result.settings.cured(note.cure)
    if cured.uses_sampler or result.goal is None or cured.analysis_only == result.settings.analysis_only:
        return Ranked(note, note.effect, note.cure)
    if (goal := result.rerun(cured, tested=False).goal) is None:
        # The other line is worth seeing even without a goal.
        return Ranked(note, note.effect, note.cure if cured.line != result.settings.line else None)
    ratios = (new / old for new, old in zip(goal.edges, result.goal.edges, strict=False))
    moved = max(max(ratio, 1 / ratio) - 1 for ratio in ratios)
    return Ranked(note, max(note.effect, moved), note.cure, goal)
