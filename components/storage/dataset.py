"""A review's data as the user gave it: each sheet, how to read it, and the tables it last gave."""

import secrets
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from analysis import InputError, Kind, Note, Stock, Table
from analysis.reading import Reading, ReadOptions, Sheet, join_tables, load_sheets, read_sheet, table_to_csv
from analysis.reading.options import NO_OPTIONS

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

    def edited(self, sheet: Sheet) -> "Source":
        return replace(self, packed_sheet=_pack(sheet))

    def read(self) -> "Source":
        """With the tables that its sheet gives now, or with its old ones and the problem."""
        reading = self.reading
        if reading.tables:
            return replace(self, tables=reading.tables, problem=None, spare=False)
        return replace(self, problem=reading.error or f"{self.place}: {reading.open_questions[0].text}")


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
                last = tables.pop()
                tables.append(
                    Table(last.kind, last.frame, last.file, (*last.notes, Note("data", text, True)))
                )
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


def read_arrivals(sheets: Sequence[Sheet]) -> list[Source]:
    """Read dropped sheets. Beside a workbook's tables, hidden sheets and those with none are set aside."""
    sources = [Source.of(sheet).read() for sheet in sheets]
    fruitful = {
        sheet.file
        for sheet, source in zip(sheets, sources, strict=True)
        if source.tables and not sheet.hidden
    }
    for i, (sheet, source) in enumerate(zip(sheets, sources, strict=True)):
        if not (sheet.name and sheet.file in fruitful):
            continue
        if sheet.hidden:
            sources[i] = replace(
                source, tables=(), spare=True, problem=f"{sheet.place} is hidden, so it is not used."
            )
        elif (
            source.problem
            and source.reading.error
            and not any(column.role for column in source.reading.columns)
        ):
            sources[i] = replace(source, spare=True)
    return sources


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


@lru_cache(maxsize=16)
def _read(packed: bytes, options: ReadOptions) -> Reading:
    return read_sheet(_unpack(packed), options)
