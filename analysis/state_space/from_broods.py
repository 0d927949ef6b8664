"""A brood table as the state-space model's input: spawners with error, and recruits as given."""

import numpy as np

from analysis.notes import InputError, Note, year_list
from analysis.run.brood import BroodTable
from analysis.run.run_table import RunTable
from analysis.settings import Settings
from analysis.state_space.from_runs import MIN_CV
from analysis.state_space.inputs import ModelInput
from analysis.state_space.requirements import MIN_BROODS, require_plausible_beta

WITHOUT_AGES = (
    "A brood table has no ages, so the state-space model allows for the error in its spawners alone. Any "
    "error in its recruits counts as scatter about the curve."
)


def brood_input(run: RunTable, brood: BroodTable, settings: Settings) -> ModelInput:
    choices = settings.state_space
    usable = brood.usable & run.passage.observed
    if choices.years:
        usable &= (brood.years >= choices.years[0]) & (brood.years <= choices.years[1])
    first, last = settings.brood_years or (brood.years[0], brood.years[-1])
    used = usable & ~np.isin(brood.years, settings.omit) & (brood.years >= first) & (brood.years <= last)
    if used.sum() < MIN_BROODS:
        raise InputError(
            f"The state-space model needs at least {MIN_BROODS} brood years with both spawners and "
            f"recruits, and has {used.sum()}.",
            "Restore brood years, widen the model's years, or choose another model.",
        )
    require_plausible_beta(choices.priors, float(np.median(brood.spawners[used])))

    rows = (brood.years >= brood.years[usable][0]) & (brood.years <= brood.years[usable][-1])
    years, cv = brood.years[rows], np.where(usable, run.passage.cv, choices.count_cv)[rows]
    notes = [Note("fit", WITHOUT_AGES), *brood.notes]
    if np.isnan(cv).any():
        text = f"The spawners of {{}} have no CV, so the state-space model took {choices.count_cv:g}."
        notes.append(Note("fit", text.format(year_list(years[np.isnan(cv)]))))
    unknown = np.full(len(years), np.nan)
    return ModelInput(
        years=years,
        ages=(),
        spawners=np.where(usable, brood.spawners, np.nan)[rows],
        spawners_cv=np.maximum(np.nan_to_num(cv, nan=choices.count_cv), MIN_CV),
        harvest=unknown,
        harvest_cv=unknown,
        run=unknown,
        run_cv=unknown,
        age_counts=np.zeros((len(years), 0)),
        assumed_counts=np.zeros(0),
        dispersion_range=(1, np.inf),
        omitted=tuple(years[~used[rows]].tolist()),
        priors=choices.priors,
        max_phi=settings.max_phi,
        seed=settings.seed,
        long_run=choices.long_run,
        notes=tuple(notes),
        step=run.step,
        curve=choices.curve,
        recruits=np.where(usable, brood.recruits, np.nan)[rows],
    )
