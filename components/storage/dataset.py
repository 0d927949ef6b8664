"""A review's data as the user gave it: each sheet, how to read it, and the tables it last gave."""

import secrets
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from analysis import InputError, Kind, Note, Stock, Table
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
from analysis.reading.options import NO_OPTIONS
from analysis.reading.text.cells import without_digits

MAX_SOURCES = 400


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

    @classmethod
    def of(cls, sheet: Sheet, tables: tuple[Table, ...] = ()) -> "Source":
        return cls(sheet.place, _pack(sheet), tables=tables)

    @classmethod
    def of_table(cls, table: Table) -> "Source":
        """A table that is already tidy, from a saved review or a field estimate."""
        sheet = load_sheets(f"{table.kind}.csv", table_to_csv(table).encode())[0]
        source = cls.of(sheet.model_copy(update={"file": table.file or sheet.file}), (table,))
        return replace(source, options=ReadOptions(kind=table.kind))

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
    def waits_to_be_picked(self) -> bool:
        return (self.problem or "").endswith(WHICH_SHEET)

    @property
    def open_questions(self) -> tuple[Question, ...]:
        is_stuck = self.problem and not (self.spare or self.waits_to_be_picked)
        return self.reading.open_questions if is_stuck else ()

    def set_aside(self) -> "Source":
        return replace(self, spare=True, problem=f"{self.place} was not picked, and is not used.")

    def edited(self, sheet: Sheet) -> "Source":
        return replace(self, packed_sheet=_pack(sheet))

    def read(self) -> "Source":
        """With the tables that its sheet gives now, or with its old ones and the problem."""
        return self.taking(self.reading)

    def taking(self, reading: Reading) -> "Source":
        if reading.tables:
            return replace(self, tables=reading.tables, problem=None, spare=False)
        problem = reading.error or f"{self.place}: {reading.open_questions[0].text}"
        return replace(self, problem=problem, spare=self.spare and reading.kind is None)


@dataclass(frozen=True)
class Dataset:
    name: str
    credit: str = ""
    sources: tuple[Source, ...] = ()

    @classmethod
    def of_stock(cls, stock: Stock) -> "Dataset":
        return cls(stock.name, stock.source, tuple(map(Source.of_table, stock.tables)))

    @cached_property
    def stock(self) -> Stock:
        tables: list[Table] = []
        for source in self.sources:
            tables += source.tables
            if source.problem and source.tables:
                text = f"The last change to {source.place} cannot be read, so its earlier numbers are in use."
                tables.append(tables.pop().noted(Note("data", text, True)))
        return Stock(self.name, tuple(join_tables(tables)), self.credit)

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
        """With a table that was made on the page in place of any of its kind."""
        others = [rest for source in self.sources if (rest := _without_kind(source, kind))]
        return replace(self, sources=tuple(others)).with_sources([Source.of_table(table)] if table else [])

    def with_sources(self, arrivals: Sequence[Source]) -> "Dataset":
        """Add read sheets. Each replaces the older table of its kind, or joins it as more years."""
        good = {source.place for source in arrivals if source.tables}
        named = {source.place for source in arrivals}
        older = [s for s in self.sources if s.place not in (good if s.tables else named)]
        accepted: list[Source] = []
        for arrival in arrivals:
            accepted.append(_unless_clashing(arrival, accepted, ()))
        for kind in {kind for source in accepted for kind in source.kinds}:
            if _clash([*older, *accepted], kind):
                older = [rest for source in older if (rest := _without_kind(source, kind))]
        if len(older) + len(accepted) > MAX_SOURCES:
            raise InputError(
                f"A review holds at most {MAX_SOURCES} sheets. Remove some, or join them in one file."
            )
        return replace(self, sources=(*older, *accepted))

    def with_change(self, changed: Source) -> "Dataset":
        """Read one sheet again after a correction."""
        before, after = self.source(changed.id), changed.read()
        others = [source for source in self.sources if source.id != changed.id]
        if after.tables and not before.tables:
            return replace(self, sources=tuple(others)).with_sources([after])
        after = _unless_clashing(after, others, before.tables)
        return replace(self, sources=tuple(after if source is before else source for source in self.sources))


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


def _clash(sources: Iterable[Source], kind: Kind) -> bool:
    return (
        len(join_tables([table for source in sources for table in source.tables if table.kind == kind])) > 1
    )


def _unless_clashing(source: Source, others: Sequence[Source], fallback: tuple[Table, ...]) -> Source:
    for kind in source.kinds:
        if _clash([*others, source], kind):
            rival = next(other for other in others if kind in other.kinds)
            problem = (
                f"{source.place} and {rival.place} are both {kind.label} tables. "
                "Correct the kind of one, remove one, or join them in one file."
            )
            return replace(source, tables=fallback, problem=problem)
    return source


def _without_kind(source: Source, kind: Kind) -> Source | None:
    kept = tuple(table for table in source.tables if table.kind != kind)
    return replace(source, tables=kept) if kept or not source.tables else None


def _pack(sheet: Sheet) -> bytes:
    return zlib.compress(sheet.model_dump_json().encode(), 1)


@lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Sheet:
    return Sheet.model_validate_json(zlib.decompress(packed))


@lru_cache(maxsize=64)
def _read(packed: bytes, options: ReadOptions) -> Reading:
    return read_sheet(_unpack(packed), options)
