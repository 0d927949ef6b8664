"""Several series of escapement as one tidy table, with a row for each year and series."""

import numpy as np
import pandas as pd

from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.several_series import INDEX
from analysis.reading.step4_tidy.amounts import read_fish, read_years
from analysis.reading.step4_tidy.annual_rows import cv_of
from analysis.reading.step4_tidy.combining import ROW, resolve_duplicates


def series_side_by_side(inquiry: Inquiry, blocks: list[Block]) -> pd.DataFrame:
    parts = []
    for block in blocks:
        year, strips = block.first("year"), block.with_role(INDEX)
        assert year
        if len({strip.name.casefold() for strip in strips}) < len(strips):
            raise inquiry.error("two series of escapement have the same heading. Give each its own name.")
        if block.adds:
            raise inquiry.error(
                "its rows cannot be added up, as it has several series of escapement. Choose one."
            )
        for strip in strips:
            fish, error = read_fish(inquiry, block, strip), block.errors.get(strip)
            cv = cv_of(inquiry, block, error, fish) if error else np.nan
            columns = {"year": read_years(inquiry, year), ROW: year.rows, "series": strip.name}
            parts.append(pd.DataFrame(columns | {"value": fish, "cv": cv}))
    return resolve_duplicates(
        inquiry, with_counts(inquiry, pd.concat(parts, ignore_index=True)), ["year", "series"], "duplicates"
    )


def with_counts(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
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
