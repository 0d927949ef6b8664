"""How the range got from the last review to this one."""

from analysis.updating.comparison import CAUSES, Comparison
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.range_bars import RangeBar, range_bars
from components.exhibits.theme import BLUE, PURPLE, SKY, ceiling, faint
from components.exhibits.view import NothingToShow, View, need
from components.exhibits.wording import about_range


def has_previous(view: View) -> bool:
    return view.study.previous is not None


def comparison_of(view: View) -> Comparison:
    comparison = need(view.comparison, "There is no last review to compare with.")
    if comparison.pending:
        raise NothingToShow("The comparison will appear when its state-space fits finish.")
    return comparison


@figure(
    "change-stages",
    "From the last review to this one",
    "Each bar is the computed range, before rounding, once that change has been added to those above it.",
    has_previous,
    basis=bases.EACH_REVIEW,
)
def change_stages(view: View) -> Plot:
    comparison = comparison_of(view)
    parts = need(comparison.parts or None, "The two reviews do not both give a range.")
    outcomes = [parts[0].before, *(part.after for part in parts)]
    names = ["Last review", *(f"+ {CAUSES[part.cause]}" for part in parts)]
    right = ceiling(1.3 * max(outcome.goal.top for outcome in outcomes if outcome))
    looks = [
        ("Last review", PURPLE),
        *[("On the way", faint(SKY, 0.7))] * (len(parts) - 1),
        ("This review", BLUE),
    ]
    rows = [
        RangeBar(name, one.goal, one.fit.s_msy, about_range(one.goal.lower, one.goal.upper), look)
        if one
        else RangeBar(name, None, None, "no goal at this stage", look)
        for name, one, look in zip(names, outcomes, looks, strict=True)
    ]
    return range_bars(rows, right)
