"""Every choice that a biologist makes, each declared once, on its field. See `declaration.Setting`."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import AfterValidator, Field

from analysis.arrays import BoolArray
from analysis.choices import Caption, Choices, Fish, Line, Year
from analysis.models.fit import MAX_PHI
from analysis.models.model_record import ModelName, StateSpaceCurve
from analysis.models.percentile_approach import HARVEST_LEVELS, TIERS, Tier, percents_label
from analysis.models.registry import MODELS
from analysis.notes import Cure, InputError, year_list
from analysis.settings.declaration import SUGGESTED, Flag, Setting, always, declared_settings, elsewhere
from analysis.settings.priors import Priors
from analysis.settings.proposal import Proposal
from analysis.settings.text_forms import (
    AGES,
    LAGGED_NAMES,
    LINES,
    NAMED_VALUES,
    NAMED_WORDS,
    NAMES,
    NUMBER,
    PERCENT,
    PERCENTILES,
    SPAN,
    SWITCH,
    WINDOW,
    YEARS,
)

if TYPE_CHECKING:
    from analysis.passage.season_roles import Roles
    from analysis.result import Review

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
Counted = Literal["spawners", "passage", "inriver", "run"]
"""The fish that a series can count, from the last stage of the run to the first."""
COUNTED_LABELS: dict[Counted, str] = {
    "spawners": "Spawners",
    "passage": "Fish passing the count",
    "inriver": "Inriver run",
    "run": "Whole run",
}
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
Lag = Annotated[int, Field(ge=-10, le=10)]
CovariateValue = Annotated[float, Field(ge=-1e12, le=1e12)]
Cv = Annotated[float, Field(gt=0, le=5)]
MonthDay = Annotated[str, AfterValidator(_month_day)]
DateSpan = Annotated[tuple[MonthDay, MonthDay], AfterValidator(_in_order)]
AgeSpan = Annotated[tuple[Age, Age], AfterValidator(_in_order)]


class Override(Choices):
    """One year's own expansion method, or its passage outright."""

    year: Year
    method: Expansion | None = None
    passage: Annotated[Fish | None, Field(title="Own value")] = None
    se: Annotated[Fish | None, Field(title="Own SE")] = None
    only_with: Expansion | None = None
    """Apply only while this is the stock's method. None applies under every method."""

    def __str__(self) -> str:
        if self.passage is not None:
            value = f"{self.passage:,.0f}" + (f" (SE {self.se:,.0f})" if self.se else "")
        else:
            value = EXPANSION_LABELS[self.method].lower() if self.method else "unchanged"
        scope = f" under {EXPANSION_LABELS[self.only_with].lower()}" if self.only_with else ""
        return f"{self.year}: {value}{scope}"


def _uses_curve(review: "Review") -> bool:
    return review.uses_curve


def _builds_broods(review: "Review") -> bool:
    return not review.has_table("brood")


def _has_seasons(review: "Review") -> bool:
    return review.passage is not None


def _has_jacks(review: "Review") -> bool:
    return any("jacks" in table.frame for table in review.stock.tables)


def _has_filled_years(review: "Review") -> bool:
    return bool(review.run and review.run.filling_notes and not review.uses_sampler)


def _has_one_age_composition(review: "Review") -> bool:
    """A stock with no ages at all is asked for them where its goal would be."""
    return bool(review.run and review.run.ages and len(np.unique(review.run.composition, axis=0)) == 1)


def _model_label(name: ModelName) -> str:
    return MODELS[name].label


def _either(if_on: str, if_off: str) -> Callable[[bool], str]:
    return lambda is_on: if_on if is_on else if_off


def _jacks_in_words(weir: "WeirSettings") -> str:
    oldest = f", up to age {weir.oldest_jack}" if weir.oldest_jack else ""
    return ("counted" if weir.include_jacks else "left out") + oldest


def _percentiles_in_words(chosen: "PercentileSettings") -> str:
    if chosen.percents:
        return percents_label(chosen.percents)
    return TIERS[chosen.tier].name if chosen.tier else SUGGESTED


def _trend_in_words(settings: "Settings") -> str:
    omitted = f" without {year_list(settings.trend_omit)}" if settings.trend_omit else ""
    return f"{settings.trend_years} years{omitted}"


