"""Public downloads that are not delimited text."""

import json
import re
from calendar import monthrange

from analysis.notes import InputError
from analysis.reading.limits import MAX_CELL_LENGTH, check_grid_size
from analysis.reading.sheet import Sheet

GHCN_HEADINGS = ("station", "date", "element", "value", "measurement flag", "quality flag", "source flag")
GHCN_RAIN = ("PRCP", "MDPR", "DAPR")
_DLY_LINE = re.compile(
    r"(?P<station>[A-Z]{2}[\w-]{9})(?P<year>\d{4})(?P<month>0\d|1[012])(?P<element>\w{4})[ \d-]{5}"
)


def download_sheet(file: str, text: str) -> Sheet | None:
    """The sheet in a download from a data service, or None for any other text."""
    if _DLY_LINE.match(text):
        rows = _ghcn_rows(file, text)
    elif text[:200].lstrip().startswith("{") and not text.startswith("{\\rtf"):
        rows = _fish_count_rows(file, text)
    else:
        return None
    check_grid_size(file, len(rows), max(map(len, rows)))
    return Sheet(file=file, cells=tuple(rows), delimiter=",")


def _ghcn_rows(file: str, text: str) -> list[tuple[str, ...]]:
    """A .dly line is one element for one month: 31 values of 5 characters, each with 3 flags."""
    rows: list[tuple[str, ...]] = [GHCN_HEADINGS]
    for number, line in enumerate(text.splitlines(), 1):
        start = _DLY_LINE.match(line)
        if line.strip() and not (start and int(start["year"]) and int(start["month"])):
            raise InputError(f"{file}, row {number} is not a line of a GHCN .dly file. Download it again.")
        if start and start["element"] in GHCN_RAIN:
            for day in range(monthrange(int(start["year"]), int(start["month"]))[1]):
                cell = line[21 + 8 * day : 29 + 8 * day].ljust(8)
                if (value := cell[:5].strip()) not in ("", "-9999"):
                    date = f"{start['year']}-{start['month']}-{day + 1:02}"
                    rows.append((start["station"], date, start["element"], value, *map(str.strip, cell[5:])))
            check_grid_size(file, len(rows), len(GHCN_HEADINGS))
    return rows


def _fish_count_rows(file: str, text: str) -> list[tuple[str, ...]]:
    """ADF&G's fish counts as JSON: a list of COLUMNS, and DATA with a list for each row."""
    try:
        table = json.loads(text)
        return [
            tuple("" if cell is None else str(cell)[:MAX_CELL_LENGTH] for cell in row)
            for row in (table["COLUMNS"], *table["DATA"])
        ]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{file} is not a table of fish counts. Download it as CSV or Excel.") from None
