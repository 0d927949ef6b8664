"""Two tables of one kind as one: the years of both, and where they disagree."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from analysis.notes import InputError, Note, year_list
from analysis.reading.limits import MAX_YEARS
from analysis.reading.tidy import DAILY, NAMED_ROWS, in_tidy_order, is_tidy, key_columns
from analysis.reading.writing import TEXT_COLUMNS
from analysis.run.ages import age_columns, total_age
from analysis.stock import Kind, Table

Preference = Literal["new", "old"]
AGES = "ages"
SAME_NUMBER, SAME_SHARE = 1e-6, 0.005
# About as many days, mostly with other counts, are another version of a season, as with corrected dates.
AS_MANY_DAYS, MOSTLY = 0.9, 0.5
_RECRUITS = ["recruits", "partial_recruits", "share_returned"]


@dataclass(frozen=True)
class Difference:
    """A number on which two tables disagree.

    For daily numbers, it is the year's total as it is and as it would be.
    """

    year: int
    quantity: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.year} {self.quantity}: {self.old} becomes {self.new}"


@lru_cache(maxsize=64)
def differences(old: Table, new: Table) -> tuple[Difference, ...]:
    """The places where both tables have a number, and not the same one. A blank contradicts nothing."""
    if old.kind == Kind.DRAWS:
        return ()
    before, after = _aligned(*_with_like_counts(old, new))
    found: list[Difference] = []
    for name, columns in _quantities(old.kind, before):
        rows = _differ(name, before[columns], after[columns])
        for year in np.unique((years := _years(before))[rows]).tolist():
            own = rows & (years == year)
            label = name.replace("_cv", " CV").replace("_cm", " (cm)").replace("_", " ")
            was, would_be = before[columns][own], after[columns][own]
            if old.kind in NAMED_ROWS:
                for (_, series), one, other in zip(was.index, was[name], would_be[name], strict=True):
                    found.append(
                        Difference(year, series + " CV" * (name == "cv"), _number(one), _number(other))
                    )
                continue
            if old.kind in DAILY:
                label = f"total {label}, differing on {own.sum()} day{'s' * int(own.sum() > 1)}"
                was, would_be = before[columns][years == year], after[columns][years == year]
                again = old.kind == Kind.WEIR and _is_given_again(before[years == year], after[years == year])
                would_be = would_be if again else would_be.fillna(was)
            found.append(Difference(year, label, _shown(name, was), _shown(name, would_be)))
    return tuple(sorted(found, key=lambda difference: difference.year))


def years_filled_in(old: Table, new: Table) -> set[int]:
    """The years in which one has a number where the other has none."""
    if old.kind == Kind.DRAWS:
        return set()
    before, after = _aligned(*_with_like_counts(old, new))
    years: set[int] = set()
    for name, columns in _quantities(old.kind, before):
        years.update(_years(before)[_given(name, before[columns]) != _given(name, after[columns])].tolist())
    return years


def merge(old: Table, new: Table, prefer: Preference | None = None) -> Table:
    """Merge two tables of one kind.

    With no preference the new numbers stand, and any difference is warned of.
    """
    if old.kind == Kind.DRAWS:
        return new  # Draws of two fits are never mixed.
    frame = _merged_frame(old, new, prefer == "old")
    if not is_tidy(old.kind, frame):
        raise InputError(
            f"{new.file} and {old.file} together span over {MAX_YEARS} years. Check the years in {new.file}."
        )
    notes = [*old.notes, *new.notes]
    if added := set(new.years) - set(old.years):
        notes.append(Note("data", f"{new.file} adds {year_list(added)} to the {old.kind.label} table."))
    if years := {difference.year for difference in differences(old, new)}:
        text = (
            f"The {old.kind.label} tables disagree in {year_list(years)}, and the "
            f"{'earlier' if prefer == 'old' else 'later'} one's numbers are used."
        )
        notes.append(Note("data", text, warning=prefer is None))
    if ("count" in old.frame) != ("count" in new.frame):
        plain = old if "count" in old.frame else new
        text = f"The counts of {year_list(plain.years)} do not set jacks apart, and are all taken as adults."
        notes.append(Note("data", text, warning=True))
    files = " + ".join(dict.fromkeys([*old.file.split(" + "), new.file]))
    return Table(old.kind, frame, files[:300], notes, new.answers or old.answers)


@lru_cache(maxsize=64)
def _merged_frame(old: Table, new: Table, old_stands: bool) -> pd.DataFrame:
    under, over = _with_like_counts(*((new, old) if old_stands else (old, new)))
    if old.kind == Kind.WEIR:
        under = _without_seasons_given_again(under, over, {one.year for one in differences(old, new)})
    lower, upper = _aligned(under, over)
    for name, columns in _quantities(old.kind, lower):
        rows = _given(name, upper[columns])
        if name == AGES:
            rows = rows & ~_says_less(lower[columns], upper[columns])
        if name == "recruits":
            # Between two unfinished broods, the one with more fish back is the later.
            ahead = upper[columns].sum(axis=1) > lower[columns].sum(axis=1)
            rows = rows | (~_given(name, lower[columns]) & ahead.to_numpy())
        lower.loc[rows, columns] = upper.loc[rows, columns]
    frame = lower.reset_index()
    if old.kind == Kind.INDICES:
        names = dict.fromkeys(name.casefold() for table in (old, new) for name in table.frame["series"])
        places = {name: at for at, name in enumerate(names)}
        frame = frame.sort_values("series", key=lambda series: series.str.casefold().map(places))
    texts = [name for name in frame if name in TEXT_COLUMNS]
    frame = frame.fillna(dict.fromkeys(texts, "")).astype(dict.fromkeys(texts, "str"))
    return in_tidy_order(old.kind, frame)


def _with_like_counts(first: Table, second: Table) -> tuple[Table, Table]:
    def as_adults(table: Table) -> Table:
        return Table(table.kind, table.frame.rename(columns={"count": "adults"}))

    if column := NAMED_ROWS.get(first.kind):
        spelt = {name.casefold(): name for name in (*second.frame[column], *first.frame[column])}
        return first, Table(
            first.kind, second.frame.assign(**{column: second.frame[column].str.casefold().map(spelt)})
        )
    alike = ("count" in first.frame) == ("count" in second.frame)
    return (first, second) if alike else (as_adults(first), as_adults(second))


def _without_seasons_given_again(under: Table, over: Table, disputed: set[int]) -> Table:
    lower, upper = _aligned(under, over)
    years, frame = _years(lower), under.frame
    again = [year for year in disputed if _is_given_again(lower[years == year], upper[years == year])]
    return Table(under.kind, frame[~frame["date"].dt.year.isin(again)])


def _is_given_again(old: pd.DataFrame, new: pd.DataFrame) -> bool:
    before, after = (frame["count" if "count" in frame else "adults"] for frame in (old, new))
    shared = before + after > 0
    return bool(after.count() >= AS_MANY_DAYS * before.count() and (before != after)[shared].mean() > MOSTLY)


def _says_less(old: pd.DataFrame, new: pd.DataFrame) -> np.ndarray:
    """Ages that agree with the old ones, but as shares or in fewer classes."""
    totals = new.sum(axis=1)
    as_shares = np.isclose(totals, 1, rtol=0.02) | np.isclose(totals, 100, rtol=0.02)
    coarser = (as_shares & ~np.isclose(totals, old.sum(axis=1), rtol=0.02)) | (
        new.count(axis=1) < old.count(axis=1)
    )
    return np.asarray(coarser & _given(AGES, old) & ~_differ(AGES, old, new))


def _aligned(first: Table, second: Table) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each with the rows and columns of both."""
    one, other = (table.frame.set_index(key_columns(table.kind)) for table in (first, second))
    one, other = one.align(other)
    texts = dict.fromkeys((name for name in one if name in TEXT_COLUMNS), object)
    return one.astype(texts), other.astype(texts)


