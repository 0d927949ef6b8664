"""The one finding that a review ends in."""

from typing import Literal

from analysis.goals.goal import Bounds

Finding = Literal[
    "no change", "change of range", "change of type", "change of range and type", "new goal", "removal"
]


def finding_for(current: Bounds | None, proposed: Bounds | None, remove: bool) -> Finding | None:
    """It follows from the two goals, so it cannot contradict them. None while nothing is proposed."""
    if proposed is None:
        return "removal" if remove and current else None
    if current is None:
        return "new goal"
    moved = (current.lower, current.upper) != (proposed.lower, proposed.upper)
    if current.type and current.kind != proposed.kind:
        return "change of range and type" if moved else "change of type"
    return "change of range" if moved else "no change"
