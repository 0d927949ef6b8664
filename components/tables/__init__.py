"""Every table, by name. Importing a module registers its tables."""

from analysis.column import Column
from components.tables import appraisal, counts, fit, goals, series, update  # noqa: F401
from components.tables.spec import TABLES, Cell, Rows, TableSpec

__all__ = ["TABLES", "Cell", "Column", "Rows", "TableSpec"]
