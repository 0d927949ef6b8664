"""Every choice a biologist makes: frozen, validated and serialisable."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field

from analysis.choices import Choices, Fish, Line, Year
from analysis.goals.proposal import Proposal
from analysis.models.model import ModelName, StateSpaceCurve
from analysis.models.percentile_approach import Tier
from analysis.models.registry import MODELS
from analysis.notes import Cure
from analysis.state_space.priors import Priors

Expansion = Literal["none", "timing", "rainfall", "regression", "blend"]
ExpansionChoice = Literal["auto", Expansion]
"""With "auto", the stock's own base years pick the method."""
Extra = Literal["methods", "risk", "yield-table", "simulation", "productivity", "kobe"]

EXPANSION_LABELS: dict[Expansion, str] = {
    "none": "No expansion",
    "timing": "Run timing",
    "rainfall": "Rainfall",
    "regression": "Count regression",
    "blend": "Blend",
}
STANDARD = {"bias_correction": False, "yield_fraction": 0.9, "interval": 0.9}
"""The department's conventions for the Board: median recruitment, 90% of MSY and 90% intervals."""
LINE_LABELS = {"odd": "Odd years", "even": "Even years", "both": "Pooled"}


def _in_order(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if pair[0] > pair[1]:
        raise ValueError("the first must not come after the last")
    return pair


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    if len(values) == 2 and values[0] >= values[1]:
        raise ValueError("the first must be below the second")
    return values


def _month_day(text: str) -> str:
    try:
        month, day = map(int, text.split("-"))
        return f"{date(2001, month, day):%m-%d}"
    except (ValueError, OverflowError):
        raise ValueError(f'"{text}" is not a month and day such as 08-24') from None


Years = Annotated[tuple[Year, ...], Field(max_length=600), AfterValidator(lambda y: tuple(sorted(set(y))))]
YearSpan = Annotated[tuple[Year, Year], AfterValidator(_in_order)]
Age = Annotated[int, Field(ge=1, le=20)]
Percent = Annotated[float, Field(ge=0, le=100)]
Cv = Annotated[float, Field(gt=0, le=5)]
MonthDay = Annotated[str, AfterValidator(_month_day)]


class Override(Choices):
    """One year's own expansion method, or its passage outright."""

    year: Year
    method: Expansion | None = None
    passage: Fish | None = None
    se: Fish | None = None
    only_with: Expansion | None = None
    """Apply only while this is the stock's method. None applies under every method."""


class WeirSettings(Choices):
    """How to read the weir's seasons. None means: use what their dates and tails suggest."""

    base_years: Years | None = None
    late_starts: Years | None = None
    complete_ends: Years | None = None
    """Seasons outside the base years whose last day counts as the end of the run."""
    rain_window: Annotated[tuple[MonthDay, MonthDay], AfterValidator(_in_order)] | None = None
    include_jacks: bool = False
    oldest_jack: Literal[2, 3] | None = None
    """For total ages, which do not show the winters at sea."""


class RunSettings(Choices):
    """How to fill gaps and complete broods."""

    harvest_rate_years: Years | None = None
    """Years whose mean harvest rate fills a gap. None takes every year that has both numbers."""
    fixed_ages: Annotated[tuple[tuple[Age, Fish], ...], Field(max_length=20)] = ()
    """(total age, share) pairs, used when no table has ages."""
    min_returned: Annotated[float, Field(gt=0, le=1)] = 2 / 3
    anchor: Annotated[str, Field(max_length=200)] | None = None
    """Of several escapement series, the one that is in fish. None takes the first."""


class StateSpaceSettings(Choices):
    """What the state-space model assumes where the tables are silent."""

    curve: StateSpaceCurve = "ricker"
    years: YearSpan | None = None
    ages: Annotated[tuple[Age, Age], AfterValidator(_in_order)] | None = None
    count_cv: Cv = 0.05
    harvest_cv: Cv = 0.2
    add_count_cv: bool = True
    """Add the count's own CV to an expansion's. The 2014 Speel Lake report did not."""
    sample_size: Annotated[float, Field(ge=1, le=100_000)] = 100
    extra_error: bool = False
    """Let each of several escapement series have more error than its CVs state."""
    flat_harvest_rates: bool = False
    """Each year's is uniform on 0 to 1, as in the Chilkat Lake report."""
    priors: Priors = Priors()
    long_run: bool = False


class PercentileSettings(Choices):
    """Percents outrank a tier, and a tier outranks what the escapements and the harvest suggest."""

    harvest: Literal["low", "high"] | None = None
    """Under 40% of the run, or more. None goes by the harvest table, if there is one."""
    tier: Tier | None = None
    percents: Annotated[tuple[Percent, ...], Field(max_length=2), AfterValidator(_rising)] = ()
    """One alone gives a lower bound."""


class Appraisal(Choices):
    """How a goal is weighed and tried. None of this changes the computed range."""

    autocorrelated: bool | None = None
    """In the risk analysis. None leaves it to a test."""
    years_below: Annotated[int, Field(ge=1, le=10)] = 3
    bin_width: Annotated[float, Field(ge=1, le=1e10)] | None = None
    aim: Literal["middle", "lower"] = "middle"
    productivity: Literal["fitted", "recent", "half"] = "fitted"
    forecast_sd: Annotated[float, Field(ge=0, le=2)] = 0.2
    fishing_sd: Annotated[float, Field(ge=0, le=2)] = 0.2
    top_rate: Annotated[float, Field(gt=0, lt=1)] = 0.9
    years: Annotated[int, Field(ge=5, le=100)] = 50
    replicates: Annotated[int, Field(ge=100, le=40_000)] = 2000
    exported: tuple[Extra, ...] = ()
    """The analyses that the exports show even if the goal does not rest on them."""


class Settings(Choices):
    """The choices behind one review."""

    line: Literal[Line, "both"] | None = None
    """Of a stock with separate odd- and even-year lines. None is the odd one, if the data show two."""
    expansion: ExpansionChoice = "auto"
    overrides: Annotated[tuple[Override, ...], Field(max_length=600)] = ()
    weir: WeirSettings = WeirSettings()
    run: RunSettings = RunSettings()
    model: ModelName = "ricker"
    brood_years: YearSpan | None = None
    omit: Years = ()
    bias_correction: bool = True
    yield_fraction: Annotated[float, Field(gt=0, lt=1)] = 0.9
    interval: Annotated[float, Field(ge=0.5, le=0.99)] = 0.95
    """The share of the draws that the intervals on show hold."""
    round_to: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """None picks a step that suits the size of the stock."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    measurement_error: Literal["low", "high"] | None = None
    """Of the escapements, for the percentile approach. None is low if most are whole weir counts."""
    percentile: PercentileSettings = PercentileSettings()
    productivity_years: YearSpan | None = None
    """Where productivity changes, the broods whose mean gives the goal. None takes them all."""
    appraisal: Appraisal = Appraisal()
    trend_years: Annotated[int, Field(ge=9, le=300, multiple_of=3)] = 15
    trend_omit: Years = ()
    state_space: StateSpaceSettings = StateSpaceSettings()
    proposal: Proposal = Proposal()
    other_line_proposal: Proposal = Proposal()
    """Kept here while the other line is on show."""
    stored_by: Literal["1.0"] | None = None
    """The release that stored these settings, until the user has seen what later corrections change."""

    @property
    def overrides_in_force(self) -> tuple[Override, ...]:
        return tuple(o for o in self.overrides if o.only_with in (None, self.expansion))

    @property
    def uses_sampler(self) -> bool:
        return MODELS[self.model].needs_sampler

    @property
    def uses_curve(self) -> bool:
        return MODELS[self.model].has_curve

    @property
    def curve(self) -> ModelName:
        """The model, or within the state-space model, the kind of curve."""
        return self.state_space.curve if self.uses_sampler else self.model

    @property
    def varies_in_time(self) -> bool:
        return MODELS[self.curve].varies_in_time

    @property
    def analysis_only(self) -> "Settings":
        """Without the settings that change no computed number."""
        return self.with_decisions_of(Settings(line=self.line))

    def same_analysis(self, other: "Settings") -> bool:
        """Equal on the same line, but for the settings that change no computed number."""
        return all(value == getattr(other, name) for name, value in self if name not in _DECISIONS)

    def with_decisions_of(self, other: "Settings") -> Self:
        """This analysis, on the other's line and with its proposed goals, which are no what-ifs."""
        return self.replace(**{name: getattr(other, name) for name in _DECISIONS})

    def with_value(self, path: str, value: object) -> Self:
        changed = super().with_value(path, value)
        # A stock with only even years is reviewed as that line before anybody has chosen it.
        is_confirmed = self.line is None and self.proposal.decided_line == changed.line == "even"
        if is_confirmed or (changed.line == "even") == (self.line == "even"):
            return changed
        return changed.replace(proposal=self.other_line_proposal, other_line_proposal=self.proposal)

    @property
    def is_standard(self) -> bool:
        return all(getattr(self, name) == value for name, value in STANDARD.items())

    def cured(self, cure: Cure) -> Self:
        settings = self
        for path, value in cure.changes:
            settings = settings.with_value(path, value)
        return settings


_DECISIONS = ("line", "appraisal", "proposal", "other_line_proposal", "stored_by")
