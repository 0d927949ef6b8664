"""Every table, by name. Importing a module registers its tables."""

from components.tables import appraisal, counts, fit, goals, series, update  # noqa: F401
from components.tables.spec import TABLES, Cell, Column, Rows, TableSpec

__all__ = ["TABLES", "Cell", "Column", "Rows", "TableSpec"]
