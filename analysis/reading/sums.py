"""What the numbers themselves show: columns that add up to another, copy it, or only number the rows."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_MOST_PAIRED = 30


def agree(first: Floats, second: Floats, share: float = 0.9) -> bool:
    """Whether two columns are equal but for rounding, in nearly all the rows that have both, and not merely
    both zero.
    """
    both = np.isfinite(first) & np.isfinite(second) & ((first != 0) | (second != 0))
    largest = np.maximum(np.abs(first[both]), np.abs(second[both]))
    slack = np.where(largest > 200, 2 + 0.001 * largest, 0.006 * largest)
    return bool(both.any()) and bool((np.abs(first[both] - second[both]) <= slack).mean() >= share)


def row_sums(columns: list[Floats]) -> Floats:
    """The sum of each row, or NaN for a row that has no number."""
    stack = np.array(columns)
    return np.where(np.isfinite(stack).any(axis=0), np.nansum(stack, axis=0), np.nan)


def parts_of(total: int, columns: list[Floats]) -> tuple[int, ...]:
    """The columns that add up to this one: a run of neighbours near it, or any two."""
    target = columns[total]
    for parts in _candidates(total, len(columns)):
        values = [columns[part] for part in parts]
        # The sum must need more than one of them, or a tiny column would pass as part of any copy.
        if agree(row_sums(values), target) and not any(agree(value, target, 1) for value in values):
            return parts
    return ()


def _candidates(total: int, count: int) -> Iterator[tuple[int, ...]]:
    others = [index for index in range(count) if index != total]
    for skipped in range(3):
        left, right = total - skipped, total + skipped + 1
        yield from (tuple(range(first, left)) for first in range(max(left - _MOST_PAIRED, 0), left - 1))
        yield from (
            tuple(range(right, end)) for end in range(min(right + _MOST_PAIRED, count), right + 1, -1)
        )
    yield from combinations(others, 2) if count <= _MOST_PAIRED else ()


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
