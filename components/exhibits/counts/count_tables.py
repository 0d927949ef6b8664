"""From daily counts to the brood table."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.column import Column
from analysis.notes import listed
from analysis.passage.choice import Passage
from analysis.passage.days import day_label
from analysis.passage.expansion_methods import Estimate
from analysis.passage.run_timing import run_timing
from analysis.run.run_table import RunTable
from analysis.settings import EXPANSION_LABELS, Expansion
from components.exhibits.counts.season_axes import has_weir, passage_of
from components.exhibits.marks import has_run
from components.exhibits.table import PERCENT, TEXT, TWO, YEAR, Rows, table
from components.exhibits.view import View, need

ESTIMATED = "The spawners, runs and harvest rates are the model's estimates, so they differ from the counts."
ESTIMATORS: tuple[Expansion, ...] = ("timing", "rainfall", "regression", "blend")
_ORIGINS: dict[str, str] = {
    **{method: f"Expanded: {label.lower()}" for method, label in EXPANSION_LABELS.items()},
    "none": "Truncated count",
    "interpolated": "Counted and interpolated",
    "filled": "Filled in",
    "override": "Overridden",
    "missing": "",
}


def origin_label(origin: str) -> str:
    return _ORIGINS.get(origin, origin[:1].upper() + origin[1:])


def _season_remark(passage: Passage, row: int) -> str:
    """Why a season has the estimate that it has."""
    seasons, roles = passage.expansions.seasons, passage.expansions.roles
    year = int(seasons.years[row])
    remarks = {
        "Base year": roles.base[row],
        "Late start": roles.late_start[row],
        f"Out {seasons.gaps[row].sum()} days": roles.gapped[row],
        "Whole, by its quiet days": roles.by_tail[row] and not roles.truncated[row],
        f"{seasons.interpolated[row].sum()} days bridged": seasons.patchy[row],
        "No estimate": year in passage.unestimated,
    }
    return ". ".join(remark for remark, applies in remarks.items() if applies)


@table(
    "expansions",
    "Estimates of passage",
    "Each season's count, every method's estimate of the whole season, and the one used.",
    has_weir,
    in_appendix=True,
)
def expansions(view: View) -> Rows:
    passage, run = passage_of(view), need(view.review.run, view.review.problem)
    found, rows = passage.expansions, []
    seasons = found.seasons
    methods = [method for method in ESTIMATORS if found.outcomes and found.why_not(method) is None]
    for at, year in enumerate(run.years.tolist()):
        if not seasons.years[0] <= year <= seasons.years[-1]:
            continue
        dates, remark, outcomes = "No weir", "", found.outcomes.get(year, {})
        if year in seasons.years:
            row = seasons.row(year)
            dates = f"{day_label(seasons.first_day[row])} – {day_label(seasons.last_day[row])}"
            remark = _season_remark(passage, row)
        refusals = [
            f"{EXPANSION_LABELS[method]}: {outcome.reason}"
            for method, outcome in outcomes.items()
            if not isinstance(outcome, Estimate)
            and (method in methods or outcome.reason == passage.fallbacks.get(year))
        ]
        outcomes = {} if year in passage.unestimated else outcomes
        estimates = [
            o.passage if isinstance(o := outcomes.get(method), Estimate) else None for method in methods
        ]
        used, cv = run.passage.values[at], run.passage.cv[at]
        remarks = ". ".join(filter(None, [remark, *refusals]))
        rows.append(
            [
                year,
                dates,
                run.counted[at],
                *estimates,
                used,
                used * cv,
                cv,
                origin_label(run.passage.origin[at]),
                remarks,
            ]
        )
    columns = [
        Column("Year", YEAR),
        Column("Weir in", TEXT),
        Column("Counted"),
        *(Column(EXPANSION_LABELS[method]) for method in methods),
        Column("Used"),
        Column("SE"),
        Column("CV", TWO),
        Column("Origin", TEXT),
        Column("Remarks", TEXT),
    ]
    return Rows(columns, rows)


@table("run-timing", "Run timing", "Dates by which the counted fish had passed.", has_weir)
def timing(view: View) -> Rows:
    found = passage_of(view).expansions
    labels = ("First fish", "25%", "Median", "75%", "Last fish", "Mean", "Season")
    return Rows(
        [Column("Year", YEAR), *(Column(label, TEXT) for label in labels)],
        [
            [
                t.year,
                *map(day_label, (t.first_fish, *t.quartiles, t.last_fish, round(t.mean_day))),
                "Truncated" if t.year in found.outcomes else "Complete",
            ]
            for t in run_timing(found.seasons)
        ],
    )


@table(
    "run",
    "The run by year",
    "Passage, harvest and ages, with the origin of each.",
    has_run,
    in_appendix=True,
    remark=lambda view: ESTIMATED if view.review.run and view.review.run.estimates else "",
)
def run_by_year(view: View) -> Rows:
    run = need(view.review.run, view.review.problem)
    columns = [
        (Column("Year", YEAR), run.years),
        (Column("Passage"), run.passage.values),
        (Column("Passage origin", TEXT), map(origin_label, run.passage.origin)),
        *([(Column("Broodstock"), run.broodstock)] if run.broodstock.any() else []),
        (Column("Spawners"), run.spawners),
    ]
    if run.harvest.observed.any():
        columns += [
            *_stage_columns(run),
            (Column("Total harvest" if run.stages else "Harvest"), run.harvest.values),
            (Column("Harvest origin", TEXT), map(origin_label, run.harvest.origin)),
            (Column("Run"), run.total),
            (Column("Harvest rate", PERCENT), run.harvest_rate),
        ]
        if run.ages:
            columns.append((Column("Ages origin", TEXT), map(origin_label, run.age_origin)))
    return Rows.of_columns(columns)


def _stage_columns(run: RunTable) -> list[tuple[Column, FloatArray]]:
    if run.stages is None:
        return []
    columns = (
        [(Column("Harvest above the count"), run.stages.above.values)] if run.harvest_above.any() else []
    )
    columns += [
        (Column("Harvest below the count"), run.stages.below.values),
        (Column("Inriver run"), run.inriver),
    ]
    return columns + (
        [(Column("Harvest at sea"), run.stages.marine.values)] if run.stages.marine.values.any() else []
    )


@table(
    "run-by-age",
    "The run by age",
    "Fish of each total age in each calendar year.",
    lambda view: view.review.brood and view.review.brood.ages,
)
def run_by_age(view: View) -> Rows:
    run = need(view.review.run, view.review.problem)
    ages = [(Column(f"Age {age}"), fish) for age, fish in zip(run.ages, run.by_age.T, strict=True)]
    return Rows.of_columns([(Column("Year", YEAR), run.years), *ages, (Column("Run"), run.total)])


def _estimated_broods(view: View) -> str:
    if view.review.run and view.review.run.estimates:
        return "Each year's spawners, and their offspring by age at return, as the model estimates them."
    return ""


@table(
    "brood",
    "Brood table",
    "Each year's spawners, and their offspring by age at return. "
    "A brood that has not all returned is completed by "
    "the mean maturity of whole broods, or left out.",
    lambda view: view.review.brood,
    report_caption=_estimated_broods,
    in_appendix=True,
)
def brood_table(view: View) -> Rows:
    review = view.review
    brood, run = need(review.brood, review.problem), need(review.run, None)
    # A year's run that rests on filled-in values passes that on to each brood in it.
    filled_run = np.any(
        [np.array(o) == "filled" for o in (run.passage.origin, run.harvest.origin, run.age_origin)], axis=0
    )
    origins = []
    for row, (origin, share) in enumerate(zip(brood.origin, brood.returned, strict=True)):
        text = {"whole": "Complete", "completed": "Projected"}.get(origin, origin.capitalize())
        if origin in ("completed", "incomplete") and share > 0:
            text += f" ({min(round(100 * share, 1), 99.9):g}% returned)"
        ages = [
            age
            for column, age in enumerate(brood.ages)
            if brood.returns[row, column] > 0 and filled_run[row + age // run.step]
        ]
        origins.append(text + (_estimated(ages) if ages and text != "Estimated" else ""))
    used, dropped = set(review.used_years), set(review.dropped_years)
    status = [
        "Used" if year in used else "Dropped" if year in dropped else "" for year in brood.years.tolist()
    ]
    return Rows.of_columns(
        [
            (Column("Brood year", YEAR), brood.years),
            (Column("Spawners"), brood.spawners),
            (Column("Spawners origin", TEXT), map(origin_label, run.passage.origin)),
            *((Column(f"Age {age}"), fish) for age, fish in zip(brood.ages, brood.returns.T, strict=True)),
            (Column("Recruits"), brood.recruits),
            (
                Column("Per spawner", TWO),
                brood.recruits / np.where(brood.spawners > 0, brood.spawners, np.nan),
            ),
            (Column("Recruits origin", TEXT), origins),
            (Column("In the fit", TEXT), status),
        ]
    )


def _estimated(ages: list[int]) -> str:
    return (
        f". Ages {listed(list(map(str, ages)))} are estimated"
        if ages[1:]
        else f". Age {ages[0]} is estimated"
    )
