"""Put the current goal into a table of goals."""

from typing import Any

import pandas as pd

from analysis.lines import first_year_of, other_line
from analysis.notes import InputError
from analysis.reading.tidy import in_tidy_order
from analysis.settings import Line
from analysis.stock import Kind, Table


def with_current_goal(
    table: Table | None, line: Line | None, first: int, lower: float, upper: float | None, kind: str
) -> Table:
    """Other bounds from a later year are a new goal, and the old one stays in the history."""
    rows: list[dict[Any, Any]] = [] if table is None else table.frame.to_dict("records")
    own = [old for old in rows if not line or old.get("line") != other_line(line)]
    if own and (own[-1]["year"] >= first or _bounds(own[-1]) == (lower, upper)):
        corrected = own.pop()
        rows.remove(corrected)
        if line and corrected.get("line") != line:
            # A goal of both lines stands for the other one.
            theirs = first_year_of(other_line(line), corrected["year"])
            if all(old["year"] != theirs for old in rows):
                rows.append(corrected | {"year": theirs, "line": other_line(line)})
    if own and own[-1]["year"] >= first:
        raise InputError(
            f"The current goal must begin after the one before it, which began in {own[-1]['year']}."
        )
    rows.append(
        {"year": first, "lower": lower, "upper": upper, "type": kind} | ({"line": line} if line else {})
    )
    frame = pd.DataFrame(rows).astype({"lower": float, "upper": float})
    frame = in_tidy_order(Kind.GOALS, frame.fillna(dict.fromkeys(("type", "line"), "")))
    return Table(Kind.GOALS, frame, "Typed goals")


def _bounds(row: dict[Any, Any]) -> tuple[float, float | None]:
    return row["lower"], None if pd.isna(row.get("upper")) else row["upper"]
