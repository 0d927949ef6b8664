"""What each result says, in plain words, for the page and the presentation."""

import numpy as np

from analysis import Review
from analysis.goal_range import GOAL_TYPES
from analysis.goals.reference import Reference, interval_of
from analysis.models.percentile_approach import ordinal
from analysis.models.registry import MODELS
from analysis.notes import year_list
from analysis.region.stated_goals import other_goals_in_force
from analysis.settings import LINE_LABELS
from analysis.updating import account
from analysis.what_if import propagation as errors
from analysis.what_if import variants
from analysis.what_if.series_scales import scales
from components.exhibits.methods.methods_counts import OF_THE_FIT
from components.exhibits.view import View, need
from components.exhibits.what_if_cache import STILL_FITTING, is_pending, what_if
from components.exhibits.wording import about, about_range, counted, fraction_label, percent, standing_of


def line_name(review: Review) -> str:
    return LINE_LABELS[review.line or "both"]


def for_line(review: Review) -> str:
    return f" for {review.line} years" if review.line else ""


def computed_range(review: Review) -> str:
    if goal := review.goal:
        return str(goal)
    return "not yet fitted" if review.pending else "no goal"


def history(view: View) -> str:
    review = view.review
    record = review.history
    if not record.standings:
        assert review.run
        spawners = review.run.spawners[review.run.passage.observed]
        if not np.isfinite(spawners).any():
            return "No escapement is known."
        return (
            f"Escapements have ranged from {about(np.nanmin(spawners))} to {about(np.nanmax(spawners))} fish."
        )
    rated, missed = len(record.standings), len(record.years("below"))
    if rated == 1:
        year, standing = next(iter(record.standings.items()))
        return f"Escapement was {standing} the goal in {year}, the only year that had one."
    above = len(record.years("above"))
    has_upper = any(goal.upper for _, goal in record.goals)
    met = "within its goal" if has_upper else "at or above its goal"
    text = f"Escapement was {met} in {rated - missed - above} of {rated} years"
    text += f", above it in {above or 'none'}" if has_upper else ""
    text += f" and below it in {missed or 'none'}"
    if runs := record.runs_of_misses:
        first, last = max(runs, key=lambda run: (run[1] - run[0], run[1]))
        return f"{text}. It fell short {last - first + 1} years running in {first}–{last}."
    return f"{text}."


def counting(view: View) -> str:
    passage, run = view.review.passage, view.review.run
    assert passage and run
    seasons = passage.expansions.seasons
    if not passage.expansions.outcomes:
        return (
            f"The weir counted {about(seasons.counted.sum())} fish in "
            f"{counted(len(seasons.years), 'complete season')}."
        )
    rows = np.isin(run.years, list(passage.chosen))
    added = 1 - run.counted[rows].sum() / max(run.passage.values[rows].sum(), 1)
    roles = passage.expansions.roles
    # The user may have a season expanded that ran to the end.
    verb = "is taken to have missed" if (roles.early_end & roles.ran_to_end).any() else "missed"
    lead = f"The weir {verb} part of the run in {roles.truncated.sum()} of {len(seasons.years)} seasons"
    if lost := len(passage.unestimated):
        lead += f", and {lost} of them {'has' if lost == 1 else 'have'} no estimate from it"
    if not rows.any() or added < 0.005:
        return f"{lead}. No fish were added."
    return (
        f"{lead}. In {'the others' if lost else 'those'}, {added:.0%} of the fish are estimated, not counted."
    )


def run(view: View) -> str:
    table = view.review.run
    assert table
    known = np.isfinite(table.total)
    if not known.any():
        return "No year has both its harvest and its escapement."
    share = np.nansum((table.harvest_rate * table.total)[known]) / max(table.total[known].sum(), 1)
    return (
        f"The run has averaged {about(table.total[known].mean())} fish, and {share:.0%} of them were caught."
    )


def curve(view: View) -> str:
    if (yields := view.review.yields) is None:
        return "These years do not show which escapement gives the most harvest."
    return (
        f"About {about(yields.point('s_msy'))} spawners give the largest lasting harvest: "
        f"{about(yields.point('msy'))} fish a year."
    )


