"""Covariates as one tidy table, with a row for each year and name."""

from collections.abc import Iterator

import pandas as pd

from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step4_tidy.amounts import read_years
from analysis.reading.step4_tidy.combining import ROW, resolve_duplicates
from analysis.reading.text.headings import heading_year
from analysis.reading.text.numbers import read_numbers
from analysis.reading.writing import undo_spreadsheet_safe

LONGEST_NAME = 100


def covariate_frame(inquiry: Inquiry, blocks: list[Block]) -> pd.DataFrame:
    """The values as they were written: they may be negative, and 12% stays 12. A blank gives no row."""
    frame = pd.concat([part for block in blocks for part in _parts(inquiry, block)], ignore_index=True)
    frame = frame.dropna(subset="value")
    names = frame["name"].map(lambda name: " ".join(undo_spreadsheet_safe(name).split())[:LONGEST_NAME])
    if (unnamed := frame[names == ""]).size:
        raise inquiry.error(f"row {unnamed[ROW].iloc[0] + 1}: the value has no covariate. Give its name.")
    names = names.astype("str")
    # Names that differ only in case are one covariate.
    frame = frame.assign(name=names.groupby(names.str.casefold()).transform("first").astype("str"))
    return resolve_duplicates(inquiry, frame, ["year", "name"], "duplicates")


def _parts(inquiry: Inquiry, block: Block) -> Iterator[pd.DataFrame]:
    year, name = block.first("year"), block.first("name")
    headings = [strip.heading.casefold() for strip in block.with_role("covariate")]
    for strip in block.with_role("covariate", "value", "years"):
        if not (name or strip.heading):
            raise inquiry.error(
                f"column {strip.name} has numbers but no heading. Give it the covariate's name."
            )
        if headings.count(strip.heading.casefold()) > 1:
            raise inquiry.error(f"two covariates have the heading {strip.name[:40]}. Give each its own name.")
        yield pd.DataFrame(
            {
                "year": read_years(inquiry, year) if year else heading_year(strip.heading),
                "name": name.texts if name else strip.heading,
                "value": read_numbers(inquiry, strip, "share"),
                ROW: strip.rows,
            }
        )
