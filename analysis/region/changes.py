"""Match what has arrived with a region's stocks, and say what it would change before anything does."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from analysis.notes import InputError, year_list
from analysis.reading.table_summary import yearly_values
from analysis.reading.tidy import in_tidy_order
from analysis.region.names import Name, key_of, nearest
from analysis.region.reading.arrivals import Arrival, Part, Progress
from analysis.region.region import check_size, name_of
from analysis.region.stated_goals import by_family, family_of, goals_table, in_words, stated_in, with_goals
from analysis.saved_review import MAX_UNREAD
from analysis.stock import Kind, Profile, StatedGoal, Stock, Table
from analysis.study import Plan, Study
from analysis.updating.merging import Difference, Preference, differences, merge
from analysis.updating.same_stock import SPAWNERS, table_doubt

NEW, LEAVE = "new", "leave"
"""What the user may choose for a name, besides one of the stocks."""
MOST_SUGGESTIONS, FEW_YEARS = 200, 3


@dataclass
class Change:
    """Everything that the files bring to one stock."""

    name: Name
    before: Study | None = None
    arrivals: list[Arrival] = field(default_factory=list)
    study: Study | None = None
    """A saved review, which takes the place of any that the region had."""
    tables: list[Table] = field(default_factory=list)
    goals: Table | None = None
    """The whole table, if it changes."""
    profile: Profile = field(default_factory=Profile)
    added: dict[int, float] = field(default_factory=dict)
    revised: list[Difference] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    conflict: str = ""

    @property
    def parts(self) -> list[Part]:
        return [part for arrival in self.arrivals for part in arrival.parts]

    @property
    def base(self) -> Study:
        return self.study or self.before or Study(Stock(self.name.text, ()), Plan())

    @property
    def is_idle(self) -> bool:
        return bool(self.before and self.profile == self.before.stock.profile) and not (
            self.tables or self.goals or self.study or any(part.problem for part in self.parts)
        )

    def changed_study(self, prefer: Preference | None = None) -> Study:
        tables = {table.kind: table for table in self.base.stock.tables}
        for new in self.tables:
            tables[new.kind] = merge(tables[new.kind], new, prefer) if new.kind in tables else new
        tables |= {Kind.GOALS: self.goals} if self.goals else {}
        stock = replace(self.base.stock, tables=tuple(tables.values()), profile=self.profile)
        problems = [problem for problem in (*(part.problem for part in self.parts), self.conflict) if problem]
        unread = [problem[:2000] for problem in problems] + ([] if self.tables else list(self.base.unread))
        return replace(self.base, stock=stock, unread=tuple(dict.fromkeys(unread))[:MAX_UNREAD])


@dataclass(frozen=True)
class Mismatch:
    """A name that found no stock, or not surely."""

    arrival: Arrival
    reason: str
    choice: str
    """NEW, LEAVE, or the name in full of the stock that it is given to."""

    def __str__(self) -> str:
        return f"{self.arrival.name.in_full} ({self.arrival.file}): {self.reason}"


@dataclass
class Changes:
    stocks: list[Change]
    """The region's own first, in their order, and then the new ones."""
    mismatches: list[Mismatch] = field(default_factory=list)

    @property
    def touched(self) -> list[Change]:
        return [change for change in self.stocks if change.arrivals]

    @property
    def without_goals(self) -> list[str]:
        """Stocks that a table of goals, which came with them, does not mention."""
        if not any(a.goals and not a.has_counts for change in self.stocks for a in change.arrivals):
            return []
        counted = [one for one in self.touched if any(a.has_counts or a.study for a in one.arrivals)]
        return [
            change.name.text
            for change in counted or self.stocks
            if not (change.goals or change.profile.goal_problem or change.base.stock.table(Kind.GOALS))
        ]


def plan_changes(
    members: Sequence[Study],
    arrivals: Sequence[Arrival],
    choices: Mapping[str, str] | None = None,
    progress: Progress = lambda share, text: None,
    adds_stocks: bool = True,
) -> Changes:
    """Work out what the arrivals would change in the region's stocks.

    `choices` are by an arrival's id. Without `adds_stocks`, an unknown name is left out.
    """
    matcher = _Matcher(members, arrivals, adds_stocks)
    for arrival in sorted(
        arrivals, key=lambda one: (one.study is None, not one.has_counts, matcher.is_scrap(one))
    ):
        matcher.place(arrival, (choices or {}).get(arrival.id))
    changes = matcher.changes
    check_size(len(changes.stocks))
    touched = changes.touched
    for done, change in enumerate(touched):
        progress(done / len(touched), f"Comparing {change.name.text}")
        _work_out(change)
    for change in touched:
        if not (change.before or change.study) and len(matcher.by_key[change.name.key]) > 1:
            change.name = replace(change.name, text=change.name.in_full)
    return changes