def expected_yield(view: View) -> str:
    if (goal := view.review.goal) is None:
        return "These years do not show what harvest can be kept up."
    return (
        f"Escapements of {about(goal.lower)} to {about(goal.top)} are expected to give at least "
        f"{fraction_label(view.review.settings.yield_fraction)} of the largest harvest."
    )


def chances(view: View, msy: str = "the largest harvest") -> str:
    review = view.review
    if review.yields is None or (bounds := review.proposed) is None:
        return "Without a goal there are no chances to show."
    fraction = review.settings.yield_fraction
    edges = np.array([bounds.lower] if bounds.upper is None else [bounds.lower, bounds.upper], dtype=float)
    readings = [
        f"{percent(chance)} at {fish:,.0f}"
        for chance, fish in zip(review.yields.optimal_yield(edges, fraction), edges, strict=True)
    ]
    return (
        f"The chance of getting at least {fraction_label(fraction)} of {msy} is "
        f"{' and '.join(readings)} spawners."
    )


def percentiles(view: View) -> str:
    if (found := view.review.percentiles) is None:
        return "There are too few years for a goal."
    low, *high = map(ordinal, found.percents)
    if found.upper is None:
        return f"The {low} percentile of past escapements is {about(found.lower)} fish."
    return (
        f"The {low} to {high[0]} percentiles of past escapements run from {about(found.lower)} "
        f"to {about(found.upper)} fish."
    )


def series(view: View) -> str:
    if len(found := scales(view.review)) < 2:
        return "Each series of escapement has its own scale."
    others = [f"{one.series} counts {100 * one.q:,.0f}" for one in found[1:4]]
    return f"For every 100 fish by {found[0].series}, {' and '.join(others)}."


def robustness(view: View) -> str:
    found = what_if(variants.robustness, view)
    centre = "S_MSY" if view.review.uses_curve else "the middle of the range"
    if is_pending(found.variants):
        return STILL_FITTING
    tried, centres = len(found.variants), [variant.centre for variant in found.variants if variant.centre]
    if not centres:
        return f"None of the {tried} reruns gives a goal."
    kinds = "method and omitted year" if len(found.methods) > 1 else "omitted year"
    failed = f" {found.without_goal} of {tried} reruns give no goal." if found.without_goal else ""
    failed += _unsettled(found.variants)
    if not any(variant.upper for variant in found.variants):
        return (
            f"For every {kinds}, the lower bound is between {about(min(centres))} and "
            f"{about(max(centres))}.{failed}"
        )
    if common := found.common:
        lower, upper = map(about, common)
        return f"Escapements of {lower} to {upper} are inside the range for every {kinds}.{failed}"
    return (
        f"No escapement suits every {kinds}: {centre} runs from {about(min(centres))} to "
        f"{about(max(centres))}.{failed}"
    )


def _unsettled(reruns: tuple[variants.Variant, ...]) -> str:
    count = sum(variant.state == "unsettled" for variant in reruns)
    return f" The sampler did not settle in {count} of {len(reruns)} reruns." if count else ""


def influence(view: View) -> str:
    found = what_if(variants.influence, view)
    if is_pending(found.left_out):
        return STILL_FITTING
    known = [variant for variant in found.left_out if variant.is_known]
    if not known or (present := found.present.centre) is None:
        return "There is no goal for a year to move."
    if lost := [variant.year for variant in known if variant.centre is None and variant.year]:
        return f"Leaving out {'any one of ' if len(lost) > 1 else ''}{year_list(lost)} leaves no goal at all."
    most = found.left_out[0]
    assert most.centre
    name = "S_MSY" if most.s_msy else "the middle of the range" if most.upper else "the lower bound"
    return (
        f"{most.year} matters most: without it, {name} moves from {about(present)} to {about(most.centre)}."
        + _unsettled(found.left_out)
    )


