"""Changing a table of goals. A goal is only added, unless its row is corrected by naming its year."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.choices import Line
from analysis.goal_range import Bounds
from analysis.goals.goal_history import REMOVED, UNDATED
from analysis.notes import InputError
from analysis.reading.tidy import in_tidy_order, is_tidy
from analysis.run.pink_lines import first_year_of, other_line
from analysis.stock import Kind, Table

Row = dict[Any, Any]


def with_goal_added(table: Table | None, line: Line | None, year: int, goal: Bounds | None) -> Table:
    """The table with a goal that begins in this year. With None, the goal before it ends there."""
    return _with_row(table, _rows(table), line, year, goal)


def with_goal_corrected(table: Table, line: Line | None, old_year: int, year: int, goal: Bounds) -> Table:
    """The table with this goal in place of the one that began in `old_year`."""
    rows = _rows(table)
    corrected = next(row for row in rows if row["year"] == old_year)
    rows.remove(corrected)
    if line and corrected.get("line") != line:
        # A goal of both lines still stands for the other one.
        theirs = first_year_of(other_line(line), old_year)
        if all(row["year"] != theirs for row in rows):
            rows.append(corrected | {"year": theirs, "line": other_line(line)})
    return _with_row(table, rows, line, year, goal)


def _rows(table: Table | None) -> list[Row]:
    return [] if table is None else table.frame.to_dict("records")


def _with_row(old: Table | None, rows: list[Row], line: Line | None, year: int, goal: Bounds | None) -> Table:
    first, goal = first_year_of(line, year), goal or Bounds(np.nan, None, REMOVED)
    if any(row["year"] == first for row in rows):
        raise InputError(
            f"The history already has a goal from {first}, and a past goal is never replaced unasked. "
            "Give the new goal a later year, or correct the old one."
        )
    row = {"year": first, "lower": goal.lower, "upper": goal.upper, "type": goal.type}
    frame = pd.DataFrame([*rows, row | ({"line": line} if line else {})]).astype(
        {"lower": float, "upper": float}
    )
    frame = in_tidy_order(Kind.GOALS, frame.fillna(dict.fromkeys(("type", "line"), "")))
    if not is_tidy(Kind.GOALS, frame):
        raise InputError(f"{first} is too far from the years of the other goals. Check the year.")
    is_undated = old and frame["year"].iloc[0] in (old.years[0], old.years[0] + 1)
    notes = [note for note in (old.notes if old else ()) if note.code or (is_undated and note == UNDATED)]
    return Table(Kind.GOALS, frame, "Typed goals", notes)