class _Matcher:
    def __init__(self, members: Sequence[Study], arrivals: Sequence[Arrival], adds_stocks: bool) -> None:
        self.changes, self.adds_stocks = Changes([]), adds_stocks
        self.by_key: dict[str, list[Change]] = defaultdict(list)
        self.areas: set[str] = set()
        for member in members:
            self._add(Change(name_of(member.stock), member, profile=member.stock.profile))
        self.earlier = list(self.by_key)
        studies = [*members, *(arrival.study for arrival in arrivals if arrival.study)]
        self.next_of = {s.previous.id: s for s in studies if s.previous and s.previous.id not in ("", s.id)}
        self.species: dict[tuple[str, bool], set[str]] = defaultdict(set)
        for arrival in arrivals:
            self.species[arrival.name.key, arrival.has_counts] |= {arrival.name.species} - {""}
        self.longest = max(map(_years_in, arrivals), default=0)
        self.brings_counts = any(arrival.has_counts or arrival.study for arrival in arrivals)
        self.is_update = any(
            one.name.may_be(a.name) for a in arrivals for one in self.by_key.get(a.name.key, ())
        )

    def is_scrap(self, arrival: Arrival) -> bool:
        """A year or two among long records may be rows whose name was mistyped."""
        return 0 < _years_in(arrival) <= min(FEW_YEARS, self.longest / 2)

    def _add(self, change: Change) -> Change:
        self.changes.stocks.append(change)
        self.areas.add(change.name.area.casefold())
        for key in {change.name.key, change.name.key_in_area, *map(key_of, change.profile.aliases)}:
            self.by_key[key].append(change)
        return change

    def place(self, arrival: Arrival, choice: str | None) -> None:
        target, reason, usual = self._find(arrival)
        if choice not in (None, NEW, LEAVE):
            target = next((one for one in self.changes.stocks if one.name.in_full == choice), None)
            choice = choice if target else None
        if reason or choice:
            usual = choice or usual
            self.changes.mismatches.append(Mismatch(arrival, reason or "Matched by choice.", usual))
        if usual == LEAVE:
            return
        if usual == NEW or target is None:
            profile = arrival.study.stock.profile if arrival.study else Profile()
            target = self._add(Change(arrival.name, profile=profile))
        elif arrival.study:
            # A review that an earlier release saved has no profile, and must not erase the stock's.
            target.profile = arrival.study.stock.profile.filled_from(target.profile)
        if target.name.key not in (arrival.name.key, arrival.name.key_in_area):
            target.profile = target.profile.also_named((target if arrival.study else arrival).name.text)
        target.arrivals.append(arrival)
        target.study = arrival.study or target.study
        if not target.name.species:
            target.name = replace(target.name, species=arrival.name.species)

    def _find(self, arrival: Arrival) -> tuple[Change | None, str, str]:
        """The stock, or why there is none, and then what is done unless the user chooses."""
        name = arrival.name
        named = self.by_key.get(name.key_in_area) or self.by_key.get(name.key, [])
        alike = [one for one in named if one.name.may_be(name)]
        if study := arrival.study:
            if later := self.next_of.get(study.id):
                return None, f"It is the last review of {later.stock.name}, which takes its place.", LEAVE
            ids = {study.id, study.previous.id if study.previous else ""} - {""}
            linked = [one for one in self.changes.stocks if one.before and one.before.id in ids]
            alike = [one for one in linked or alike if one.before and not one.study]
            alike = [one for one in alike if one.name.text == name.text] or alike
            return (alike[0], "", "") if len(alike) == 1 else (None, "", NEW)
        alike = [one for one in alike if one.name.species == name.species] or alike
        if len(alike) > 1:
            return None, f"It could be {' or '.join(one.name.in_full for one in alike[:4])}.", LEAVE
        if alike and not alike[0].name.species and len(self.species[name.key, arrival.has_counts]) > 1:
            if alike[0].before or not arrival.has_counts:
                return None, f"It is given for several species, and {alike[0].name.text} names none.", LEAVE
            alike = []
        if alike and (area := self._other_area(name, alike[0].name)):
            return None, f"It is in {name.area}, and the stock of this name is in {area}.", LEAVE
        if alike:
            doubt = _doubt(alike[0], arrival)
            return (None, f"It may be another stock's: {doubt}.", LEAVE) if doubt else (alike[0], "", "")
        if self.is_scrap(arrival) and self.adds_stocks and (near := self._nearest(name, list(self.by_key))):
            return None, f"It has few years, and its name is close to {near}.", LEAVE if self.earlier else NEW
        is_goal = not arrival.has_counts and self.brings_counts
        if not (is_goal or self.earlier):
            return None, "", NEW
        near = self._nearest(name, list(self.by_key) if is_goal else self.earlier)
        if not (is_goal or near or self.is_update or not arrival.has_counts or not self.adds_stocks):
            return None, "", NEW
        reason = "No stock has this name." + (f" The nearest is {near}." if near else "")
        return None, reason, NEW if self.adds_stocks and not (near and arrival.has_counts) else LEAVE

    def _other_area(self, name: Name, stock: Name) -> str:
        """How a stock's area differs from the name's.

        Only if both tables use the same names for areas, as one may give districts and one regions.
        """
        own = name.area.casefold()
        differs = own and stock.area and own != stock.area.casefold()
        return stock.area if differs and own in self.areas else ""

    def _nearest(self, name: Name, keys: list[str]) -> str | None:
        if len(self.changes.mismatches) > MOST_SUGGESTIONS:
            return None
        free = [key for key in keys if any(one.name.may_be(name) for one in self.by_key[key])]
        key = nearest(name.key, free)
        return next(one for one in self.by_key[key] if one.name.may_be(name)).name.in_full if key else None


