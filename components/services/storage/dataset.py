"""A review's data as the user gave it: each sheet, how to read it, and the tables it last gave."""

import secrets
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from analysis import InputError, Kind, Note, Plan, Stock, Study, Table
from analysis.goals.recorded_result import Record
from analysis.notes import MISREAD, year_list
from analysis.reading import (
    Question,
    Reading,
    ReadOptions,
    Sheet,
    join_tables,
    load_sheets,
    read_sheet,
    table_to_csv,
)
from analysis.reading.files import WHICH_SHEET, read_again, rival_sheets, side_sheets
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.text.cells import without_digits
from analysis.stock import Profile
from analysis.updating.merging import Difference, Preference, differences, merge
from analysis.updating.same_stock import arrival_doubt, name_doubt
from analysis.version import VERSION

MAX_SOURCES = 400
NOT_READ = "Not read"
Hold = Literal["differs", "other stock"]


@dataclass(frozen=True)
class Source:
    place: str
    packed_sheet: bytes = field(repr=False)
    options: ReadOptions = NO_OPTIONS
    tables: tuple[Table, ...] = ()
    """From the last reading that worked."""
    problem: str | None = None
    spare: bool = False
    """A workbook's cover or hidden sheet, which is no cause for alarm."""
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    held: Hold | None = None
    """Why a sheet that was read waits for an answer before it joins the review."""
    prefer: Preference | None = None
    """Whose numbers stand where it differs from the sheets before it."""
    checked_by: str = VERSION
    """The release that read its tables, or under which the user chose to keep them."""
    replaces: str = ""
    """The id of the sheet whose place it is to take, once it can be read."""
    superseded: tuple[Kind, ...] = ()
    """Its tables that a later sheet has taken the place of."""

    @classmethod
    def of(cls, sheet: Sheet, tables: tuple[Table, ...] = ()) -> "Source":
        return cls(sheet.place, _pack(sheet), tables=tables)

    @classmethod
    def of_table(cls, table: Table) -> "Source":
        """A table that is already tidy, from a saved review or a field estimate."""
        sheet = load_sheets(f"{table.kind}.csv", table_to_csv(table).encode())[0]
        source = cls.of(sheet.model_copy(update={"file": table.file or sheet.file}), (table,))
        return replace(source, options=ReadOptions(kind=table.kind))

    @classmethod
    def of_problem(cls, stock_name: str, problem: str) -> "Source":
        """A saved review has the reason that a sheet could not be read, but not the sheet."""
        return replace(cls.of(Sheet(file=f"{NOT_READ} ({stock_name})", cells=(("",),))), problem=problem)

    @property
    def sheet(self) -> Sheet:
        return _unpack(self.packed_sheet)

    @property
    def reading(self) -> Reading:
        return _read(self.packed_sheet, self.options)

    @property
    def kinds(self) -> set[Kind]:
        return {table.kind for table in self.tables}

    @property
    def reads_otherwise(self) -> bool:
        """Whether this release would not give the tables that are in use."""
        return _reads_otherwise(self.packed_sheet, self.options, self.tables)

    @property
    def needs_checking(self) -> bool:
        """An earlier release may have misread it. Its numbers stand until the user decides."""
        is_old = self.checked_by != VERSION
        return self.was_saved_in_doubt or (is_old and not self.problem and self.reads_otherwise)

    @property
    def was_saved_in_doubt(self) -> bool:
        """Whether its reading is in doubt and cannot be repeated.

        It comes from a saved review, which has the warning but not the sheet to read again.
        """
        return any(note.code == MISREAD for table in self.tables for note in table.notes)

    def checked(self) -> "Source":
        """This source with its numbers accepted as they are."""
        tables = tuple(
            Table(t.kind, t.frame, t.file, [note for note in t.notes if note.code != MISREAD], t.answers)
            for t in self.tables
        )
        return replace(self, tables=tables, checked_by=VERSION)

    @property
    def waits_to_be_picked(self) -> bool:
        return (self.problem or "").endswith(WHICH_SHEET) and not self.place.startswith(NOT_READ)

    @property
    def open_questions(self) -> tuple[Question, ...]:
        is_stuck = self.problem and not (self.spare or self.waits_to_be_picked)
        return self.reading.open_questions if is_stuck else ()

    @property
    def waits(self) -> bool:
        return bool(self.held or self.waits_to_be_picked or self.open_questions)

    def holding(self, why: Hold, problem: str) -> "Source":
        return replace(self, tables=(), held=why, problem=problem)

    def set_aside(self) -> "Source":
        return replace(self, spare=True, problem=f"{self.place} was not picked, and is not used.")

    def edited(self, sheet: Sheet) -> "Source":
        return replace(self, packed_sheet=_pack(sheet))

    def read(self) -> "Source":
        """This source with the tables that its sheet gives now, or with its old ones and the problem."""
        return self.taking(self.reading)

    def taking(self, reading: Reading) -> "Source":
        if reading.tables:
            return replace(
                self, tables=reading.tables, problem=None, spare=False, held=None, checked_by=VERSION
            )
        problem = reading.error or f"{self.place}: {reading.open_questions[0].text}"
        return replace(self, problem=problem, spare=self.spare and reading.kind is None, held=None)


