"""A review as plain data, ready for JSON. docs/command-line.md lists the keys."""

import math
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from analysis.goal_range import Goal
from analysis.goals.assessment import assess
from analysis.goals.reference import REFERENCE_POINTS
from analysis.passage.days import as_date
from analysis.result import Review
from analysis.result_tables import as_rows, brood_rows, covariate_rows, escapement_rows
from analysis.study import Scenario
from analysis.version import VERSION
from analysis.what_if.appraisal.appraisal_summary import summarise_appraisals
from analysis.what_if.holdout import holdout_scores
from analysis.what_if.propagation import propagate
from analysis.what_if.series_scales import scales
from analysis.what_if.variants import compare_models, influence, retrospective, robustness


def plain(value: Any) -> Any:
    """Lists, dicts and Python numbers only, with None for anything that is not finite."""
    if is_dataclass(value) and not isinstance(value, type):
        return plain(asdict(value))
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def summarise(result: Review) -> dict[str, Any]:
    """A review as plain data: what `analyze --json` prints.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> summarise(result)["goal"]["lower_rounded"]
    4000
    """
    sampler = result.fit.posterior.diagnostics if result.fit and result.fit.posterior else None
    summary = {
        "version": VERSION,
        "stock": {
            "name": result.stock.name,
            "source": result.stock.source,
            "checksum": result.stock.checksum,
            **result.stock.profile.model_dump(mode="json", exclude={"goal_problem"}),
        },
        "settings": result.settings.model_dump(mode="json"),
        "escapement": escapement_rows(result),
        "brood": brood_rows(result),
        "fit": fit_summary(result),
        "intervals": _intervals(result),
        "intervals_across_curves": _intervals_across_curves(result),
        "covariates": covariate_rows(result),
        "cvs": {name: yields.cv(name) for name in yields.intervals} if (yields := result.yields) else {},
        "goal": goal_summary(result.goal),
        "expansion": result.passage and result.passage.method,
        "line": result.line,
        "lines": _lines(result),
        "proposed": result.proposed,
        "finding": result.finding,
        "decision": decision_summary(result),
        "percentile": _percentile(result),
        "productivity": _productivity(result),
        "indices": scales(result) or None,
        "sampler": sampler,
        "problem": result.problem,
        "notes": [note.text for note in result.notes],
        "warnings": [note.text for note in result.warnings],
        "cures": [
            {"warning": at, "label": ranked.cure.label, "settings": dict(ranked.cure.changes)}
            for at, ranked in enumerate(result.ranked_warnings)
            if ranked.cure
        ],
    }
    return dict(plain(summary))


def decision_summary(result: Review) -> dict[str, Any] | None:
    if (decision := result.decision) is None:
        return None
    return {
        "finding": decision.finding,
        **{name: getattr(decision.goal, name, None) for name in ("lower", "upper", "type")},
        "reasons": result.proposal.reasons,
        "last_year": decision.last_year,
        "out_of_date": result.out_of_date,
    }


def goal_summary(goal: Goal | None) -> dict[str, Any]:
    return {key: getattr(goal, key, None) for key in ("lower", "upper", "lower_rounded", "upper_rounded")}


def _lines(result: Review) -> list[dict[str, Any]]:
    if (settings := result.other_line_settings) is None:
        return []
    return [
        {
            "line": one.line,
            "fit": fit_summary(one),
            "goal": goal_summary(one.goal),
            "problem": one.problem,
            "warnings": [note.text for note in one.warnings],
        }
        for one in sorted((result, result.rerun(settings)), key=lambda one: one.line == "even")
    ]


def fit_summary(result: Review) -> dict[str, Any]:
    fit = result.fit
    names = ("ln_alpha", "beta", "sigma", "phi")
    values: dict[str, Any] = {
        "model": result.model,
        **dict.fromkeys((*names, *REFERENCE_POINTS)),
    }
    if fit and not fit.flaw:
        values |= {name: float(getattr(fit.estimate, name)[0]) for name in names[: 3 + fit.has_phi]}
        values |= {"sigma_walk": fit.walk.sigma} if fit.walk else {}
    if result.yields:
        values |= {name: result.yields.point(name) for name in REFERENCE_POINTS}
    return values


def _intervals(result: Review) -> dict[str, Any]:
    reference = result.reference
    known = reference.intervals_at(result.settings.interval) if reference and not reference.fit.flaw else {}
    found = {name: known.get(name) for name in ("ln_alpha", "beta", "sigma", "phi", *REFERENCE_POINTS)}
    return {name: pair if pair and math.isfinite(pair[0]) else None for name, pair in found.items()}


def _intervals_across_curves(result: Review) -> dict[str, Any]:
    pooled = result.across_curves
    return {name: pooled and pooled.interval(name, result.settings.interval) for name in _intervals(result)}


def _percentile(result: Review) -> dict[str, Any] | None:
    if (found := result.percentiles) is None:
        return None
    return {name: getattr(found, name) for name in ("contrast", "tier", "rule", "percents", "harvest_rate")}


def _productivity(result: Review) -> list[dict[str, Any]] | None:
    walk = result.fit.walk if result.fit else None
    return as_rows({"year": walk.years, "ln_alpha": walk.ln_alpha, "sd": walk.sd}) if walk else None


def summarise_what_ifs(
    result: Review, scenarios: tuple[Scenario, ...] = (), chance: float = 0.8
) -> dict[str, Any]:
    """Everything on the What if page, as plain data: the `what_if` of `analyze --json --what-if`.

    Args:
        result: The review.
        scenarios: Any to run beside it.
        chance: The chance that `range_with_chance` must reach.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> len(summarise_what_ifs(result)["influence"])
    14
    """
    sturdy, history, yields, trend = robustness(result), result.history, result.yields, result.trend
    scores = holdout_scores(result.passage.expansions) if result.passage else ()
    goals = {"current": history.current, "proposed": result.proposed}

    def brief(other: Review) -> dict[str, Any]:
        return {**fit_summary(other), "goal": other.goal, "problem": other.problem}

    summary = {
        "scenarios": [{"name": s.name, **brief(result.rerun(s.settings))} for s in scenarios],
        "influence": influence(result).left_out,
        "robustness": {"variants": sturdy.variants, "common": sturdy.common},
        "retrospective": retrospective(result),
        "holdout": [{**asdict(score), "day": f"{as_date(score.day):%m-%d}"} for score in scores],
        "propagation": propagate(result),
        "models": [
            {**brief(other), "aicc": other.diagnostics and other.diagnostics.aicc}
            for other in compare_models(result)
        ],
        "assessment": {name: yields and bounds and assess(yields, bounds) for name, bounds in goals.items()},
        "range_with_chance": {
            "chance": chance,
            "range": yields and yields.range_with_chance(result.settings.yield_fraction, chance),
        },
        "history": {
            "goals": [{"year": year, **asdict(bounds)} for year, bounds in history.goals],
            **{standing: history.years(standing) for standing in ("below", "within", "above")},
            "runs_of_misses": history.runs_of_misses,
        },
        "trend": trend and {**asdict(trend), "relative_slope": trend.relative_slope},
        **summarise_appraisals(result),
    }
    return dict(plain(summary))
