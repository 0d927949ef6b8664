"""A region's tables and sentences, each defined once for the page, the command line and the exports."""

from collections import Counter
from collections.abc import Callable, Sequence

from analysis import Kind
from analysis.column import UNKNOWN, Column
from analysis.goal_range import GOAL_TYPES, Bounds
from analysis.notes import listed, year_entry
from analysis.region.changes import Changes
from analysis.region.screening import Flag, Row, Screening
from analysis.region.stated_goals import in_words, stated_in
from analysis.region.stock_assessment import Result
from components.exhibits.table import FISH, TEXT, YEAR, Number, Rows
from components.exhibits.wording import counted

FLAGS: dict[Flag, str] = {
    "concern": "Meets the screening rule",
    "failing": "Missed in every counted year",
    "recovered": "Meets the rule for delisting",
    "outdated": "Decision out of date",
    "unsupported": "Data no longer support the goal",
    "stale": "Stale data",
    "warnings": "Warnings",
    "problem": "Not read or not fitted",
}
SHADING = (
    "A shaded year is below the lower bound in force that year. "
    "A dash is a year with no count, which is never a miss."
)
DRAFTS = (
    "A draft is a goal that nobody has adopted yet. "
    "A decision is out of date once its data or its current goal change."
)
TYPES = "; ".join(f"{short}, {words}" for short, words in GOAL_TYPES.items() if short.isupper()) + "."
MOST_YEARS_LISTED = 5
UNDATED = " A goal with no year set is taken to have applied in every year."
NO_SPECIES = "Species not given"


def _texts(*labels: str) -> list[Column]:
    return [Column(label, TEXT) for label in labels]


def goal_text(goal: Bounds | None) -> str:
    return str(goal) if goal else "None"


def type_text(goal: Bounds | None) -> str:
    return goal.kind if goal else ""


def with_type(goal: Bounds | None) -> str:
    return goal.with_type if goal else "None"


def misses_text(row: Row) -> str:
    return f"{row.misses} of {row.years_counted}" if row.years_counted else UNKNOWN


def trend_text(row: Row) -> str:
    trend = row.result.trend if row.result else None
    return "" if trend is None else f"{trend:+.0%}".replace("-", "−") if abs(trend) >= 0.005 else "0%"


def supported_text(row: Row) -> str:
    def one(result: Result) -> str:
        found = result.supported or ("not yet fitted" if result.pending else "no range")
        line = f"{result.line} " if len(row.results) > 1 else ""
        return f"{line}{found}{' (not advised)' * result.reserved}"

    return "; ".join(map(one, row.results))


def finding_text(row: Row) -> str:
    if (result := row.result) is None:
        return "Draft for each line" if row.results else ""
    if result.finding is None:
        return "" if result.pending else "None yet"
    if not result.decided:
        return f"Draft: {result.finding}"
    return result.finding.capitalize() + (" (out of date)" if result.out_of_date else "")


def short_finding(row: Row) -> str:
    """A row's finding in brief, for a crowded table. The table of changes has it in full."""
    text = finding_text(row) or ("Not rated" if row.problem else "")
    if row.result and row.result.finding and row.result.finding.startswith("change"):
        if not row.result.decided:
            return "Draft change"
        if row.result.out_of_date:
            return "Change (out of date)"
    return text


def by_species(screening: Screening) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    unnamed = NO_SPECIES if any(row.species for row in screening.rows) else "All stocks"
    for row in screening.rows:
        groups.setdefault(row.species or unnamed, []).append(row)
    return groups


def goals_and_escapements(
    rows: Sequence[Row], years: range, brief: bool = False, supported: bool = False
) -> Rows:
    """The table of goals and recent escapements. `brief` is for a slide or a terminal."""

    methods = [row.method for row in rows]
    counts = [(Column(str(year)), [escapement(row, year) for row in rows]) for year in years]
    return Rows.of_columns(
        [
            (Column("Stock", TEXT), [row.name for row in rows]),
            *([(Column("Counted by", TEXT), methods)] if any(methods) and not brief else []),
            (Column("Type", TEXT), [type_text(row.goal) for row in rows]),
            (Column("Goal", FISH), [goal_text(row.goal) for row in rows]),
            *([] if brief else [(Column("Year set", YEAR), [row.year_set for row in rows])]),
            *counts,
            *([(Column("Data support"), list(map(supported_text, rows)))] if supported else []),
            (Column("Finding", TEXT), list(map(finding_text if supported else short_finding, rows))),
        ]
    )


