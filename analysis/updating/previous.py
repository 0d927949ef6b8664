"""The last review: a study frozen with its result, or a curve typed from an old report."""

from dataclasses import replace

import numpy as np

from analysis.goal_range import rounded_goal
from analysis.goals.recorded_result import Estimates, Outcome, Record
from analysis.goals.reference import REFERENCE_POINTS, Reference
from analysis.models.curves import RICKER
from analysis.models.fit import Broods, Fit, Parameters
from analysis.notes import InputError
from analysis.settings import Settings
from analysis.stock import Stock
from analysis.study import Plan, Study
from analysis.updating.same_stock import review_doubt

MAX_LN_ALPHA, MAX_SIGMA, MAX_BETA = 6, 3, 0.1
FURTHEST_PEAK = 100


def frozen(study: Study) -> Study:
    """A study as a last review: only what the comparison needs, so that reviews do not nest without end."""
    settings = study.plan.settings
    return Study(study.stock, Plan(settings=settings, baseline=settings), record=study.record, id=study.id)


def with_previous(study: Study, previous: Study) -> Study:
    if previous.stock.tables:
        if not study.stock.tables:
            raise InputError("Add this review's data before choosing its last review.")
        if reason := review_doubt(previous.stock, study.stock):
            raise InputError(
                f"{previous.stock.name} seems to be another stock than {study.stock.name}: {reason}. "
                "Nothing was changed. If it is the same stock, give the two reviews the same name."
            )
    elif previous.record is None:
        raise InputError(f"{previous.stock.name} has no data, so it cannot be the last review.")
    return replace(study, previous=frozen(previous))


def typed_review(
    ln_alpha: float, beta: float, sigma: float, settings: Settings, most_spawners: float
) -> Study:
    """A Ricker curve with no data. `settings` has the old report's yield fraction and bias correction."""
    if not 0 < ln_alpha <= MAX_LN_ALPHA:
        raise InputError(
            f"ln α must be above 0 and at most {MAX_LN_ALPHA}. If the report gives α, take its logarithm."
        )
    if not 0 <= sigma <= MAX_SIGMA:
        raise InputError(f"σ must be from 0 to {MAX_SIGMA}. If the report gives a variance, take its root.")
    if not (0 < beta <= MAX_BETA and 1 / FURTHEST_PEAK < beta * most_spawners < FURTHEST_PEAK):
        raise InputError(
            f"β = {beta:g} does not suit a stock of up to {most_spawners:,.0f} spawners. Give it for one "
            "fish, as a number above 0 such as 0.00011."
        )
    values = {"ln_alpha": ln_alpha, "beta": beta, "sigma": sigma}
    curve = typed_curve(Estimates(model="ricker", **values), settings)
    fit = Estimates(model="ricker", **values, **{name: curve.point(name) for name in REFERENCE_POINTS})
    goal, _ = rounded_goal(*curve.goal_range(settings.yield_fraction), settings.round_to)
    stock = Stock("The earlier report", ())
    record = Record(outcome=Outcome(fit=fit, goal=goal), checksum=stock.checksum, settings=settings)
    return Study(stock, Plan(settings=settings, baseline=settings), record=record)


def typed_curve(fit: Estimates, settings: Settings) -> Reference:
    """The curve typed from an old report.

    It has no uncertainty, so it gives a curve and reference points but no chances.
    """
    parameters = Parameters.single(fit.ln_alpha or 0, fit.beta or 0, fit.sigma or 0)
    nothing = Broods(np.empty(0, dtype=int), np.empty(0), np.empty(0))
    return Reference(Fit("ricker", RICKER, nothing, parameters, lambda: parameters), settings.bias_correction)
