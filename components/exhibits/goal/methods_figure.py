"""The range from every method, beside the current and the proposed goal."""

from analysis.what_if.appraisal.every_method import every_method
from components.exhibits import bases
from components.exhibits.figure import Plot, figure
from components.exhibits.marks import current_lines, has_run, proposed_band
from components.exhibits.range_bars import EDGE, RangeBar, range_bars
from components.exhibits.theme import BLUE, SKY, ceiling, faint
from components.exhibits.view import View, need


@figure(
    "every-method",
    "The range from each method that suits the data",
    "Shown are the review's own method, the one that suits the stock, and the curves that fit about as well "
    "as the best. A bar that runs to the edge has a lower bound alone.",
    has_run,
    basis=bases.EACH_METHOD,
)
def method_ranges(view: View) -> Plot:
    found, review = every_method(view.review), view.review
    ranges = need(found.shown or None, review.problem)
    goals = [goal.upper or goal.lower for goal in (review.proposed, review.history.current) if goal]
    right, bottom = ceiling(1.28 * max([*goals, *(one.goal.top for one in ranges)])), len(ranges) - 1 + EDGE
    looks = {
        True: ("Suits this stock best", BLUE),
        False: (
            "Other methods" if found.suited in [one.key for one in ranges] else "Range",
            faint(SKY, 0.75),
        ),
    }
    rows = [
        RangeBar(one.name, one.goal, one.s_msy, str(one.goal), looks[one.key == found.suited])
        for one in ranges
    ]
    return range_bars(
        rows, right, [*proposed_band(view, right, -EDGE, bottom), *current_lines(view, -EDGE, bottom)]
    )
