"""The region's table: each goal against its recent escapements, and where the work is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from statistics import median
from typing import Literal

from analysis.goal_range import Bounds
from analysis.goals.fit_cautions import SHORT_SERIES
from analysis.goals.goal_history import Standing, standing
from analysis.notes import Message, year_list
from analysis.region.names import Name, species_named
from analysis.region.region import RegionSettings, Unread
from analysis.region.stated_goals import by_family, family_of
from analysis.region.stock_assessment import Assessment, Result
from analysis.run.pink_lines import LINES, line_of
from analysis.stock import StatedGoal

Flag = Literal["concern", "failing", "recovered", "outdated", "unsupported", "warnings", "stale", "problem"]
SPECIES_ORDER = ("Chinook", "Sockeye", "Coho", "Pink", "Chum")
FEWEST_TO_FAIL = 2
"""Counted years. A stock that is seldom counted can miss every time, and never meet the screening rule."""
LONGEST_GAP = 2
"""One line of pink salmon is counted every second year."""
UNLIKE_SCALE = 100
"""Escapements this many times a goal, or this small a part of it, are in another unit."""


@dataclass(frozen=True)
class Entry:
    """A stock as it is given to the screening."""

    id: str
    assessment: Assessment

    @property
    def species(self) -> str:
        return self.assessment.profile.species or species_named(self.assessment.name)


@dataclass(frozen=True)
class Row:
    """One goal of one stock."""

    id: str
    name: str
    species: str
    method: str
    line: str
    is_second: bool
    """An optimal or inriver goal beside the one that the review is about."""
    goal: Bounds | None
    year_set: int | None
    escapements: dict[int, float]
    in_force: dict[int, Bounds]
    """For each counted year that had a goal."""
    results: tuple[Result, ...]
    problem: str
    designated: bool
    misses: int | None = None
    """None where the stock cannot be rated."""
    years_counted: int = 0
    flags: tuple[tuple[Flag, str], ...] = ()
    """Each with its reason."""
    remarks: tuple[str, ...] = ()

    def standing(self, year: int) -> Standing | None:
        return standing(self.escapements[year], self.in_force[year]) if year in self.in_force else None

    def has(self, flag: str) -> bool:
        return any(own == flag for own, _ in self.flags)

    @property
    def needs_a_look(self) -> bool:
        """Whether its goal should not be kept without somebody looking at it."""
        return any(map(self.has, ("concern", "failing", "unsupported")))

    @property
    def result(self) -> Result | None:
        """The review's result for this row.

        None for a goal that two lines share, as their ranges cannot make one finding.
        """
        return self.results[0] if len(self.results) == 1 else None

    @property
    def is_change(self) -> bool:
        return bool(self.result and self.result.finding not in (None, "no change"))


@dataclass(frozen=True)
class Screening:
    settings: RegionSettings
    last_year: int
    rows: tuple[Row, ...]
    notes: tuple[str, ...]

    @property
    def window(self) -> range:
        return range(self.last_year - self.settings.window + 1, self.last_year + 1)

    @cached_property
    def years_shown(self) -> range:
        """Every year that is screened, and earlier ones as far as any stock has them."""
        first = min((year for row in self.rows for year in row.escapements), default=self.last_year)
        start = max(first, self.last_year - self.settings.years_shown + 1)
        return range(min(start, self.window[0]), self.last_year + 1)

    @property
    def stocks(self) -> int:
        return len({row.id for row in self.rows})

    def flagged(self, flag: str) -> list[Row]:
        return [row for row in self.rows if row.has(flag)]


def screen(entries: Sequence[Entry], settings: RegionSettings, unread: Sequence[Unread] = ()) -> Screening:
    """All are screened over the same years, so one that is no longer counted is not judged on old ones."""
    entries = list(map(_with_zeros, entries))
    counts = Counter(year for entry in entries for year in entry.assessment.escapements)
    last_year = settings.last_year or _latest(counts)
    window = range(last_year - settings.window + 1, last_year + 1)
    names = [Name(entry.assessment.name, entry.species) for entry in entries]
    keys, alike = Counter(name.key for name in names), Counter((name.key, name.species) for name in names)
    rows: list[Row] = []
    for entry, name in zip(entries, names, strict=True):
        own = list(
            _rows_of(
                entry,
                replace(name, text=name.in_full) if keys[name.key] > alike[name.key, name.species] else name,
            )
        )
        twice = ("The region has another review of a stock of this name.",) * (
            alike[name.key, name.species] > 1
        )
        rows += [
            _screened(replace(row, remarks=twice), own, entry.assessment, settings, window) for row in own
        ]
    order = {species: at for at, species in enumerate(SPECIES_ORDER)}
    rows.sort(key=lambda row: (not row.species, order.get(row.species, len(order)), row.species))
    for at, file in enumerate(unread):
        row = Row(f"unread:{at}", file.name, "", "", "", False, None, None, {}, {}, (), file.problem, False)
        rows.append(replace(row, flags=(("problem", file.problem),)))
    current, counted = counts[last_year], sum(bool(entry.assessment.escapements) for entry in entries)
    notes = []
    if not settings.last_year and 0 < 2 * current <= counted:
        have = "has" if current == 1 else "have"
        notes.append(
            f"Only {current:,} of {counted:,} stocks {have} a count for {last_year}, the last year screened. "
            "If that season is not yet in, set an earlier last year."
        )
    return Screening(settings, last_year, tuple(rows), tuple(notes))


def _with_zeros(entry: Entry) -> Entry:
    """The entry with its counts of 0 put back.

    Only pink salmon have years in which no fish are due. For any other species a 0 is a miss.
    """
    found = entry.assessment
    if not found.off_years or entry.species in ("", "Pink"):
        return entry
    counts = dict(sorted((found.escapements | dict.fromkeys(found.off_years, 0.0)).items()))
    return replace(entry, assessment=replace(found, escapements=counts, off_years=()))


def _latest(counts: Counter[int]) -> int:
    """One count that stands years after every other may be mistyped, and must not move them all."""
    years = sorted(year for year in counts if year <= date.today().year)
    is_lone = len(years) > 1 and counts[years[-1]] == 1 < counts[years[-2]]
    if is_lone and years[-1] - years[-2] > LONGEST_GAP:
        return years[-2]
    return years[-1] if years else date.today().year - 1


def _rows_of(entry: Entry, name: Name) -> Iterator[Row]:
    """A stock has a row for each line only if the lines have goals of their own, set or proposed."""
    found, profile = entry.assessment, entry.assessment.profile
    for at, goals in enumerate([list(found.goals), *by_family(profile.other_goals)]):
        is_split = any(goal.line for goal in goals) or (
            not at and len(found.results) > 1 and any(result.decision for result in found.results)
        )
        for line in LINES if is_split else ("",):
            own = [goal for goal in goals if goal.line in ("", line)]
            own.sort(key=lambda goal: goal.year or 0)
            counts = {y: fish for y, fish in found.escapements.items() if line in ("", line_of(y))}
            if line and not own and (at or not counts):
                continue
            in_force = {year: bounds for year in counts if (bounds := _in_force(own, year))}
            current = _in_force(own, 9999)
            results = () if at else tuple(r for r in found.results if not line or r.line in (None, line))
            problem = (
                found.problem
                or (profile.goal_problem if not goals else "")
                or _unit_problem(counts, in_force)
            )
            # An inriver goal counts fish that are still to be caught, so escapements cannot miss it.
            is_rated = not problem and not (at and family_of(own[-1].type) == "Inriver")
            yield Row(
                entry.id,
                f"{name.text} ({line} years)" if line else name.text,
                name.species,
                profile.method or found.method,
                line,
                bool(at),
                current,
                own[-1].year if current else None,
                counts,
                in_force if is_rated else {},
                results,
                problem,
                profile.designated,
                0 if is_rated and any(goal.lower is not None for goal in own) else None,
            )


def _in_force(goals: Sequence[StatedGoal], year: int) -> Bounds | None:
    goal = next((goal for goal in reversed(goals) if (goal.year or 0) <= year), None)
    return None if goal is None or goal.lower is None else Bounds(goal.lower, goal.upper, goal.type)


def _unit_problem(counts: dict[int, float], in_force: dict[int, Bounds]) -> str:
    ratios = [counts[year] / goal.lower for year, goal in in_force.items() if counts[year] and goal.lower]
    if not ratios:
        return ""
    # A stock that has collapsed has had better years, perhaps before it had a goal.
    least = min(goal.lower for goal in in_force.values())
    if median(ratios) > UNLIKE_SCALE or max(counts.values()) < 2 * least / UNLIKE_SCALE:
        return Message(
            f"Its escapements are about {median(ratios):.3g} times its goal's lower bound, so they are "
            "not rated.",
            "Check that both are in single fish.",
        )
    return ""


def _screened(row: Row, own: list[Row], found: Assessment, settings: RegionSettings, window: range) -> Row:
    rated = [year for year in window if year in row.in_force]
    missed = [year for year in rated if row.standing(year) == "below"]
    # A line returns only two or three times in the window, so the rule takes the stock's lines together.
    lines = [
        other
        for other in own
        if other.line and other.is_second == row.is_second and _family(other) == _family(row)
    ]
    standings = [
        rating for one in (lines if row.line else [row]) for year in window if (rating := one.standing(year))
    ]
    misses, span = standings.count("below"), f"{window[0]}–{window[-1]}"
    tally = f"{len(standings)} counted years of {span}" + (
        ", taking both lines together" if lines[1:] and row.line else ""
    )
    flags: list[tuple[Flag, str]] = []
    if misses >= settings.misses:
        flags.append(("concern", f"Missed its goal in {misses} of the {tally}."))
    elif reason := _always_missed(row, rated, missed, span):
        flags.append(("failing", reason))
    if row.designated and len(standings) - misses >= settings.met:
        flags.append(("recovered", f"Met its goal in {len(standings) - misses} of the {tally}."))
    if reason := next((result.out_of_date for result in row.results if result.out_of_date), ""):
        flags.append(("outdated", f"The decision is out of date. {reason}"))
    if reason := _unsupported(row, settings.shift):
        flags.append(("unsupported", reason))
    if warnings := list(dict.fromkeys(text for result in row.results for text in result.warnings)):
        more = f"And {len(warnings) - 1} more." if warnings[1:] else ""
        flags.append(("warnings", Message(warnings[0], more, instead=more)))
    lone = row.line or (row.results[0].line if row.result else None)
    due = window[-1] - bool(lone and line_of(window[-1]) != lone)
    if row.escapements and not row.is_second and (last := max(row.escapements)) < due:
        flags.append(("stale", f"No count since {last}."))
    problem = (
        row.problem
        or found.unread
        or next((r.problem for r in row.results if r.problem and not r.pending), "")
    )
    if problem and not row.is_second:
        flags.append(("problem", problem))
    return replace(
        row,
        misses=None if row.misses is None else len(missed),
        years_counted=len(rated),
        problem=problem,
        flags=tuple(flags),
        remarks=(*row.remarks, *_remarks(row, missed, window, found), *_later(row, settings, window)),
    )


def _always_missed(row: Row, rated: list[int], missed: list[int], span: str) -> str:
    """Where two lines share a goal, one of them may be failing alone."""
    for line in ("", *(LINES if len(row.results) > 1 else ())):
        own = [year for year in rated if line in ("", line_of(year))]
        if len(own) >= FEWEST_TO_FAIL and set(own) <= set(missed):
            return (
                f"Missed its goal in every counted {f'{line} year' if line else 'year'} of {span}: "
                f"{year_list(own)}."
            )
    return ""


def _family(row: Row) -> str:
    return family_of(row.goal.type) if row.goal else ""


def _unsupported(row: Row, shift: float) -> str:
    """Why the data discredit the goal. A few years cannot, nor can a range too vague to rule it out."""
    for result in (
        row.results if row.goal and not row.problem and len(row.escapements) >= SHORT_SERIES else ()
    ):
        goal, found = row.goal, result.supported
        assert goal
        if found is None or result.reserved:
            continue
        if result.lower_limits and result.lower_limits[0] <= goal.lower <= result.lower_limits[1]:
            continue
        lead = f"The data{f' of {result.line} years' if result.line else ''} give {found} ({result.model})"
        side = "above" if found.lower > goal.lower else "below"
        if found.lower > (goal.upper or float("inf")) or (found.upper or float("inf")) < goal.lower:
            return f"{lead}, wholly {side} the goal of {goal}."
        if max(found.lower, goal.lower) > (1 + shift) * min(found.lower, goal.lower):
            return f"{lead}, which starts far {side} the goal's lower bound of {goal.lower:,.0f}."
    return ""


def _remarks(row: Row, missed: list[int], window: range, found: Assessment) -> Iterator[str]:
    """Whatever could make the count of misses mislead."""
    yield from found.remarks
    if row.misses is None:
        if row.is_second and not row.problem:
            yield "An inriver goal is not a goal for escapement, so it is not rated."
        return
    if unrated := [year for year in window if year in row.escapements and year not in row.in_force]:
        yield f"No goal is known for {year_list(unrated)}, so there is no rating."
    if earlier := [year for year in window if row.in_force.get(year, row.goal) != row.goal]:
        goals = dict.fromkeys(str(row.in_force[year]) for year in earlier)
        yield f"In {year_list(earlier)} the goal was {', then '.join(goals)}."
    if zeros := [year for year in missed if row.escapements[year] == 0]:
        yield f"The count of 0 in {year_list(zeros)} is a miss. If there was no count, it should be blank."
    if off := [year for year in window if year in found.off_years]:
        yield Message(
            f"The count of 0 in {year_list(off)} is not rated, as the stock is taken for pink salmon with "
            f"no fish in {line_of(off[0])} years.",
            "If it is not, give its species.",
        )
    if marked := [year for year in missed if year in found.incomplete]:
        yield Message(
            f"The file marks {year_list(marked)} as incomplete.", "If that is no miss, leave the count blank."
        )
    elif missed and found.has_footnotes:
        yield "Some counts have footnote marks. One that is incomplete may be no miss."


def _later(row: Row, settings: RegionSettings, window: range) -> Iterator[str]:
    later = [year for year in row.escapements if year > window[-1]]
    if future := [year for year in later if year > date.today().year]:
        yield f"It has a count for {year_list(future)}, which has not come yet."
    elif later and not settings.last_year:
        yield Message(
            f"Its count for {year_list(later)} is years after any other, and is not screened.",
            "Correct its year, or make it the last year screened.",
        )
