"""Add years to a study where nobody is there to answer: an open question is an error."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from analysis.notes import InputError
from analysis.reading import ReadOptions, load_sheets, read_sheets
from analysis.reading.files import rival_sheets, which_sheet
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.step1_open.loading import read_bytes
from analysis.saved_review import is_saved_review
from analysis.stock import Stock, Table
from analysis.study import Study
from analysis.updating.merging import Preference, differences, merge
from analysis.updating.same_stock import arrival_doubt

MOST_SHOWN = 12


def add_files(
    study: Study,
    paths: Sequence[str | Path],
    options: ReadOptions = NO_OPTIONS,
    prefer: Preference | None = None,
) -> Study:
    """Merge the years of some files into a study.

    `prefer` says whose numbers stand where years differ, and that the files are this stock's.
    """
    tables = {table.kind: table for table in study.stock.tables}
    for path in map(Path, paths):
        for new in _read(path, options, list(tables.values())):
            if not prefer:
                _require_agreement(replace(study.stock, tables=tuple(tables.values())), new)
            old = tables.get(new.kind)
            tables[new.kind] = merge(old, new, prefer) if old else new
    return replace(study, stock=replace(study.stock, tables=tuple(tables.values())))


def _read(path: Path, options: ReadOptions, earlier: list[Table]) -> list[Table]:
    if not path.is_file():
        raise InputError(f"{path} was not found. Name a file of the years to add.")
    if is_saved_review(data := read_bytes(path)):
        raise InputError(f"{path.name} is a saved review. Add a table, or compare with it by --previous.")
    sheets = load_sheets(path.name, data)
    tables = read_sheets(sheets, options, earlier)
    if rivals := rival_sheets(sheets, tables):
        raise InputError(which_sheet(rivals))
    return tables


def _require_agreement(stock: Stock, new: Table) -> None:
    lines = []
    if reason := arrival_doubt(stock, new):
        lines.append(f"{new.file} may be another stock's than {stock.name}: {reason}.")
    if (old := stock.table(new.kind)) and (found := differences(old, new)):
        lines += [f"{new.file} disagrees with {old.file}:", *(f"  {one}" for one in found[:MOST_SHOWN])]
        lines += [f"  and {len(found) - MOST_SHOWN} more"] if len(found) > MOST_SHOWN else []
    if lines:
        way_on = "To add it, say whose numbers stand where years differ: --prefer new, or --prefer old."
        raise InputError("\n".join([*lines, way_on]))