def _years(frame: pd.DataFrame) -> np.ndarray:
    keys = frame.index.get_level_values(0)
    return np.asarray(keys.year if isinstance(keys, pd.DatetimeIndex) else keys)


def _quantities(kind: Kind, frame: pd.DataFrame) -> Iterator[tuple[str, list[str]]]:
    """The columns that stand or fall together."""
    names = [str(name) for name in in_tidy_order(kind, frame.iloc[:0].reset_index()) if name in frame]
    if kind in (Kind.GOALS, Kind.FIELD_ESTIMATES):
        yield "goal" if kind == Kind.GOALS else "estimate", names
        return
    ages = age_columns(frame)
    recruits = [name for name in _RECRUITS if name in frame]
    yield from ((name, [name]) for name in names if name not in (*ages, *recruits))
    yield from ((name, columns) for name, columns in ((AGES, ages), ("recruits", recruits)) if columns)


def _given(name: str, cells: pd.DataFrame) -> np.ndarray:
    if name == AGES:
        return (cells.sum(axis=1) > 0).to_numpy()
    filled = cells.notna() & (cells != "")
    return (filled["recruits"] if name == "recruits" else filled.any(axis=1)).to_numpy()


def _age_shares(cells: pd.DataFrame) -> pd.DataFrame:
    """The share of each age, by total age, so that counts agree with percentages, and 1.2 with 4."""
    fish = cells.T.groupby([total_age(name) or 0 for name in cells]).sum().T
    return fish.div(fish.sum(axis=1), axis=0)


def _differ(name: str, old: pd.DataFrame, new: pd.DataFrame) -> np.ndarray:
    if name == AGES:
        same = np.isclose(_age_shares(old), _age_shares(new), atol=SAME_SHARE).all(axis=1)
    else:
        same = np.ones(len(old), dtype=bool)
        for column in ["recruits"] if name == "recruits" else old.columns.drop("source", errors="ignore"):
            if column in TEXT_COLUMNS:
                before, after = old[column].fillna(""), new[column].fillna("")
                same &= ((before == after) | (before == "") | (after == "")).to_numpy()
            else:
                same &= np.isclose(old[column], new[column], rtol=SAME_NUMBER, equal_nan=True)
    return np.asarray(_given(name, old) & _given(name, new) & ~same)


def _shown(name: str, cells: pd.DataFrame) -> str:
    if name == AGES:
        return ", ".join(
            f"{share:.0%} at {age}" for age, share in _age_shares(cells).iloc[0].items() if share
        )
    if name in ("goal", "estimate", *TEXT_COLUMNS):
        values = [value for value in cells.to_numpy().ravel() if pd.notna(value) and value != ""]
        return ", ".join(value if isinstance(value, str) else _number(value) for value in values)
    return _number(cells.iloc[:, 0].sum())


def _number(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").removesuffix(".") if abs(value) >= 1 else f"{value:.3g}"