@dataclass(frozen=True)
class Dataset:
    name: str
    credit: str = ""
    sources: tuple[Source, ...] = ()
    previous: Study | None = None
    record: Record | None = None
    profile: Profile = field(default_factory=Profile)

    @classmethod
    def of_study(cls, study: Study) -> "Dataset":
        stock = study.stock
        unread = (Source.of_problem(stock.name, problem) for problem in study.unread)
        sources = (*map(Source.of_table, stock.tables), *unread)
        return cls(stock.name, stock.source, sources, study.previous, study.record, stock.profile)

    def study(self, plan: Plan, review_id: str = "") -> Study:
        unread = tuple((source.problem or "")[:2000] for source in self.unread)
        return Study(self.stock, plan, self.previous, self.record, review_id, unread)

    @cached_property
    def stock(self) -> Stock:
        kinds = dict.fromkeys(table.kind for source in self.sources for table in source.tables)
        tables = tuple(_merged(self.sources, kind) for kind in kinds)
        return Stock(self.name, tables, self.credit, self.profile)

    @property
    def follows(self) -> str:
        """The id of the last review, if that was stored."""
        return self.previous.id if self.previous else ""

    @property
    def unread(self) -> list[Source]:
        return [
            source for source in self.sources if source.problem and not source.tables and not source.spare
        ]

    def source(self, source_id: str) -> Source:
        for source in self.sources:
            if source.id == source_id:
                return source
        raise InputError("That table is no longer in this review.")

    def without(self, ids: Iterable[str]) -> "Dataset":
        gone = set(ids)
        return replace(self, sources=tuple(source for source in self.sources if source.id not in gone))

    def with_set_aside(self, ids: Iterable[str]) -> "Dataset":
        aside = set(ids)
        return replace(self, sources=tuple(s.set_aside() if s.id in aside else s for s in self.sources))

    def with_table(self, kind: Kind, table: Table | None) -> "Dataset":
        """This dataset with a table that was made on the page in place of any of its kind."""
        others = [rest for source in self.sources if (rest := _without_kind(source, kind))]
        return replace(self, sources=tuple(others)).with_sources([Source.of_table(table)] if table else [])

    def with_sources(self, arrivals: Sequence[Source], vouched: bool = False) -> "Dataset":
        """Add read sheets, each merged with the table of its kind, or held until a question is answered.

        Unless they are `vouched` for, one that looks like another stock's holds all that came with it.
        """
        named = {source.place for source in arrivals}
        dataset = replace(self, sources=tuple(s for s in self.sources if s.tables or s.place not in named))
        if len(dataset.sources) + len(arrivals) > MAX_SOURCES:
            raise InputError(
                f"A review holds at most {MAX_SOURCES} sheets. Remove some, or join them in one file."
            )
        doubt = None if vouched else next(filter(None, map(self._doubt, arrivals)), None)
        for arrival in arrivals:
            if doubt and arrival.tables:
                dataset = dataset._with(arrival.holding("other stock", doubt))
            elif self._is_new_kind(arrival) and _are_parts([*dataset.sources, arrival], arrival.kinds):
                dataset = dataset._with(arrival)
            elif not vouched and (own := dataset._doubt(arrival)):
                dataset = dataset._with(arrival.holding("other stock", own))
            else:
                dataset = dataset._merging(arrival)
        return dataset

    def differences_from(self, tables: Sequence[Table]) -> list[Difference]:
        return [one for new in tables if (old := self.stock.table(new.kind)) for one in differences(old, new)]

    def with_only(self, source: Source) -> "Dataset":
        """This dataset with this sheet in place of every other table of its kinds."""
        others = [other for other in self.sources if other.id != source.id]
        for kind in source.kinds:
            others = [rest for other in others if (rest := _without_kind(other, kind))]
        return replace(self, sources=(*others, replace(source, prefer=None)))

    def with_replacement(self, old: Source, new: Sequence[Source]) -> "Dataset":
        """This dataset with a new sheet in the old sheet's place among those that it is merged with."""
        taking = (
            self._still_superseded(replace(source, prefer=old.prefer, replaces=""), old) for source in new
        )
        at = self.sources.index(old)
        return replace(self, sources=(*self.sources[:at], *taking, *self.sources[at + 1 :]))

    def with_change(self, changed: Source) -> "Dataset":
        """Read one sheet again after a correction."""
        before = self.source(changed.id)
        after = self._still_superseded(changed.read(), before)
        replaced = next((source for source in self.sources if source.id == after.replaces), None)
        if replaced and after.tables:
            if after.kinds & replaced.kinds:
                return self.without([after.id]).with_replacement(replaced, [after])
            return self.with_updated(replace(after, tables=(), problem=wrong_replacement([after], replaced)))
        if after.tables and not after.kinds & before.kinds:
            return self.without([changed.id]).with_sources([replace(after, prefer=None, replaces="")])
        return self.with_updated(after)

    def _still_superseded(self, source: Source, earlier: Source) -> Source:
        """The sheet without those of its tables that gave way to a sheet which the review still has."""
        # An earlier release did not note them, but its sheet still gives them.
        given_up = {*earlier.superseded, *(t.kind for t in earlier.reading.tables if earlier.tables)}
        elsewhere = {kind for other in self.sources if other.id != earlier.id for kind in other.kinds}
        kinds = (given_up - earlier.kinds) & elsewhere
        tables = tuple(table for table in source.tables if table.kind not in kinds)
        return replace(source, tables=tables, superseded=tuple(sorted(kinds))) if tables else source

    def with_updated(self, source: Source) -> "Dataset":
        return replace(self, sources=tuple(source if own.id == source.id else own for own in self.sources))

    def _with(self, source: Source) -> "Dataset":
        return replace(self, sources=(*self.sources, source))

    def _is_new_kind(self, arrival: Source) -> bool:
        return not any(source.kinds & arrival.kinds for source in self.sources)

    def _doubt(self, arrival: Source) -> str | None:
        for new in arrival.tables:
            old = self.stock.table(new.kind)
            if why := arrival_doubt(self.stock, new) or (old and name_doubt(old, new, self.name)):
                return f"{arrival.place} may be another stock's: {why}."
        return None

    def _merging(self, arrival: Source) -> "Dataset":
        if not arrival.prefer and (found := self.differences_from(arrival.tables)):
            years = year_list(one.year for one in found)
            return self._with(
                arrival.holding("differs", f"{arrival.place} differs from the review in {years}.")
            )
        merged = self._with(arrival)
        # A file that holds all that the earlier ones did, such as this year's copy, takes their place.
        is_whole = all(merged.stock.table(table.kind) == table for table in arrival.tables)
        return self.with_only(arrival) if is_whole else merged


