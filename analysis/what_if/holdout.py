"""Which expansion suits a weir: cut each complete season short, and predict it from the others."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from analysis.passage.expansion_methods import METHODS, Base, Count, Estimate, expand
from analysis.passage.expansions import Expansions
from analysis.settings import Expansion

MAX_DATES = 16
FIRST_SHARE, LAST_SHARE = 0.25, 0.995
GOOD_ERROR = 0.1

Prediction = tuple[float, float, float, int]
"""A season's true total, with a method's estimate, standard error and degrees of freedom."""


@dataclass(frozen=True)
class Score:
    """One method at one removal date. Errors are shares of the true total."""

    method: Expansion
    day: int
    seasons: int
    bias: float
    error: float
    """Root mean square."""
    coverage: float | None
    """Share of 95% intervals that held the truth. None for a method that states no error."""


@lru_cache(maxsize=8)
def holdout_scores(expansions: Expansions) -> tuple[Score, ...]:
    """How well each expansion method predicts a complete season that is cut short, from the other seasons.

    Args:
        expansions: A review's `passage.expansions`.

    Returns:
        A score for each date and method. A method that could predict under half of the seasons has none.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> last = holdout_scores(result.passage.expansions)[-1]
    >>> last.method, round(last.error, 2)
    ('timing', 0.01)
    """
    base = expansions.base
    rows = np.flatnonzero(base.totals > 0)
    if len(rows) < 2:
        return ()
    share = (base.cumulative[rows] / base.totals[rows, None]).mean(axis=0)
    first, last = int(np.argmax(share >= FIRST_SHARE)), int(np.argmax(share >= LAST_SHARE))
    days = range(last, first - 1, -((last - first) // MAX_DATES + 1))[::-1]

    predictions: dict[tuple[int, Expansion], list[Prediction]] = {}
    for row in rows:
        kept = rows[rows != row]
        others = Base(base.years[kept], base.cumulative[kept], base.rain_cm[kept], base.rain_day)
        for day in days:
            count = Count(base.cumulative[row], None, day, float(base.rain_cm[row]))
            for method in METHODS:
                if isinstance(outcome := expand(method, count, others), Estimate):
                    trial = (float(base.totals[row]), outcome.passage, outcome.se, outcome.df)
                    predictions.setdefault((day, method), []).append(trial)
    scored = {key: results for key, results in sorted(predictions.items()) if 2 * len(results) >= len(rows)}
    # Without the rain curve, the blend is run timing under another name.
    blended = any(method == "rainfall" for _, method in scored)
    return tuple(
        _score(method, day, results)
        for (day, method), results in scored.items()
        if blended or method != "blend"
    )


def _score(method: Expansion, day: int, results: list[Prediction]) -> Score:
    truth, passage, se, df = np.array(results).T
    errors = passage / truth - 1
    coverage = float(np.mean(np.abs(passage - truth) <= stdtrit(df, 0.975) * se + 0.5)) if df.all() else None
    return Score(
        method, day, len(results), float(errors.mean()), float(np.sqrt(np.mean(errors**2))), coverage
    )


def safe_removal_days(scores: tuple[Score, ...]) -> dict[Expansion, int]:
    """The first day from which each method's error stays within GOOD_ERROR. The earliest comes first.

    Days are numbered from 0 on 1 January.

    >>> from analysis import open_study, review
    >>> study = open_study(["speel-2003"])
    >>> result = review(study.stock, study.plan.settings)
    >>> safe_removal_days(holdout_scores(result.passage.expansions))["timing"]
    246
    """
    safe: dict[Expansion, int] = {}
    for score in scores:
        if score.error > GOOD_ERROR:
            safe.pop(score.method, None)
        else:
            safe.setdefault(score.method, score.day)
    return dict(sorted(safe.items(), key=lambda pair: pair[1]))
