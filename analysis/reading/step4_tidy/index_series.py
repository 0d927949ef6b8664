"""Several series of escapement as one tidy table, with a row for each year and series."""

import numpy as np
import pandas as pd

from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step4_tidy.amounts import read_fish, read_years
from analysis.reading.step4_tidy.annual_rows import cv_of
from analysis.reading.step4_tidy.combining import ROW, add_groups, resolve_duplicates
from analysis.reading.step4_tidy.daily_rows import row_labels


def series_side_by_side(inquiry: Inquiry, blocks: list[Block], added: list[str]) -> pd.DataFrame:
    parts = []
    for block in blocks:
        year, strips = block.first("year"), block.series
        assert year
        if len({strip.name.casefold() for strip in strips}) < len(strips):
            raise inquiry.error("two series of escapement have the same heading. Give each its own name.")
        for strip in strips:
            fish, error = read_fish(inquiry, block, strip), block.errors.get(strip)
            cv = cv_of(inquiry, block, error, fish) if error else np.nan
            columns = {
                "year": read_years(inquiry, year),
                ROW: year.rows,
                "series": strip.name,
                **row_labels(block),
            }
            parts.append(pd.DataFrame(columns | {"value": fish, "cv": cv}))
    return one_row_each(inquiry, pd.concat(parts, ignore_index=True), added)


def one_row_each(inquiry: Inquiry, frame: pd.DataFrame, added: list[str]) -> pd.DataFrame:
    """The table with one row for each year and series.

    Rows that are added up keep their CVs, and the series their order.
    """
    frame, keys = _with_counts(inquiry, frame).rename(columns={"cv": "value_cv"}), ["year", "series"]
    places = {name: at for at, name in enumerate(frame["series"].unique())}
    frame = add_groups(
        inquiry, resolve_duplicates(inquiry, frame, [*keys, *added], "duplicates"), keys, added
    )
    return frame.sort_values("series", key=lambda names: names.map(places)).rename(columns={"value_cv": "cv"})


def _with_counts(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    """A CV beside no count means nothing. Names that differ only in case or spaces are one series."""
    if "series" not in frame:
        raise inquiry.error("a table of indices needs a Series column, or a column for each series. Add one.")
    frame = frame.dropna(subset="value")
    if (unnamed := frame[frame["series"] == ""]).size:
        raise inquiry.error(
            f"row {unnamed[ROW].iloc[0] + 1}: the count has no series. Name it, as weir or sonar."
        )
    names = frame["series"].str.split().str.join(" ")
    frame = frame.assign(series=names.groupby(names.str.casefold()).transform("first").astype("str"))
    return frame.drop(columns="cv") if "cv" in frame and frame["cv"].isna().all() else frame