def wrong_replacement(arrivals: Sequence[Source], old: Source) -> str:
    found = ", ".join(table.kind.label for source in arrivals for table in source.tables)
    return f"{arrivals[0].sheet.file} holds {found}, not {old.tables[0].kind.label}, so {old.place} was kept."


def read_arrivals(sheets: Sequence[Sheet], earlier: Sequence[Table] = ()) -> list[Source]:
    """Read dropped sheets, with any answers that were given for the layout of an `earlier` table.

    Beside a workbook's tables, hidden sheets and those with none are set aside. If two of its sheets give
    the same kind of table, it may hold several stocks, so all of them wait to be picked.
    """
    read = [read_again(sheet, NO_OPTIONS, earlier) for sheet in sheets]
    readings = [reading for _, reading in read]
    sources = [
        replace(Source.of(sheet), options=options).taking(reading)
        for sheet, (options, reading) in zip(sheets, read, strict=True)
    ]
    passed_over = side_sheets(sheets, readings)
    offered = [(s, r) for s, r, note in zip(sheets, readings, passed_over, strict=True) if not note]
    mixed = _files_of_several_stocks(offered)
    for i, (sheet, note) in enumerate(zip(sheets, passed_over, strict=True)):
        if note:
            sources[i] = replace(sources[i], tables=(), spare=True, problem=note.text)
        elif sheet.file in mixed:
            sources[i] = replace(sources[i], tables=(), problem=f"{sheet.file} {WHICH_SHEET}")
    return sources