def _years_in(arrival: Arrival) -> int:
    return max((len(table.years) for part in arrival.parts for table in part.tables), default=0)


def _doubt(change: Change, arrival: Arrival) -> str | None:
    """Why an arrival may be of another stock.

    Only years that both have can show it: a collapse must not be taken for another stock.
    """
    stock = change.base.stock
    for new in (_as_used(change.base, table) for part in arrival.parts for table in part.tables):
        if (old := stock.table(new.kind)) and len(set(old.years) & set(new.years)) >= 3:
            # The names were matched already, so those of the files are left out.
            doubt = table_doubt(Table(old.kind, old.frame), Table(new.kind, new.frame), "")
            if doubt and "unlike" in doubt:
                return doubt
    return None


def _as_used(study: Study, new: Table) -> Table:
    """A brood or run table outranks any table of escapements, so new ones must go into it."""
    stock = study.stock
    series = stock.table(Kind.INDICES)
    if series and new.kind == Kind.ESCAPEMENT and not any(map(stock.table, SPAWNERS)):
        # In a table of their own they would become the anchor, which the goal is not stated in.
        names, anchor = (
            list(series.frame["series"].unique()),
            (study.plan.settings.run.anchor or "").casefold(),
        )
        frame = new.frame.rename(columns={"escapement": "value", "escapement_cv": "cv"}).dropna(
            subset="value"
        )
        frame = frame.assign(series=next((name for name in names if name.casefold() == anchor), names[0]))
        return Table(Kind.INDICES, in_tidy_order(Kind.INDICES, frame), new.file, new.notes)
    for kind, other in ((Kind.BROOD, "recruits"), (Kind.RUN, "harvest")):
        if stock.table(kind) and new.kind == Kind.ESCAPEMENT:
            frame = new.frame.rename(columns=lambda name: name.replace("escapement", "spawners"))
            frame.insert(2, other, np.nan)
            return Table(kind, frame.dropna(subset="spawners").reset_index(drop=True), new.file, new.notes)
    if stock.table(Kind.RUN) and not stock.table(Kind.BROOD) and new.kind == Kind.HARVEST:
        frame = new.frame[[name for name in ("year", "harvest", "harvest_cv") if name in new.frame]]
        frame.insert(1, "spawners", np.nan)
        return Table(Kind.RUN, frame, new.file, new.notes)
    return new


def _work_out(change: Change) -> None:
    stock, known = change.base.stock, change.before or change.study
    taken: list[Table] = []
    if change.before and change.study:
        change.remarks.append(f"The saved review {change.study.stock.name} takes this one's place.")
    for part in change.parts:
        change.remarks += [f"Not read: {part.problem}"] if part.problem else []
        for table in (_as_used(change.base, table) for table in part.tables):
            if conflict := _conflict(taken, table):
                change.conflict = conflict
                change.remarks.append(conflict)
            elif known:
                _add_table(change, table)
            else:
                change.tables.append(table)
            taken.append(table)
    methods = [a.method for a in sorted(change.arrivals, key=lambda a: a.has_counts) if a.method]
    change.profile = change.profile.replace(
        species=change.name.species, method=change.profile.method or next(iter(methods), "")
    )
    years = [
        y
        for t in (*stock.tables, *change.tables)
        if t.kind not in (Kind.GOALS, Kind.RAINFALL, Kind.COVARIATES)
        for y in t.years
    ]
    try:
        _add_goals(change, years)
    except InputError as error:
        change.profile = change.profile.replace(goal_problem=str(error)[:2000])
        change.remarks.append(f"Goal not read: {error}")


