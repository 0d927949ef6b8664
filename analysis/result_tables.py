"""A review's results as rows, for the JSON and for DataFrames."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from analysis.arrays import quantiles
from analysis.goals.reference import REFERENCE_POINTS

if TYPE_CHECKING:
    from analysis.result import Review


def escapement_rows(result: "Review") -> list[dict[str, Any]]:
    if (run := result.run) is None:
        return []
    # A count has no expansion error. Other numbers without a CV have an unknown one.
    se = run.passage.cv * run.passage.values
    se = np.where(np.isin(run.passage.origin, ("counted", "none")), np.nan_to_num(se), se)
    columns = {
        "year": run.years,
        "method": run.passage.origin,
        "counted": run.counted,
        "passage": run.passage.values,
        "se": se,
        "spawners": run.spawners,
        "harvest": run.harvest.values,
        "harvest_origin": run.harvest.origin,
    }
    if stages := run.stages:
        columns |= {f"harvest_{name}": stage.values for name, stage in vars(stages).items()}
    if run.stages or run.estimates:
        columns |= {"inriver_run": run.inriver, "run": run.total}
    return as_rows(columns)


def brood_rows(result: "Review") -> list[dict[str, Any]]:
    if (brood := result.brood) is None:
        return []
    used = np.isin(brood.years, result.used_years) & (result.uses_curve)
    return as_rows(
        {
            "year": brood.years,
            "spawners": brood.spawners,
            "recruits": brood.recruits,
            "used": used,
            "origin": brood.origin,
        }
    )


def covariate_rows(result: "Review") -> list[dict[str, Any]]:
    if (fit := result.fit) is None or not result.covariates:
        return []
    limits = np.quantile(fit.draws.effects, quantiles(result.settings.interval)[::2], axis=0).T
    return [
        {
            "name": one.name,
            "lag": one.lag,
            "effect": effect,
            "lower": lower,
            "upper": upper,
            "held_at": one.held_at,
            "varies": one.varies,
        }
        for one, effect, (lower, upper) in zip(
            result.covariates, fit.estimate.effects[0], limits, strict=True
        )
    ]


def as_rows(columns: dict[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def estimate_frame(result: "Review") -> pd.DataFrame:
    """The parameters, reference points and goal bounds, each with its interval where it has one."""
    rows: dict[str, tuple[float | None, ...]] = {}
    level, reference = result.settings.interval, result.reference
    if reference and not reference.fit.flaw:
        for name, limits in reference.intervals_at(level).items():
            is_point = name in REFERENCE_POINTS
            rows[name] = (
                reference.point(name) if is_point else getattr(reference.fit.estimate, name)[0],
                *limits,
            )
        for one, found in zip(result.covariates, covariate_rows(result), strict=True):
            rows[f"effect of {one.label}"] = (found["effect"], found["lower"], found["upper"])
    if goal := result.goal:
        drawn = reference.draws.yield_range(result.settings.yield_fraction) if reference else None
        for side, (name, bound) in enumerate((("goal_lower", goal.lower), ("goal_upper", goal.upper))):
            rows[name] = (
                bound,
                *(np.quantile(drawn[side], quantiles(level)[::2]) if drawn else (None, None)),
            )
    columns = ["estimate", f"lower {level:.0%}", f"upper {level:.0%}"]
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=columns, dtype=float)


def result_frames(result: "Review") -> dict[str, pd.DataFrame]:
    frames = {
        "escapement": pd.DataFrame(escapement_rows(result)),
        "brood": pd.DataFrame(brood_rows(result)),
        "covariates": pd.DataFrame(covariate_rows(result)),
        "notes": pd.DataFrame(
            [{"stage": note.stage, "warning": note.warning, "text": note.text} for note in result.notes]
        ),
    }
    if (fit := result.fit) and not fit.flaw:
        draws = {name: getattr(fit.draws, name) for name in ("ln_alpha", "beta", "sigma", "phi")}
        effects = zip(result.covariates, fit.draws.effects.T, strict=True)
        frames["draws"] = pd.DataFrame(draws | {f"effect of {one.label}": values for one, values in effects})
    return {name: frame for name, frame in frames.items() if len(frame)}
