"""Harvest from a two-stage creel survey: days within a week, then sets within a day."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import special

from analysis.field.estimators.uncertainty import Value


@dataclass(frozen=True)
class Day:
    """A sampled day. `variance` is that from missed interviews: None where the data cannot give it."""

    date: date
    harvest: float
    variance: float | None
    sets_counted: int | None = None
    sets_interviewed: int | None = None

    @property
    def reported(self) -> float:
        """The fish that the interviews themselves account for."""
        if self.sets_counted and self.sets_interviewed:
            return self.harvest * self.sets_interviewed / self.sets_counted
        return self.harvest


@dataclass(frozen=True)
class Week:
    name: str
    days_open: int
    days: tuple[Day, ...]

    @property
    def daily_mean(self) -> float:
        return float(np.mean([day.harvest for day in self.days]))


def day_from_interviews(when: date, catches: Sequence[float], sets_counted: int) -> Day:
    """H = M h̄, with variance M² (1 − m / M) s² / m, for m interviews among M sets."""
    interviews = len(catches)
    variance: float | None = None
    if interviews == sets_counted:
        variance = 0.0
    elif interviews > 1:
        variance = sets_counted * (sets_counted - interviews) * float(np.var(catches, ddof=1)) / interviews
    harvest = sets_counted * sum(catches) / interviews if interviews else 0.0
    return Day(when, harvest, variance, sets_counted, interviews)


def creel_harvest(weeks: Sequence[Week]) -> Value:
    """Harvest over one or more weeks, each with d days sampled of D (Thompson 1992, p. 129).

        H = (D / d) Σ Hⱼ        var = D² (1 − d / D) s²(Hⱼ) / d + (D / d) Σ var(Hⱼ)

    s² is the variance of the daily totals; Conitz 2010, equation 3, has that of mean catch per set, which is
    in the wrong units. One sampled day among several gives no variance. The interval is Student's t with
    Satterthwaite's degrees of freedom, and stops at the fish reported.
    """
    harvest = sum(week.days_open * week.daily_mean for week in weeks)
    if any(len(week.days) == 1 < week.days_open for week in weeks):
        return Value(harvest)
    parts = [part for week in weeks for part in _variance_parts(week) if part[0] > 0]
    if not parts:
        # With nothing else uncertain, a zero would claim a census that did not happen.
        complete = all(day.variance is not None for week in weeks for day in week.days)
        return Value(harvest, 0.0, harvest, harvest) if complete else Value(harvest)
    variance = sum(part for part, _ in parts)
    freedom = variance**2 / sum(part**2 / part_freedom for part, part_freedom in parts)
    margin = float(special.stdtrit(freedom, 0.975)) * math.sqrt(variance)
    reported = sum(day.reported for week in weeks for day in week.days)
    return Value(harvest, math.sqrt(variance), max(harvest - margin, reported), harvest + margin)


def _variance_parts(week: Week) -> list[tuple[float, int]]:
    """Each independent term of a week's variance, with its degrees of freedom."""
    sampled, open_days = len(week.days), week.days_open
    parts = [
        (open_days / sampled * day.variance, day.sets_interviewed - 1)
        for day in week.days
        if day.variance and day.sets_interviewed
    ]
    if sampled < open_days:
        spread = float(np.var([day.harvest for day in week.days], ddof=1))
        parts.append((open_days * (open_days - sampled) * spread / sampled, sampled - 1))
    return parts