def _seasons_with(role: Callable[["Roles"], BoolArray]) -> Callable[["Review"], str | None]:
    """A function for `came_to`, which lists the years of the weir's seasons that have a role."""

    def years(review: "Review") -> str | None:
        found = review.passage.expansions if review.passage else None
        return YEARS.show(found.seasons.years[role(found.roles)]) if found else None

    return years


def _span_of(values: Sequence[int]) -> str:
    return SPAN.show((values[0], values[-1])) if len(values) else "none"


class WeirSettings(Choices):
    """How to read the weir's seasons. None means: use what their dates and tails suggest."""

    base_years: Annotated[
        Years | None,
        Setting(
            "Base years",
            YEARS,
            "Complete seasons, from which the others are expanded.",
            Flag("--base-years", "YEARS", "the complete seasons, as 1983,2002-2013"),
            applies=_has_seasons,
            came_to=_seasons_with(lambda roles: roles.base),
        ),
    ] = None
    late_starts: Annotated[
        Years | None,
        Setting(
            "Late starts",
            YEARS,
            "The weir went in after fish had passed.",
            applies=_has_seasons,
            came_to=_seasons_with(lambda roles: roles.late_start),
        ),
    ] = None
    complete_ends: Annotated[
        Years | None,
        Setting(
            "Complete ends",
            YEARS,
            "Other seasons that ran to the end.",
            applies=_has_seasons,
            came_to=_seasons_with(lambda roles: ~roles.early_end & ~roles.base),
        ),
    ] = None
    rain_window: Annotated[
        DateSpan | None,
        Setting(
            "Rain window",
            WINDOW,
            "The days whose rain is added up.",
            applies=lambda review: review.passage and review.has_table("rainfall"),
            came_to=lambda review: review.passage and review.passage.expansions.roles.rain_window_label,
        ),
    ] = None
    include_jacks: Annotated[
        bool,
        Setting(
            "Count jacks with the adults",
            SWITCH,
            offered=_has_jacks,
            recorded_as="Jacks",
            group_words=_jacks_in_words,
        ),
    ] = False
    oldest_jack: Annotated[
        Literal[2, 3] | None,
        Setting(
            "Oldest jacks",
            NUMBER,
            "Total age 2 or 3. Blank judges by their share.",
            offered=_has_jacks,
            recorded_as="Jacks",
            group_words=_jacks_in_words,
        ),
    ] = None
    """For total ages, which do not show the winters at sea."""


