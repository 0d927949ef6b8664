"""Read the catches of mixed fisheries, and find each one's wild share and stock share."""

from dataclasses import replace

from analysis.field.estimators.apportionment import Catch, Share
from analysis.field.estimators.uncertainty import proportion
from analysis.field.field_result import listed, note
from analysis.field.methods.hatchery_marks import ANALYZED, MARKED, check_marks
from analysis.field.methods.sampled_fish import MAX_AGE
from analysis.field.rows import YEAR_FIELD, Row, Rows, read_rows
from analysis.notes import InputError
from analysis.reading import Field, Sheet

MAX_CATCHES = 2000
AGE_FIELDS = (
    *(Field(f"age_{age}", (f"a{age}", f"age{age}"), required=False) for age in range(1, MAX_AGE + 1)),
    *(Field(f"{f}.{o}", (f"a{f}.{o}", f"age {f}.{o}"), required=False) for f in range(5) for o in range(7)),
)
FIELDS = (
    Field("fishery", ("area", "district", "subdistrict"), "text", required=False),
    Field("week", ("stat week", "statistical week"), required=False),
    Field("catch", ("harvest", "total catch", "total harvest")),
    replace(ANALYZED, required=False),
    replace(MARKED, required=False),
    Field("wild_share", ("wild proportion", "proportion wild"), required=False),
    Field("stock_share", ("stock proportion", "proportion of stock")),
    Field("stock_share_se", ("stock se",), required=False),
    Field("sampled_as", (), "text", required=False),
    YEAR_FIELD,
    *AGE_FIELDS,
)


def read_catches(sheet: Sheet, year: int | None) -> tuple[Rows, list[tuple[Row, Catch]]]:
    rows = read_rows(sheet, FIELDS).of_year(year)
    if len(rows.rows) > MAX_CATCHES:
        raise InputError(f"{rows.place} has over {MAX_CATCHES:,} catches. Add them up by week.")
    fisheries = rows.grouped("fishery", "All fisheries")
    sampled = {
        name.casefold(): [(_week(row), share) for row in members if (share := _own_wild_share(row))]
        for name, members in fisheries.items()
    }
    catches, borrowed = [], []
    for name, members in fisheries.items():
        for row in members:
            fish, week = row.amount("catch"), _week(row)
            wild = _own_wild_share(row)
            if fish == 0:
                wild = wild or Share(0, 0, row.place)
            elif wild is None:
                lender = row.text("sampled_as", name)
                lent_week, wild = _nearest(row, lender, sampled.get(lender.casefold(), []))
                borrowed.append(f"{_name(name, week)} from {_name(lender, lent_week)}")
            catches.append((row, Catch(name, week, fish, wild, _stock_share(row, name, fish))))
    notes = [note(f"Wild shares borrowed for want of a sample: {listed(borrowed)}.")] if borrowed else []
    return replace(rows, notes=(*rows.notes, *notes)), catches


def _name(fishery: str, week: int | None) -> str:
    return fishery if week is None else f"{fishery} week {week}"


def _week(row: Row) -> int | None:
    return row.count("week") if "week" in row else None


def _share(row: Row, column: str, default: float | None = None) -> float:
    if row.cells.get(column, 0) > 1:
        raise row.error(f"{row.cells[column]:g} in the {column} column is above 1. Write 90% as 0.9.")
    return row.amount(column, default, most=1)


def _own_wild_share(row: Row) -> Share | None:
    analyzed = row.count("analyzed", 0)
    if analyzed and "wild_share" in row:
        raise row.error("there is both a sample of marks and a wild_share. Keep one of them.")
    if "wild_share" in row:
        return Share(_share(row, "wild_share"), None, row.place)
    marked = row.count("marked", None if analyzed else 0)
    check_marks(row, marked, analyzed)
    if not analyzed:
        return None
    wild = proportion(analyzed - marked, analyzed)
    return Share(wild.estimate, wild.se, row.place)


def _stock_share(row: Row, fishery: str, fish: float) -> Share:
    value = _share(row, "stock_share", None if fish else 0)
    se = _share(row, "stock_share_se") if "stock_share_se" in row else None
    # One figure repeated down a fishery's weeks is one estimate, with one error.
    return Share(value, se, f"{fishery} {value} {se}")


def _nearest(row: Row, lender: str, samples: list[tuple[int | None, Share]]) -> tuple[int | None, Share]:
    """The lender's sample from the closest week, and the earlier of two that are as close."""
    week = _week(row)
    dated = [
        (abs(other - week), other, share)
        for other, share in samples
        if other is not None and week is not None
    ]
    if dated:
        return min(dated, key=lambda entry: entry[:2])[1:]
    if len(samples) == 1:
        return samples[0]
    raise row.error(
        f"this catch has no wild share, and “{lender}” has no sample of a nearby week to lend. Fill in "
        "analyzed and marked, or wild_share (1 if there were no hatchery fish), or week and sampled_as."
    )
