"""Read tables as biologists keep them: bytes become sheets of text, and sheets become tidy tables."""

from analysis.reading.files import join_tables, read_file, read_sheets
from analysis.reading.read_options import ReadOptions
from analysis.reading.reader import read_sheet
from analysis.reading.reading_result import Column, Question, Reading, Skipped
from analysis.reading.records import Field, Records, read_records
from analysis.reading.roles import roles_for
from analysis.reading.sheet import Sheet
from analysis.reading.step1_open.loading import load_path, load_sheets, paste_sheet
from analysis.reading.writing import spreadsheet_safe, table_to_csv

__all__ = [
    "Column",
    "Field",
    "Question",
    "ReadOptions",
    "Reading",
    "Records",
    "Sheet",
    "Skipped",
    "join_tables",
    "load_path",
    "load_sheets",
    "paste_sheet",
    "read_file",
    "read_records",
    "read_sheet",
    "read_sheets",
    "roles_for",
    "spreadsheet_safe",
    "table_to_csv",
]
