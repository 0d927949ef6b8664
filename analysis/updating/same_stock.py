"""Whether two sets of numbers are the same stock's. Each check gives its reason to think not, or None."""

import re

import numpy as np
import pandas as pd

from analysis.notes import year_list
from analysis.reading.naming import own_words
from analysis.reading.table_summary import yearly_values
from analysis.reading.text.vocabulary import SPECIES
from analysis.stock import Kind, Stock, Table

SPAWNERS = (Kind.WEIR, Kind.ESCAPEMENT, Kind.RUN, Kind.BROOD)
FISH = (*SPAWNERS, Kind.HARVEST, Kind.INDICES)
YEARS_TO_CORRELATE, LEAST_CORRELATION = 8, 0.4
ENOUGH_YEARS = 3
# A revision may rescale a whole series, as when counts are corrected by a mark-recapture study.
MOST_RESCALING, MOST_SCATTER = 3.0, 0.2
CLOSE = 0.1
# How far new years may lie outside the range of the old ones.
MOST_FACTOR, MOST_DAYS = 10, 30


def arrival_doubt(stock: Stock, new: Table) -> str | None:
    """Why a table that is to join the stock's may be of another stock."""
    if old := stock.table(new.kind):
        return table_doubt(old, new, stock.name)
    if stock.tables and (reason := _other_species(stock.name, new.file)):
        return reason
    for old in stock.tables if new.kind in SPAWNERS else ():
        pair = yearly_values(old), yearly_values(new)
        if old.kind in SPAWNERS and len(years := _shared_years(*pair)) >= YEARS_TO_CORRELATE:
            # Counts and estimates of one stock differ, but they rise and fall together.
            before, after = (np.log(values[years].astype(float)) for values in pair)
            if not _agree(*pair) and before.corr(after) < LEAST_CORRELATION:
                return f"its fish of {year_list(years)} do not rise and fall with the review's"
    return None


def table_doubt(old: Table, new: Table, stock_name: str) -> str | None:
    """Why a table that is to be merged with `old` may be of another stock."""
    if reason := _other_species(f"{stock_name} {old.file}", new.file):
        return reason
    if old.kind not in FISH:
        return None
    if old.kind == Kind.INDICES:
        # Only a series that both have is on one scale.
        shared_series = set(old.frame["series"]) & set(new.frame["series"])
        if not shared_series:
            return None
        old, new = (Table(t.kind, t.frame[t.frame["series"] == min(shared_series)]) for t in (old, new))
    before, after = yearly_values(old), yearly_values(new)
    shared = _on_shared_days(old, new) if old.kind == Kind.WEIR else (before, after)
    years = _shared_years(*shared)
    if len(years) >= ENOUGH_YEARS:
        unlike = f"its numbers for {year_list(years)} are unlike the review's"
        return None if _agree(*shared) else unlike
    before, after = before[before > 0], after[(after > 0) & ~after.index.isin(before.index)]
    if len(before) < ENOUGH_YEARS or after.empty:
        return None
    # A season still under way is small without being another stock's.
    too_few = after.median() < before.min() / MOST_FACTOR and (old.kind != Kind.WEIR or len(after) > 1)
    if too_few or after.median() > MOST_FACTOR * before.max():
        return (
            f"it has about {after.median():,.0f} fish a year, and the review has {before.min():,.0f} to "
            f"{before.max():,.0f}"
        )
    return _other_timing(old, new) if old.kind == Kind.WEIR else None


def name_doubt(old: Table, new: Table, stock_name: str) -> str | None:
    """Weaker than the numbers, since people name files as they please."""
    ours, theirs = _named(f"{stock_name} {old.file}"), _named(new.file.partition(", sheet ")[0])
    if ours and theirs and not ours & theirs and _named(old.file) & _named(stock_name):
        return f"its name does not mention {stock_name}"
    return None


def review_doubt(earlier: Stock, present: Stock) -> str | None:
    """Why a last review may be of another stock. It must share some of its record with this one."""
    if reason := _other_species(present.name, earlier.name):
        return reason
    pairs = [
        _on_shared_days(old, new)
        if old.kind == new.kind == Kind.WEIR
        else (yearly_values(old), yearly_values(new))
        for old in earlier.tables
        for new in present.tables
        if old.kind in FISH and new.kind in FISH and (old.kind == Kind.HARVEST) == (new.kind == Kind.HARVEST)
    ]
    if any(_agree(*pair) for pair in pairs) or _named(earlier.name) == _named(present.name) != set():
        return None
    if years := {year for pair in pairs for year in _shared_years(*pair)}:
        return f"its numbers for {year_list(years)} are unlike this review's"
    return "it has no year in common with this review"


def _named(text: str) -> set[str]:
    return {word.lower() for word in own_words(text)} - SPECIES.keys() - {"lake", "river", "creek", "salmon"}


def _other_species(ours: str, theirs: str) -> str | None:
    def species(text: str) -> set[str]:
        # King Salmon River and Silver Lake are places.
        places = re.sub(r"(?i)[a-z]+[\W_]+(salmon[\W_]+)?(lake|river|creek|bay)", " ", text)
        return {SPECIES[word] for word in re.findall("[a-z]+", places.lower()) if word in SPECIES}

    own, other = species(ours), species(theirs)
    if own and other and not own & other:
        return f"its name says {min(other).lower()}, and this review is of {min(own).lower()}"
    return None


def _on_shared_days(old: Table, new: Table) -> tuple[pd.Series, pd.Series]:
    """Part of a season is no match for the whole of it."""
    days = set(old.frame["date"]) & set(new.frame["date"])
    before, after = (yearly_values(Table(t.kind, t.frame[t.frame["date"].isin(days)])) for t in (old, new))
    return before, after


def _shared_years(old: pd.Series, new: pd.Series) -> list[int]:
    return sorted(set(old.index[old > 0]) & set(new.index[new > 0]))


def _agree(old: pd.Series, new: pd.Series) -> bool:
    if not (years := _shared_years(old, new)):
        return False
    ratios = np.log(new[years].to_numpy(dtype=float) / old[years].to_numpy(dtype=float))
    if np.mean(np.abs(ratios) < CLOSE) >= 0.5 or (np.abs(ratios) < 1e-3).sum() >= ENOUGH_YEARS:
        return True
    rescaled = abs(ratios.mean()) < np.log(MOST_RESCALING) and ratios.std() < MOST_SCATTER
    return bool(len(years) >= ENOUGH_YEARS and rescaled)


def _middle_days(table: Table) -> pd.Series:
    frame = table.frame
    fish, dates = frame.drop(columns="date").sum(axis=1).clip(lower=0), frame["date"].dt
    return ((fish * dates.day_of_year).groupby(dates.year).sum() / fish.groupby(dates.year).sum()).dropna()


def _other_timing(old: Table, new: Table) -> str | None:
    before, after = _middle_days(old), _middle_days(new)
    middle = after[~after.index.isin(before.index)].median()
    for days, way in ((before.min() - middle, "earlier"), (middle - before.max(), "later")):
        if days > MOST_DAYS:
            return f"its fish came {days:.0f} days {way} than in any season of the review"
    return None
