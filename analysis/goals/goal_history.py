"""Escapements against the goal that was in force each year."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from analysis.choices import Line
from analysis.goal_range import Bounds
from analysis.notes import Note, stretches
from analysis.run.pink_lines import other_line
from analysis.run.run_table import RunTable
from analysis.stock import Table

Standing = Literal["below", "within", "above"]
REMOVED = "removed"
"""The type of a row that has no bounds, and ends the goal before it."""
FOR_GOOD = 9999
UNDATED = Note(
    "data", "The table of goals gives the first goal no year, so it is applied to every earlier year."
)


@dataclass(frozen=True)
class History:
    goals: tuple[tuple[int, Bounds], ...]
    """Each goal with its first year, oldest first."""
    standings: dict[int, Standing]
    """For the years that have a goal and an escapement of their own, not a filled-in one."""
    removals: tuple[int, ...] = ()
    """The years from which a goal no longer stood."""

    @property
    def current(self) -> Bounds | None:
        return self.in_force(FOR_GOOD)

    def in_force(self, year: int) -> Bounds | None:
        return next((bounds for first, bounds in self.goals if first <= year < self.end_of(first)), None)

    def end_of(self, first: int) -> int:
        """The year in which the goal that began in `first` gave way, or was removed."""
        return min(year for year in (*dict(self.goals), *self.removals, FOR_GOOD + 1) if year > first)

    def years(self, standing: Standing) -> list[int]:
        return [year for year, found in self.standings.items() if found == standing]

    @property
    def runs_of_misses(self) -> list[tuple[int, int]]:
        """First and last year of each stretch of two or more years below the goal."""
        return [(span[0], span[-1]) for span in stretches(self.years("below")) if len(span) > 1]


def standing(spawners: float, bounds: Bounds) -> Standing:
    if spawners < bounds.lower:
        return "below"
    return "above" if bounds.upper is not None and spawners > bounds.upper else "within"


@lru_cache(maxsize=32)
def goal_history(table: Table | None, run: RunTable | None, line: Line | None) -> History:
    goals, removals = [], []
    for row in [] if table is None else table.frame.to_dict("records"):
        if line and row.get("line") == other_line(line):
            continue
        if np.isnan(row["lower"]):
            removals += [int(row["year"])] if str(row.get("type")).lower() == REMOVED else []
            continue
        upper, kind = row.get("upper", np.nan), row.get("type")
        bounds = Bounds(
            row["lower"], None if np.isnan(upper) else upper, kind if isinstance(kind, str) else ""
        )
        goals.append((int(row["year"]), bounds))
    history = History(tuple(goals), {}, tuple(removals))
    if run is None:
        return history
    known = run.passage.observed & np.isfinite(run.spawners)
    for year, spawners in zip(run.years[known].tolist(), run.spawners[known], strict=True):
        if in_force := history.in_force(year):
            history.standings[year] = standing(spawners, in_force)
    return history