def escapement(row: Row, year: int) -> Number:
    return Number(row.escapements.get(year), FISH, row.standing(year) == "below")


def every_stock(screening: Screening) -> Rows:
    """Every stock, with each number in a cell of its own, for a spreadsheet."""
    columns = [
        *_texts("Stock", "Species", "Counted by", "Type"),
        *(Column("Lower bound"), Column("Upper bound"), Column("Year set", YEAR)),
        *(Column(str(year)) for year in screening.years_shown),
        *(Column("Misses"), Column("Years counted"), Column("Trend a year", "+.1%")),
        *_texts("Meets the rule", "Data support", "Finding"),
    ]
    return Rows(
        columns,
        (
            [
                *(row.name, row.species, row.method, type_text(row.goal)),
                *(row.goal and row.goal.lower, row.goal and row.goal.upper, row.year_set),
                *(escapement(row, year) for year in screening.years_shown),
                *(row.misses, row.years_counted, row.result and row.result.trend),
                "" if row.misses is None else "Yes" if row.has("concern") else "No",
                *(supported_text(row), finding_text(row)),
            ]
            for row in screening.rows
        ),
    )


def changes(screening: Screening) -> Rows:
    """The decided ones first."""
    changed = [(row, row.result) for row in screening.rows if row.result and row.is_change]
    return Rows(
        [
            *_texts("Stock", "Current goal", "Type"),
            Column("Year set", YEAR),
            *_texts("Proposed goal", "Proposed type", "Action"),
        ],
        (
            [
                *(row.name, goal_text(row.goal), type_text(row.goal), row.year_set),
                *(goal_text(result.proposed), type_text(result.proposed), finding_text(row)),
            ]
            for row, result in sorted(changed, key=lambda pair: not pair[1].decided)
        ),
    )


def _actions(rows: Sequence[Row]) -> Counter[str]:
    names = {"new goal": "Added", "removal": "Removed", "no change": "Kept"}
    return Counter(
        names.get(row.result.finding, "Changed")
        if row.result and row.result.decided and row.result.finding
        else "Undecided"
        for row in rows
        if not row.is_second and (row.goal or row.is_change)
    )


def summary(screening: Screening) -> Rows:
    groups = by_species(screening)
    groups |= {"All": list(screening.rows)} if len(groups) > 1 else {}

    def kind(goal: Bounds) -> str:
        return goal.kind if goal.kind in GOAL_TYPES else "Other"

    present = {kind(row.goal) for row in screening.rows if row.goal}
    kinds = [name for name in (*GOAL_TYPES, "Other") if name in present]
    actions = ("Kept", "Changed", "Added", "Removed", "Undecided")
    lines = []
    for species, rows in groups.items():
        goals, done = Counter(kind(row.goal) for row in rows if row.goal), _actions(rows)
        lines.append(
            [species, goals.total(), *(goals[name] for name in kinds), *(done[name] for name in actions)]
        )
    return Rows([Column("Species", TEXT), *map(Column, ("Goals", *kinds, *actions))], lines)


def work(
    screening: Screening, flags: Sequence[Flag] = tuple(FLAGS), voice: Callable[[str], str] = str
) -> Rows:
    return Rows(
        _texts("Stock", "Point", "Why"),
        (
            [label_of(row), FLAGS[flag], voice(dict(row.flags)[flag])]
            for flag in flags
            for row in screening.flagged(flag)
        ),
    )


def missed(screening: Screening) -> Rows:
    rows = sorted((row for row in screening.rows if row.misses), key=lambda row: -(row.misses or 0))
    lines = [
        [label_of(row), with_type(row.goal), misses_text(row), "Yes" if row.has("concern") else "No"]
        for row in rows
    ]
    return Rows(
        _texts("Stocks that missed a goal", "Goal", "Years missed", "Meets the rule"),
        lines or [["None", "", "", ""]],
    )


def differences(found: Changes) -> Rows:
    """What files would change. Revised numbers come first, as they are the ones to check."""
    revised, others = [], []
    for change in (change for change in found.touched if not change.is_idle or change.remarks):
        name, added = change.name.text, change.added
        revised += [
            [name, f"Revised {one.quantity}", str(one.year), one.old, one.new] for one in change.revised
        ]
        if not change.before:
            years = year_entry(
                year for table in change.tables if table.kind != Kind.GOALS for year in table.years
            )
            goal = in_words(stated_in(change.goals)[-1]) if change.goals else ""
            others.append([name, "New stock", years, "", goal])
        if len(added) > MOST_YEARS_LISTED:
            others.append([name, counted(len(added), "new year"), year_entry(added), "", ""])
        else:
            others += [
                [name, "New escapement", str(year), "", f"{fish:,.0f}"] for year, fish in added.items()
            ]
        others += [[name, text, "", "", ""] for text in change.remarks]
    return Rows([*_texts("Stock", "Change", "Year"), Column("Now"), Column("Would be")], [*revised, *others])


