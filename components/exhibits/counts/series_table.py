"""The scale of each of several escapement series, and the goal in its units."""

from analysis.column import Column
from analysis.notes import year_entry
from analysis.settings import COUNTED_LABELS
from analysis.what_if.series_scales import scales
from components.exhibits.counts.series_figure import has_series
from components.exhibits.table import TEXT, THREE, TWO, Rows, table
from components.exhibits.view import View, need
from components.exhibits.wording import about_range


@table(
    "series",
    "The goal in each series' units",
    "q is what a series counts for each fish of the anchor's. A goal in its units is the goal times q.",
    has_series,
)
def series(view: View) -> Rows:
    review = view.review
    indices, found = need(need(review.run, None).indices, None), need(scales(review) or None, review.problem)
    seen = {
        name: indices.years[column >= 0] for name, column in zip(indices.names, indices.values.T, strict=True)
    }
    columns: list[tuple[Column, list[object]]] = [
        (Column("Series", TEXT), [one.series for one in found]),
        (Column("Years", TEXT), [year_entry(seen[one.series]) for one in found]),
        (Column("q", THREE), [one.q for one in found]),
    ]
    if need(review.run, None).stages or review.settings.run.series_count:
        counts = dict(zip(indices.names, indices.counts, strict=True))
        columns.insert(2, (Column("Counts", TEXT), [COUNTED_LABELS[counts[one.series]] for one in found]))
    if review.fit and review.fit.posterior:
        limits = [f"{one.lower:.3f}–{one.upper:.3f}" for one in found[1:]]
        columns.append((Column(f"{view.level:.0%} interval", TEXT), ["anchor", *limits]))
        if any(one.tau for one in found):
            columns.append((Column("Extra error τ", TWO), [one.tau for one in found]))
    for name, goal in (("Computed range", review.goal), (f"{view.goal_role} goal", review.proposed)):
        if goal:
            ranges = [
                about_range(one.q * goal.lower, goal.upper and one.q * goal.upper) if one.q > 0 else ""
                for one in found
            ]
            columns.append((Column(name, TEXT), list(ranges)))
    return Rows.of_columns(columns)