class RunSettings(Choices):
    """How to fill gaps and complete broods."""

    harvest_rate_years: Annotated[
        Years | None,
        Setting(
            "Harvest-rate years",
            YEARS,
            "Their mean rate fills gaps. Blank uses all.",
            applies=_builds_broods,
            offered=lambda review: review.settings.run.harvest_rate_years or _has_filled_years(review),
            unset="all",
        ),
    ] = None
    fixed_ages: Annotated[
        tuple[tuple[Age, Fish], ...],
        Field(max_length=20),
        Setting(
            "Fixed age composition",
            AGES,
            "For a stock without ages: 4: 35, 5: 60, 6: 5",
            Flag("--ages", "AGE:SHARE,...", "a fixed age composition, as 4:35,5:60,6:5"),
            applies=lambda review: review.uses_curve and _builds_broods(review),
            offered=lambda review: review.settings.run.fixed_ages or _has_one_age_composition(review),
            recorded_as="Fixed ages",
            words=lambda pairs: AGES.show(pairs) or "none",
        ),
    ] = ()
    """(total age, share) pairs, used when the tables have no ages, or only one sample."""
    extend_ages: Annotated[
        bool,
        Setting(
            "Mean ages before and after the samples",
            SWITCH,
            flag=Flag(
                "--mean-ages", help="give the mean ages to runs before and after the samples", sets="true"
            ),
            applies=lambda review: review.uses_curve and _builds_broods(review) and not review.uses_sampler,
            mentioned=lambda settings: settings.run.extend_ages,
            recorded_as="Runs before and after the age samples",
            words=_either("take the mean ages", "have no ages"),
        ),
    ] = False
    min_returned: Annotated[
        float,
        Field(gt=0, le=1),
        Setting(
            "Complete a brood from",
            PERCENT,
            "The share that should have returned.",
            applies=lambda review: review.uses_curve and _builds_broods(review),
            offered=_uses_curve,
            words="{:.0%} returned".format,
        ),
    ] = 2 / 3
    anchor: Annotated[
        Caption | None,
        Setting(
            "Anchor series",
            flag=Flag("--anchor", "SERIES", "of several escapement series, the one in fish"),
            offered=elsewhere,
            mentioned=lambda settings: settings.run.anchor,
            unset="the first",
        ),
    ] = None
    series_count: Annotated[
        tuple[tuple[Caption, Counted], ...],
        Field(max_length=20),
        Setting(
            "What each series counts",
            NAMED_WORDS,
            flag=Flag(
                "--series-counts",
                "SERIES=WHAT",
                f"what a series counts, one of {', '.join(get_args(Counted))}; may be repeated",
                repeats=True,
            ),
            offered=elsewhere,
            mentioned=lambda settings: settings.run.series_count,
            words=lambda pairs: (
                "; ".join(f"{name}: {COUNTED_LABELS[what].lower()}" for name, what in pairs) or "as usual"
            ),
        ),
    ] = ()
    """By default a survey counts the spawners, and any other series the fish that pass the count."""
    marine_rate: Annotated[
        Annotated[float, Field(gt=0, lt=0.95)] | None,
        Setting(
            "Unmeasured harvest at sea",
            PERCENT,
            "The share of the run taken at sea, in years when nobody measured it.",
            Flag(
                "--marine-rate", "U", "the share of the run taken at sea where it is not measured", type=float
            ),
            applies=lambda review: (
                _builds_broods(review) and review.run and review.run.harvest.observed.any()
            ),
            mentioned=lambda settings: settings.run.marine_rate,
            words=lambda share: f"{100 * share:g}% of the run",
            unset="none",
        ),
    ] = None
    marine_rate_sd: Annotated[
        Annotated[float, Field(ge=0.001, le=0.25)] | None,
        Setting(
            "Its standard deviation",
            PERCENT,
            "From year to year. Blank is as sure as a sample of 1,000 fish.",
            Flag("--marine-rate-sd", "SD", "the standard deviation of that share, as 0.01", type=float),
            in_force=lambda settings: settings.uses_sampler,
            applies=lambda review: review.settings.run.marine_rate,
            recorded_as="Standard deviation of the harvest at sea",
            words=lambda share: f"{100 * share:g}% of the run",
            unset="as from a sample of 1,000 fish",
        ),
    ] = None


