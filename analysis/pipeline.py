"""The one pipeline: tables → passage → run → brood table → fit → reference points → goal."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from analysis.arrays import BoolArray, IntArray
from analysis.checks.release_corrections import correction_notes
from analysis.checks.stale_year_ranges import stale_range_notes
from analysis.goal_range import rounded_goal
from analysis.goals.across_curves import rival_notes
from analysis.goals.blanks import percentile_blanks, trend_blanks
from analysis.goals.count_errors import count_error_doubts
from analysis.goals.fit_cautions import cautions, lowered_goal, time_series_bias
from analysis.goals.lack_of_fit import yield_doubts
from analysis.goals.percentile import percentile_range
from analysis.goals.productivity import change_doubts
from analysis.goals.reference import reference_for
from analysis.models import imported_draws
from analysis.models.fit import Broods, Fit
from analysis.models.fit_diagnostics import diagnose
from analysis.models.imported_draws import draws_notes, fit_from_draws
from analysis.models.posterior import Posterior
from analysis.models.registry import MODELS, fit_model
from analysis.models.ricker import MIN_BROODS
from analysis.models.state_space_fit import median_broods, state_space_fit
from analysis.notes import (
    LARGE,
    OUT_OF_DATE,
    SLIGHT,
    TOTAL,
    Cure,
    Doubt,
    InputError,
    Message,
    Note,
    cure,
    year_list,
)
from analysis.passage.choice import Passage, choose_estimates
from analysis.passage.expansions import expand_seasons
from analysis.result import Review, Sampler
from analysis.run.brood import BroodTable, build_brood_table, reported_brood_table
from analysis.run.covariates import (
    Covariate,
    broods_with,
    chosen_covariates,
    extrapolation_notes,
    have_values,
    held_for,
    lacking_notes,
)
from analysis.run.cross_checks import ages_against_totals
from analysis.run.indices import require_anchor, require_overlap, unscaled_years
from analysis.run.jacks import match_jacks
from analysis.run.pink_lines import choose_line, find_lines, line_of, settings_of_line, stock_of_line
from analysis.run.reconstruction import reconstruct_run
from analysis.run.run_table import RunTable
from analysis.run.tables_in_use import tables_in_use
from analysis.run.units import check_units
from analysis.run.yearly_records import frame_of
from analysis.settings import ExpansionChoice, Override, RunSettings, Settings, WeirSettings
from analysis.state_space.covariate_input import (
    counted_broods,
    fit_at_held_values,
    input_with_covariates,
    within_model,
)
from analysis.state_space.estimated_tables import estimated_tables
from analysis.state_space.from_broods import brood_input
from analysis.state_space.from_runs import model_input
from analysis.state_space.inputs import ModelInput
from analysis.state_space.requirements import load_sampler, require_sampler
from analysis.state_space.suitability import check_curve, maturity_notes, series_notes, unlinked_notes
from analysis.stock import Kind, Stock

NO_AGES = Message(
    "A brood table needs ages.",
    "Add a table of ages, or enter a fixed age composition under More settings. Without either, use the "
    "percentile approach.",
)
NOT_WHOLE_COUNTS = (
    "The measurement error is taken to be high, because over a quarter of the escapements are not whole "
    "weir counts."
)


@lru_cache(maxsize=8)
def sample_here(inputs: ModelInput) -> Posterior:
    """Fit in this process. JAX is imported only now."""
    return load_sampler().sample(inputs)


def review(
    stock: Stock, settings: Settings | None = None, sampler: Sampler = sample_here, *, tested: bool = True
) -> Review:
    """Review a stock: expand its counts, build its brood table, fit the curve, and compute the goal.

    The default model is ln(R/S) = ln α − βS + ε. The goal holds the escapements whose expected yield is at
    least `settings.yield_fraction` of the maximum sustained yield.

    Args:
        stock: The tables, such as `open_study(...).stock`.
        settings: The choices. By default, `Settings()`.
        sampler: Fits the state-space model. By default that is done in this process.
        tested: With False, the numbers are the same, but the warnings about the fit are not looked for.

    Returns:
        Every stage that the data support. Where they support no goal, its `problem` says why.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> round(result.yields.point("s_msy"))
    7771
    >>> review(study.stock, study.plan.settings.replace(brood_years=(1983, 1985))).problem
    'Only 3 brood years are left to fit, and this model needs 4. Restore some, or add more years.'
    """
    settings = settings or Settings()
    notes = tuple(note for table in stock.tables for note in table.notes)
    result = Review(
        stock,
        settings,
        settings.model,
        notes=notes,
        tested=tested,
        sampler=sampler,
        rerun=partial(review, stock, sampler=sampler),
    )
    try:
        # Each stage yields what it has so far, so that a refusal keeps the stages before it.
        for step in _stages(result, sampler):
            result = step
    except InputError as error:
        result = replace(result, problem=error.message)
    if tested:
        is_long_term = bool(result.goal) and not (settings.varies_in_time and settings.productivity_years)
        msy = result.yields.point("msy") if result.yields else None
        result = _noted(result, *change_doubts(result.productivity, msy, is_long_term))
    if tested and result.is_fitted_here and (draws := stock.table(Kind.DRAWS)):
        text = f"The posterior draws in {draws.file} are not in use."
        remedy = cure("Use the draws", "model", imported_draws.MODEL.name)
        result = _noted(result, Doubt("fit", text, code="draws-unused", effect=SLIGHT, cure=remedy))
    if tested and (why := result.out_of_date):
        text = f"The decision is out of date. {why} Check it under Goal, and adopt it again."
        result = _noted(result, Doubt("goal", text, effect=3 * TOTAL, code=OUT_OF_DATE))
    return _noted(result, *(stale_range_notes(result) if tested else ()), *correction_notes(result))


def _stages(result: Review, sampler: Sampler) -> Iterator[Review]:
    settings = result.settings
    stock, notes = tables_in_use(result.stock, settings.overrides_in_force)
    whole = result = _noted(result, *notes)
    yield (result := _with_run(whole, stock, settings))
    assert result.run
    every_year, indices = result.run, result.run.indices
    lines, has_harvest = find_lines(stock, result.run), bool(result.run.harvest.observed.any())
    yield (result := replace(result, lines=lines))
    line, notes = choose_line(lines, settings, has_harvest)
    if line:
        own = stock_of_line(stock, line)
        result = _with_run(
            replace(whole, line=line, lines=lines), own, settings_of_line(settings, line), step=2
        )
        assert result.run
        require_anchor(indices, result.run.indices, frame_of(own, Kind.INDICES), line)
    yield (result := _noted(result, *notes))

    run, brood = result.run, result.brood
    assert run
    try:
        result = _noted(result, *check_units(run, brood))
    except InputError as error:
        yield replace(result, problem=error.message, implausible=True)
        return
    if not ((settings.uses_sampler or not result.is_fitted_here) and brood):
        require_overlap(run.indices)
    if result.tested and result.trend:
        result = _noted(result, *trend_blanks(run, result.trend.years))
    yield result

    if brood is None and settings.uses_curve and (lacking := _harvest_lacking(run)):
        text = (
            f"With escapements and {lacking} there is no stock-recruit curve, "
            "so the goal comes from percentiles."
        )
        result = _noted(replace(result, model="percentile"), Note("goal", text))
    if not result.uses_curve:
        yield from _percentile_stages(result, run)
        return
    if brood is None:
        raise InputError(NO_AGES)
    if not result.is_fitted_here:
        yield from _imported_stages(result, run, brood)
        return
    covariates = chosen_covariates(result.stock, settings, every_year, run.step)
    if result.uses_sampler:
        yield from _state_space_stages(result, run, brood, covariates, sampler)
    else:
        yield from _direct_stages(result, brood, covariates)


def _direct_stages(result: Review, brood: BroodTable, covariates: tuple[Covariate, ...]) -> Iterator[Review]:
    settings = result.settings
    offered = _usable_broods(brood, _in_span(brood.years, settings))
    points = offered.where(have_values(covariates, offered.years))
    result = _noted(replace(result, points=points), *brood.notes, *lacking_notes(covariates, offered.years))
    yield (result := _with_candidates(result, points.years))
    if not len(offered.years):
        raise InputError(
            "No brood year has both its spawners and its recruits.",
            "Check that the escapement, harvest and age tables cover the same years, and the range of "
            "brood years.",
        )
    used = points.where(np.isin(points.years, result.used_years))
    result = replace(result, covariates=held_for(covariates, used, settings))
    used = broods_with(result.covariates, used)
    yield _with_fit(
        result, fit_model(result.model, used, settings.seed, settings.productivity_years, settings.max_phi)
    )


def _imported_stages(result: Review, run: RunTable, brood: BroodTable) -> Iterator[Review]:
    """The broods are only drawn beside the curve, so no year can be dropped."""
    if (table := result.stock.table(Kind.DRAWS)) is None:
        raise InputError(
            "This review has no posterior draws.", "Add a file of them, or choose another model."
        )
    points = _usable_broods(brood, ~np.isin(run.years, unscaled_years(run.indices)))
    yield (result := replace(result, points=points, candidates=tuple(points.years.tolist())))
    points.require(MODELS[result.model].least_broods)
    fit = fit_from_draws(table.frame, table.file or "the table of draws", points, result.settings.draws_unit)
    yield _with_fit(_noted(result, *draws_notes(fit)), fit)


def _harvest_lacking(run: RunTable) -> str:
    """What a stock has in place of a record of harvests. Blank if it has one, and lacks only ages."""
    origins = np.array(run.harvest.origin)[run.harvest.observed]
    if not len(origins):
        return "no harvest"
    is_scant = len(origins) < min(MIN_BROODS, run.passage.observed.sum())
    if is_scant or all(origin.startswith("field estimate") for origin in origins):
        return f"a harvest only for {year_list(run.years[run.harvest.observed])}"
    return ""


def _with_run(result: Review, stock: Stock, settings: Settings, step: int = 1) -> Review:
    passage, run, brood, notes = _reconstruct(
        stock, settings.expansion, settings.overrides_in_force, settings.weir, settings.run, step
    )
    return replace(result, passage=passage, run=run, brood=brood, notes=(*result.notes, *notes))


@lru_cache(maxsize=64)
def _reconstruct(
    stock: Stock,
    expansion: ExpansionChoice,
    overrides: tuple[Override, ...],
    weir: WeirSettings,
    filling: RunSettings,
    step: int,
) -> tuple[Passage | None, RunTable, BroodTable | None, tuple[Note, ...]]:
    passage = brood = None
    if counts := stock.table(Kind.WEIR):
        expansions = expand_seasons(counts, stock.table(Kind.RAINFALL), weir)
        passage = choose_estimates(expansions, expansion, overrides, weir)
    matched, jack_notes = match_jacks(stock, weir)
    run = reconstruct_run(matched, passage, overrides, filling, step)
    if reported := stock.table(Kind.BROOD):
        brood = reported_brood_table(reported, run, filling.min_returned)
    elif run.ages and run.harvest.observed.any():
        brood = build_brood_table(run, filling.min_returned)
    notes = (*(passage.notes if passage else ()), *ages_against_totals(stock), *jack_notes, *run.notes)
    return passage, run, brood, notes


def _percentile_stages(result: Review, run: RunTable) -> Iterator[Review]:
    known, inside = run.passage.observed & np.isfinite(run.spawners), _in_span(run.years, result.settings)
    if (outside := run.years[known & ~inside]).size:
        text = f"The percentiles leave out {year_list(outside)}, which lie outside the first and last year."
        remedy = cure("Use every year", "brood_years", None)
        result = _noted(
            result,
            Doubt("goal", text, code="years-outside-span", effect=outside.size / known.sum(), cure=remedy),
        )
    if result.settings.covariates.terms:
        text = "The percentile approach takes no covariates, so this goal does not allow for them."
        remedy = Cure(
            "Remove the covariates",
            tuple((f"covariates.{name}", ()) for name, _ in result.settings.covariates),
        )
        result = _noted(result, Doubt("goal", text, code="covariates-unused", effect=LARGE, cure=remedy))
    result = _with_candidates(result, run.years[known & inside])
    yield result
    rows = np.isin(run.years, result.used_years)
    rates = np.where(run.harvest.observed, run.harvest_rate, np.nan)
    if np.isnan(rates).all() and result.brood and (implied := result.brood.implied_harvest_rate) is not None:
        rates = np.full(len(rates), implied)
        text = f"No harvest is given. The brood table's spawners and returns imply a rate of {implied:.0%}."
        result = _noted(result, Note("goal", text))
    found = percentile_range(
        run.years[rows],
        run.spawners[rows],
        rates[rows],
        result.measurement_error == "high",
        result.settings.percentile,
    )
    goal, notes = rounded_goal(found.lower, found.upper, result.settings.round_to)
    if goal.lower_rounded == goal.upper_rounded:
        raise InputError(
            f"The escapements are so alike that both percentiles come to about {goal.lower_rounded:,}, which "
            "is no range.",
            "Check that they are counts, and not a target or a filled-in value.",
        )
    notes += percentile_blanks(run, np.array(result.candidates))
    if result.counts_in_doubt:
        notes.append(Note("goal", NOT_WHOLE_COUNTS))
    yield _noted(replace(result, percentiles=found, goal=goal), *found.notes, *notes)


def _state_space_stages(
    result: Review, run: RunTable, brood: BroodTable, covariates: tuple[Covariate, ...], sampler: Sampler
) -> Iterator[Review]:
    require_sampler()
    # Until the model accepts its input, offer the dropped years, so that they can be restored.
    yield replace(
        result, candidates=tuple(year for year in run.years.tolist() if year in result.settings.omit)
    )

    def input_for(settings: Settings) -> ModelInput:
        return model_input(run, settings) if brood.ages else brood_input(run, brood, settings)

    inputs = input_for(result.settings)
    parents = np.intersect1d(inputs.years, inputs.brood_years if brood.ages else brood.years[brood.usable])
    offered = _in_span(parents, result.settings) & np.isin(
        parents, (*inputs.brood_years[inputs.used], *result.settings.omit)
    )
    covariates = within_model(covariates, inputs)
    result = _noted(result, *lacking_notes(covariates, parents[offered]))
    if (lacking := offered & ~have_values(covariates, parents)).any():
        inputs = input_for(result.settings.replace(omit=(*result.settings.omit, *parents[lacking].tolist())))
        offered &= ~lacking
    # The model estimates gaps itself, so the notes on filling them do not apply.
    kept = tuple(note for note in result.notes if note not in run.filling_notes)
    result = replace(result, notes=(*kept, *inputs.notes))
    yield (result := _with_candidates(result, parents[offered]))
    used = _usable_broods(brood, np.isin(brood.years, result.used_years))
    if covariates:
        result = replace(
            result, covariates=held_for(covariates, counted_broods(inputs, run), result.settings)
        )
        inputs = input_with_covariates(inputs, result.covariates)
    remarks = check_curve(inputs, broods_with(result.covariates, used))
    result = _noted(replace(result, model_input=inputs), *remarks, *series_notes(inputs, run.indices))
    result = _noted(result, *maturity_notes(inputs, result.age_trend))
    if (posterior := sampler(inputs)) is None:
        yield replace(result, problem="The state-space model has not finished.")
        return
    estimated_run, estimated_brood = estimated_tables(run, brood, posterior, result.settings.run.min_returned)
    result = replace(result, run=estimated_run, brood=estimated_brood, counted_brood=brood)
    result = _noted(result, *unlinked_notes(inputs, posterior, result.settings.interval))
    points = median_broods(posterior)
    result = replace(result, points=points.where(np.isin(points.years, result.candidates)))
    fit = state_space_fit(posterior, result.used_years, result.settings.productivity_years)
    yield _with_fit(result, fit_at_held_values(fit, result.covariates) if covariates else fit)


def _usable_broods(brood: BroodTable, rows: BoolArray) -> Broods:
    return Broods(brood.years, brood.spawners, brood.recruits).where(brood.usable & rows)


def _with_fit(result: Review, fit: Fit) -> Review:
    settings = result.settings
    reference = reference_for(fit, settings.bias_correction)
    goal, rounding = (
        (None, [])
        if reference.flaw
        else rounded_goal(*reference.goal_range(settings.yield_fraction), settings.round_to)
    )
    problem = reference.flaw
    if problem and fit.walk and settings.productivity_years:
        problem = Message(problem).after(
            "With the productivity of {}–{}: ".format(*settings.productivity_years)
        )
    result = replace(
        result, fit=fit, diagnostics=diagnose(fit), reference=reference, goal=goal, problem=problem
    )
    return _noted(result, *(_doubts_of_fit(result) if result.tested else ()), *rounding)


def _doubts_of_fit(result: Review) -> Iterator[Note]:
    reference, goal = result.reference, result.goal
    assert reference and result.diagnostics and result.fit and result.run
    if not result.is_fitted_here:
        yield from yield_doubts(reference, goal.lower, goal.upper) if goal and goal.upper else ()
        return
    yield from extrapolation_notes(result.covariates, result.fit.broods.years)
    yield from cautions(reference, result.diagnostics, result.settings)
    # The broods near the goal need not match a curve that is meant for only some of the years.
    if goal and goal.upper and not (result.fit.walk and result.settings.productivity_years):
        yield from yield_doubts(reference, goal.lower, goal.upper)
    if result.fit.walk and result.settings.productivity_years and goal:
        yield from lowered_goal(reference, result.settings.seed)
    if goal:
        yield from time_series_bias(reference, result.run)
        yield from rival_notes(result.across_curves, result.settings.interval)
    if goal and not result.fit.posterior:
        yield from count_error_doubts(reference, result.run)


def _with_candidates(result: Review, years: IntArray) -> Review:
    result = replace(result, candidates=tuple(years.tolist()))
    notes = []
    if result.dropped_years:
        notes.append(Note("fit", f"The review left out {year_list(result.dropped_years)} by choice."))
    omitted = {year for year in result.settings.omit if result.line in (None, line_of(year))}
    if idle := omitted - set(result.candidates):
        notes.append(Note("fit", f"Omitting {year_list(idle)} changes nothing: not among the years in use."))
    return _noted(result, *notes)


def _in_span(years: IntArray, settings: Settings) -> BoolArray:
    first, last = settings.brood_years or (years[0], years[-1])
    return (years >= first) & (years <= last)


def _noted(result: Review, *notes: Note) -> Review:
    return replace(result, notes=(*result.notes, *notes)) if notes else result
