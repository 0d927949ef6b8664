"""Rows that share a date or year: several species, stocks or fisheries, and plain duplicates."""

import numpy as np
import pandas as pd

from analysis.ages import age_columns
from analysis.notes import year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.column_roles import ALL
from analysis.reading.text.cells import is_summary, is_total, listed

ROW = "row"
_MOST_CHOICES = 200
_AMOUNTS = ("count", "adults", "jacks", "rainfall_cm", "harvest", "escapement", "spawners", "run", "recruits")
AMOUNTS = (*_AMOUNTS, "broodstock", "sample_size", "value")
_PLURALS = {"species": "species", "stock": "stocks or sites", "statistic": "statistics"}


def one_spelling(labels: pd.Series) -> pd.Series:
    """Labels that differ only in letter case are one label."""
    labels = labels.fillna("").replace("", "(blank)")
    first: dict[str, str] = {}
    return labels.map({label: first.setdefault(label.casefold(), label) for label in labels.unique()})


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
    if ages := age_columns(frame):
        fish = frame[ages]
        if weights := [name for name in ("harvest", "spawners") if name in frame]:
            sampled = fish.sum(axis=1)
            fish = fish.div(sampled.where(sampled > 0), axis=0).mul(frame[weights].sum(axis=1), axis=0)
        result[ages] = fish.groupby(by).sum(min_count=1)
    # A row with nothing to add to it keeps its numbers exactly.
    alone = frame[~frame.duplicated(keys, keep=False)].set_index(keys)[list(result.columns)]
    return pd.concat([result.drop(alone.index), alone]).sort_index().reset_index()


def choose_groups(inquiry: Inquiry, frame: pd.DataFrame, can_add: bool) -> tuple[pd.DataFrame, list[str]]:
    """The rows of the chosen species and stock, and the columns over which the user chose to add."""
    added = []
    for group in (name for name in _PLURALS if name in frame):
        frame = frame.assign(**{group: one_spelling(frame[group])})
        labels = list(frame[group].unique())
        if len(labels) == 1:
            continue
        choices = {label: label for label in labels[:_MOST_CHOICES]}
        choices |= {label: label for label in labels if label == inquiry.answers.get(group)}
        if can_add and group != "statistic":
            choices[ALL] = "Add them together"
        question = f"The table has several {_PLURALS[group]}: {listed(labels)}. Which should be used?"
        answer = inquiry.ask(group, question, choices)
        if answer == ALL:
            parts = [label for label in labels if not (is_total(label) or is_summary(label))]
            inquiry.note(f"These {_PLURALS[group]} were added together: {listed(parts)}.")
            added.append(group)
        else:
            parts = [answer]
            inquiry.note(f"Only the rows for {answer} were read.")
        wanted = frame[group].isin(parts)
        for row in set(frame.loc[~wanted, ROW]) - set(frame.loc[wanted, ROW]):
            inquiry.skip(row, f"another {group}")
        frame = frame[wanted]
    return frame, added


def add_groups(inquiry: Inquiry, frame: pd.DataFrame, keys: list[str], added: list[str]) -> pd.DataFrame:
    if not added:
        return frame
    parts = frame.groupby(keys)[ROW].transform("size")
    if (short := frame[parts < len(frame[added].drop_duplicates())]).size and "fishery" not in keys:
        years = short["date"].dt.year if "date" in short else short["year"]
        inquiry.note(f"Some of the parts that were added have no row at times in {year_list(years)}.", True)
    return add_up(frame, keys)


def resolve_duplicates(inquiry: Inquiry, frame: pd.DataFrame, keys: list[str], key: str) -> pd.DataFrame:
    if not frame.duplicated(keys).any():
        return frame
    values = [
        name for name in frame if name not in (*keys, ROW, "species", "stock", "statistic", "blank", "line")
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
