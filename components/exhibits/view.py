"""Everything a figure, table, page or export may show about one study."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TypeVar

from analysis import InputError, Review, Settings, Stock, Study, review
from analysis.models.registry import MODELS, USUAL_MODEL
from analysis.notes import year_list
from analysis.pipeline import Sampler, sample_here
from analysis.run.covariates import Covariate
from analysis.settings import EXPANSION_LABELS, LINE_LABELS
from analysis.updating.comparison import Comparison
from analysis.updating.recording import checked_against
from components.exhibits.wording import about_value

T = TypeVar("T")


class NothingToShow(InputError):
    """A figure or table has no content just now. The message says why, and is shown in its place."""


def need(value: T | None, reason: str | None) -> T:
    if value is None:
        raise NothingToShow(reason or "There is nothing to show yet.")
    return value


def shown(analysis: Callable[[Review], T], view: "View") -> T:
    """The result of an analysis of the review. Its refusal takes the place of the figure or table."""
    try:
        return analysis(view.review)
    except InputError as reason:
        raise NothingToShow(reason.message) from None


def model_name(result: Review) -> str:
    if result.fit and result.fit.source:
        return f"Draws from {result.fit.source[:60]}"
    name, curve = MODELS[result.model].label, result.settings.curve
    return f"{name} ({MODELS[curve].label})" if result.uses_sampler and curve != USUAL_MODEL else name


def _with_covariate(one: Covariate) -> str:
    if one.held_at is None:
        return f"With {one.label}"
    value = about_value(one.held_at) if one.is_at_mean else f"{one.held_at:,g}"
    return f"With {one.heading} {'around' if one.varies else 'at'} {value}"


@lru_cache(maxsize=32)
def _direct_review(stock: Stock, settings: Settings, origins: object) -> Review:
    """Every drawing asks for the baseline again. `origins` keeps apart equal tables from different files."""
    return review(stock, settings)


@dataclass(frozen=True)
class View:
    study: Study
    sampler: Sampler = sample_here
    options: Mapping[str, str] = field(default_factory=dict)
    """What the user has picked to look at. These change no result."""
    passing_role: str = ""
    """What its goal is called if it is only being tried out, as in a presentation."""
    baseline_name: str = "Baseline"
    is_on_slide: bool = False
    """A figure is then read from across a room, and leaves out its finer marks."""

    def review_of(self, settings: Settings) -> Review:
        return self._run(self.study.stock, settings)

    def _run(self, stock: Stock, settings: Settings) -> Review:
        if settings.uses_sampler:
            return review(stock, settings, self.sampler)
        return _direct_review(stock, settings, tuple((table.file, table.notes) for table in stock.tables))

    def with_settings(self, settings: Settings) -> "View":
        return replace(self, study=replace(self.study, plan=self.study.plan.replace(settings=settings)))

    @cached_property
    def review(self) -> Review:
        return checked_against(self.study.record, self.review_of(self.study.plan.settings))

    @cached_property
    def comparison(self) -> Comparison | None:
        """The comparison with the last review, if there is one."""
        return Comparison(self.study.previous, self.review, self._run) if self.study.previous else None

    def fits_shown(self, with_scenarios: bool = True) -> list[Review]:
        """The reviews beside this one that may need a state-space fit. Running them asks the sampler."""
        plan, found = self.study.plan, self.comparison
        reviews = [self.review, *filter(None, [self.other_line])]
        others = [scenario.settings for scenario in plan.scenarios] if with_scenarios else []
        reviews += [self.review_of(settings) for settings in others if settings.uses_sampler]
        return reviews + (found.reviews if found and found.previous.plan.settings.uses_sampler else [])

    @property
    def goal_role(self) -> str:
        """What its goal is called. Only a decision is proposed to the Board."""
        return self.passing_role or ("Proposed" if self.review.is_decided else "Draft")

    @property
    def goal_name(self) -> str:
        """The goal, as a legend names it."""
        is_stale = self.goal_role == "Proposed" and self.review.out_of_date
        return f"{self.goal_role} goal {self.review.proposed}{' (out of date)' if is_stale else ''}"

    @property
    def level(self) -> float:
        return self.study.plan.settings.interval

    @cached_property
    def baseline(self) -> Review | None:
        """The baseline's review. None while the settings give the baseline's own result."""
        plan = self.study.plan
        if plan.baseline.same_analysis(plan.settings):
            return None
        baseline = self.review_of(plan.baseline)
        return None if baseline.goal == self.review.goal else baseline

    @cached_property
    def other_line(self) -> Review | None:
        settings = self.review.other_line_settings
        return self.review_of(settings) if settings else None

    @cached_property
    def scenarios(self) -> list[tuple[str, Review]]:
        return [(scenario.name, self.review_of(scenario.settings)) for scenario in self.study.plan.scenarios]

    @property
    def basis(self) -> str:
        """The years and methods behind the result, for the line under a figure's title."""
        return self.basis_naming()

    def basis_naming(self, model: str = "", expansion: str = "") -> str:
        """The basis, with other words in place of the model's name or the expansion's."""
        result = self.review
        parts = [LINE_LABELS[result.line]] if result.line else []
        if years := result.candidates:
            noun = "Brood years" if result.uses_curve else "Years"
            dropped = year_list(result.dropped_years)
            if len(dropped) > 40 or not result.used_years:
                dropped = f"{len(result.dropped_years)} of them"
            parts.append(f"{noun} {years[0]}–{years[-1]}" + (f" without {dropped}" if dropped else ""))
        parts.append(model or model_name(result))
        parts += dict.fromkeys(map(_with_covariate, result.covariates))
        if expansion:
            parts.append(expansion)
        elif result.passage and result.passage.chosen:
            method, used = result.expansion, {e.method for e in result.passage.chosen.values()}
            # When every year fell back, name what it fell back to.
            if len(used) == 1 and (method != "blend" or used == {"none"}):
                (method,) = used
            parts.append(EXPANSION_LABELS[method] + ("" if method == "none" else " expansion"))
        return " · ".join(parts)
