"""The way from the last review to this one, changing one kind of thing at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, get_args

import pandas as pd

from analysis.checks.stale_year_ranges import SPANS, years_left_out
from analysis.reading.tidy import in_tidy_order
from analysis.result import Review
from analysis.settings import SETTINGS, Settings, declaration
from analysis.stock import Kind, Stock, Table
from analysis.study import Study

Cause = Literal["version", "revised", "years", declaration.Cause, "all"]


@dataclass(frozen=True)
class Stage:
    cause: Cause
    stock: Stock
    settings: Settings


def earlier_settings(previous: Study, present: Settings) -> Settings:
    """The last review's settings, on the line that is under review now."""
    return previous.plan.settings.with_value("line", present.line)


def stages(earlier: Review, stock: Stock, present: Settings) -> Iterator[Stage]:
    """The stages after the last review itself.

    The final one has the present data and gives the present result.
    """
    yield Stage("revised", as_known_then(earlier.stock, stock), earlier.settings)
    settings = _with_new_years(earlier, present, stock)
    yield Stage("years", stock, settings)
    for cause in get_args(declaration.Cause):
        changed = settings
        for path, setting in SETTINGS.items():
            if setting.cause == cause and changed.value_at(path) != present.value_at(path):
                changed = changed.with_value(path, present.value_at(path))
        if changed != settings:
            settings = changed
            yield Stage(cause, stock, settings)


def years_known(table: Table) -> set[int]:
    """A blank row, an unfinished brood, or a run whose harvest was not in, is a year still to come."""
    if not table.years:
        return set()
    frame = table.frame
    years = frame["date"].dt.year if "date" in frame else frame["year"]
    numbers = frame[["recruits"]] if table.kind == Kind.BROOD else frame.iloc[:, 1:].select_dtypes("number")
    known = numbers.notna().any(axis=1)
    if table.kind == Kind.RUN and frame["harvest"].notna().any():
        known &= years <= years[frame["harvest"].notna()].max()
    return set(years[known].tolist())


def years_added(earlier: Stock, table: Table) -> set[int]:
    """The years that a table has gained since the last review, with a season that was still under way."""
    years, old, frame = (
        years_known(table) - years_then(earlier, table),
        earlier.table(table.kind),
        table.frame,
    )
    if old and "date" in frame:
        years |= set(frame["date"][frame["date"] > old.frame["date"].max()].dt.year.tolist())
    return years


def years_then(earlier: Stock, table: Table) -> set[int]:
    """The years of a present table that the last review had. A new kind of table revises all of its years."""
    if old := earlier.table(table.kind):
        return years_known(old)
    last = max((max(years_known(t), default=0) for t in earlier.tables if t.kind != Kind.GOALS), default=0)
    return {year for year in table.years if year <= last}


@lru_cache(maxsize=16)
def as_known_then(earlier: Stock, present: Stock) -> Stock:
    """The present numbers, for the years that the last review had."""
    tables = []
    for table in present.tables:
        if table.kind == Kind.DRAWS:
            tables.append(table)
            continue
        known, old = years_then(earlier, table), earlier.table(table.kind)
        frame = _rows(table, known)
        if old and "date" in frame:
            frame = frame[frame["date"] <= old.frame["date"].max()]
        if old and len(waiting := _rows(old, set(old.years) - known)):
            frame = pd.concat([frame, waiting])
            frame = in_tidy_order(table.kind, frame)
        if len(frame):
            tables.append(Table(table.kind, frame.reset_index(drop=True), table.file))
    return Stock(present.name, tuple(tables), present.source)


def _rows(table: Table, years: set[int]) -> pd.DataFrame:
    frame = table.frame
    return frame[(frame["date"].dt.year if "date" in frame else frame["year"]).isin(years)]


def _with_new_years(earlier: Review, present: Settings, stock: Stock) -> Settings:
    """Letting the new years in is no choice of method: the spans grow, and new seasons take their roles."""
    years = [
        year
        for table in stock.tables
        if table.kind not in (Kind.GOALS, Kind.RAINFALL, Kind.COVARIATES)
        for year in table.years
    ]
    settings = earlier.settings
    # A span that already left years out was a choice, and so is widening it.
    for path in SPANS.keys() - years_left_out(earlier).keys():
        if span := settings.value_at(path):
            wanted = present.value_at(path)
            grown = span[0], max(span[1], *(wanted[1:] if wanted else years or span))
            is_open = wanted is None and span[0] <= min(years, default=0)
            settings = settings.with_value(path, None if is_open else grown)
    weir = earlier.stock.table(Kind.WEIR)
    for path in ("weir.base_years", "weir.late_starts", "weir.complete_ends"):
        if weir and (own := settings.value_at(path)) is not None:
            added = [year for year in present.value_at(path) or () if year not in weir.years]
            settings = settings.with_value(path, (*own, *added))
    return settings
