"""A run table as the state-space model's input."""

import re
from collections import Counter
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import InputError, Note, year_list
from analysis.run.count_methods import is_survey
from analysis.run.run_table import ASSUMED, RunTable
from analysis.settings import EXPANSION_LABELS, Settings, StateSpaceSettings
from analysis.state_space.age_samples import age_samples
from analysis.state_space.inputs import COUNTED, ModelInput
from analysis.state_space.requirements import (
    require_broods,
    require_harvest_rates,
    require_plausible_beta,
    require_scales,
)

MIN_CV = 0.01
USUAL_MARINE_WEIGHT = 1000
LARGE_BROODSTOCK = 0.05
FROM_WEIR = (*EXPANSION_LABELS, "counted", "interpolated")


def model_input(run: RunTable, settings: Settings) -> ModelInput:
    """The observations in a run table, with the settings' CVs and sample size where it gives none."""
    choices = settings.state_space
    # Zero fish have no logarithm, so such a year is treated as uncounted.
    counted = run.passage.observed & (run.spawners > 0)
    rows = _span(run, counted, choices.years)
    samples = age_samples(run, rows, choices)
    years = run.years[rows]

    below = run.stages.below if run.stages else run.harvest
    escapement = np.where(counted, run.spawners + run.harvest_above, np.nan)[rows]
    harvest = np.where(below.observed, below.values, np.nan)[rows]
    by_run = (np.isfinite(run.run_cv) & np.isnan(run.passage.cv))[rows] & np.isfinite(escapement + harvest)
    by_run &= run.indices is None and run.stages is None
    spawners = np.where(by_run, np.nan, escapement)
    total = np.where(by_run, escapement + harvest, np.nan)
    # An expansion's error is that of the fish not counted. Those that were counted have their own.
    from_weir = np.isin(run.passage.origin, FROM_WEIR)
    count_cv = np.where(from_weir & choices.add_count_cv, choices.count_cv, 0.0)
    passage_cv = np.hypot(run.passage.cv, count_cv)
    cvs = {
        "spawners_cv": _cv(spawners, passage_cv[rows], choices.count_cv),
        "harvest_cv": _cv(harvest, below.cv[rows], choices.harvest_cv),
        "run_cv": _cv(total, run.run_cv[rows], np.nan),
    }

    empty = years[(run.passage.observed & ~counted)[rows]]
    first, last = settings.brood_years or (years[0], years[-1])
    parents = years[: -samples.ages[0] // run.step]
    omitted = parents[np.isin(parents, (*settings.omit, *empty)) | (parents < first) | (parents > last)]
    require_broods(years, samples.ages, escapement, harvest, omitted)
    require_harvest_rates(years, escapement, harvest)
    require_plausible_beta(choices.priors, float(np.nanmedian(escapement)))

    remarks = [
        (np.isnan(escapement) & ~np.isin(years, empty), "estimated the missing escapement of {}."),
        (
            np.isnan(harvest),
            "estimated the missing harvest of {} from "
            + (
                "the broods alone."
                if choices.flat_harvest_rates
                else "the rates of the years with a fishery."
            ),
        ),
        (
            (harvest == 0) & (run.harvest.values[rows] == 0 if run.stages else True),
            "took the zero harvest of {} as exact, and left it out of the mean harvest rate.",
        ),
        (by_run, "used the run and its CV in place of the escapement in {}."),
        (np.any([cv < MIN_CV for cv in cvs.values()], axis=0), f"raised a CV to {MIN_CV} in {{}}."),
    ]
    notes = [
        Note("fit", f"The state-space model covered {years[0]}–{years[-1]}."),
        *samples.notes,
        *(
            Note("fit", "The state-space model " + text.format(year_list(years[where])))
            for where, text in remarks
            if where.any()
        ),
        *_empty_year_notes(empty),
        *_broodstock_notes(run, rows),
    ]
    return ModelInput(
        years=years,
        ages=samples.ages,
        spawners=spawners,
        spawners_cv=np.maximum(cvs["spawners_cv"], MIN_CV),
        harvest=harvest,
        harvest_cv=np.maximum(cvs["harvest_cv"], MIN_CV),
        run=total,
        run_cv=np.maximum(cvs["run_cv"], MIN_CV),
        age_counts=samples.counts,
        assumed_counts=samples.assumed_counts,
        dispersion_range=samples.dispersion_range,
        omitted=tuple(map(int, omitted)),
        priors=choices.priors,
        max_phi=settings.max_phi,
        seed=settings.seed,
        long_run=choices.long_run,
        notes=tuple(notes),
        step=run.step,
        curve=choices.curve,
        flat_harvest_rates=choices.flat_harvest_rates,
        maturity_trend=choices.maturity_trend and len(samples.ages) > 1 and bool(samples.counts.any()),
        **_series(run, rows, count_cv[rows], choices),
        **_stages(run, rows, settings),
    )


def _series(
    run: RunTable, rows: BoolArray, count_cv: FloatArray, choices: StateSpaceSettings
) -> dict[str, Any]:
    """The fields for several escapement series, each less its share of the broodstock."""
    if (indices := run.indices) is None:
        return {}
    values, cv = indices.at(run.years[rows])
    passage = np.where(run.spawners > 0, run.passage.values, np.nan)
    values = values * (1 - run.broodstock / passage)[rows, None]
    seen = values > 0
    cv[:, 0] = np.hypot(cv[:, 0], count_cv)
    kept = seen.any(axis=0)
    _, groups = connected_components(seen.T @ seen)
    unlinked = kept & (groups != groups[0])
    require_scales(indices.names, seen, unlinked, groups, run.harvest.values[rows] > 0, run.years[rows])
    if kept.sum() < 2:
        return {}
    unstated = seen & np.isnan(cv)
    # A weir's whole count needs no CV of its own. Any other series' error must then be estimated.
    unstated[:, 0] &= ~np.isin(run.passage.origin, FROM_WEIR)[rows]
    extra_error = choices.extra_error | (unstated.sum(axis=0) > seen.sum(axis=0) / 2)
    # A year that lacks its CV takes the series' usual one.
    usual = [
        np.median(own) if (own := column[np.isfinite(column)]).size else choices.count_cv for column in cv.T
    ]
    cv = np.where(np.isnan(cv), np.where(unstated & ~extra_error, usual, choices.count_cv), cv)
    return {
        "series": tuple(np.array(indices.names)[kept].tolist()),
        "series_values": np.where(seen, values, np.nan)[:, kept],
        "series_cv": np.where(seen, np.maximum(cv, MIN_CV), np.nan)[:, kept],
        "extra_error": extra_error[kept],
        "series_stages": tuple(COUNTED.index(what) for what in np.array(indices.counts)[kept]),
        "shared_error": _sharing_error(indices.names, extra_error & kept, choices.shared_error)[kept],
        "unlinked": unlinked[kept],
    }


def surveys_with_error(names: tuple[str, ...], extra_error: BoolArray) -> BoolArray:
    return np.array([is_survey(name) for name in names], dtype=bool) & extra_error


def _sharing_error(names: tuple[str, ...], extra_error: BoolArray, chosen: bool | None) -> BoolArray:
    """Unless the user says, the eras of one survey share their error: their names differ only in digits."""
    sharing = surveys_with_error(names, extra_error)
    if chosen is None:
        kinds = np.array([re.sub(r"[\d\W_]", "", name.casefold()) for name in names])
        sharing &= kinds == next(iter(Counter(kinds[sharing]).most_common(1)), ("",))[0]
    return sharing & (chosen is not False and sharing.sum() > 1)


def _stages(run: RunTable, rows: BoolArray, settings: Settings) -> dict[str, Any]:
    """The fields for the harvests at sea and above the count."""
    if run.stages is None:
        return {}
    stages = (run.stages.marine, run.stages.above)
    fish = np.array([np.where(np.array(one.origin) == ASSUMED, np.nan, one.values)[rows] for one in stages])
    cv = _cv(fish, np.array([one.cv[rows] for one in stages]), settings.state_space.harvest_cv)
    rate, sd = settings.run.marine_rate, settings.run.marine_rate_sd
    prior: tuple[float, ...] = ()
    if rate and np.isnan(fish).any():
        weight = rate * (1 - rate) / sd**2 - 1 if sd else USUAL_MARINE_WEIGHT
        if weight * min(rate, 1 - rate) < 1:
            raise InputError(
                f"A harvest rate of {rate:.0%} at sea cannot have a standard deviation of {sd or 0:.1%}.",
                "Give one that is smaller than the rate.",
            )
        prior = (weight * rate, weight * (1 - rate))
    return {"other_harvests": fish, "other_harvests_cv": np.maximum(cv, MIN_CV), "marine_prior": prior}


def _cv(values: FloatArray, given: FloatArray, default: float) -> FloatArray:
    return np.where(values > 0, np.where(np.isnan(given), default, given), np.nan)


def _span(run: RunTable, counted: BoolArray, chosen: tuple[int, int] | None) -> BoolArray:
    """The chosen years, less empty ones at the ends; or the years of known runs, and their parents'."""
    inside = (run.years >= chosen[0]) & (run.years <= chosen[1]) if chosen else np.ones_like(counted)
    whole = run.years[inside & counted & run.harvest.observed]
    if not whole.size:
        where = f" in {chosen[0]}–{chosen[1]}" if chosen else ""
        raise InputError(
            f"The state-space model has no year{where} with both an escapement and a harvest.",
            "Add the missing table, or change the model's years.",
        )
    if chosen:
        known = run.years[inside & (counted | run.harvest.observed)]
    else:
        known = run.years[counted & (run.years >= whole[0] - max(run.ages, default=0))]
        known = known[known <= whole[-1]]
    return (run.years >= known[0]) & (run.years <= known[-1])


def _empty_year_notes(empty: IntArray) -> list[Note]:
    text = (
        f"No spawners are left in {year_list(empty)}, which the state-space model cannot represent. "
        "It treats that escapement as unknown and omits its brood year, so it may overstate that year's run."
    )
    return [Note("fit", text, warning=True)] if empty.size else []


def _broodstock_notes(run: RunTable, rows: BoolArray) -> list[Note]:
    """Appendix A1 of the report takes broodstock from the spawners and does not add it to the run."""
    taken = np.nansum(run.broodstock[rows])
    if taken <= 0:
        return []
    share = taken / np.nansum([run.passage.values[rows], run.harvest.values[rows]])
    text = (
        f"The state-space model counted broodstock, {share:.1%} of the run, neither as spawners nor as "
        "returns, which understates productivity by about that share."
    )
    return [Note("fit", text, warning=bool(share > LARGE_BROODSTOCK))]