class StateSpaceSettings(Choices):
    """What the state-space model assumes where the tables are silent."""

    curve: Annotated[
        StateSpaceCurve,
        Setting(
            "Curve of the state-space model",
            flag=Flag("--curve", help="of the state-space model", implies=(("model", "state-space"),)),
            offered=elsewhere,
            recorded_as="State-space curve",
            words=_model_label,
        ),
    ] = "ricker"
    extra_error: Annotated[
        bool,
        Setting(
            "Allow for more error than the CVs state",
            SWITCH,
            flag=Flag("--extra-error", help="let those series exceed their CVs", sets="true"),
            offered=elsewhere,
            recorded_as="Extra error of each series",
            words=_either("estimated", "only where it has no CVs"),
        ),
    ] = False
    shared_error: Annotated[
        bool | None,
        Setting(
            "Surveys share one error",
            SWITCH,
            flag=Flag("--shared-error", help="give all the survey series one error", sets="true"),
            offered=elsewhere,
            mentioned=lambda settings: settings.state_space.shared_error is not None,
            words=_either("yes", "no"),
            unset="if their names differ only in their years",
        ),
    ] = None
    maturity_trend: Annotated[
        bool,
        Setting(
            "Age at maturity follows a trend",
            SWITCH,
            flag=Flag("--maturity-trend", help="let the age at maturity change over the broods", sets="true"),
            offered=lambda review: review.settings.state_space.maturity_trend or review.age_trend,
            mentioned=lambda settings: settings.state_space.maturity_trend,
            recorded_as="Mean age at maturity",
            words=_either("follows a trend", "constant"),
        ),
    ] = False
    years: Annotated[
        YearSpan | None,
        Setting(
            "Calendar years",
            SPAN,
            "Blank covers the years with data.",
            recorded_as="State-space years",
            came_to=lambda review: review.model_input and _span_of(review.model_input.years),
        ),
    ] = None
    ages: Annotated[
        AgeSpan | None,
        Setting(
            "Ages",
            SPAN,
            "Younger and older fish are folded in.",
            offered=_builds_broods,
            recorded_as="State-space ages",
            came_to=lambda review: review.model_input and _span_of(review.model_input.ages),
        ),
    ] = None
    count_cv: Annotated[Cv, Setting("Default CV of complete counts", NUMBER, "Where no table gives one.")] = (
        0.05
    )
    add_count_cv: Annotated[
        bool,
        Setting(
            "Add that CV to an expansion's",
            SWITCH,
            offered=_has_seasons,
            recorded_as="CV of expanded counts",
            words=_either("the expansion's and the count's", "the expansion's alone"),
        ),
    ] = True
    """The 2014 Speel Lake report did not."""
    harvest_cv: Annotated[
        Cv, Setting("Default CV of harvests", NUMBER, "Where no table gives one.", offered=_builds_broods)
    ] = 0.2
    sample_size: Annotated[
        float,
        Field(ge=1, le=100_000),
        Setting(
            "Default effective age sample",
            NUMBER,
            "Where no table gives one.",
            offered=_builds_broods,
            words="{:g}".format,
        ),
    ] = 100
    flat_harvest_rates: Annotated[
        bool,
        Setting(
            "Flat prior on each year's harvest rate",
            SWITCH,
            offered=_builds_broods,
            recorded_as="Harvest rates",
            words=_either("each flat on 0–1", "from one distribution"),
        ),
    ] = False
    """Each year's is uniform on 0 to 1, as in the Chilkat Lake report."""
    long_run: Annotated[
        bool,
        Setting(
            "Long run, for the final report",
            SWITCH,
            flag=Flag("--long-run", help="sample the state-space model for longer", sets="true"),
            recorded_as="Sampler run",
            words=_either("long", "quick"),
        ),
    ] = False
    priors: Annotated[Priors, Setting("Priors", section="Other priors")] = Priors()


class PercentileSettings(Choices):
    """Percents outrank a tier, and a tier outranks what the escapements and the harvest suggest."""

    harvest: Annotated[
        Literal["low", "high"] | None,
        Setting(
            "Harvest rate",
            flag=Flag("--harvest-level", help="under 40% of the run, or more"),
            recorded_as="Stated harvest rate",
            words=lambda level: HARVEST_LEVELS[level].lower(),
            unset="not stated",
        ),
    ] = None
    """None goes by the harvest table, if there is one."""
    tier: Annotated[
        Tier | None,
        Setting(
            "Tier",
            flag=Flag(
                "--tier",
                help="of the percentile approach",
                implies=(("model", "percentile"), ("percentile.percents", "")),
            ),
            recorded_as="Percentiles",
            group_words=_percentiles_in_words,
        ),
    ] = None
    percents: Annotated[
        tuple[Percent, ...],
        Field(max_length=2),
        AfterValidator(_rising),
        Setting(
            "Your own percentiles",
            PERCENTILES,
            "Such as 25–75, or one alone.",
            Flag(
                "--percentiles",
                "LOW[-HIGH]",
                "as 25-75, or one for a lower bound alone",
                implies=(("model", "percentile"),),
            ),
            recorded_as="Percentiles",
            group_words=_percentiles_in_words,
            came_to=lambda review: review.percentiles and percents_label(review.percentiles.percents),
        ),
    ] = ()


