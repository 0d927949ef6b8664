"""Put passage, harvest, broodstock and ages together, year by year."""

import numpy as np

from analysis.notes import InputError, Message, Note, year_list
from analysis.passage.choice import Passage
from analysis.run.composition import all_of_age_2, run_composition
from analysis.run.filling import fill_gaps
from analysis.run.harvest_stages import harvest_stages, whole_harvest
from analysis.run.indices import SCALED, scaling_note
from analysis.run.run_table import RunTable
from analysis.run.sample_sizes import fish_aged, small_samples
from analysis.run.yearly_records import by_year, frame_of, gather
from analysis.settings import Override, RunSettings
from analysis.stock import Kind, Stock


def reconstruct_run(
    stock: Stock,
    passage: Passage | None,
    overrides: tuple[Override, ...],
    settings: RunSettings,
    step: int = 1,
) -> RunTable:
    """Build the run table. `step` is 2 for the tables of one line, odd or even."""
    passed, caught, indices, notes = gather(stock, passage, overrides, settings)
    if not passed.entries:
        raise InputError(
            "There are no spawners yet.",
            "Add daily weir counts, annual escapements, a run table or a brood table.",
        )
    known = passed.entries.keys() | caught.entries.keys()
    years = np.arange(min(known), max(known) + 1, step)
    counted = np.full(len(years), np.nan)
    if passage:
        counted[np.searchsorted(years, passage.expansions.seasons.years)] = passage.expansions.seasons.counted
    passing, harvest, gap_notes = fill_gaps(
        years, passed.series(years), caught.series(years), settings.harvest_rate_years, counted
    )

    stages, stage_notes = harvest_stages(stock, years, passing, harvest, settings.marine_rate)
    above = stages.above.values if stages else 0.0
    harvest = whole_harvest(stages) if stages else harvest
    notes += stage_notes

    broodstock = np.nan_to_num(by_year(frame_of(stock, Kind.BROODSTOCK), "broodstock", years))
    if (taken := broodstock > 0).any():
        notes.append(Note("run", f"Broodstock was taken from the passage in {year_list(years[taken])}."))
    if (negative := passing.values < broodstock + above).any():
        taken_out = "any broodstock and harvest above the count" if np.any(above) else "broodstock"
        text = Message(
            f"Passage less {taken_out} is below zero in {year_list(years[negative])}, so the spawners "
            "are unknown.",
            f"Check the counts and the {taken_out.removeprefix('any ')}.",
        )
        notes.append(Note("run", text, warning=True))

    scaled = [year for year, entry in passed.entries.items() if entry[2].startswith(SCALED)]
    scaling = [scaling_note(indices, scaled)] if indices else []

    total = passing.values + harvest.values - above
    # A year with no run at all has nothing to weight, but is still known.
    # The fish caught above the count are among those that were aged at it.
    harvest_rate = (harvest.values - above) / np.where(total == 0, 1, total)
    composition = run_composition(stock, years, harvest_rate, settings)
    if step == 2 and harvest.observed.any():
        composition = all_of_age_2(composition)
    aged = fish_aged(stock, years, harvest_rate)
    thin = small_samples(aged, composition.ages)

    run = frame_of(stock, Kind.RUN)
    return RunTable(
        years=years,
        counted=counted,
        passage=passing,
        broodstock=broodstock,
        harvest=harvest,
        run_cv=by_year(run, "run_cv", years),
        ages=composition.ages,
        composition=composition.shares,
        age_origin=composition.origin,
        sample_size=by_year(run, "sample_size", years),
        fish_aged=aged,
        notes=(*scaling, *notes, *gap_notes, *composition.notes, *thin),
        filling_notes=(*scaling, *gap_notes, *composition.filling_notes, *thin),
        step=step,
        passage_composition=composition.passage_shares,
        indices=indices,
        stages=stages,
    )
