"""Files of many stocks → what each says about each stock. Nothing that fails stops the rest."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from analysis.notes import MARKED_INCOMPLETE, OTHER_COLUMN, InputError, Note
from analysis.reading import Question, Reading, ReadOptions, Sheet, load_sheets, read_sheet
from analysis.reading.files import chosen_sheets, how_to_answer
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.reading_result import Balance, Column
from analysis.reading.text.cells import is_missing, listed, mostly, year_of
from analysis.reading.text.headings import words_of
from analysis.reading.text.vocabulary import PLACES, WORDS
from analysis.region.names import Name, key_of, species_of_cell
from analysis.region.reading.goal_cells import goal_columns, stated_goals
from analysis.region.reading.regional_headings import GOAL_WORDS, STOCK_COLUMN, role_of
from analysis.region.reading.sheet_layouts import sheet_name, slices_of
from analysis.region.reading.slices import Slice
from analysis.region.region import Unread, check_size, name_of
from analysis.saved_review import is_saved_review, open_review
from analysis.stock import Kind, StatedGoal, Table
from analysis.study import Study
from analysis.updating.same_stock import SPAWNERS

File = tuple[str, bytes]
Progress = Callable[[float, str], None]
_RANGE = re.compile(r"\d ?(-|to) ?\d")
_INCOMPLETE = re.compile(r"(?i)\b(incomplete|partial|minimum|undercount|washed out)\b")
_FILTERS = ("species", "stock")


@dataclass(frozen=True)
class Part:
    """One stock's sheet, and the tables that it gave or the reason that it gave none."""

    sheet: Sheet
    options: ReadOptions
    tables: tuple[Table, ...] = ()
    problem: str = ""
    questions: tuple[Question, ...] = ()
    reading: Reading | None = None
    """Kept only while there are questions, to be shown on the sheet."""


@dataclass
class Arrival:
    name: Name
    file: str
    parts: list[Part] = field(default_factory=list)
    goals: list[StatedGoal] = field(default_factory=list)
    goal_problem: str = ""
    method: str = ""
    study: Study | None = None
    has_counts: bool = False
    """It came in a table of escapements, though its cells may all be blank."""

    @property
    def id(self) -> str:
        return f"{self.file}: {self.name.in_full}"


@dataclass
class Delivery:
    arrivals: list[Arrival] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    """Those that hold up a whole sheet, or several of its stocks."""
    notes: list[str] = field(default_factory=list)
    unsure: list[tuple[Sheet, Reading]] = field(default_factory=list)
    """The sheets that have questions or gave nothing, with what was understood of each."""

    def extend(self, other: "Delivery") -> None:
        self.arrivals += other.arrivals
        self.unread += other.unread
        self.questions |= other.questions
        self.notes += other.notes
        self.unsure += other.unsure

    @property
    def is_stuck(self) -> bool:
        parts = [part for arrival in self.arrivals for part in arrival.parts]
        return bool(self.unread or self.questions or (parts and not any(part.tables for part in parts)))


def arrival_of(study: Study, file: str) -> Arrival:
    return Arrival(name_of(study.stock), file, study=study)


def read_files(
    files: Sequence[File],
    options: ReadOptions = NO_OPTIONS,
    progress: Progress = lambda share, text: None,
    unnamed: str = "Unnamed stock",
    corrections: Mapping[str, ReadOptions] | None = None,
) -> Delivery:
    """Read a region's files.

    `unnamed` is for a stock that neither its table, its sheet nor its file names. `corrections` are for
    single sheets, by their places.
    """
    delivery, sheets = Delivery(), list[Sheet]()
    for done, (name, content) in enumerate(files):
        progress(0.1 * done / len(files), f"Opening {name}")
        try:
            if is_saved_review(content):
                delivery.arrivals.append(arrival_of(open_review(name, content), name))
            else:
                sheets += load_sheets(name, content)
        except InputError as error:
            delivery.unread.append(Unread(name=name, problem=str(error)[:2000]))
    sheets = chosen_sheets(sheets, options) if sheets else []
    general = ReadOptions(answers=options.answers)

    def read(at: int, own: ReadOptions) -> Delivery:
        def within(share: float, text: str) -> None:
            progress(0.1 + 0.9 * (at + share) / len(sheets), text)

        return _read_sheet(sheets[at], (corrections or {}).get(sheets[at].place, own), within, unnamed)

    if len(sheets) == 1 or options.file or not (options.kind or options.roles or options.cells):
        meant = [PurePath(options.file or s.file).name.casefold() == s.file.casefold() for s in sheets]
        if options.file and sheets and not any(meant):
            raise InputError(f'"{options.file}" is not among the files. Give one of their names after --for.')
        found = [read(at, options if meant[at] else general) for at in range(len(sheets))]
    else:
        found = [read(at, general) for at in range(len(sheets))]
        stuck = [at for at, one in enumerate(found) if one.is_stuck]
        if not stuck and len({sheet.file for sheet in sheets}) > 1:
            raise InputError(
                "There are several files. Say which the kind, roles or cells are for, with --for FILE."
            )
        for at in stuck or range(len(sheets)):
            found[at] = read(at, options)
    for one in found:
        delivery.extend(one)
    _pass_over_side_sheets(delivery, sheets, found)
    _share_questions(delivery)
    return delivery