def propagation(view: View) -> str:
    if (found := what_if(errors.propagate, view)) is None:
        return "The Ricker curve gives no goal to carry the errors to."
    lost = (
        f" {percent(found.without_msy).capitalize()} of the simulations had no MSY."
        if found.without_msy
        else ""
    )
    share = f"stated errors of the escapements make up {found.share:.0%} of the variance in S_MSY."
    if MODELS[view.review.model].is_linear_regression:
        return f"The {share} That leaves out the choice of method, which Robustness shows.{lost}"
    own = " The state-space model's own intervals include them." if view.review.uses_sampler else ""
    return f"For the plain Ricker curve, and not the model in use, the {share}{own}{lost}"


def since_last_review(view: View) -> str:
    if view.comparison is None or view.comparison.pending:
        return "The comparison with the last review is not ready."
    return account.headline(view.comparison)


def recommendation(view: View) -> str:
    """The recommendation, in a sentence.

    Only a decision is stated as advice. A draft, or a decision that is out of date, says that it is.
    """
    review, current = view.review, view.review.history.current
    standing = standing_of(review)
    lead = {"draft": "The draft recommends", "out of date": "The decision, now out of date, recommends"}.get(
        standing, "We recommend"
    )
    if review.proposal.remove:
        ended = review.decision.current if review.decision else current
        action = f"removing the goal of {ended} fish" if ended else "that no goal be set"
        return f"{lead} {action}{for_line(review)}."
    if (bounds := review.proposed) is None:
        return "These data and settings do not support a goal."
    is_unsettled = review.fit and review.fit.posterior and review.fit.posterior.diagnostics.poor
    if is_unsettled and not review.is_decided:
        return "The model has not settled on an answer, so no goal is recommended from it."
    goal = f"{str(bounds).replace('–', ' to ')} fish{for_line(review)}"
    kind = GOAL_TYPES.get(bounds.kind, "escapement goal")
    does_not_suit = review.percentiles and not review.percentiles.advised
    if standing == "draft" and (does_not_suit or review.goal is None):
        advice = f"The draft goal is {goal}."
    elif review.finding == "no change":
        advice = f"{lead} keeping the {kind} of {goal}."
    else:
        advice = f"{lead} {'an' if kind[0] in 'eio' else 'a'} {kind} of {goal}."
    if does_not_suit:
        if review.proposal.lower is None:
            return f"The percentiles give {goal}, but that approach does not suit this stock."
        return f"{advice} The percentile approach does not suit this stock."
    if is_unsettled:
        return f"{advice} The model has not settled on an answer to support it."
    if review.goal is None and not review.pending:
        return f"{advice} These data and settings give no range to support it."
    return advice


def finding(view: View, is_brief: bool = False) -> str:
    """What the proposal does to the current goal. Blank while there is no finding.

    The brief form is for a title that has both goals in a table below it.
    """
    review = view.review
    if review.finding is None or (review.proposed and review.is_reserved):
        return ""
    decision = review.proposal.decision
    current = decision.current if decision else review.history.current
    was, now = (goal.with_type if goal else "" for goal in (current, review.proposed))
    lead = {"draft": "Draft finding", "out of date": "Finding, now out of date"}.get(
        standing_of(review), "Finding"
    )
    match review.finding:
        case "no change":
            return f"{lead}: no change to the goal of {now}."
        case "new goal":
            return f"{lead}: a new goal of {now}."
        case "removal":
            return f"{lead}: removal of the goal of {was}."
    return f"{lead}: a {review.finding}{'' if is_brief else f', from {was} to {now}'}."


def why_this_type(view: View) -> str:
    """Why a first goal's type is suggested. Blank once it is chosen, and where the current type stays."""
    review, goal = view.review, view.review.proposed
    if goal is None or review.history.current or review.proposal.type or review.is_decided:
        return ""
    if goal.upper is None:
        return "A lower-bound SEG is suggested, because a BEG must be a range."
    if goal.kind == "BEG":
        return "A BEG is suggested, because the range rests on an estimate of maximum sustained yield."
    return "An SEG is suggested, because percentiles of past escapements do not estimate the yield."


