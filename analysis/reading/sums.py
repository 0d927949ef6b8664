"""What a table's own numbers prove: which columns add up to another, and which estimate the same fish."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Key = TypeVar("Key", bound=Hashable)

# A few mistyped rows do not undo a sum.
_SHARE_THAT_BALANCES, _FEWEST_VALUES = 0.7, 3
_MOST_COLUMNS, _MOST_ROWS, _ROWS_TRIED_FIRST, _MOST_SUMS_EACH = 80, 300, 9, 6
# Of the log ratio of two columns. Two fisheries or ages differ far more from year to year.
_MOST_SD, _FEWEST_ROWS_COMPARED = 0.2, 4


@dataclass(frozen=True)
class Sum(Generic[Key]):
    """A column that is the sum of others. With one part, it is a copy."""

    total: Key
    parts: tuple[Key, ...]
    misses: tuple[int, ...] = ()
    """The entries in which it does not balance."""


@dataclass(frozen=True)
class Sums(Generic[Key]):
    """Every sum in a table. A total may have several, such as by fishery and by age."""

    found: tuple[Sum[Key], ...] = ()

    def of(self, total: Key) -> list[Sum[Key]]:
        return [one for one in self.found if one.total == total]

    def held_by(self, *totals: Key) -> set[Key]:
        """The parts of these columns, and the parts of those."""
        held: set[Key] = set()
        waiting = list(totals)
        while waiting:
            parts = {part for one in self.of(waiting.pop()) for part in one.parts} - held
            held |= parts
            waiting += parts
        return held

    def separate(self, columns: Collection[Key]) -> list[Key]:
        """As many of these columns' fish as can be added with none counted twice, totals before parts."""
        fish = {column: {column, *self.held_by(column)} for column in columns}
        counted: set[Key] = set()
        kept = set()
        for column in sorted(columns, key=lambda column: -len(fish[column])):
            if not fish[column] & counted:
                counted |= fish[column]
                kept.add(column)
        return [column for column in columns if column in kept]

    def explains(self, column: Key, used: Iterable[Key]) -> bool:
        """Whether a column is a part of those in use, or a sum of them and their parts."""
        known = {*(used := list(used)), *self.held_by(*used)}
        return column in known or any(set(one.parts) <= known for one in self.of(column))


