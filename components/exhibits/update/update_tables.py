"""This review beside the last one."""

from analysis import Review
from analysis.column import Column
from analysis.goal_range import Bounds
from analysis.goals.recorded_result import Outcome
from analysis.models.registry import MODELS
from analysis.notes import year_entry
from analysis.settings import EXPANSION_LABELS, Settings
from analysis.updating.comparison import CAUSES
from components.exhibits import bases
from components.exhibits.curve.fit_tables import PARAMETERS
from components.exhibits.table import FISH, PERCENT, TEXT, Number, Rows, table
from components.exhibits.update.update_figure import comparison_of, has_previous
from components.exhibits.view import View, need
from components.exhibits.wording import fraction_label, standing_of

SIGNED = "+,.0f"
ESTIMATES = {**PARAMETERS, "s_msy": ("S_MSY", FISH), "msy": ("MSY", FISH), "u_msy": ("U_MSY", PERCENT)}


def _side(
    outcome: Outcome | None, review: Review | None, settings: Settings, goal: Bounds | None
) -> dict[str, object]:
    model = outcome.fit.model if outcome else review.model if review else settings.model
    cells: dict[str, object] = {
        "Years in the fit": year_entry(review.used_years) if review else None,
        "Expansion": EXPANSION_LABELS[review.expansion] if review and review.passage else None,
        "Model": MODELS[model].label,
        "Range for": None,
    }
    if MODELS[model].has_curve:
        centre = "mean" if settings.bias_correction else "median"
        cells["Range for"] = f"{fraction_label(settings.yield_fraction)} of MSY, {centre} returns"
    for name, (label, style) in ESTIMATES.items():
        value = getattr(outcome.fit, name) if outcome else None
        cells[label] = None if value is None else Number(value, style)
    return cells | {
        "Computed range": str(outcome.goal) if outcome else None,
        "Goal": goal.with_type if goal else None,
    }


@table(
    "side-by-side",
    "The last review and this one",
    "ln α is as fitted. The computed ranges are rounded.",
    has_previous,
    basis=bases.EACH_REVIEW,
)
def side_by_side(view: View) -> Rows:
    found, review = comparison_of(view), view.review
    then = _side(found.then, found.earlier, found.previous.plan.settings, found.adopted)
    now = _side(found.now, review, review.settings, review.proposed)
    if review.proposed and (mark := standing_of(review)):
        now["Goal"] = f"{now['Goal']}, {mark}"
    rows = [[name, then[name], now[name]] for name in now if then[name] or now[name]]
    return Rows([Column("Quantity", TEXT), Column("Last review"), Column("This review")], rows)


@table(
    "change-parts",
    "What moved the range",
    "In fish, before rounding. Each cause is added to those above it; the shares depend on that order.",
    has_previous,
    basis=bases.EACH_REVIEW,
)
def change_parts(view: View) -> Rows:
    parts = need(comparison_of(view).parts or None, "The two reviews do not both give a range.")
    first, last = parts[0].before.goal, need(parts[-1].after, None).goal
    rows: list[list[object]] = [["Last review", first.lower, first.upper]]
    for part in parts:
        moves: list[object] = [Number(0.0 if abs(x) < 0.5 else x, SIGNED) for x in part.change or ()]
        rows.append([CAUSES[part.cause], *(moves or ["with the next"] * 2)])
    rows.append(["This review", last.lower, last.upper])
    return Rows([Column("Cause", TEXT), Column("Lower bound"), Column("Upper bound")], rows)
