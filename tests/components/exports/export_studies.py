"""Studies of every kind, for the tests of the exports."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd

from analysis import Kind, Note, Plan, Scenario, Settings, Stock, Study, Table, open_study, review
from analysis.settings import STANDARD, Extra
from analysis.updating.previous import with_previous
from benchmarks import simulated_chinook
from benchmarks.simulated_stock import THREE_COUNTS, Truth, brood_stock, series_stock, simulate

EXAMPLES = ("speel-2003", "speel-2014", "redoubt-2003", "klawock-2008")
DRAWN = ("speel-2003", "klawock-2008")
"""The examples whose exports have real pictures."""
AWKWARD_NAME = (
    '=HYPERLINK("x") </script><b>Upper & Lower\x00\x1b Tributaries</b> of a Very Long River, '
    + "early and late runs, wild and enhanced, " * 3
    + "combined"
)
REASONS = [
    "=SUM(A1:A9) looks like a formula.",
    "</script><script>document.title = 'ran'</script> & <!-- more",
    "<r>Not rich text & not XML</r>",
    " ".join(
        f"Sentence {number} of a long reason weighs the rearing capacity of the lake." for number in range(70)
    ),
    "x" * 400,
    "The last reason.",
]
WARNINGS = [
    f"Warning {number} says that " + "a count may be wrong, " * number + "so check it."
    for number in range(1, 15)
]


def changed(study, **changes):
    return Study(study.stock, study.plan.replace(settings=study.plan.settings.replace(**changes)))


def example(name, **changes):
    return changed(open_study([name]), **changes)


def _of_table(kind, **columns):
    return Study(Stock(f"A stock with one {kind.label} table", (Table(kind, pd.DataFrame(columns)),)), Plan())


def _redoubt():
    study = example("redoubt-2003")
    return review(study.stock, study.plan.settings)


def run_table():
    run = _redoubt().run
    ages = {f"age_{age}": shares for age, shares in zip(run.ages, run.composition.T, strict=True)}
    study = _of_table(Kind.RUN, year=run.years, spawners=run.spawners, harvest=run.harvest.values, **ages)
    return changed(study, model="ricker-ar1")


def brood_table():
    spawners = np.linspace(2000, 40_000, 20)[np.random.default_rng(1).permutation(20)]
    recruits = 5 * spawners / (1 + spawners / 10_000) * np.exp(0.2 * np.sin(np.arange(20)))
    study = _of_table(Kind.BROOD, year=np.arange(1990, 2010), spawners=spawners, recruits=recruits)
    return changed(study, model="beverton-holt", bias_correction=False)


def escapements_only():
    run = _redoubt().run
    return _of_table(Kind.ESCAPEMENT, year=run.years, escapement=run.spawners)


def no_density_dependence():
    spawners = np.linspace(1000, 9000, 12)
    recruits = spawners * np.exp(0.5 + spawners / 9000 + 0.1 * np.sin(np.arange(12)))
    return _of_table(Kind.BROOD, year=np.arange(2000, 2012), spawners=spawners, recruits=recruits)


def awkward():
    """A long name, long reasons and many warnings, with text that is markup in one format or another."""
    study = example("speel-2003", omit=(1991,))
    first, *others = study.stock.tables
    warned = Table(first.kind, first.frame, first.file, [Note("data", text, True) for text in WARNINGS])
    settings = study.plan.settings
    settings = settings.replace(proposal={"lower": 5000, "upper": 12_000, "reasons": "\r\n".join(REASONS)})
    pinned = Scenario(name="=1+1 </script>\x07", settings=settings.replace(expansion="timing"))
    stock = replace(study.stock, name=AWKWARD_NAME, tables=(warned, *others))
    return Study(stock, study.plan.replace(settings=settings, scenarios=(pinned,)))


def next_review():
    study = Study(
        open_study(["speel-2014"]).stock, Plan(settings=Settings(expansion="regression", **STANDARD))
    )
    return with_previous(study, example("speel-2003"))


def appraised():
    return example("redoubt-2003", model="ricker-walk", appraisal={"exported": get_args(Extra)})


def unfertilized():
    chosen = {"terms": [("fertilizer", 1), ("spawners", -1)], "held_at": [("fertilizer", 0)]}
    return example("redoubt-2003", covariates=chosen)


def several_series():
    counts = tuple(
        count._replace(name=f"<b>{count.name}", rows=rows)
        for count, rows in zip(THREE_COUNTS, (slice(16, None), slice(8, 22), slice(0, 14)), strict=True)
    )
    stock = series_stock(simulate(Truth(years=28), seed=1), counts, seed=1)
    return Study(stock, Plan(settings=Settings(model="state-space", state_space={"curve": "ricker-walk"})))


def noisy_broods():
    stock = brood_stock(simulate(Truth(years=20, spawners_cv=0.2), seed=4))
    return Study(stock, Plan(settings=Settings(model="state-space")))


def chinook():
    river = simulated_chinook.River(30, marine="unmeasured", fished_above=True, surveyed=True, younger=True)
    settings = Settings(model="state-space", run={"marine_rate": 0.1}, state_space={"maturity_trend": True})
    return Study(simulated_chinook.simulate(river, seed=1).stock, Plan(settings=settings))


def draws_frame():
    """Near Speel Lake's curve, under the names that the department's scripts use."""
    means, sds = [2.2, 1.0e-4, 0.6, 0.2], [0.15, 1e-5, 0.03, 0.1]
    values = np.random.default_rng(1).normal(means, sds, (1200, 4))
    return pd.DataFrame(values, columns=["lnalpha", "beta", "sigma", "phi"])


def imported_draws():
    study = example("speel-2003", model="draws")
    draws = Table(Kind.DRAWS, draws_frame().rename(columns={"lnalpha": "ln_alpha"}), "posterior.csv")
    return Study(replace(study.stock, tables=(*study.stock.tables, draws)), study.plan)


def empty():
    return Study(Stock("Nothing", ()), Plan(settings=Settings()))


OTHERS = {
    "run-table": run_table,
    "brood-table": brood_table,
    "escapements-only": escapements_only,
    "no-density-dependence": no_density_dependence,
    "too-few-broods": lambda: example("redoubt-2003", brood_years=(1982, 1984)),
    "awkward": awkward,
    "appraised": appraised,
    "covariates": unfertilized,
    "lower-bound": lambda: changed(escapements_only(), percentile={"percents": [25]}),
    "next-review": next_review,
    "noisy-broods": noisy_broods,
    "imported-draws": imported_draws,
    "scaled-series": lambda: changed(several_series(), model="ricker"),
}


def study_named(name):
    return OTHERS[name]() if name in OTHERS else example(name)
