"""The sequence shown to the Board, on screen and in the slides: one figure and one finding for each step."""

from collections.abc import Callable
from dataclasses import dataclass

from analysis.region.goals import other_goals_in_force
from components.figures import FIGURES, Figure
from components.story import findings
from components.story.appraisals import APPRAISALS
from components.viewing.view import View
from components.viewing.wording import standing_of


@dataclass(frozen=True)
class Step:
    name: str
    topic: str
    figure: Figure
    headline: Callable[[View], str]


_STEPS = (
    ("history", "The stock and its goals", ("escapement-record",), findings.history),
    ("counting", "How the fish were counted", ("counted", "season"), findings.counting),
    ("series", "Counts on one scale", ("series",), findings.series),
    ("run", "The run", ("total-run",), findings.run),
    ("curve", "What spawners produce", ("stock-recruit",), findings.curve),
    ("yield", "What can be harvested", ("expected-yield",), findings.expected_yield),
    ("percentiles", "What past escapements suggest", ("percentiles",), findings.percentiles),
    ("chances", "The chance of a good harvest", ("goal-chances",), findings.chances),
    ("sturdiness", "How sturdy the answer is", ("robustness",), findings.robustness),
    *((one.name, one.title, (one.figure,), one.sentence) for one in APPRAISALS.values()),
    ("update", "Since the last review", ("change-stages",), findings.since_last_review),
    ("recommendation", "Recommendation", ("escapement-history",), findings.recommendation),
)
TOPICS = {name: topic for name, topic, *_ in _STEPS if name not in APPRAISALS}
"""Those that can be left out. An appraisal is there only if it was asked for, or the goal rests on it."""


def steps(view: View) -> list[Step]:
    """The chosen steps that suit this stock and model, each with the first of its figures that applies."""
    found = []
    for name, topic, figures, headline in _STEPS:
        if name in APPRAISALS and not APPRAISALS[name].is_exported(view):
            continue
        if figure := next((FIGURES[figure] for figure in figures if FIGURES[figure].applies(view)), None):
            found.append(Step(name, topic, figure, headline))
    return [step for step in found if step.name not in view.study.plan.briefing.left_out]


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
        label = ", ".join(filter(None, [findings.line_name(other), standing]))
        points.append((label, str(other.proposed or findings.computed_range(other))))
    return points