def find_sums(columns: Mapping[Key, Floats]) -> Sums[Key]:
    """The sums among some columns. A blank part counts as none, unless every part is blank."""
    keys = [key for key, values in columns.items() if np.nan_to_num(values).any()][:_MOST_COLUMNS]
    if len(keys) < 2:
        return Sums()
    whole = np.array([columns[key] for key in keys])
    table = whole[:, :: whole.shape[1] // _MOST_ROWS + 1]
    filled = np.isfinite(whole).sum(axis=1)
    found = []
    for total, key in enumerate(keys):
        for parts in _parts_of(total, table):
            misses = ~_equal(whole[total], added := row_sums(list(whole[parts]))) & _compared(
                whole[total], added
            )
            # Of two copies, the fuller is taken to hold the other.
            if len(parts) > 1 or (filled[total], -total) > (filled[parts[0]], -parts[0]):
                found.append(
                    Sum(key, tuple(keys[part] for part in parts), tuple(np.flatnonzero(misses).tolist()))
                )
    return Sums(tuple(found))


def _parts_of(total: int, table: Floats) -> list[list[int]]:
    """The sets of columns that add up to one, the closest first."""
    target = table[total]
    rows = np.flatnonzero(np.nan_to_num(target) != 0)
    exceeds = (table[:, rows] > target[rows] + _slack(np.abs(target[rows]))).sum(axis=1)
    possible = np.flatnonzero(exceeds <= (1 - _SHARE_THAT_BALANCES) * len(rows))
    possible = possible[possible != total]
    if not (len(rows) and len(possible)):
        return []
    fish, is_filled = np.nan_to_num(table[possible]), np.isfinite(table[possible])

    def tally(sets: Floats, entries: NDArray[np.intp]) -> tuple[Floats, NDArray[np.bool_], NDArray[np.bool_]]:
        added = np.where(sets @ is_filled[:, entries] > 0, sets @ fish[:, entries], np.nan)
        compared = _compared(added, target[entries])
        return added, compared, compared & _equal(added, target[entries])

    sets = _candidate_sets(len(possible))
    _, compared, equal = tally(sets, rows[:: len(rows) // _ROWS_TRIED_FIRST + 1])
    sets = sets[equal.sum(axis=1) >= 0.3 * compared.sum(axis=1)]
    added, compared, equal = tally(sets, np.arange(len(target)))
    balanced = equal.sum(axis=1)
    gaps = np.where(equal, np.abs(added - target), 0).sum(axis=1) / np.maximum(balanced, 1)
    best: list[set[int]] = []
    for at in np.lexsort((sets.sum(axis=1), gaps.round(6), -balanced, (compared & ~equal).sum(axis=1))):
        if not balanced[at] or balanced[at] < _SHARE_THAT_BALANCES * compared[at].sum():
            continue
        parts = set(np.flatnonzero(sets[at]).tolist())
        values = fish[sorted(parts)][:, equal[at]]
        is_varied = np.unique(values, axis=1).shape[1] >= min(_FEWEST_VALUES, len(rows))
        if is_varied and values.any(axis=1).all() and not any(parts <= one or parts >= one for one in best):
            best.append(parts)
        if len(best) == _MOST_SUMS_EACH:
            break
    return [possible[sorted(parts)].tolist() for parts in best]


@lru_cache(maxsize=_MOST_COLUMNS)
def _candidate_sets(count: int) -> Floats:
    """A row of 0 and 1 for each set. Of many columns, only neighbours and small sets are tried."""
    columns = range(count)
    sizes = range(1, count + 1 if count <= 10 else 4 if count <= 20 else 3)
    sets = {frozenset(chosen) for size in sizes for chosen in combinations(columns, size)}
    runs = {frozenset(range(first, end)) for first, end in combinations(range(count + 1), 2)}
    sets |= runs | {run | {extra} for run in runs for extra in columns if count <= 20}
    return np.array([[column in chosen for column in columns] for chosen in sorted(map(sorted, sets))], float)


def _slack(size: Floats) -> Floats:
    return np.where(size > 200, 2 + 0.001 * size, 0.006 * size)


def _equal(first: Floats, second: Floats) -> NDArray[np.bool_]:
    return np.abs(first - second) <= _slack(np.maximum(np.abs(first), np.abs(second)))


def _compared(first: Floats, second: Floats) -> NDArray[np.bool_]:
    return np.isfinite(first) & np.isfinite(second) & ((first != 0) | (second != 0))


def agree(first: Floats, second: Floats, share: float = 0.9) -> bool:
    """Whether two columns are equal but for rounding in nearly all the rows, and not merely both zero."""
    both = _compared(first, second)
    return bool(both.any()) and bool(_equal(first[both], second[both]).mean() >= share)


def row_sums(columns: list[Floats]) -> Floats:
    """The sum of each row, or NaN for a row that has no number."""
    stack = np.array(columns)
    return np.where(np.isfinite(stack).any(axis=0), np.nansum(stack, axis=0), np.nan)


def move_together(columns: list[Floats], most_ratio: float = 1.6) -> bool:
    """Whether columns are alike in size, and rise and fall as one, as estimates of the same fish do."""
    fish = np.array(columns)
    logs = np.log(fish[:, (fish > 0).all(axis=0)])
    if logs.shape[1] < _FEWEST_ROWS_COMPARED:
        return False
    ratios = np.diff(logs, axis=0)
    most_sd = min(_MOST_SD, 0.6 * logs.std(axis=1).min())
    return bool(((ratios.std(axis=1) < most_sd) & (np.abs(ratios.mean(axis=1)) < np.log(most_ratio))).all())


def is_running_total(values: Floats, of: Floats) -> bool:
    return len(values) > 2 and agree(np.diff(values), of[1:], 0.8)


def numbers_the_rows(values: Floats) -> bool:
    """Whether a column only numbers the rows.

    It counts up by one, perhaps afresh each season, or never changes.
    """
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) > 1 and bool((steps == 0).all() or (steps == 1).mean() > 0.8)


def is_identifier(values: Floats) -> bool:
    """Whole numbers that are all different, and packed as tightly as tags from a few boxes."""
    known = np.sort(values[np.isfinite(values)])
    steps = np.diff(known)
    return len(known) > 4 and bool((known % 1 == 0).all() and (steps > 0).all() and (steps <= 2).mean() > 0.7)
