"""The appraisals as plain data, for the JSON's `what_if`. One that the data cannot support is None."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from analysis.models.regime_shift import Shift, regime_shift
from analysis.notes import InputError
from analysis.result import Review
from analysis.what_if.appraisal.every_method import every_method
from analysis.what_if.appraisal.goal_simulation import simulate_goals
from analysis.what_if.appraisal.risk import DROPS, risks_of
from analysis.what_if.appraisal.yield_table import bins_of
from analysis.what_if.hindcast import hindcasts
from analysis.what_if.outlook import LEVEL, futures_of, outlook_at, productivity_of


def summarise_appraisals(result: Review) -> dict[str, Any]:
    parts: dict[str, Callable[[Review], Any]] = {
        "risk": _risk,
        "yield_table": _yield_table,
        "simulation": _simulation,
        "regime_shift": _regime_shift,
        "outlook": _outlook,
        "hindcast": lambda result: [{**asdict(one), "held": one.held} for one in hindcasts(result)],
        "methods": every_method,
    }
    summary: dict[str, Any] = {**dict.fromkeys(parts), "not_possible": {}}
    for name, build in parts.items():
        try:
            summary[name] = build(result)
        except InputError as reason:
            summary["not_possible"][name] = str(reason)
    return summary


def _risk(result: Review) -> dict[str, Any]:
    risks = risks_of(result)
    if result.proposed is None:
        raise InputError("The risks are those of a proposed lower bound, and there is none.")
    bound = np.array([float(result.proposed.lower)])
    return {
        "lower": result.proposed.lower,
        **{name: getattr(risks, name) for name in ("autocorrelated", "mean", "sigma", "phi", "zeros")},
        "unneeded": risks.unneeded(bound)[0],
        "unneeded_with_doubt": risks.with_doubt.unneeded(bound)[0],
        "inaction": [
            {
                "drop": drop,
                "risk": risks.inaction(bound, drop)[0],
                "risk_with_doubt": risks.with_doubt.inaction(bound, drop)[0],
                "crossing": risks.crossing(drop),
            }
            for drop in DROPS
        ],
    }


def _regime_shift(result: Review) -> Shift:
    found = productivity_of(result)
    return regime_shift(found.adjusted_broods, found.seed)


def _outlook(result: Review) -> dict[str, Any]:
    goals, found = {"current": result.history.current, "proposed": result.proposed}, result.productivity
    return {
        "brood_years": futures_of(result).years,
        "level": LEVEL,
        **{role: goal and outlook_at(result, goal) for role, goal in goals.items()},
        "productivity": found and {"change": found.change, "trend": found.trend, "finding": found.finding},
    }


def _yield_table(result: Review) -> list[dict[str, Any]]:
    return [{**asdict(one), "thin": one.is_thin} for one in bins_of(result)]


def _simulation(result: Review) -> list[dict[str, Any]]:
    found = simulate_goals(result)
    named = [
        ("current", found.current),
        ("proposed", found.proposed),
        *(("sweep", one) for one in found.sweep),
    ]
    return [{"role": role, **asdict(trial)} for role, trial in named if trial]
