"""Rows that share a date or year: several species, stocks or fisheries, and plain duplicates."""

import numpy as np
import pandas as pd

from analysis.notes import year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import OTHER_STAGES
from analysis.reading.text.cells import listed
from analysis.run.ages import age_columns

ROW = "row"
PART = "recruits:"
"""Begins the name of a column of one age's recruits."""
_AMOUNTS = ("count", "adults", "jacks", "rainfall_cm", "harvest", "escapement", "spawners", "run", "recruits")
AMOUNTS = (*_AMOUNTS, *OTHER_STAGES, "broodstock", "sample_size", "value")


def add_up(frame: pd.DataFrame, keys: list[str], missing_is_zero: bool = False) -> pd.DataFrame:
    """One row for each key. Amounts add, CVs combine as variances, and ages are weighted by their fish."""
    by = [frame[key] for key in keys]
    result = frame.groupby(by)[[ROW]].first()
    for name in (name for name in AMOUNTS if name in frame):
        result[name] = frame[name].groupby(by).sum(min_count=1, skipna=missing_is_zero)
        if (cv := f"{name}_cv") in frame:
            variance = ((frame[name] * frame[cv]) ** 2).where(frame[name] > 0, 0)
            result[cv] = np.sqrt(variance.groupby(by).sum(skipna=False)) / result[name].where(
                result[name] > 0
            )
    for name in (name for name in frame if name.startswith(PART)):
        result[name] = frame[name].groupby(by).sum(skipna=False)
    if ages := age_columns(frame):
        fish = frame[ages]
        if weights := [name for name in ("harvest", "spawners") if name in frame]:
            sampled = fish.sum(axis=1)
            fish = fish.div(sampled.where(sampled > 0), axis=0).mul(frame[weights].sum(axis=1), axis=0)
        result[ages] = fish.groupby(by).sum(min_count=1)
    # A row with nothing to add to it keeps its numbers exactly.
    alone = frame[~frame.duplicated(keys, keep=False)].set_index(keys)[list(result.columns)]
    return pd.concat([result.drop(alone.index), alone]).sort_index().reset_index()


def add_groups(inquiry: Inquiry, frame: pd.DataFrame, keys: list[str], added: list[str]) -> pd.DataFrame:
    if not added or not frame.duplicated(keys).any():
        return frame
    if "kind" in added:
        # A kind of fish that has no row or no number on a day is none of them.
        added = [role for role in added if role != "kind"]
        frame = add_up(frame, [*keys, *added], missing_is_zero=True)
        return add_groups(inquiry, frame, keys, added)
    parts = frame.groupby(keys)[ROW].transform("size")
    if (short := frame[parts < len(frame[added].drop_duplicates())]).size and "fishery" not in keys:
        years = short["date"].dt.year if "date" in short else short["year"]
        inquiry.note(f"Some of the parts that were added have no row at times in {year_list(years)}.", True)
    return add_up(frame, keys)


def resolve_duplicates(inquiry: Inquiry, frame: pd.DataFrame, keys: list[str], key: str) -> pd.DataFrame:
    if not frame.duplicated(keys).any():
        return frame
    values = [
        name
        for name in frame
        if name not in (*keys, ROW, "species", "stock", "statistic", "kind", "blank", "line")
    ]
    empty = frame[values].isna().all(axis=1)
    frame = frame.loc[empty.sort_values(kind="stable").index]
    frame = frame[~(frame.duplicated(keys) & empty.loc[frame.index])].sort_index()
    repeats = frame[frame.duplicated(keys, keep=False)]
    if repeats.empty:
        return frame
    # Equal counts from two shifts are not one row entered twice, so the whole of each row is compared.
    whole = repeats.assign(cells=["\t".join(inquiry.rows[row]).casefold() for row in repeats[ROW]])
    distinct = whole.drop_duplicates([*keys, *values, "cells"])
    differing = distinct[distinct.duplicated(keys, keep=False)]
    shown = repeats if differing.empty else differing
    same = shown[(shown[keys] == shown[keys].iloc[0]).all(axis=1)]
    when = f"{same['date'].iloc[0]:%Y-%m-%d}" if "date" in keys else str(same["year"].iloc[0])
    rows = listed([str(row + 1) for row in same[ROW].unique()])
    others = len(repeats.drop_duplicates(keys)) - 1
    found = f"{when} appears more than once (row {rows})" + (f", as do {others:,} more" if others else "")
    choices = {"first": "Keep the first", "last": "Keep the last"}
    if not {"lower", "quantity"} & set(frame.columns):
        choices["sum"] = "Add them together"
    answer = inquiry.ask(
        key, f"{found}. Which should be used?", choices, "first" if differing.empty else None
    )
    done = "They were added together" if answer == "sum" else f"The {answer} of each was kept"
    inquiry.note(f"{found}. {done}.")
    if answer == "sum":
        return add_up(frame, keys)
    kept = frame.drop_duplicates(keys, keep="first" if answer == "first" else "last")
    for row in set(repeats[ROW]) - set(kept[ROW]):
        inquiry.skip(row, "duplicate")
    return kept
