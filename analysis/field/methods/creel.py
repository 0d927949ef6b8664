"""Harvest by day, week and season from a creel survey."""

from dataclasses import dataclass
from datetime import date

from analysis.column import Column
from analysis.field.estimators.creel_harvest import Day, Week, creel_harvest
from analysis.field.estimators.uncertainty import Value
from analysis.field.field_result import (
    TEXT,
    Cell,
    Estimate,
    Offer,
    ResultTable,
    Stratum,
    listed,
    note,
    warning,
)
from analysis.field.method import KLAWOCK_2008, Example, Method, YearOptions
from analysis.field.methods.creel_days import read_weeks
from analysis.notes import Note
from analysis.reading import Sheet


@dataclass(frozen=True)
class CreelDetail:
    """The days and weeks behind a creel estimate.

    `unsampled` has the harvest given to each listed day that was open but not sampled.
    """

    weeks: tuple[Week, ...]
    harvests: tuple[Value, ...]
    unsampled: dict[date, float]


def run(sheet: Sheet, options: YearOptions) -> Estimate:
    rows, weeks, unsampled = read_weeks(sheet, options.year)
    harvests = tuple(creel_harvest([week]) for week in weeks)
    season = creel_harvest(weeks)
    sampled, days_open = sum(len(week.days) for week in weeks), sum(week.days_open for week in weeks)
    verdict = f"Days sampled: {sampled} of the {days_open} that were open."
    if season.se == 0 and sampled == days_open:
        verdict += " The survey has no sampling error."
    days = [_day_cells(week, day) for week in weeks for day in week.days]
    day_columns = [Column("Date", TEXT), Column("Week", TEXT)]
    day_columns += map(Column, ("Sets counted", "Sets interviewed", "Harvest", "SE"))
    week_columns = [Column("Week", TEXT), *map(Column, ("Days open", "Days sampled", "Harvest", "SE"))]
    by_week = [
        (week.name, week.days_open, len(week.days), harvest.estimate, harvest.se)
        for week, harvest in zip(weeks, harvests, strict=True)
    ]
    return Estimate(
        "Season's harvest",
        season,
        "fish",
        tuple(map(Stratum.of, (week.name for week in weeks), harvests)),
        CreelDetail(tuple(weeks), harvests, unsampled),
        (ResultTable.of("Weeks", week_columns, by_week), ResultTable.of("Sampled days", day_columns, days)),
        (verdict,),
        (*rows.notes, *_notes(weeks, unsampled, rows.filled("days_open"))),
        rows.year,
        (Offer("harvest", f"Creel survey, {sheet.place}", season.estimate, season.cv),),
    )


def _day_cells(week: Week, day: Day) -> tuple[Cell, ...]:
    se = None if day.variance is None else day.variance**0.5
    return (day.date.isoformat(), week.name, day.sets_counted, day.sets_interviewed, day.harvest, se)


def _notes(weeks: list[Week], unsampled: dict[date, float], days_open_given: bool) -> list[Note]:
    notes = []
    if not days_open_given:
        notes.append(note("A date that is not in the table is taken as closed to fishing."))
    if unsampled:
        notes.append(note(f"Days not sampled take their week's mean daily harvest: {listed(unsampled)}."))
    if lone := [week.name for week in weeks if len(week.days) == 1 < week.days_open]:
        notes.append(
            warning(
                f"Only one day was sampled in {listed(lone)}, so the variance between days, and with it the "
                "season's standard error, cannot be estimated. Join it to a neighbour with a week column."
            )
        )
    if partial := [day.date for week in weeks for day in week.days if day.variance is None]:
        notes.append(
            warning(
                f"The standard error leaves out the variance from missed interviews on {listed(partial)}. "
                "That part needs the catch of each set, from at least two sets a day."
            )
        )
    return notes


METHOD = Method(
    "creel",
    "Creel",
    "Creel survey",
    "Estimate a harvest from interviews, allowing for missed interviews and for days that were not sampled.",
    "One row for each set, with its harvest, which is blank for a missed interview. List a day open but "
    "not sampled by its date alone, and a day with no fishing with sets_counted 0. Or one row for each day, "
    "with sets_counted, sets_interviewed and estimated_harvest.",
    YearOptions,
    run,
    (
        Example(
            "klawock-2008-creel-days.csv", "Klawock Inlet 2008, daily summaries", f"{KLAWOCK_2008}, Table 2"
        ),
        Example(
            "simulated-creel-sets.csv",
            "Simulated interviews by set, from a harvest of 1,554",
            "Simulated data, not a real survey. One day a week and up to three sets a day are missed.",
        ),
    ),
)