def recommendation_points(view: View) -> list[tuple[str, str]]:
    """Labelled facts to stand beside the recommendation."""
    review = view.review
    points = []
    if proposed := review.proposed:
        label = f"{view.goal_role} ({proposed.kind})" if proposed.type else view.goal_role
        is_stale = view.goal_role == "Proposed" and review.out_of_date
        points.append((f"{label}, out of date" if is_stale else label, str(proposed)))
    if current := review.history.current:
        points.append((f"Current ({current.kind})" if current.type else "Current", str(current)))
    points += [(f"Also in force ({goal.kind})", str(goal)) for goal in other_goals_in_force(review)]
    if review.goal and str(review.goal) != str(proposed):
        points.append(("Computed range", str(review.goal)))
    if other := view.other_line:
        standing = standing_of(other) if other.proposed else ""
        label = ", ".join(filter(None, [line_name(other), standing]))
        points.append((label, str(other.proposed or computed_range(other))))
    return points


def msy(view: View) -> str:
    if (yields := view.review.yields) is None:
        return curve(view)
    across = view.review.across_curves and view.review.across_curves.interval("s_msy", view.level)
    s_msy, largest = (_with_interval(yields, name, view.level) for name in ("s_msy", "msy"))
    rates = "{:.0%}–{:.0%}".format(*yields.interval("u_msy", view.level)).replace("%–", "–")
    return (
        f"The maximum sustained yield (MSY) was estimated at {largest} fish a year, the escapement that "
        f"gives it (S_MSY) at {s_msy} spawners, and the harvest rate there (U_MSY) at "
        f"{yields.point('u_msy'):.0%} ({fraction_label(view.level)} interval {rates})."
        + (
            f" Across the plausible curves, the interval of S_MSY was {about_range(*yields.stated(across))}."
            if across
            else ""
        )
    )


def _with_interval(curve: Reference, name: str, level: float) -> str:
    interval = about_range(*curve.stated(curve.interval(name, level)))
    return f"{about(curve.point(name))} ({fraction_label(level)} interval {interval})"


def range_in_report(view: View) -> str:
    review, level = view.review, view.level
    goal, yields, share = need(review.goal, None), need(review.yields, None), review.settings.yield_fraction
    lower, upper = (
        about_range(*yields.stated(interval_of(one, level))) for one in yields.draws.yield_range(share)
    )
    return (
        f"The escapements expected to give at least {fraction_label(share)} of MSY, rounded, were "
        f"{goal.in_words} fish. The {fraction_label(level)} interval was {lower} for the lower bound, and "
        f"{upper} for the upper."
    )


def productivity_in_summary(view: View) -> str:
    found = need(view.review.productivity, None)
    text = f"Productivity has {'fallen' if found.change < 0 else 'risen'} {found.when}."
    if (recent := found.recent) is None or (recent.flaw and recent.estimate.ln_alpha[0] > 0):
        return text
    outcome = (
        "the stock has no surplus"
        if recent.flaw
        else f"MSY was {_with_interval(recent, 'msy', view.level)} fish"
    )
    return "{} With the productivity of {}–{}, {}.".format(text, *found.recent_years, outcome)


def chances_in_report(view: View) -> str:
    if view.review.proposed is None:
        return "The chances of near-maximum yield and of overfishing depend on the escapement."
    return chances(view, msy="MSY")


def trend(view: View) -> str:
    found = need(view.review.trend, None)
    return (
        f"Over {year_list(found.years)}, the robust trend in escapement was a "
        f"{'fall' if found.slope < 0 else 'rise'} of {about(abs(found.slope))} fish a year."
    )


def remarks_on_the_fit(view: View) -> list[str]:
    return [note.fact for note in view.review.notes if note.code in OF_THE_FIT and not note.warning]


def run_or_spawners(view: View) -> str:
    has_run = view.review.run and view.review.run.harvest.observed.any()
    return run(view) if has_run else "Each year's spawners are listed with their origin."


def unrounded_range(view: View) -> str:
    goal = need(view.review.goal, view.review.problem)
    return f"Before rounding, the goal range ran from {goal.lower:,.0f} to {goal.upper:,.0f} spawners."


def changes_since_last_review(view: View) -> list[str]:
    """The whole change, and then each of its causes."""
    return account.changes(view.comparison) if view.comparison else []
