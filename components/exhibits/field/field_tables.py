"""A field estimate's tables."""

from analysis.field import Estimate, ResultTable
from components.exhibits.table import Rows


def tables_of(estimate: Estimate) -> tuple[ResultTable, ...]:
    return (estimate.headline_table, estimate.strata_table, *estimate.tables)


def rows_of(table: ResultTable, every_column: bool = True) -> Rows:
    columns = [(column, [row[index] for row in table.rows]) for index, column in enumerate(table.columns)]
    known = [pair for pair in columns if any(cell is not None for cell in pair[1])]
    return Rows.of_columns(columns if every_column or not known else known)