def _files_of_several_stocks(offered: list[tuple[Sheet, Reading]]) -> set[str]:
    tables = [table for _, reading in offered for table in reading.tables]
    mixed = {sheet.file for sheet in rival_sheets([sheet for sheet, _ in offered], tables)}
    names: dict[tuple[str, Kind], set[str]] = {}
    for sheet, reading in offered:
        if sheet.name and reading.kind:
            names.setdefault((sheet.file, reading.kind), set()).add(without_digits(sheet.name))
    return mixed | {file for (file, _), own in names.items() if len(own) > 1}


def _are_parts(sources: Sequence[Source], kinds: set[Kind]) -> bool:
    """Whether they are one table that is kept in a file or on a sheet for each year."""
    tables = [table for source in sources for table in source.tables if table.kind in kinds]
    return len(join_tables(tables)) == len(kinds)


def _merged(sources: Sequence[Source], kind: Kind) -> Table:
    parts = [
        (_flagged(t, source), source.prefer) for source in sources for t in source.tables if t.kind == kind
    ]
    if len(joined := join_tables([table for table, _ in parts])) == 1:
        return joined[0]
    whole = parts[0][0]
    for table, prefer in parts[1:]:
        whole = merge(whole, table, prefer)
    return whole


def _flagged(table: Table, source: Source) -> Table:
    """The table with any warning about its sheet, which then reaches the region and the exports."""
    if table is not source.tables[-1]:
        return table
    if source.problem:
        text = f"The last change to {source.place} cannot be read, so its earlier numbers are in use."
        return table.noted(Note("data", text, True))
    if source.needs_checking and not source.was_saved_in_doubt:
        text = f"An earlier version may have misread {source.place}. Choose Check on the Data page."
        return table.noted(Note("data", text, True, code=MISREAD))
    return table


def _without_kind(source: Source, kind: Kind) -> Source | None:
    if kind not in source.kinds:
        return source
    kept = tuple(table for table in source.tables if table.kind != kind)
    return replace(source, tables=kept, superseded=(*source.superseded, kind)) if kept else None


def _pack(sheet: Sheet) -> bytes:
    return zlib.compress(sheet.model_dump_json().encode(), 1)


@lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Sheet:
    return Sheet.model_validate_json(zlib.decompress(packed))


@lru_cache(maxsize=64)
def _read(packed: bytes, options: ReadOptions) -> Reading:
    return read_sheet(_unpack(packed), options)


@lru_cache(maxsize=MAX_SOURCES)
def _reads_otherwise(packed: bytes, options: ReadOptions, tables: tuple[Table, ...]) -> bool:
    """Every drawing asks, and a review may have more sheets than `_read` keeps."""
    return bool(tables) and not set(tables) <= set(_read(packed, options).tables)
