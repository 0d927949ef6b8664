"""Harvest in stages: at sea, in the river below the count, and above the count."""

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.notes import Doubt, Message, Note, year_list
from analysis.run.run_table import ASSUMED, MISSING, Series, Stages
from analysis.run.yearly_records import stage_records
from analysis.stock import Stock

STAGE_LABELS = {"marine": "at sea", "below": "below the count", "above": "above the count"}


def harvest_stages(
    stock: Stock, years: IntArray, passage: Series, below: Series, marine_rate: float | None
) -> tuple[Stages | None, list[Note]]:
    """The stages, if the tables or a marine rate give any but the harvest below the count."""
    marine, above = (stage_records(stock, stage).series(years) for stage in ("marine", "above"))
    has_marine, has_above = marine.observed.any(), above.observed.any()
    marine_rate = marine_rate if below.observed.any() else None
    if not (has_marine or has_above or marine_rate):
        return None, []
    inriver, notes = passage.values + below.values, list[Note]()
    if marine_rate and (assumed := ~marine.observed).any():
        values = np.where(assumed, inriver * marine_rate / (1 - marine_rate), marine.values)
        marine = Series(values, marine.cv, tuple(np.where(assumed, ASSUMED, marine.origin).tolist()))
        share = f"{100 * marine_rate:g}%"
        text = f"The harvest at sea was taken as {share} of the run in {year_list(years[assumed])}."
        notes.append(Note("run", text))
    elif has_marine:
        notes += _blanks("marine", marine, years, inriver)
    if has_above:
        text = "The fish caught above the count were subtracted from it to give the spawners."
        notes += [Note("run", text), *_blanks("above", above, years, inriver)]
    return Stages(_blank_as_none(marine), below, _blank_as_none(above)), notes


def _blanks(stage: str, harvest: Series, years: IntArray, inriver: FloatArray) -> list[Note]:
    if not (blank := ~harvest.observed & np.isfinite(inriver)).any():
        return []
    cure = "Enter it, with 0 for a closed fishery" + (
        ", or give a rate under More settings." if stage == "marine" else "."
    )
    text = Message(
        f"No harvest {STAGE_LABELS[stage]} is given for {year_list(years[blank])}, so it is taken as none.",
        cure,
    )
    effect = float(np.nanmean(harvest.values) / max(float(np.nanmean(inriver)), 1) * blank.mean())
    return [Doubt("run", text, code=f"{stage}-harvest-blank", effect=effect)]


def _blank_as_none(harvest: Series) -> Series:
    blank = np.array(harvest.origin) == MISSING
    return Series(np.where(blank, 0, harvest.values), harvest.cv, harvest.origin)


def whole_harvest(stages: Stages) -> Series:
    """The stages added up. The CV is known where every stage that has fish has one, or is assumed."""
    parts = (stages.marine, stages.below, stages.above)
    fish = np.sum([part.values for part in parts], axis=0)
    variances = [
        np.where((p.values > 0) & (np.array(p.origin) != ASSUMED), (p.values * p.cv) ** 2, 0) for p in parts
    ]
    cv = np.sqrt(np.sum(variances, axis=0)) / np.where(fish > 0, fish, np.nan)
    # With no count, an assumed rate gives no number of fish, but the other stages are still known.
    known = np.where(np.isnan(stages.marine.values), stages.below.values + stages.above.values, fish)
    return Series(known, cv, stages.below.origin)