class CovariateSettings(Choices):
    """The covariates of productivity, and the conditions for which the goal is computed."""

    terms: Annotated[
        tuple[tuple[Caption, Lag], ...],
        Field(max_length=50),
        Setting(
            "Covariates",
            LAGGED_NAMES,
            flag=Flag(
                "--covariate",
                "NAME[:LAG]",
                "a column of the covariates table, in the brood year plus LAG; spawners:-1 is the year "
                "before's spawners; may be repeated",
                repeats=True,
            ),
            words=lambda terms: "; ".join(f"{name}, lag {lag}" for name, lag in terms) or "none",
        ),
    ] = ()
    """Each name, with the years from the brood year to the year whose value counts."""
    held_at: Annotated[
        tuple[tuple[Caption, CovariateValue], ...],
        Field(max_length=50),
        Setting(
            "Covariates held at",
            NAMED_VALUES,
            flag=Flag(
                "--covariate-at",
                "NAME=VALUE",
                "the value at which the goal is computed; by default, its mean",
                repeats=True,
            ),
            words=lambda pairs: (
                "; ".join(f"{name} {NUMBER.show(value)}" for name, value in pairs) or "their means"
            ),
        ),
    ] = ()
    varying: Annotated[
        tuple[Caption, ...],
        Field(max_length=50),
        Setting(
            "Covariates that keep varying",
            LINES,
            flag=Flag(
                "--covariate-varies",
                "NAME",
                "it will keep varying around that value, as it has in the past",
                repeats=True,
            ),
            words=lambda names: "; ".join(names) or "none",
        ),
    ] = ()
    """Their share of the variance joins the bias correction, and the scatter of future broods."""


class Appraisal(Choices):
    """How a goal is weighed and tried. None of this changes the computed range."""

    autocorrelated: Annotated[bool | None, Setting("Autocorrelation", SWITCH)] = None
    """In the risk analysis. None leaves it to a test."""
    years_below: Annotated[int, Field(ge=1, le=10), Setting("Years in a row", NUMBER)] = 3
    bin_width: Annotated[Annotated[float, Field(ge=1, le=1e10)] | None, Setting("Width of a bin", NUMBER)] = (
        None
    )
    aim: Annotated[Literal["middle", "lower"], Setting("Managers aim at")] = "middle"
    productivity: Annotated[Literal["outlook", "fitted", "recent", "half"], Setting("Productivity")] = (
        "outlook"
    )
    """Of the trial's futures. "recent" is no longer offered, and is kept for the reviews that chose it."""
    forecast_sd: Annotated[float, Field(ge=0, le=2), Setting("Forecast error", NUMBER)] = 0.2
    fishing_sd: Annotated[float, Field(ge=0, le=2), Setting("Fishing error", NUMBER)] = 0.2
    top_rate: Annotated[float, Field(gt=0, lt=1), Setting("Top harvest rate", PERCENT)] = 0.9
    years: Annotated[int, Field(ge=5, le=100), Setting("Years", NUMBER)] = 50
    replicates: Annotated[int, Field(ge=100, le=40_000), Setting("Replicates", NUMBER)] = 2000
    exported: Annotated[
        tuple[Extra, ...],
        Setting(
            "Analyses to export",
            NAMES,
            flag=Flag("--include", "NAMES", f"more analyses for an export: {','.join(get_args(Extra))}"),
        ),
    ] = ()
    """The analyses that the exports show even if the goal does not rest on them."""


_DECIDED = Setting("Proposed goal", cause=None, is_analysis=False, offered=elsewhere)


