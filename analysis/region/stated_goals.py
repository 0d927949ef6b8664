"""Stated goals as a review's table of goals, and those that stand beside it."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from analysis.goal_range import Bounds
from analysis.goals.goal_history import REMOVED, UNDATED
from analysis.notes import InputError
from analysis.reading.limits import MAX_YEARS
from analysis.result import Review
from analysis.run.pink_lines import first_year_of
from analysis.stock import Kind, StatedGoal, Table

FAMILIES = ("", "OEG", "Inriver")
"""A BEG and an SEG replace each other. The Board's own goals stand beside them."""


def family_of(kind: str) -> str:
    return name if (name := Bounds(1, 2, kind).kind) in FAMILIES else ""


def by_family(goals: Sequence[StatedGoal]) -> list[list[StatedGoal]]:
    """First comes the one that the stock is reviewed against: the department's, unless it has ended."""
    found = [own for family in FAMILIES if (own := [g for g in goals if family_of(g.type) == family])]
    return sorted(found, key=lambda own: max(own, key=lambda goal: goal.year or 0).lower is None)


def other_goals_in_force(review: Review) -> list[Bounds]:
    """The optimal or inriver goals that stand beside the one under review."""
    goals = [
        goal
        for goal in review.stock.profile.other_goals
        if review.line is None or goal.line in ("", review.line)
    ]
    latest = (max(own, key=lambda goal: goal.year or 0) for own in by_family(goals))
    return [Bounds(goal.lower, goal.upper, goal.type) for goal in latest if goal.lower is not None]


def goals_table(goals: Sequence[StatedGoal], first_year: int, file: str = "") -> Table:
    """A goal with no year begins with the stock's record."""
    start = min([first_year, *(goal.year - 2 for goal in goals if goal.year)])
    dated = sorted(((first_year_of(g.line, g.year or start), g) for g in goals), key=lambda pair: pair[0])
    years = [year for year, _ in dated]
    if len(set(years)) < len(years) or years[-1] - years[0] >= MAX_YEARS:
        raise InputError(
            f"{file} gives this stock two goals for the same years, or a mistyped year. "
            "Give each its first year, or its line."
        )
    frame = pd.DataFrame(
        {
            "year": years,
            "lower": np.array([goal.lower for _, goal in dated], dtype=float),
            "upper": np.array([goal.upper for _, goal in dated], dtype=float),
            "type": [REMOVED if goal.lower is None else goal.type for _, goal in dated],
            **({"line": [goal.line for _, goal in dated]} if any(goal.line for goal in goals) else {}),
        }
    )
    return Table(Kind.GOALS, frame, file, [UNDATED] if any(goal.year is None for goal in goals) else [])


def stated_in(table: Table | None) -> list[StatedGoal]:
    if table is None:
        return []
    frame, goals = table.frame, list[StatedGoal]()
    for row in frame.to_numpy(dtype=object).tolist():
        values = {name: value for name, value in zip(frame.columns, row, strict=True) if pd.notna(value)}
        if "lower" not in values and str(values.get("type")).lower() != REMOVED:
            continue
        goal = StatedGoal.parse(values | {"type": str(values.get("type", ""))[:200]})
        is_first = all(goal.line and other.line not in ("", goal.line) for other in goals)
        goals.append(goal.replace(year=None) if is_first and UNDATED in table.notes else goal)
    return goals


def with_goals(
    old: Sequence[StatedGoal], new: Sequence[StatedGoal], years: Sequence[int]
) -> list[StatedGoal]:
    """Earlier goals stay in the history. Only a row that names a goal's first year corrects it.

    `years` are those of the stock's data. With none, no year has been rated, so there is no past to keep.
    """
    goals, known = list(old), years or [date.today().year]
    for goal in sorted(new, key=lambda goal: goal.year or 0):
        own = [other for other in goals if other.line == goal.line or (not other.line and other in old)]
        own.sort(key=lambda other: other.year or 0)
        has_past = any(other.year for other in own) or bool(own and years and goal.year is None)
        if goal.at_latest and goal.year:
            earlier = [other for other in own if (other.year or 0) <= goal.year]
            if earlier and _is_same(earlier[-1], goal):
                continue
            is_from_start = goal.year <= first_year_of(goal.line, min(known)) and not any(o.year for o in own)
            goal = goal.replace(at_latest=False, year=None if is_from_start else goal.year)
        if goal.year is None and has_past and not (own[-1].year is None and _is_same(own[-1], goal)):
            if any(other.year for other in new) or _is_same(own[-1], goal):
                continue
            goal = goal.replace(year=max(*known, own[-1].year or 0) + 1)
        start = goal.year and first_year_of(goal.line, goal.year)
        own = [other for other in own if other.line == goal.line]
        replaced = [o for o in own if (o.year and first_year_of(o.line, o.year)) == start]
        # A year has been found for a goal that had none.
        replaced += [other for other in own if other.year is None and _is_same(other, goal)]
        if goal.line and not goal.year:
            replaced += [other for other in goals if not (other.line or other.year)]
        goals = [other for other in goals if other not in replaced] + [goal]
    return sorted(goals, key=lambda goal: (goal.year or 0, goal.line))


def _is_same(old: StatedGoal, new: StatedGoal) -> bool:
    kinds = {Bounds(1, goal.upper, goal.type).kind for goal in (old, new) if goal.type}
    return (old.lower, old.upper) == (new.lower, new.upper) and len(kinds) < 2


def in_words(goal: StatedGoal) -> str:
    bounds = "no goal" if goal.lower is None else f"{goal.type} {Bounds(goal.lower, goal.upper)}".strip()
    return (
        bounds + (f" in {goal.line} years" if goal.line else "") + (f" from {goal.year}" if goal.year else "")
    )