def _conflict(taken: list[Table], new: Table) -> str:
    """Between files that come together, neither is the later."""
    for old in taken:
        if old.kind == new.kind and (found := differences(old, new)):
            years = year_list(one.year for one in found)
            return f"{new.file} disagrees with {old.file} in {years}, and is not used. Correct one of them."
    return ""


def _add_table(change: Change, new: Table) -> None:
    stock, old = change.base.stock, change.base.stock.table(new.kind)
    try:
        if old and merge(old, new, "new") == old:
            return
    except InputError as error:
        change.remarks.append(f"Not added: {error}")
        return
    change.tables.append(new)
    change.revised += differences(old, new) if old else ()
    values = _values(new)
    fresh = {year: fish for year, fish in values.items() if not old or year not in _values(old)}
    if new.kind in SPAWNERS and (standing := _outranking(change.base, new) & values.keys()):
        change.remarks.append(
            f"For {year_list(standing)} the review has daily counts or an estimate of its own, which stand."
        )
        fresh = {year: fish for year, fish in fresh.items() if year not in standing}
    if new.kind in (*SPAWNERS, Kind.INDICES):
        change.added |= fresh
    elif fresh:
        change.remarks.append(f"The {new.kind.label} table gains {year_list(fresh)}.")
    if (
        new.kind == Kind.ESCAPEMENT
        and (taken := stock.table(Kind.BROODSTOCK))
        and (both := {*taken.years} & {*fresh})
    ):
        change.remarks.append(f"Broodstock will be taken from the numbers for {year_list(both)}.")


def _values(table: Table) -> dict[int, float]:
    values = (
        table.frame.set_index("year")["spawners"].dropna()
        if table.kind == Kind.BROOD
        else yearly_values(table)
    )
    return {int(year): float(fish) for year, fish in values.items()}


def _outranking(study: Study, new: Table) -> set[int]:
    """The years in which the pipeline would not use this table's number."""
    stock = study.stock
    years = {one.year for one in study.plan.settings.overrides_in_force if one.passage is not None}
    if new.kind == Kind.ESCAPEMENT and (weir := stock.table(Kind.WEIR)):
        years |= set(weir.years)
    if estimates := stock.table(Kind.FIELD_ESTIMATES):
        years |= set(estimates.frame.query("quantity == 'escapement'")["year"])
    return years


def _add_goals(change: Change, years: list[int]) -> None:
    if problem := next((a.goal_problem for a in change.arrivals if a.goal_problem), ""):
        raise InputError(problem)
    stated = [goal for arrival in change.arrivals for goal in arrival.goals]
    stated += [goal for table in change.tables if table.kind == Kind.GOALS for goal in stated_in(table)]
    change.tables = [table for table in change.tables if table.kind != Kind.GOALS]
    table = change.base.stock.table(Kind.GOALS)
    own = stated_in(table)
    if not stated and not (own and change.tables):
        return
    # A removal in the review's own table has no type to say whose it is.
    family = family_of(next((goal.type for goal in own if goal.lower is not None), ""))
    own = [goal if goal.lower is not None else goal.replace(type=family) for goal in own]
    old = [*own, *change.profile.other_goals]
    goals: list[StatedGoal] = []
    for name in dict.fromkeys(family_of(goal.type) for goal in (*old, *stated)):
        earlier, later = ([g for g in some if family_of(g.type) == name] for some in (old, stated))
        _require_one_version(later)
        goals += with_goals(earlier, later, years)
    first, *others = by_family(goals) if stated else [own]
    file = next((arrival.file for arrival in change.arrivals if arrival.goals), table.file if table else "")
    whole = goals_table(first, min(years, default=date.today().year), file)
    if stated:
        change.profile = change.profile.replace(
            other_goals=[g for own in others for g in own], goal_problem=""
        )
    if not table or stated_in(whole) != stated_in(table) or whole.years[0] < table.years[0]:
        change.goals = whole
    fresh = [goal for goal in goals if goal not in old and (change.goals or goal not in first)]
    if fresh and (change.before or change.study):
        was = f" It was {in_words(own[-1])}." if own else ""
        undated = " With no year, it applies to every year." * all(goal.year is None for goal in fresh)
        change.remarks.append(f"Goal: {'; '.join(map(in_words, fresh))}.{was}{undated}")


def _require_one_version(goals: list[StatedGoal]) -> None:
    first: dict[tuple[int | None, str], StatedGoal] = {}
    for goal in goals:
        other = first.setdefault((goal.year, goal.line), goal)
        if (other.lower, other.upper) != (goal.lower, goal.upper):
            raise InputError(
                f"The files give two goals for the same years: {in_words(other)}, and {in_words(goal)}. "
                "Give each its first year, or remove one."
            )
