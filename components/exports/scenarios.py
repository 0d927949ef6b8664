"""The pinned scenarios beside the review's own settings. An export has no baseline."""

from analysis.settings.describe import differences
from components.figures.comparison import pinned_scenarios
from components.tables import TABLES, Rows
from components.tables.goals import changes_from_baseline
from components.tables.spec import TEXT, Cell
from components.viewing.view import View


def scenario_rows(view: View) -> Rows | None:
    """The page's table under a report's names. The view must be its own baseline, as `prepared` makes it."""
    if not (scenarios := pinned_scenarios(view)):
        return None
    rows = TABLES["scenarios"].build(view)
    for cells, (name, review) in zip(rows.cells, scenarios, strict=True):
        changes = str(cells[1])
        if not differences(review.settings, view.study.plan.settings):
            changes = "Nothing" + changes.removeprefix(changes_from_baseline(view, review))
        cells[:2] = Cell(name, TEXT), Cell(changes, TEXT)
    return rows
