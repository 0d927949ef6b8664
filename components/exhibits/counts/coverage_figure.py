"""Which years each table covers."""

import numpy as np

from analysis import Kind
from analysis.updating.stages import years_known
from components.exhibits.figure import Plot, figure
from components.exhibits.theme import BLUE, axis, bars, year_axis
from components.exhibits.view import View


@figure(
    "coverage",
    "Years in each table",
    "A gap is a year that the table lacks, or leaves blank.",
    lambda view: any(table.years for table in view.study.stock.tables),
)
def coverage(view: View) -> Plot:
    tables = sorted(
        (table for table in view.study.stock.tables if table.years),
        key=lambda table: list(Kind).index(table.kind),
    )
    known = [sorted(years_known(table)) for table in tables]
    years, rows = np.concatenate(known), np.repeat(np.arange(len(tables)), list(map(len, known)))
    x_axis = year_axis(np.concatenate([table.years for table in tables]), "")
    labels = [table.kind.label.capitalize() for table in tables]
    cells = bars(
        years, np.full(len(years), 0.5), None, BLUE, base=(rows - 0.25).tolist(), width=0.86, hoverinfo="x"
    )
    y_axis = axis(
        tickvals=list(range(len(tables))),
        ticktext=labels,
        range=[max(len(tables), 6) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    return Plot([cells], {"xaxis": x_axis, "yaxis": y_axis, "barmode": "overlay"}, {"l": 8.6, "b": 2})
