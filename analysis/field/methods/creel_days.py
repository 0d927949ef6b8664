"""Read a creel survey, by set or by day, into weeks of sampled days."""

from dataclasses import replace
from datetime import date, timedelta

from analysis.field.estimators.creel_harvest import Day, Week, day_from_interviews
from analysis.field.field_result import warning
from analysis.field.rows import YEAR_FIELD, Row, Rows, one_value, read_rows
from analysis.notes import InputError, Note
from analysis.reading import Field, Sheet

FIELDS = (
    Field("date", ("day",), "date"),
    Field("harvest", ("catch", "fish", "kept", "fish kept"), required=False),
    Field("reported_harvest", ("reported catch", "reported"), required=False),
    Field("estimated_harvest", ("estimated daily harvest", "daily harvest"), required=False),
    Field("sets_counted", ("sets", "total sets", "sets observed"), required=False),
    Field("sets_interviewed", ("interviews", "interviewed", "number sets interviewed"), required=False),
    Field("week", ("stat week", "statistical week", "stratum"), "text", required=False),
    Field("days_open", ("open days",), required=False),
    YEAR_FIELD,
)
TOTAL_COLUMNS = ("estimated_harvest", "reported_harvest", "harvest")


def read_weeks(sheet: Sheet, year: int | None) -> tuple[Rows, list[Week], dict[date, float]]:
    """The rows, the weeks, and the harvest given to each listed day that was open but not sampled."""
    rows = read_rows(sheet, FIELDS).of_year(year)
    if not any(map(rows.filled, TOTAL_COLUMNS)):
        raise InputError(
            f"{rows.place} has no catches. Add a harvest column with a row for each set, or an "
            "estimated_harvest column with a row for each day."
        )
    notes = list(rows.notes)
    weeks = []
    unsampled: dict[date, float] = {}
    week_of: dict[date, str] = {}
    for name, members in _by_week(rows).items():
        by_date: dict[date, list[Row]] = {}
        for row in members:
            if week_of.setdefault(row.date(), name) != name:
                raise row.error(f"{row.date()} is in two weeks. Give each date one week.")
            by_date.setdefault(row.date(), []).append(row)
        by_day = any(map(rows.filled, ("sets_interviewed", *TOTAL_COLUMNS[:2])))
        read_day = _from_summary if by_day else _from_sets
        days = {when: read_day(by_date[when], notes) for when in sorted(by_date)}
        sampled = tuple(day for day in days.values() if day)
        if not sampled:
            raise members[0].error(
                f"no day of {name} was sampled, so its harvest cannot be estimated. Add a week column that "
                "joins its days to a neighbouring week, or delete them if the fishery was closed."
            )
        days_open = one_value(members, "days_open", name)
        if days_open is not None and not (days_open.is_integer() and len(days) <= days_open <= 366):
            raise members[0].error(
                f"{name} lists {len(days)} days, but days_open is {days_open:g}. "
                "Enter the whole number of days on which that week's fishery was open."
            )
        weeks.append(Week(name, int(days_open or len(days)), sampled))
        unsampled |= {when: weeks[-1].daily_mean for when, day in days.items() if not day}
    return replace(rows, notes=tuple(notes)), weeks, unsampled


def _by_week(rows: Rows) -> dict[str, list[Row]]:
    """The rows grouped by the week column, or else Sunday to Saturday, as statistical weeks run."""
    rows = replace(rows, rows=tuple(sorted(rows, key=Row.date)))
    if rows.filled("week"):
        return {f"Week {n}" if n.isdigit() else n: group for n, group in rows.grouped("week", "").items()}
    first = rows.rows[0].date()
    if rows.rows[-1].date() - first > timedelta(366):
        raise rows.rows[-1].error(f"this date is over a year after the first, {first}. Keep to one season.")
    first_sunday = first - timedelta(first.isoweekday() % 7)
    weeks: dict[str, list[Row]] = {}
    for row in rows:
        weeks.setdefault(f"Week {(row.date() - first_sunday).days // 7 + 1}", []).append(row)
    return weeks


def _from_sets(rows: list[Row], notes: list[Note]) -> Day | None:
    when = rows[0].date()
    catches = [row.amount("harvest") for row in rows if "harvest" in row]
    stated = one_value(rows, "sets_counted", str(when))
    if stated == 0 and not any(catches):
        return day_from_interviews(when, [], 0)
    if not catches:
        return _unsampled(rows[0], stated or len(rows) - 1, notes)
    if stated is not None and (stated < len(rows) or not stated.is_integer()):
        raise rows[0].error(
            f"{when} has {len(rows)} rows of sets, but sets_counted is {stated:g}. "
            "Enter the number of all the day's sets, interviewed or not."
        )
    if len(rows) == 1 and (stated or 0) > 1:
        notes.append(
            warning(
                f"{rows[0].place}: {catches[0]:g} fish is taken as one set's catch and multiplied by "
                f"{stated:g} sets. If it is the day's total, head the column estimated_harvest."
            )
        )
    return day_from_interviews(when, catches, int(stated or len(rows)))


def _from_summary(rows: list[Row], notes: list[Note]) -> Day | None:
    row, *repeats = rows
    if repeats:
        raise repeats[0].error(f"this is a second summary of {row.date()}. Keep one row for each day.")
    counted, interviewed = (row.count(c) if c in row else None for c in ("sets_counted", "sets_interviewed"))
    column = next((column for column in TOTAL_COLUMNS if column in row), None)
    harvest = row.amount(column) if column else 0.0
    if counted is not None and (interviewed or 0) > counted:
        raise row.error(f"{interviewed} sets were interviewed, but only {counted} counted. Correct one.")
    if harvest and 0 in (counted, interviewed):
        raise row.error("there is a harvest but no sets or no interviews. Correct it, or leave it blank.")
    if counted == 0:
        return day_from_interviews(row.date(), [], 0)
    if column is None and interviewed:
        raise row.error(f"{interviewed} sets were interviewed, but the harvest is blank. Enter 0 for none.")
    if column is None or (counted and interviewed == 0):
        return _unsampled(row, counted or 0, notes)
    if column == "reported_harvest":
        harvest *= row.count("sets_counted") / row.count("sets_interviewed")
    elif column == "harvest" and counted and interviewed and interviewed < counted:
        raise row.error(
            "some sets were not interviewed, and it is unclear whether the harvest allows for them. Head the "
            "column estimated_harvest if it does, or reported_harvest if it is the sum of the interviews."
        )
    census = counted is not None and counted == interviewed
    return Day(row.date(), harvest, 0.0 if census else None, counted, interviewed)


def _unsampled(row: Row, sets_seen: float, notes: list[Note]) -> Day | None:
    if sets_seen:
        notes.append(warning(f"{row.date()} had sets but no interviews, so it counts as a day not sampled."))
    return None
