"""What a goal would achieve, at its bounds and across its range."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.goal_range import Bounds
from analysis.goals.reference import PROFILE_FRACTIONS, Reference

STEPS = 41


@dataclass(frozen=True)
class Reading:
    """One measure. A goal with only a lower bound has just `at_lower`."""

    at_lower: float
    at_upper: float | None = None
    average: float | None = None
    """Over escapements spread evenly from the lower bound to the upper."""


@dataclass(frozen=True)
class Assessment:
    bounds: Bounds
    optimal_yield: dict[float, Reading]
    overfishing: dict[float, Reading]
    expected_yield: Reading


def assess(
    reference: Reference, bounds: Bounds, fractions: tuple[float, ...] = PROFILE_FRACTIONS
) -> Assessment:
    """What a goal would achieve: its chances of a good yield and of overfishing, and its expected yield.

    Args:
        reference: A review's `yields`.
        bounds: The goal.
        fractions: The shares of the maximum sustained yield that count as a good yield.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> round(assess(result.yields, Bounds(4000, 13_000)).optimal_yield[0.8].average, 2)
    0.89
    """
    spawners = np.linspace(bounds.lower, bounds.upper or bounds.lower, 1 if bounds.upper is None else STEPS)

    def read(values: FloatArray) -> Reading:
        if bounds.upper is None:
            return Reading(float(values[0]))
        return Reading(float(values[0]), float(values[-1]), float(np.trapezoid(values) / (STEPS - 1)))

    return Assessment(
        bounds,
        {fraction: read(reference.optimal_yield(spawners, fraction)) for fraction in fractions},
        {fraction: read(reference.overfishing(spawners, fraction)) for fraction in fractions},
        read(reference.expected_recruits(spawners) - spawners),
    )
