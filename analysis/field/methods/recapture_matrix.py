"""Read a matrix of recaptures by marking and recovery stratum, and join its strata."""

import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from analysis.arrays import FloatArray
from analysis.field.methods import closed
from analysis.field.rows import YEAR_FIELD, Row, Rows, read_rows
from analysis.notes import InputError
from analysis.reading import Field, Sheet

MAX_MATRIX_STRATA = 100
STRATUM = Field("stratum", (*closed.STRATUM.aliases, "marking stratum", "release stratum", "week"), "text")
FIELDS = (
    STRATUM,
    closed.MARKED,
    YEAR_FIELD,
    # Named so that they are not taken for recovery strata.
    Field("total", ("sum", "total recaptured", *closed.RECAPTURED.aliases, "recaptured"), "text", False),
    Field("not_recaptured", ("not recovered", "never seen"), "text", False),
    Field("notes", ("note", "comment", "comments"), "text", False),
)
EXAMINED_NAMES = {"examined", "captured", "caught", "inspected"}
UNMARKED_NAMES = {"unmarked", "untagged"}


@dataclass(frozen=True, eq=False)
class RecaptureMatrix:
    marking: tuple[str, ...]
    recovery: tuple[str, ...]
    marked: FloatArray
    examined: FloatArray
    recaptures: FloatArray


def is_matrix(sheet: Sheet) -> bool:
    try:
        return any(map(_is_catch, read_rows(sheet, [STRATUM, replace(closed.MARKED, type="text")])))
    except InputError:
        return False


def read_matrix(sheet: Sheet, year: int | None) -> tuple[Rows, RecaptureMatrix]:
    rows = read_rows(sheet, FIELDS, "number").of_year(year)
    recovery = tuple(column for column in rows.other_columns if rows.filled(column))
    catches = [row for row in rows if _is_catch(row)]
    releases = [row for row in rows if not _is_catch(row) and set(row.cells) - {"stratum", "year"}]
    if len(catches) != 1 or not releases or not recovery:
        raise InputError(
            f"{rows.place} needs a row for each marking stratum, a column of recaptures for each recovery "
            "stratum, and one row named “examined” with the fish looked at. See the template."
        )
    if max(len(releases), len(recovery)) > MAX_MATRIX_STRATA:
        raise InputError(f"{rows.place} has over {MAX_MATRIX_STRATA} strata. Group the days into weeks.")
    marked = np.array([row.count("marked") for row in releases], dtype=float)
    recaptures = np.array([[row.count(column, 0) for column in recovery] for row in releases], dtype=float)
    examined = np.array([catches[0].count(column) for column in recovery], dtype=float)
    if catches[0].text("stratum").casefold() in UNMARKED_NAMES:
        examined += recaptures.sum(axis=0)
    for row, released, found in zip(releases, marked, recaptures.sum(axis=1), strict=True):
        if found > released:
            raise row.error(
                f"{found:,.0f} fish were recaptured, but only {released:,.0f} were marked. "
                "Check the row, and count each recaptured fish once."
            )
    for column, looked_at, found in zip(recovery, examined, recaptures.sum(axis=0), strict=True):
        if found > looked_at:
            raise catches[0].error(
                f"column “{column}” has {found:,.0f} recaptures, but only {looked_at:,.0f} fish examined. "
                "The fish examined must include those that had a mark."
            )
    cells = np.vstack([recaptures, examined])
    if len(recovery) > 2 and recaptures.any() and (2 * cells[:, -1] == cells.sum(axis=1)).all():
        raise InputError(f"{rows.place}: column “{recovery[-1]}” is the sum of the others. Delete it.")
    marking = tuple(row.text("stratum") for row in releases)
    # The reader gives these headings in lower case.
    spellings = {cell.strip().lower(): cell.strip() for row in sheet.cells[::-1] for cell in row}
    recovery = tuple(spellings.get(column, column) for column in recovery)
    return rows, RecaptureMatrix(marking, recovery, marked, examined, recaptures)


def join_strata(matrix: RecaptureMatrix, marking: str, recovery: str) -> RecaptureMatrix:
    """Add up the stretches of strata named as in "1-2, 5-7"."""
    row_starts, row_names = _groups(marking, matrix.marking, "marking")
    column_starts, column_names = _groups(recovery, matrix.recovery, "recovery")
    return RecaptureMatrix(
        row_names,
        column_names,
        np.add.reduceat(matrix.marked, row_starts),
        np.add.reduceat(matrix.examined, column_starts),
        np.add.reduceat(np.add.reduceat(matrix.recaptures, row_starts), column_starts, axis=1),
    )


def without_empty_strata(matrix: RecaptureMatrix) -> tuple[RecaptureMatrix, list[str]]:
    """The matrix without the strata in which no fish was marked or none examined, and their names."""
    rows, columns = matrix.marked > 0, matrix.examined > 0
    if not (rows.any() and columns.any()):
        return matrix, []
    kept = RecaptureMatrix(
        tuple(compress(matrix.marking, rows)),
        tuple(compress(matrix.recovery, columns)),
        matrix.marked[rows],
        matrix.examined[columns],
        matrix.recaptures[rows][:, columns],
    )
    return kept, [*compress(matrix.marking, ~rows), *compress(matrix.recovery, ~columns)]


def _groups(stretches: str, names: tuple[str, ...], event: str) -> tuple[list[int], tuple[str, ...]]:
    starts = set(range(len(names)))
    for stretch in filter(str.strip, stretches.split(",")):
        match = re.fullmatch(r"\s*(\d{1,3})\s*[-–]\s*(\d{1,3})\s*", stretch)
        if not match or not 1 <= int(match[1]) < int(match[2]) <= len(names):
            raise InputError(
                f"The {event} strata “{stretch.strip()}” cannot be joined. Write the first and last of "
                f"each stretch, such as 1-2, with numbers from 1 to {len(names)}."
            )
        starts -= set(range(int(match[1]), int(match[2])))
    ordered = sorted(starts)
    ends = [*ordered[1:], len(names)]
    return ordered, tuple(" + ".join(names[a:b]) for a, b in zip(ordered, ends, strict=True))


def _is_catch(row: Row) -> bool:
    return row.text("stratum", "").casefold() in EXAMINED_NAMES | UNMARKED_NAMES