def remarks(screening: Screening) -> Rows:
    return Rows(
        _texts("Stock", "Note"), ([label_of(row), text] for row in screening.rows for text in row.remarks)
    )


def label_of(row: Row) -> str:
    return f"{row.name} ({type_text(row.goal) or 'ended goal'})" if row.is_second else row.name


def span_of(screening: Screening) -> str:
    first, last = screening.window[0], screening.last_year
    return f"{first}–{last}" if first < last else str(last)


def rule(screening: Screening) -> str:
    settings, is_undated = screening.settings, any(row.goal and not row.year_set for row in screening.rows)
    return (
        "A stock meets the screening rule for a stock of concern if it missed its goal in at least "
        f"{settings.misses} of the {counted(settings.window, 'year')} {span_of(screening)}. "
        f"Only the Board designates one.{UNDATED if is_undated else ''}"
    )


def headline(screening: Screening) -> str:
    meeting = list({row.id: row.name for row in screening.flagged("concern")}.values())
    rated = len({row.id for row in screening.rows if row.years_counted})
    if not rated:
        return f"No stock has both a goal and a count in {span_of(screening)}."
    verb = "meet" if len(meeting) > 1 else "meets"
    among = f"{len(meeting) or 'None'} of {counted(rated, 'rated stock')}"
    among += f" {verb} the screening rule for {span_of(screening)}"
    return f"{among}: {', '.join(meeting)}." if 0 < len(meeting) <= 3 else f"{among}."


def decisions(screening: Screening) -> str:
    done, goals = _actions(screening.rows), sum(bool(row.goal) for row in screening.rows)
    parts = [
        f"{done[name]:,} {name.lower()}" for name in ("Kept", "Changed", "Added", "Removed") if done[name]
    ]
    proposal = f" Proposed: {', '.join(parts)}." if parts else ""
    left = done["Undecided"]
    undecided = (
        f" {counted(left, 'finding')} {'is' if left == 1 else 'are'} still to be decided." if left else ""
    )
    size = f"{counted(screening.stocks, 'stock')} and {counted(goals, 'goal')}"
    stale = len(screening.flagged("outdated"))
    outdated = f" {counted(stale, 'decision')} {'is' if stale == 1 else 'are'} out of date." if stale else ""
    return f"The region has {size}.{proposal}{undecided}{outdated}"


def record_sentence(row: Row, screening: Screening) -> str:
    if not row.years_counted:
        return f"{row.name} is not rated for {span_of(screening)}."
    above = sum(row.standing(year) == "above" for year in screening.window)
    tallies = (
        ("below", row.misses or 0),
        ("within", row.years_counted - (row.misses or 0) - above),
        ("above", above),
    )
    has_upper = any(goal.upper for year, goal in row.in_force.items() if year in screening.window)
    (first, count), *rest = [
        ("at or above" if where == "within" and not has_upper else where, count)
        for where, count in tallies
        if count
    ]
    others = [f"{where} it in {number}" for where, number in rest]
    years = f"{count} of {counted(row.years_counted, 'counted year')} ({span_of(screening)})"
    meets = " It meets the screening rule." if row.has("concern") else ""
    return f"{row.name} was {listed([f'{first} its goal in {years}', *others])}.{meets}"


def facts(row: Row, others: Sequence[Row]) -> list[tuple[str, str]]:
    """The labelled facts for a stock's own page. `others` are the goals that stand beside this one."""
    result = row.result
    proposal = f", to {with_type(result.proposed)}" if result and result.proposed and row.is_change else ""
    found = [
        ("Goal", with_type(row.goal) + (f", from {row.year_set}" if row.year_set else "")),
        *(
            (
                "Also",
                with_type(one.goal) + (f", missed in {misses_text(one)} years" if one.years_counted else ""),
            )
            for one in others
            if one.goal
        ),
        ("Counted by", row.method),
        ("Data support", supported_text(row)),
        ("Trend", trend_text(row) and f"{trend_text(row)} a year"),
        ("Finding", finding_text(row) + proposal),
    ]
    return [(label, text) for label, text in found if text]
