"""Gather each year's passage and harvest from whichever table holds it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.arrays import FloatArray, IntArray
from analysis.notes import TOTAL, Doubt, Message, Note, year_list
from analysis.passage.choice import Passage
from analysis.run.cross_checks import weir_against_annual
from analysis.run.indices import join_series
from analysis.run.run_table import MISSING, Indices, Series
from analysis.settings import Override, RunSettings
from analysis.stock import Kind, Stock

NAN = float("nan")


@dataclass
class Records:
    """(fish, CV, origin) by year. A later entry for a year replaces an earlier one."""

    entries: dict[int, tuple[float, float, str]] = field(default_factory=dict)

    def add_column(self, frame: pd.DataFrame | None, column: str) -> None:
        if frame is not None and column in frame:
            cvs = frame.get(f"{column}_cv", [NAN] * len(frame))
            for year, fish, cv in zip(frame["year"], frame[column], cvs, strict=True):
                if not np.isnan(fish):
                    self.entries[year] = (fish, cv, "reported")

    def series(self, years: IntArray) -> Series:
        values, cvs, origins = zip(
            *(self.entries.get(y, (NAN, NAN, MISSING)) for y in years.tolist()), strict=True
        )
        return Series(np.array(values, dtype=float), np.array(cvs, dtype=float), origins)


def frame_of(stock: Stock, kind: Kind) -> pd.DataFrame | None:
    table = stock.table(kind)
    return None if table is None else table.frame


def by_year(frame: pd.DataFrame | None, column: str, years: IntArray) -> FloatArray:
    if frame is None or column not in frame:
        return np.full(len(years), np.nan)
    known = dict(zip(frame["year"], frame[column], strict=True))
    return np.array([known.get(year, NAN) for year in years.tolist()], dtype=float)


def stage_records(stock: Stock, stage: str) -> Records:
    """The harvests that the tables give for "marine" or "above"."""
    records = Records()
    for kind in (Kind.RUN, Kind.HARVEST):
        records.add_column(frame_of(stock, kind), f"harvest_{stage}")
    return records


def gather(
    stock: Stock, passage: Passage | None, overrides: tuple[Override, ...], settings: RunSettings
) -> tuple[Records, Records, Indices | None, list[Note]]:
    """Passage and harvest. First comes an override, then a field estimate, the weir, and annual tables."""
    passed, caught, notes = Records(), Records(), list[Note]()
    passed.add_column(frame_of(stock, Kind.BROOD), "spawners")
    passed.add_column(frame_of(stock, Kind.RUN), "spawners")
    passed.add_column(frame_of(stock, Kind.ESCAPEMENT), "escapement")
    caught.add_column(frame_of(stock, Kind.RUN), "harvest")
    caught.add_column(frame_of(stock, Kind.HARVEST), "harvest")

    counted: dict[int, float] = {}
    if passage:
        seasons = passage.expansions.seasons
        counted = dict(zip(seasons.years.tolist(), seasons.counted.tolist(), strict=True))
        annual = {year: entry[0] for year, entry in passed.entries.items()}
        weighed = {year: entry for year in counted if (entry := _from_weir(passage, year))}
        passed.entries |= weighed
        notes += weir_against_annual({year: entry[0] for year, entry in weighed.items()}, annual)

    indices = None
    if (series := frame_of(stock, Kind.INDICES)) is not None:
        indices, passed.entries, remarks = join_series(
            passed.entries, series, settings, _harvests_by_stage(stock, caught)
        )
        notes += remarks

    replaced = []
    if (estimates := frame_of(stock, Kind.FIELD_ESTIMATES)) is not None:
        for row in estimates.to_dict("records"):
            year, source = int(row["year"]), row.get("source")
            source = source if isinstance(source, str) and source else "a field study"
            if row["quantity"] != "ages":
                records = passed if row["quantity"] == "escapement" else caught
                records.entries[year] = (row["value"], row.get("cv", NAN), f"field estimate: {source}")
                replaced += [year] if records is passed else []
            notes.append(Note("run", f"Field estimate of the {year} {row['quantity']}: {source}."))
    for override in overrides:
        if override.passage is not None:
            cv = override.se / override.passage if override.se and override.passage else NAN
            passed.entries[override.year] = (override.passage, cv, "override")
            replaced.append(override.year)
            notes.append(
                Note("run", f"The {override.year} passage was set by choice to {override.passage:,.0f}.")
            )
    if low := [year for year in replaced if passed.entries[year][0] < counted.get(year, 0)]:
        text = Message(
            f"The value entered for {year_list(low)} is below the fish counted at the weir.", "Check it."
        )
        notes.append(Doubt("run", text, code="value-below-count", effect=TOTAL))
    if passage:
        notes += _unestimated_notes(passage, passed)
        passed.entries = dict.fromkeys(passage.unestimated, (NAN, NAN, MISSING)) | passed.entries
    return passed, caught, indices and _with_entered(indices, passed, replaced), notes


def _harvests_by_stage(stock: Stock, below: Records) -> pd.DataFrame:
    """Each year's harvest at sea, below the count and above it, which tie the series to the same fish."""
    stages = {
        "marine": stage_records(stock, "marine"),
        "below": below,
        "above": stage_records(stock, "above"),
    }
    columns = {name: {year: entry[0] for year, entry in one.entries.items()} for name, one in stages.items()}
    return pd.DataFrame(columns, dtype=float)


def _with_entered(indices: Indices, passed: Records, entered: list[int]) -> Indices:
    """An override or a field estimate is on the anchor's scale, and replaces every series that year."""
    years = np.union1d(indices.years, entered).astype(int)
    values, cv = indices.at(years)
    for year in entered:
        values[years == year] = cv[years == year] = NAN
        values[years == year, 0], cv[years == year, 0], _ = passed.entries[year]
    return replace(indices, years=years, values=values, cv=cv)


def _from_weir(passage: Passage, year: int) -> tuple[float, float, str] | None:
    if year in passage.unestimated:
        return None
    seasons, row = passage.expansions.seasons, passage.expansions.seasons.row(year)
    if estimate := passage.chosen.get(year):
        fish, se, origin = estimate.passage, estimate.se, str(estimate.method)
    else:
        fish, se = float(seasons.totals[row]), float(seasons.bridging_se[row])
        origin = "interpolated" if seasons.patchy[row] else "counted"
    return fish, se / fish if se and fish > 0 else NAN, origin


def _unestimated_notes(passage: Passage, passed: Records) -> Iterator[Note]:
    for reason in dict.fromkeys(passage.unestimated.values()):
        years = [year for year, own in passage.unestimated.items() if own == reason]
        text = f"The weir gives no estimate for {year_list(years)}: {reason}."
        if blank := set(years) - passed.entries.keys():
            text = Message(text, "To use such a year, give it its own method or value under Escapement.")
            yield Doubt(
                "passage",
                text,
                code="weir-gives-no-estimate",
                effect=len(blank) / len(passage.expansions.seasons.years),
            )
        else:
            yield Note("passage", text)
