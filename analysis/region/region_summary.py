"""A screened region as plain data, for the JSON."""

from typing import Any

from analysis.goal_range import Bounds
from analysis.region.screening import Row, Screening
from analysis.version import VERSION


def summarise_region(screening: Screening) -> dict[str, Any]:
    seconds: dict[str, list[Row]] = {}
    for row in screening.rows:
        seconds.setdefault(row.id, []).extend([row] if row.is_second else [])
    stocks = [
        _stock(row, screening)
        | {
            "other_goals": [
                _rating(one) for one in seconds[row.id] if not row.line or one.line in ("", row.line)
            ]
        }
        for row in screening.rows
        if not row.is_second
    ]
    return {
        "version": VERSION,
        "name": screening.settings.name,
        "years": list(screening.window),
        "settings": screening.settings.model_dump(mode="json"),
        "stocks": stocks,
    }


def _bounds(goal: Bounds | None) -> dict[str, Any]:
    return {"lower": goal and goal.lower, "upper": goal and goal.upper, "type": (goal and goal.kind) or None}


def _rating(row: Row) -> dict[str, Any]:
    return {
        **_bounds(row.goal),
        "misses": row.misses,
        "years_counted": row.years_counted,
        "meets_rule": row.has("concern"),
        "year_set": row.year_set,
    }


def _stock(row: Row, screening: Screening) -> dict[str, Any]:
    result = row.result
    return {
        "name": row.name,
        **_rating(row),
        "problem": row.problem or None,
        "species": row.species or None,
        "line": row.line or None,
        "method": row.method or None,
        "escapements": [
            {"year": year, "spawners": row.escapements.get(year), "standing": row.standing(year)}
            for year in screening.years_shown
        ],
        "trend": result and result.trend,
        "supported": [
            {"line": one.line, "model": one.model, "lower": goal.lower_rounded, "upper": goal.upper_rounded}
            for one in row.results
            if (goal := one.supported)
        ],
        "proposed": _bounds(result.proposed) if result and result.proposed else None,
        "finding": result and result.finding,
        "decided": bool(result and result.decided),
        "decision": result and result.decision,
        "designated": row.designated,
        "flags": dict(row.flags),
        "remarks": list(row.remarks),
    }
