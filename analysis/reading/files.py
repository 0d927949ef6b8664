"""Read whole files where nobody is there to answer: a failure or an open question is an error."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from analysis.notes import InputError, Note
from analysis.reading.read_options import NO_OPTIONS, ReadOptions
from analysis.reading.reader import read_sheet
from analysis.reading.reading_result import Question, Reading
from analysis.reading.remembered import recall
from analysis.reading.sheet import Sheet
from analysis.reading.step1_open.loading import load_path
from analysis.reading.text.cells import listed, without_digits
from analysis.reading.tidy import in_tidy_order, is_tidy
from analysis.stock import Kind, Table

WHICH_SHEET = "has the same kind of table on several sheets. Which sheet is this stock's?"
_FLAGS = {"kind": "--kind ", "rain_unit": "--rain-unit ", "date_order": "--date-order "}


def read_file(path: str | Path, options: ReadOptions = NO_OPTIONS) -> list[Table]:
    """The tidy tables in a file. A fault or an open question raises InputError.

    >>> from analysis.sources import DATA
    >>> read_file(DATA / "redoubt-2003" / "harvest.csv")
    [Table(harvest, 21 rows, 'harvest.csv')]
    """
    return read_sheets(load_path(path), options)


def read_sheets(
    sheets: Sequence[Sheet], options: ReadOptions = NO_OPTIONS, earlier: Sequence[Table] = ()
) -> list[Table]:
    """The tidy tables in some sheets. A fault or an open question raises InputError.

    A sheet that is laid out like one behind an `earlier` table is read with the same answers.

    >>> from analysis.reading import paste_sheet
    >>> sheet = paste_sheet("Year,Harvest\\n2001,900\\n2002,1200")
    >>> read_sheets([sheet])
    [Table(harvest, 2 rows, 'Pasted table')]
    """
    sheets = chosen_sheets(sheets, options)
    return tables_of(sheets, read_each(sheets, options, earlier), options)


def chosen_sheets(sheets: Sequence[Sheet], options: ReadOptions) -> list[Sheet]:
    names = [sheet.name for sheet in sheets if sheet.name]
    for name in options.sheets:
        if name.casefold() not in map(str.casefold, names):
            files = listed(list(dict.fromkeys(sheet.file for sheet in sheets)))
            own = listed(names, 30) or "none, as it is not a workbook"
            raise InputError(f'{files} has no sheet named "{name}". Its sheets: {own}.')
    wanted = {name.casefold() for name in options.sheets}
    picked_from = {sheet.file for sheet in sheets if sheet.name.casefold() in wanted}
    return [
        sheet.model_copy(update={"hidden": False}) if sheet.file in picked_from else sheet
        for sheet in sheets
        if sheet.file not in picked_from or sheet.name.casefold() in wanted
    ]


def read_each(sheets: Sequence[Sheet], options: ReadOptions, earlier: Sequence[Table] = ()) -> list[Reading]:
    """Answers apply to every sheet. A kind, roles and cells apply to those that need them."""
    general = ReadOptions(answers=options.answers)
    if len(sheets) == 1 or not (options.kind or options.roles or options.cells):
        return [read_again(sheet, options, earlier)[1] for sheet in sheets]
    readings = [read_again(sheet, general, earlier)[1] for sheet in sheets]
    if options.file:
        meant = [Path(options.file).name.casefold() == sheet.file.casefold() for sheet in sheets]
        if not any(meant):
            raise InputError(f'"{options.file}" is not among the files. Give one of their names after --for.')
    elif options.roles or options.cells:
        meant = _needing_help(sheets, readings)
    else:
        meant = [reading.kind is None for reading in readings]
    return [
        read_sheet(sheet, options) if is_meant else reading
        for sheet, reading, is_meant in zip(sheets, readings, meant, strict=True)
    ]


def _needing_help(sheets: Sequence[Sheet], readings: Sequence[Reading]) -> list[bool]:
    """Column C of a harvest file is not column C of a weir file."""
    stuck = [not reading.tables and not sheet.hidden for sheet, reading in zip(sheets, readings, strict=True)]
    if len({sheet.file for sheet in sheets}) == 1 or len({reading.kind for reading in readings}) == 1:
        return stuck if any(stuck) and len({r.kind for r in readings}) > 1 else [True] * len(sheets)
    if not any(stuck):
        raise InputError("There are several files. Say which the roles or cells are for, with --for FILE.")
    return stuck


def read_again(sheet: Sheet, options: ReadOptions, earlier: Sequence[Table]) -> tuple[ReadOptions, Reading]:
    """Read a sheet with any answers that were given for the same layout, unless they lead to a refusal."""
    reading = read_sheet(sheet, options)
    if (recalled := recall(sheet, reading, earlier)) is None:
        return options, reading
    kept, file = recalled
    merged = options.replace(
        kind=options.kind or kept.kind,
        roles=(*kept.roles, *options.roles),
        answers=(*kept.answers, *options.answers),
    )
    if (again := read_sheet(sheet, merged)).error:
        return options, reading
    note = Note("data", f"{sheet.place}: It has the layout of {file}, and was read with the same answers.")
    tables = (*(table.noted(note) for table in again.tables[:1]), *again.tables[1:])
    return merged, replace(again, tables=tables)


def side_sheets(sheets: Sequence[Sheet], readings: Sequence[Reading]) -> list[Note | None]:
    """For each sheet, a note of why it is passed over beside a workbook's tables, or None if it is not."""
    pairs = list(zip(sheets, readings, strict=True))
    with_tables = {sheet.file for sheet, reading in pairs if reading.kind and not sheet.hidden}
    return [
        _why_passed_over(s, reading) if s.name and s.file in with_tables else None for s, reading in pairs
    ]