def _read_sheet(sheet: Sheet, options: ReadOptions, progress: Progress, unnamed: str) -> Delivery:
    if sheet.hidden:
        return Delivery(notes=[f"{sheet.place} is hidden, and was not read."])
    progress(0, f"Reading {sheet.place}")
    inquiry = None
    try:
        inquiry = Inquiry(sheet, options)
        slices, is_whole = slices_of(inquiry)
    except InputError as error:
        understood = sheet_reading(inquiry, [], str(error)) if inquiry else Reading(error=str(error))
        return Delivery(
            [], [Unread(name=sheet.place, problem=str(error)[:2000])], unsure=[(sheet, understood)]
        )
    arrivals: dict[tuple[str, str], Arrival] = {}

    def arrival(name: Name) -> Arrival:
        name = replace(name, text=name.text or unnamed)
        return arrivals.setdefault((name.key, name.species), Arrival(name, sheet.place))

    if is_whole:
        part, reading = _part(sheet, options)
        if reading.kind is None and not any(c.role in ("year", "years", "date") for c in reading.columns):
            return Delivery(
                [], [Unread(name=sheet.place, problem=part.problem[:2000])], unsure=[(sheet, reading)]
            )
        own = arrival(sheet_name(sheet))
        own.parts, own.has_counts = [part], True
    unread = [Unread(name=sheet.place, problem=piece.problem[:2000]) for piece in slices if piece.is_stray]
    slices = [piece for piece in slices if not piece.is_stray and _is_wanted(piece.name, options)]
    check_size(len({(piece.name.key, piece.name.species) for piece in slices}))
    for done, piece in enumerate(slices):
        progress(done / len(slices), f"Reading {piece.name.text}")
        _add_slice(arrival(piece.name), inquiry, _as_goals(inquiry, piece) if piece.may_be_goals else piece)
    given = [one for one in arrivals.values() if one.parts or one.goals or one.goal_problem]
    if blank := [
        one.name.text for one in arrivals.values() if not (one.parts or one.goals or one.goal_problem)
    ]:
        inquiry.note(f"These have no numbers: {listed(blank)}.")
    questions = {question.key: question for question in inquiry.open_questions}
    asking = [part for one in given for part in one.parts if part.reading]
    unsure = [(sheet, sheet_reading(inquiry, asking))] if questions or asking else []
    # A question about one goal's cell is that stock's problem, and leaves the sheet certain.
    if inquiry.is_guessing:
        problem = f"{sheet.place}: {how_to_answer(inquiry.open_questions[0])}"
        return Delivery([], [Unread(name=sheet.place, problem=problem[:2000])], questions, unsure=unsure)
    return Delivery(given, unread, questions, [note.text for note in inquiry.notes], unsure)


def sheet_reading(inquiry: Inquiry, asking: list[Part], error: str | None = None) -> Reading:
    """What was understood of a whole sheet. The first stock that has a question stands for the others."""
    if asking and asking[0].sheet is inquiry.sheet and asking[0].reading:
        return asking[0].reading
    columns = {strip.line: Column(strip.line, strip.heading, strip.role) for strip in inquiry.strips}
    whole = inquiry.reading(error=error)
    if asking and (own := asking[0].reading):
        places = asking[0].sheet.source_columns
        for column in own.columns if places else ():
            if (known := columns.get(places[column.index])) and known.role != STOCK_COLUMN:
                columns[known.index] = known._replace(role=column.role)
        whole = replace(
            whole, sums=tuple(Balance(f"{text} (in one stock)", holds) for text, holds in own.sums)
        )
    questions = {q.key: q for part in reversed(asking) for q in part.questions} | inquiry.questions
    return replace(whole, columns=tuple(columns.values()), questions=tuple(questions.values()))


def _is_wanted(name: Name, options: ReadOptions) -> bool:
    answers = dict(options.answers)
    species, stocks = (answers.get(key, "").split("+") for key in _FILTERS)
    return (species == [""] or name.species in ("", *map(species_of_cell, species))) and (
        stocks == [""] or name.key in (key_of(stock.strip()) for stock in stocks)
    )


