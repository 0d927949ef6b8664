"""A grid of text, as the user sees it in their editor."""

import re
from typing import Self

from pydantic import BaseModel, ConfigDict

from analysis.notes import InputError
from analysis.reading.limits import MAX_CELL_LENGTH, check_grid_size


class Sheet(BaseModel):
    """One CSV file, worksheet or pasted table. `cells[i]` is the user's row i + 1."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    file: str
    name: str = ""
    cells: tuple[tuple[str, ...], ...]
    delimiter: str = ""
    """What separated the cells of a text file. Empty for a workbook."""
    row_lengths: tuple[int, ...] = ()
    """Each row's length before padding, if they differed: an unquoted 1,234 shows as a long row."""
    hidden: bool = False
    remarks: tuple[str, ...] = ()
    """What the user should know about how the file was opened."""
    merged: tuple[tuple[int, int, int, int], ...] = ()
    """Numbers that span several cells: the first row and column, then the last, counted from 0."""
    dates_from_1904: bool = False
    """The workbook numbers its days from 1904, as older Macs did."""
    source_columns: tuple[int, ...] = ()
    """For one stock's share of a regional table, where each column is in the user's file."""

    def letter(self, column: int) -> str:
        """A column's letter in the user's file."""
        known = self.source_columns
        return column_letter(
            known[column] if column < len(known) else column + max(known, default=-1) + 1 - len(known)
        )

    @property
    def place(self) -> str:
        """How a message names this sheet."""
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    @property
    def width(self) -> int:
        return max(map(len, self.cells), default=0)

    def corners(self, cells: str) -> tuple[int, int, int, int]:
        """The first and last row, from 1, and column, from 0, of A4:F20. A4:F runs to the last row."""
        block = re.fullmatch(
            r"([A-Z]{1,3})(\d{0,7}):([A-Z]{1,3})(\d{0,7})", re.sub(r"[$ ]", "", cells.upper())
        )
        if block is None:
            raise InputError(f'{self.place}: "{cells[:40]}" is not a block of cells. Write it like A4:F20.')
        left, right = sorted((column_index(block[1]), column_index(block[3])))
        top, bottom = sorted((int(block[2] or 1), int(block[4] or len(self.cells))))
        return top, bottom, left, right

    def only(self, cells: str) -> Self:
        """The sheet with every cell outside a block such as A4:F20 left blank."""
        top, bottom, left, right = self.corners(cells)
        kept = tuple(
            ("",) * left + row[left : right + 1] if top <= number <= bottom else ()
            for number, row in enumerate(self.cells, 1)
        )
        if not any(map(any, kept)):
            raise InputError(f"{self.place}: cells {cells} are empty. Choose the table with its headings.")
        return self.model_copy(update={"cells": kept})

    def with_cell(self, row: int, column: int, text: str) -> Self:
        """A copy with one cell changed, grown if need be. Both indexes count from 0."""
        if row < 0 or column < 0 or len(text) > MAX_CELL_LENGTH:
            raise InputError(
                f"{self.place}: that edit cannot be made. "
                f"Choose a cell in the grid, and type at most {MAX_CELL_LENGTH:,} characters."
            )
        height, width = max(len(self.cells), row + 1), max(self.width, column + 1)
        check_grid_size(self.place, height, width)
        rows = [*self.cells, *[()] * (height - len(self.cells))]
        rows = [cells + ("",) * (width - len(cells)) for cells in rows]
        rows[row] = (*rows[row][:column], text, *rows[row][column + 1 :])
        lengths = list(self.row_lengths)
        if row < len(lengths):
            lengths[row] = max((index + 1 for index, cell in enumerate(rows[row]) if cell), default=0)
        return self.model_copy(update={"cells": tuple(rows), "row_lengths": tuple(lengths)})


def column_letter(index: int) -> str:
    """A column's name in a spreadsheet: A, B, ... Z, AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
