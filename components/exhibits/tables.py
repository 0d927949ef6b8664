"""Every table, by name. Importing a module registers its tables."""

from analysis.column import Column
from components.exhibits.counts import count_tables, series_table
from components.exhibits.curve import covariate_exhibits, fit_tables
from components.exhibits.goal import appraisal_tables, goal_tables, outlook_exhibits
from components.exhibits.methods import methods_state_space
from components.exhibits.table import TABLES, Cell, Rows, TableSpec
from components.exhibits.update import update_tables

__all__ = ["TABLES", "Cell", "Column", "Rows", "TableSpec", "tables_in_order"]
_MODULES = (
    appraisal_tables,
    count_tables,
    fit_tables,
    methods_state_space,
    covariate_exhibits,
    goal_tables,
    outlook_exhibits,
    series_table,
    update_tables,
)


def tables_in_order() -> list[TableSpec]:
    """Every table in the order of a workbook's sheets, whichever module was imported first."""
    names = [module.__name__ for module in _MODULES]
    return sorted(TABLES.values(), key=lambda table: names.index(table.build.__module__))