class Settings(Choices):
    """The choices behind one review. They cannot be changed: `replace` and `with_value` make checked copies.

    `SETTINGS` has each one's label and help, and docs/command-line.md its option.

    >>> Settings().replace(model="ricker-ar1", omit=[1991])
    Settings(model='ricker-ar1', omit=(1991,))
    >>> Settings().with_value("covariates.terms", [("fertilizer", 1)])
    Settings(covariates=CovariateSettings(terms=(('fertilizer', 1),)))
    """

    line: Annotated[
        Literal[Line, "both"] | None,
        Setting(
            "Line",
            flag=Flag("--line", help="of a two-year stock, such as pink salmon"),
            cause=None,
            applies=lambda review: review.line or review.settings.line,
            offered=elsewhere,
            words=LINE_LABELS.__getitem__,
            came_to=lambda review: LINE_LABELS.get(review.line),
        ),
    ] = None
    """Of a stock with separate odd- and even-year lines. None is the odd one, if the data show two."""
    expansion: Annotated[
        ExpansionChoice,
        Setting(
            "Expansion",
            flag=Flag("--expansion", help="auto lets the base years choose"),
            cause="counts",
            applies=lambda review: review.passage,
            offered=elsewhere,
            words=lambda method: EXPANSION_LABELS.get(method, SUGGESTED),
            came_to=lambda review: EXPANSION_LABELS[review.expansion],
        ),
    ] = "auto"
    overrides: Annotated[
        tuple[Override, ...],
        Field(max_length=600),
        Setting(
            "Overrides",
            cause="counts",
            offered=elsewhere,
            words=lambda overrides: "; ".join(map(str, overrides)) or "none",
        ),
    ] = ()
    weir: Annotated[
        WeirSettings,
        Setting(
            "Seasons",
            cause="counts",
            applies=lambda review: _has_seasons(review) or _has_jacks(review),
            offered=elsewhere,
        ),
    ] = WeirSettings()
    run: Annotated[RunSettings, Setting("Run", cause="counts")] = RunSettings()
    model: Annotated[
        ModelName, Setting("Model", flag=Flag("--model"), offered=elsewhere, words=_model_label)
    ] = "ricker"
    brood_years: Annotated[
        YearSpan | None,
        Setting(
            "First and last year",
            SPAN,
            "Blank uses every year that can be.",
            Flag("--brood-years", "FIRST-LAST", "as 1983-1996"),
            recorded_as="Brood years",
            unset="all",
        ),
    ] = None
    omit: Annotated[
        Years,
        Setting(
            "Dropped years",
            YEARS,
            flag=Flag("--omit", "YEARS", "brood years to leave out, as 1993,1994"),
            offered=elsewhere,
        ),
    ] = ()
    bias_correction: Annotated[
        bool,
        Setting(
            "Bias correction",
            SWITCH,
            flag=Flag("--no-bias-correction", help="use median recruitment, not the mean", sets="false"),
            cause="range",
            applies=_uses_curve,
            offered=elsewhere,
            words=_either("on", "off"),
        ),
    ] = True
    max_phi: Annotated[
        float,
        Field(ge=0.1, le=0.999),
        Setting(
            "Bound on φ",
            NUMBER,
            "Near 1, the yield has no upper limit.",
            Flag("--max-phi", "X", "the bound on serial correlation, as 0.95", type=float),
            in_force=lambda settings: MODELS[settings.model].has_phi and not settings.varies_in_time,
            words="±{:g}".format,
        ),
    ] = MAX_PHI
    draws_unit: Annotated[
        Annotated[int, Field(ge=1, le=10**9)] | None,
        Setting(
            "Fish in one unit of β",
            NUMBER,
            "10,000 if the spawners were divided by 10,000 for the fit.",
            Flag(
                "--draws-unit", "N", "for --draws: the number by which the spawners were divided for the fit"
            ),
            in_force=lambda settings: not MODELS[settings.model].is_fitted_here,
            unset="1",
        ),
    ] = None
    yield_fraction: Annotated[
        float,
        Field(gt=0, lt=1),
        Setting(
            "Yield fraction",
            PERCENT,
            "Any share of MSY.",
            Flag("--yield-fraction", "F", "the share of MSY that bounds the goal, as 0.8", type=float),
            cause="range",
            applies=_uses_curve,
            offered=elsewhere,
            words=lambda share: f"{100 * share:g}% of MSY",
        ),
    ] = 0.9
    interval: Annotated[
        float,
        Field(ge=0.5, le=0.99),
        Setting(
            "Intervals",
            PERCENT,
            "The share of the draws that an interval holds.",
            cause=None,
            applies=_uses_curve,
            words=lambda share: f"{100 * share:g}%",
        ),
    ] = 0.95
    round_to: Annotated[
        Annotated[int, Field(ge=1, le=10**9)] | None,
        Setting(
            "Round the goal to",
            NUMBER,
            "Blank suits the size of the stock.",
            cause="range",
            applies=lambda review: review.goal,
            offered=always,
            recorded_as="Round to",
            came_to=lambda review: review.goal and f"{review.goal.step:,}",
        ),
    ] = None
    seed: Annotated[
        int,
        Field(ge=0, lt=2**32),
        Setting(
            "Seed",
            NUMBER,
            "The same seed gives the same intervals.",
            Flag("--seed", "N", type=int),
            applies=_uses_curve,
            words=str,
        ),
    ] = 1
    measurement_error: Annotated[
        Literal["low", "high"] | None,
        Setting(
            "Measurement error",
            applies=lambda review: not review.uses_curve,
            offered=elsewhere,
            came_to=lambda review: review.measurement_error,
        ),
    ] = None
    """Of the escapements, for the percentile approach. None is low if most are whole weir counts."""
    trend_years: Annotated[
        int,
        Field(ge=9, le=300, multiple_of=3),
        Setting(
            "Years in the trend",
            NUMBER,
            "A multiple of 3, from 9.",
            cause=None,
            applies=lambda review: review.trend,
            offered=elsewhere,
            recorded_as="Trend",
            group_words=_trend_in_words,
        ),
    ] = 15
    trend_omit: Annotated[
        Years,
        Setting(
            "Leave out of the trend",
            YEARS,
            cause=None,
            applies=lambda review: review.trend,
            offered=elsewhere,
            recorded_as="Trend",
            group_words=_trend_in_words,
        ),
    ] = ()
    productivity_years: Annotated[
        YearSpan | None,
        Setting(
            "Productivity of",
            SPAN,
            "The broods that give the goal. Blank takes all.",
            Flag("--productivity-years", "FIRST-LAST", "for ricker-walk: the broods that give the goal"),
            in_force=lambda settings: settings.varies_in_time,
            offered=elsewhere,
            unset="all broods",
        ),
    ] = None
    percentile: Annotated[
        PercentileSettings,
        Setting(
            "Percentile approach",
            applies=lambda review: not review.uses_curve,
            offered=elsewhere,
            mentioned=lambda settings: not settings.uses_curve or settings.percentile != PercentileSettings(),
        ),
    ] = PercentileSettings()
    covariates: Annotated[
        CovariateSettings,
        Setting(
            "Covariates",
            applies=_uses_curve,
            offered=elsewhere,
            mentioned=lambda settings: settings.covariates != CovariateSettings(),
        ),
    ] = CovariateSettings()
    appraisal: Annotated[
        Appraisal, Setting("Appraisal", cause=None, is_analysis=False, offered=elsewhere)
    ] = Appraisal()
    state_space: Annotated[
        StateSpaceSettings,
        Setting(
            "State-space model",
            in_force=lambda settings: settings.uses_sampler,
            applies=lambda review: review.uses_sampler,
            section="State-space model",
        ),
    ] = StateSpaceSettings()
    proposal: Annotated[Proposal, _DECIDED] = Proposal()
    other_line_proposal: Annotated[Proposal, _DECIDED] = Proposal()
    """Kept here while the other line is on show."""
    stored_by: Annotated[
        Literal["1.0"] | None, Setting("Stored by", cause=None, is_analysis=False, offered=elsewhere)
    ] = None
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
        """These settings, with defaults for those that change no computed number."""
        return self.with_decisions_of(Settings(line=self.line))

    def same_analysis(self, other: "Settings") -> bool:
        """Whether two sets of settings are equal on the same line, but for the settings that change no
        computed number.
        """
        return all(value == getattr(other, name) for name, value in self if name not in _DECISIONS)

    def with_decisions_of(self, other: "Settings") -> Self:
        """A copy of this analysis on the other's line, and with its proposed goals, which are no what-ifs."""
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


SETTINGS = dict(declared_settings(Settings))
"""Every setting's record, by its dotted path."""
# A line is a stock of its own, so it goes with the decisions and not with the analysis.
_DECISIONS = {"line"} | {path.partition(".")[0] for path, one in SETTINGS.items() if not one.is_analysis}


def with_text(settings: Settings, path: str, text: str) -> Settings:
    """The settings with one changed as typed. Blank restores its default."""
    if path not in SETTINGS:
        raise InputError("There is no such setting. Reload the page.")
    setting = SETTINGS[path]
    try:
        value = setting.form.parse(text) if text else Settings().value_at(path)
    except ValueError as wanted:
        raise InputError(f"{setting.label}: “{text[:60]}” is not {wanted}. Nothing was changed.") from None
    return settings.with_value(path, value)
