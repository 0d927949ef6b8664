"""The public address of `Bounds`, which lives in `analysis.goal_range`."""

from analysis.goal_range import Bounds, Goal

__all__ = ["Bounds", "Goal"]
