"""What has changed since the last review, in sentences."""

from collections.abc import Iterator

import numpy as np

from analysis.goals.recorded_result import Outcome
from analysis.notes import year_list
from analysis.settings.describe import describe_all, differences
from analysis.stock import Kind, Stock
from analysis.summary import fit_summary, goal_summary, plain
from analysis.updating import merging
from analysis.updating.comparison import Comparison, Part
from analysis.updating.stages import as_known_then, years_added, years_known

GROUPS = {
    "version": "corrections to the program",
    "revised": "revised numbers",
    "years": "new years",
    **dict.fromkeys(("counts", "model", "range"), "changed choices"),
}
MOST_SETTINGS_NAMED, HARDLY = 4, 0.001


def headline(comparison: Comparison) -> str:
    then, now = comparison.then, comparison.now
    if then is None or now is None:
        last, this = (str(one.goal) if one else "no range" for one in (then, now))
        return f"The last review gave {last}, and this one gives {this}."
    if str(then.goal) == str(now.goal):
        return f"The computed range is {now.goal!s}, as it was at the last review."
    sizes: dict[str, tuple[float, float]] = {}
    for part in comparison.parts:
        if (group := GROUPS.get(part.cause)) and (change := part.change):
            lower, upper = sizes.get(group, (0, 0))
            sizes[group] = lower + change[0], upper + np.nan_to_num(change[1])
    why = ""
    if sizes and all(part.after for part in comparison.parts):
        most = max(sizes, key=lambda group: abs(sizes[group][0]) + abs(sizes[group][1]))
        why = f", and {most} moved it most"
    return f"The computed range has gone from {then.goal!s} to {now.goal!s}{why}."


def changes(comparison: Comparison) -> list[str]:
    sentences = [headline(comparison)]
    then, now = comparison.then, comparison.now
    if then and now and then.fit.s_msy and now.fit.s_msy:
        sentences.append(f"S_MSY was {then.fit.s_msy:,.0f} spawners, and is now {now.fit.s_msy:,.0f}.")
    if comparison.earlier is None:
        return [*sentences, "Without the earlier data, the change cannot be split among its causes."]
    if not comparison.parts:
        earlier, present = comparison.previous.stock, comparison.present.stock
        return [*sentences, _revisions(earlier, present), _additions(earlier, present)]
    carried = False
    for part in comparison.parts:
        sentences.append(f"{what_changed(part, comparison)} {_effect(part, carried)}".strip())
        carried = part.after is None
    return sentences


def what_changed(part: Part, comparison: Comparison) -> str:
    earlier, present = comparison.previous.stock, comparison.present.stock
    if part.cause == "version":
        return f"Version {part.before.version} recorded a result that this version does not reproduce."
    if part.cause == "revised":
        return _revisions(earlier, present)
    if part.cause == "years":
        return _additions(earlier, present)
    if part.settings is None:
        return ""
    before, after = part.settings
    if before.model != after.model:
        # The new model's own settings come with it, and are no separate changes.
        before = before.replace(state_space=after.state_space, productivity_years=after.productivity_years)
    if after.uses_curve:
        before = before.replace(measurement_error=after.measurement_error)
    was = describe_all(before)
    named = [f"{name.lower()}, from {was[name]} to {now}" for name, now in differences(after, before).items()]
    more = f"; and {len(named) - MOST_SETTINGS_NAMED} more" if len(named) > MOST_SETTINGS_NAMED else ""
    return f"Changed choices: {'; '.join(named[:MOST_SETTINGS_NAMED]) or 'unused settings'}{more}."


def _revisions(earlier: Stock, present: Stock) -> str:
    found = list(_revised_tables(earlier, as_known_then(earlier, present)))
    return f"Revised numbers: {'; '.join(found)}." if found else "No earlier number was revised."


def _revised_tables(earlier: Stock, revised: Stock) -> Iterator[str]:
    for kind in (kind for kind in Kind if kind != Kind.GOALS):
        old, new = earlier.table(kind), revised.table(kind)
        if old and new:
            years = {one.year for one in merging.differences(old, new)} | (
                years_known(old) - years_known(new)
            )
            if years := years | merging.years_filled_in(old, new):
                yield f"{kind.label} in {year_list(years)}"
        elif old or new:
            yield f"the {kind.label} table was {'removed' if old else 'added'}"


def _additions(earlier: Stock, present: Stock) -> str:
    found = [
        f"{table.kind.label} in {year_list(years)}"
        for table in sorted(present.tables, key=lambda table: list(Kind).index(table.kind))
        if table.kind != Kind.GOALS and (years := years_added(earlier, table))
    ]
    return f"New years: {'; '.join(found)}." if found else "No year was added."


def _effect(part: Part, carried: bool) -> str:
    if part.after is None or part.change is None:
        return "At this stage there is no goal, so its effect is counted with the next."
    if _is_same(part.before, part.after):
        return (
            ""
            if part.cause in ("revised", "years") and part.before.goal == part.after.goal
            else "The range hardly moves."
        )
    lower, upper = (f"{change:+,.0f}".replace("-", "−") for change in part.change)
    lead = "With the stage before, that" if carried else "That"
    both = f" and the upper by {upper}" if np.isfinite(part.change[1]) else ""
    return f"{lead} moves the lower bound by {lower}{both}."


def _is_same(before: Outcome, after: Outcome) -> bool:
    pairs = zip(before.goal.edges, after.goal.edges, strict=False)
    return all(abs(new - old) < HARDLY * old for old, new in pairs)


def summarise_previous(comparison: Comparison) -> dict[str, object]:
    """The JSON's `previous`."""
    then, earlier = comparison.then, comparison.earlier
    fit = (
        then.fit.model_dump(exclude=set() if then.fit.sigma_walk else {"sigma_walk"})
        if then
        else fit_summary(earlier)
        if earlier
        else None
    )
    parts = [
        {
            "cause": part.cause,
            "lower": lower,
            "upper": upper,
            "goal": part.after and goal_summary(part.after.goal),
        }
        for part in comparison.parts
        for lower, upper in [part.change or (None, None)]
    ]
    summary = {
        "name": comparison.previous.stock.name,
        "fit": fit,
        "goal": goal_summary(then.goal if then else None),
        "adopted": comparison.adopted,
        "changes": changes(comparison),
        "parts": parts,
    }
    return dict(plain(summary))