def _why_passed_over(sheet: Sheet, reading: Reading) -> Note | None:
    if sheet.hidden:
        return Note("data", f"{sheet.place} is hidden, and was not read.")
    if reading.kind:
        return None
    # Numbers by date or year may be the stock's, under headings that mean nothing to the reader.
    is_dated = any(column.role in ("date", "year", "years") for column in reading.columns)
    return Note("data", f"{sheet.place} has no table that is known, and was not read.", is_dated)


def tables_of(sheets: Sequence[Sheet], readings: Sequence[Reading], options: ReadOptions) -> list[Table]:
    """The tables. A workbook's hidden sheets, and those with no table, are passed over with a note."""
    passed_over = side_sheets(sheets, readings)
    in_use = [(s, r) for s, r, note in zip(sheets, readings, passed_over, strict=True) if note is None]
    if stuck := [(sheet, reading) for sheet, reading in in_use if not reading.tables]:
        own = [pair for pair in stuck if pair[0].file == stuck[0][0].file]
        # When no sheet of a file can be read, the cover sheet's failure is not the one to report.
        sheet, reading = max(own, key=lambda pair: any(column.role for column in pair[1].columns))
        others = [s.name for s, _ in in_use if s.file == sheet.file]
        raise InputError(_way_on(sheet, reading, others))
    tables = [table for _, reading in in_use for table in reading.tables]
    notes = list(filter(None, passed_over))
    asked = {question.key for reading in readings for question in reading.questions} | set(_FLAGS)
    if unasked := [key for key, _ in options.answers if key not in asked]:
        notes.append(
            Note("data", f"These answers match no question, and had no effect: {listed(unasked)}.", True)
        )
    return join_tables([*(table.noted(*notes) for table in tables[:1]), *tables[1:]])


def _way_on(sheet: Sheet, reading: Reading, sheet_names: list[str]) -> str:
    lines = [f"{sheet.place}: {how_to_answer(question)}" for question in reading.open_questions]
    if reading.error:
        lines = [reading.error, "To say how to read it, use --kind, --role or --cells."]
    if len(sheet_names) > 1:
        lines.append(f"Which sheets are this stock's? To read only some, answer with {_flags(sheet_names)}.")
    return "\n".join(lines)


def _flags(sheet_names: list[str]) -> str:
    return listed([f"--sheet {_as_typed(name)}" for name in sheet_names], 30)


def _as_typed(value: str) -> str:
    return value if re.fullmatch(r"[\w.:-]+", value) else f'"{value}"'


def how_to_answer(question: Question) -> str:
    flag = _FLAGS.get(question.key, f"--answer {question.key}=")
    ways = [
        flag
        + _as_typed(value)
        + ("" if label.lower().removeprefix("only ") == value.lower() else f" ({label})")
        for value, label in question.choices
    ]
    # The choices that are not one label come last, and must not be cut off.
    shown = ways if len(ways) <= 14 else [*ways[:11], f"{len(ways) - 13:,} more like these", *ways[-2:]]
    several = ' Several can be joined by "+".' if len(question.parts) > 2 else ""
    return f"{question.text} Answer with one of: {', '.join(shown)}.{several}"


def rival_sheets(sheets: Sequence[Sheet], tables: Sequence[Table]) -> list[Sheet]:
    """A workbook's sheets that give the same kind of table and cannot be joined, as for several stocks."""
    joined = join_tables(tables)
    rivals = {t.file for t in joined if sum(other.kind == t.kind for other in joined) > 1}
    found = [sheet for sheet in sheets if sheet.name and sheet.place in rivals]
    return [sheet for sheet in found if sum(other.file == sheet.file for other in found) > 1]


def which_sheet(rivals: Sequence[Sheet]) -> str:
    names = [sheet.name for sheet in rivals]
    return f"{rivals[0].file} {WHICH_SHEET} Answer with {_flags(names)}."


def join_tables(tables: Sequence[Table]) -> list[Table]:
    """Join the parts of a table that is kept on a sheet or in a file for each year.

    Their names may differ only in digits, and no date or year may occur twice: anything else could be
    another species or stock.

    >>> from analysis import Kind, Table
    >>> frames = {year: pd.DataFrame({"year": [year], "harvest": [900.0]}) for year in (2001, 2002)}
    >>> parts = [Table(Kind.HARVEST, frame, f"{year}.csv") for year, frame in frames.items()]
    >>> join_tables(parts)[0].years
    (2001, 2002)
    """
    families: dict[tuple[str, str], list[Table]] = {}
    for table in tables:
        families.setdefault((table.kind, without_digits(table.file)), []).append(table)
    joined: list[Table] = []
    for parts in families.values():
        kind, names = parts[0].kind, listed([part.file for part in parts], 3)
        if len(parts) > 1 and kind != Kind.DRAWS and len({"count" in part.frame for part in parts}) == 1:
            frame = in_tidy_order(kind, pd.concat([part.frame for part in parts], ignore_index=True))
            if is_tidy(kind, frame):
                notes = [note for part in parts for note in part.notes]
                notes.append(Note("data", f"These were joined into one {kind.label} table: {names}."))
                parts = [Table(kind, frame, names, notes, parts[-1].answers)]
        joined += parts
    return joined
