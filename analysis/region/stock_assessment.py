"""What a region's table needs of one stock's review, small enough to keep for thousands."""

import logging
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from analysis.arrays import USUAL_LEVEL
from analysis.choices import Line
from analysis.goal_range import Bounds, Goal
from analysis.goals.reference import interval_of
from analysis.models.registry import MODELS, USUAL_MODEL
from analysis.notes import (
    FOOTNOTE_MARKS,
    MARKED_INCOMPLETE,
    OTHER_COLUMN,
    OTHER_LINE,
    OUT_OF_DATE,
    STOCK_FAULTS,
    Message,
    effect_of,
)
from analysis.pipeline import Sampler, review
from analysis.region.stated_goals import stated_in
from analysis.result import Review
from analysis.run.pink_lines import line_of
from analysis.settings import Settings
from analysis.settings.proposal import Finding
from analysis.stock import Kind, Profile, StatedGoal
from analysis.study import Study
from analysis.summary import decision_summary
from analysis.updating.recording import checked_against

log = logging.getLogger(__name__)
FAILED = "These data and settings could not be analysed. Open the review, and undo its last change."
NO_ESCAPEMENTS = Message("No escapements were found under this name.", "Check its spelling in each table.")
_METHODS = {Kind.WEIR: "Daily counts", Kind.FIELD_ESTIMATES: "Field study"}


@dataclass(frozen=True)
class Result:
    """The result of the stock, or of one of its lines."""

    line: Line | None
    supported: Goal | None
    proposed: Bounds | None
    finding: Finding | None
    decided: bool
    """The proposal has been adopted. Otherwise it is a draft."""
    decision: dict[str, Any] | None
    """As the JSON has it, with the reason if it is out of date."""
    reserved: bool
    model: str
    trend: float | None
    """A share of the trend's starting level, each year."""
    warnings: tuple[str, ...]
    problem: str
    pending: bool
    lower_limits: tuple[float, float] | None = None
    """The 95% interval of the computed lower bound."""

    @property
    def out_of_date(self) -> str:
        return (self.decision and self.decision["out_of_date"]) or ""


@dataclass(frozen=True)
class Assessment:
    name: str
    escapements: dict[int, float] = field(default_factory=dict)
    """Spawners in the years that have a number of their own, and not a filled-in one."""
    goals: tuple[StatedGoal, ...] = ()
    results: tuple[Result, ...] = ()
    method: str = ""
    problem: str = ""
    """Why no year can be rated."""
    unread: str = ""
    """Why part of its data is missing."""
    has_footnotes: bool = False
    incomplete: frozenset[int] = frozenset()
    off_years: tuple[int, ...] = ()
    """Counts of 0 that its review leaves out, because it has spawners only in every other year."""
    remarks: tuple[str, ...] = ()
    """On how it was read, where that bears on its rating."""
    profile: Profile = field(default_factory=Profile)

    @property
    def pending(self) -> bool:
        return any(result.pending for result in self.results)


def assess_stock(study: Study, sampler: Sampler) -> Assessment:
    """Review one stock for the region's table. Never raises for a stock's own fault."""
    stock, unread = study.stock, next(iter(study.unread), "")
    try:
        goals = tuple(stated_in(stock.table(Kind.GOALS)))
        first = _review(study, study.plan.settings, sampler)
        other = first.other_line_settings
        reviews = sorted(
            [first, *([_review(study, other, sampler)] if other else [])], key=lambda r: r.line != "odd"
        )
        results = tuple(_result(study, one) for one in reviews)
        off_years = _off_years(study, first) if first.line and not other else ()
    except STOCK_FAULTS:
        log.exception("The review of a region's stock failed")
        return Assessment(stock.name, problem=unread or FAILED, profile=stock.profile)
    if first.run is None:
        has_numbers = any(table.kind != Kind.GOALS for table in stock.tables)
        problem = unread or (first.problem if has_numbers else NO_ESCAPEMENTS)
        return Assessment(stock.name, goals=goals, problem=problem or "", profile=stock.profile)
    notes = [note for table in stock.tables for note in table.notes]
    return Assessment(
        stock.name,
        {year: fish for one in reviews for year, fish in _escapements(one).items()},
        goals,
        results,
        next((label for kind, label in _METHODS.items() if stock.table(kind)), ""),
        next((one.problem or "" for one in reviews if one.implausible), ""),
        unread,
        any(note.code == FOOTNOTE_MARKS for note in notes),
        frozenset(year for note in notes if note.code == MARKED_INCOMPLETE for year in note.years),
        off_years,
        tuple(note.text for note in notes if note.code == OTHER_COLUMN),
        stock.profile,
    )


def _review(study: Study, settings: Settings, sampler: Sampler) -> Review:
    is_recorded = study.record and study.record.is_of(study.stock.checksum, settings)
    if settings.uses_sampler and is_recorded:
        return review(study.stock, settings, lambda inputs: None)
    return checked_against(study.record, review(study.stock, settings, sampler))


def _off_years(study: Study, lone: Review) -> tuple[int, ...]:
    whole = review(study.stock, lone.settings.with_value("line", "both"), lambda inputs: None, tested=False)
    return tuple(year for year in _escapements(whole) if line_of(year) != lone.line)


def _escapements(result: Review) -> dict[int, float]:
    if (run := result.run) is None:
        return {}
    known = run.passage.observed & np.isfinite(run.spawners)
    return dict(zip(run.years[known].tolist(), run.spawners[known].tolist(), strict=True))


def _result(study: Study, result: Review) -> Result:
    if result.pending and study.record and study.record.is_of(study.stock.checksum, result.settings):
        # The range that was saved with the review spares a state-space fit for every stock.
        result = replace(result, goal=study.record.outcome.goal, model_input=None, problem=None)
    slope = result.trend.relative_slope if result.trend else np.nan
    # The other line is in the table too, so its absence is no warning here.
    warnings = [note for note in result.notes if note.warning and note.code not in (OUT_OF_DATE, OTHER_LINE)]
    warnings.sort(key=lambda note: -effect_of(note))
    return Result(
        result.line,
        result.goal,
        result.proposed,
        None if result.proposed and result.is_reserved else result.finding,
        result.is_decided,
        decision_summary(result),
        bool(result.goal)
        and (result.is_reserved or bool(result.percentiles and not result.percentiles.advised)),
        MODELS[result.model].label,
        float(slope) if np.isfinite(slope) else None,
        tuple(note.message for note in warnings),
        result.problem or "",
        result.pending,
        _lower_limits(result),
    )


def _lower_limits(result: Review) -> tuple[float, float] | None:
    if (goal := result.goal) is None:
        return None
    if found := result.percentiles:
        # The ranks between which a percentile of so many years lies.
        share = found.percents[0] / 100
        reach = 1.96 * np.sqrt(share * (1 - share) / len(found.years))
        lower, upper = np.quantile(found.spawners, np.clip([share - reach, share + reach], 0, 1))
        return float(lower), float(upper)
    # A saved state-space range comes without its draws, so it borrows the plain curve's relative interval.
    curve = result.reference or result.rerun(result.settings.replace(model=USUAL_MODEL), tested=False).yields
    if curve is None:
        return None
    fraction = result.settings.yield_fraction
    scale = goal.lower / curve.goal_range(fraction)[0]
    return interval_of(scale * curve.draws.yield_range(fraction)[0], USUAL_LEVEL)