def _as_goals(inquiry: Inquiry, piece: Slice) -> Slice:
    """Numbers by stock and year may be each year's goal, which must never be taken for its count."""
    around = " ".join([piece.title, inquiry.sheet.name or inquiry.sheet.file])
    are_goals = mostly([row[1] for row in piece.rows if not is_missing(row[1])], _RANGE.search)
    if not are_goals and GOAL_WORDS & set(words_of(around)):
        choices = {"goals": "Each year's goal, or its lower bound", "escapements": "Escapements"}
        are_goals = inquiry.ask("numbers", "What are the numbers under each year?", choices) == "goals"
    headings = [piece.headings[0], piece.headings[1].replace("Count", "Goal"), *piece.headings[2:]]
    return replace(piece, headings=headings) if are_goals else piece


def _add_slice(arrival: Arrival, inquiry: Inquiry, piece: Slice) -> None:
    columns, roles = goal_columns(piece), list(map(role_of, piece.headings))
    if unused := [piece.headings[at] for at, role in columns.items() if role == "other goal"]:
        inquiry.note(f"These columns were not taken for the goal in force: {listed(unused)}.")
    has_goals = set(columns.values()) - {"other goal"}
    if has_goals:
        try:
            arrival.goals += [] if piece.problem else stated_goals(inquiry, piece, columns)
            arrival.goal_problem = piece.problem or arrival.goal_problem
        except InputError as error:
            arrival.goal_problem = str(error)[:2000]
    if "method" in roles:
        methods = (row[roles.index("method")] for row in reversed(piece.rows))
        arrival.method = next((text[:200] for text in methods if not is_missing(text)), arrival.method)
    kept = [at for at in range(len(roles)) if at not in columns]
    values = [at for at in kept if roles[at] not in ("year", "date", "method")]
    if has_goals:
        values = [at for at in values if roles[at] not in (None, "source", "unit", "area")]
    if not {"year", "date", "day", "day_of_year"} & set(roles) or not values:
        return
    arrival.has_counts = True
    if any(not is_missing(row[at]) for row in piece.rows for at in [v for v in values if roles[v]] or values):
        arrival.parts.append(_part_of_slice(inquiry, piece, kept))


def _part_of_slice(inquiry: Inquiry, piece: Slice, kept: list[int]) -> Part:
    source, top = inquiry.sheet, [(piece.title,), ()] if piece.title else []
    rows = [tuple(row[at] for at in kept) for row in (piece.headings, *piece.rows)]
    file = f"{source.place} ({piece.name.in_full})" if piece.name.text else source.place
    sheet = Sheet(
        file=file,
        cells=(*top, *rows),
        delimiter=source.delimiter,
        dates_from_1904=source.dates_from_1904,
        source_columns=tuple(piece.columns[at] for at in kept if piece.columns),
    )
    answers = [pair for pair in inquiry.options.answers if pair[0] != "stock"]
    kind = None if inquiry.options.kind == Kind.GOALS else inquiry.options.kind
    options = ReadOptions(kind=kind, answers=tuple(answers))
    if piece.problem:
        return Part(sheet, options, problem=piece.problem)
    is_vague = piece.assumed or {role_of(heading) for heading in rows[0]} - {None, "method"} <= {
        "year",
        "count",
        "value",
    }
    if kind is None and is_vague and "quantity" not in map(role_of, rows[0]):
        options = options.replace(kind=_kind_around(source, piece))
        inquiry.note(f"No heading says what the numbers are, so they were read as {options.kind}s.")
    part, _ = _part(sheet, options)

    def in_file(text: str) -> str:
        """A note's text with the rows as they are numbered in the user's own file."""

        def place(row: re.Match[str]) -> str:
            entries = [int(number) - len(top) - 2 for number in row[1].split(", ")]
            return " and ".join(piece.places[at] for at in entries if 0 <= at < len(piece.places)) or row[0]

        return re.sub(r"\b[Rr]ows? (\d+(?:, \d+)*)", place, text)

    def noted(table: Table) -> Table:
        notes = [replace(note, text=in_file(note.text), fact=in_file(note.fact)) for note in table.notes]
        notes += (
            [*_incomplete(piece), *_in_place_of_chosen(sheet, rows, options)]
            if table.kind in SPAWNERS
            else []
        )
        return Table(table.kind, table.frame, table.file, notes, table.answers) if notes else table

    tables = tuple(map(noted, part.tables))
    questions = tuple(replace(question, text=in_file(question.text)) for question in part.questions)
    return replace(part, tables=tables, problem=in_file(part.problem), questions=questions)


