"""Days inside a season that were not counted, and dates that belong to no season."""

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray

LONGEST_BRIDGE_DAYS = 3
STRAY_DISTANCE_DAYS, SEASON_DAYS_PER_STRAY = 14, 5
TIMING_ROUNDS = 25

Span = tuple[int, int]
"""A first and a last day."""


def spans(flags: BoolArray) -> list[Span]:
    """Each unbroken stretch of flagged days."""
    edges = np.flatnonzero(np.diff(np.r_[False, flags, False]))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def season_span(days: IntArray) -> Span:
    """The first and last of a season's sorted days, without lone dates that lie far from the rest."""
    apart = np.diff(days) > STRAY_DISTANCE_DAYS
    kept = days[~(np.r_[True, apart] & np.r_[apart, True])]
    if len(kept) < SEASON_DAYS_PER_STRAY * (len(days) - len(kept)):
        kept = days
    return int(kept[0]), int(kept[-1])


def usual_timing(daily: FloatArray, seen: BoolArray) -> FloatArray:
    """Each day's share of the run, pooled over seasons that were each counted on only some of the days.

    It fits fish = season's run × day's share by proportional fitting, with every season weighted alike.
    """
    fish = np.maximum(daily, 0) * seen
    rows = fish.sum(axis=1) > 0
    fish, seen, days = fish[rows], seen[rows], np.arange(daily.shape[1])
    if not (known := seen.any(axis=0)).any():
        return np.zeros(len(days))
    fish /= fish.sum(axis=1, keepdims=True)
    covered = np.ones(len(fish))
    for _ in range(TIMING_ROUNDS):
        share = (covered @ fish)[known] / seen[:, known].sum(axis=0)
        share = np.interp(days, days[known], share, left=0, right=0)
        share /= share.sum()
        covered = seen @ share
    return share


def bridging_cv(daily: FloatArray, seen: BoolArray, length: int) -> float:
    """The error of a straight line across this many days, found by hiding days that were counted."""
    scaled = np.where(seen, daily / np.maximum(np.abs(daily).sum(axis=1, keepdims=True), 1), np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(scaled, length + 2, axis=1)
    line = length * (windows[..., 0] + windows[..., -1]) / 2
    errors = windows[..., 1:-1].sum(axis=-1) - line
    tried = np.isfinite(errors)
    size = float(np.sum(line[tried] ** 2))
    # With nothing to test it on, the line is as likely to be wrong as right.
    return float(np.sqrt(np.sum(errors[tried] ** 2) / size)) if size else 1.0
