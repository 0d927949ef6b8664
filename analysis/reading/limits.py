"""Sizes past which a file is refused. All are far above real use."""

from analysis.notes import InputError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ZIP_MEMBERS = 5_000
MAX_WORKBOOK_MEMORY = 1024 * MEGABYTE
MAX_WORKBOOK_SECONDS = 60
MAX_SHEETS = 1_100
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 4_000_000
MAX_CELL_LENGTH = 10_000
MAX_YEARS = 300
MAX_VALUE = 1e10
FIRST_YEAR, LAST_YEAR = 1700, 2200
# Titles, headings and totals do not count against a table of exactly MAX_ROWS.
MAX_SHEET_ROWS = MAX_ROWS + 100


def check_file_size(file: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{file} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB. "
            "Save a copy with only this stock's tables."
        )


def check_grid_size(place: str, rows: int, columns: int) -> None:
    for size, allowed, limit in (
        (rows, MAX_SHEET_ROWS, f"{MAX_ROWS:,} rows"),
        (columns, MAX_COLUMNS, f"{MAX_COLUMNS:,} columns"),
        (rows * columns, MAX_CELLS, f"{MAX_CELLS:,} cells"),
    ):
        if size > allowed:
            raise InputError(
                f"{place} has more than the limit of {limit}. Copy just the table into a new file."
            )