def years_of(sheet: Sheet) -> set[int]:
    """The years of one stock's share of a table, even if its numbers cannot be read."""
    columns = (at for row in sheet.cells for at, text in enumerate(row) if role_of(text) == "year")
    at = next(columns, 0)
    return {year for row in sheet.cells if row[at:] and (year := year_of(row[at]))}


def _incomplete(piece: Slice) -> list[Note]:
    year = next((at for at, heading in enumerate(piece.headings) if role_of(heading) == "year"), 0)
    marked = [row for row in piece.rows if _INCOMPLETE.search(" ".join(row))]
    years = sorted({found for row in marked if (found := year_of(row[year]))})
    text = f"The file marks these counts as incomplete: {', '.join(map(str, years))}."
    return [Note("data", text, code=MARKED_INCOMPLETE, years=tuple(years))] if years else []


def _in_place_of_chosen(sheet: Sheet, rows: list[tuple[str, ...]], options: ReadOptions) -> list[Note]:
    """A stock with numbers in only one of several columns is not asked which, so the answer passes it by."""
    chosen = {value.upper() for key, value in options.answers if key == "escapement_column"}
    return [
        Note(
            "data",
            f"Its {heading} column is blank, so another was taken for its escapement.",
            code=OTHER_COLUMN,
        )
        for at, heading in enumerate(rows[0])
        if sheet.letter(at) in chosen and role_of(heading) in ("escapement", "spawners", "count")
        if all(is_missing(row[at]) for row in rows[1:])
    ]


def _kind_around(sheet: Sheet, piece: Slice) -> Kind:
    """The kind of table that a slice's numbers make.

    In a region's table they are escapements, unless its title, its sheet or its file says otherwise.
    """
    for text in (piece.title, sheet.name, sheet.file):
        roles = {WORDS.get(word) for word in words_of(text)}
        if roles & {"escapement", "spawners", "harvest"}:
            return Kind.ESCAPEMENT if roles & {"escapement", "spawners"} else Kind.HARVEST
    return Kind.ESCAPEMENT


def _part(sheet: Sheet, options: ReadOptions) -> tuple[Part, Reading]:
    reading = read_sheet(sheet, options)
    asked = reading.open_questions
    if asked and asked[0].key == "kind" and asked[0].choices[0][0] == Kind.ESCAPEMENT:
        return _part(sheet, options.replace(kind=Kind.ESCAPEMENT))
    problem = reading.error or (f"{sheet.place}: {asked[0].text}" if asked else "")
    return Part(sheet, options, reading.tables, problem, asked, reading if asked else None), reading


def _pass_over_side_sheets(delivery: Delivery, sheets: list[Sheet], found: list[Delivery]) -> None:
    """Beside a workbook's stocks, a cover or notes are no stock that failed, unless named as one."""
    with_stocks = {sheet.file for sheet, one in zip(sheets, found, strict=True) if one.arrivals}
    keys = {arrival.name.key for arrival in delivery.arrivals if not arrival.has_counts}
    for sheet, one in zip(sheets, found, strict=True):
        if not one.unread or sheet.file not in with_stocks or one.arrivals or one.questions:
            continue
        name = sheet_name(sheet)
        is_named = name.key and name.key == key_of(sheet.name)
        if is_named and (name.key in keys or PLACES & set(name.key.split()[-1:])):
            delivery.unread.remove(one.unread[0])
            part = Part(sheet, NO_OPTIONS, problem=one.unread[0].problem)
            delivery.arrivals.append(Arrival(name, sheet.place, [part], has_counts=True))
        elif not _may_hold_stocks(sheet):
            delivery.unread.remove(one.unread[0])
            delivery.unsure = [pair for pair in delivery.unsure if pair[0] is not sheet]
            delivery.notes.append(f"{sheet.place} has no table that is known, and was not read.")


def _may_hold_stocks(sheet: Sheet) -> bool:
    texts = [text for row in sheet.cells for text in row if text]
    has_goals = any(GOAL_WORDS & set(words_of(text)) for text in (sheet.name, *texts[:50]) if len(text) < 30)
    return sum(bool(year_of(text)) for text in texts) > 2 or (
        has_goals and any(t[0].isdigit() for t in texts)
    )


def _share_questions(delivery: Delivery) -> None:
    """What several stocks' sheets ask alike is asked once."""
    first: dict[tuple[str, tuple[tuple[str, str], ...]], Question] = {}
    for question in (q for arrival in delivery.arrivals for part in arrival.parts for q in part.questions):
        if (alike := (question.key, question.choices)) in first:
            delivery.questions.setdefault(question.key, first[alike])
        first.setdefault(alike, question)
