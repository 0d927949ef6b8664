"""The kinds of export that a region has, and the one way to make any of them."""

import importlib
from dataclasses import replace

from analysis.region.region import Region
from analysis.region.screening import Screening
from analysis.stock import stock_name
from components.exports.formats import FORMATS
from components.exports.region.stock_pages import stock_pages
from components.exports.slides.template import Template
from components.services.progress import Progress, silent

REGION_FORMATS = {
    suffix: replace(FORMATS[suffix], description=description, module=f"region.{module}")
    for suffix, module, description in (
        ("docx", "region_word", "The summary, the tables and a page for each stock"),
        ("pptx", "region_slides", "The same for the Board, with a slide for each stock"),
        ("xlsx", "region_workbook", "Every table, and a sheet for each stock"),
    )
}


def export_region(
    suffix: str,
    region: Region,
    screening: Screening,
    progress: Progress = silent,
    template: Template | None = None,
) -> bytes:
    """The members' ids must be those of the screening's rows."""
    kind = REGION_FORMATS[suffix]
    builder = importlib.import_module(f"components.exports.{kind.module}")
    screening = replace(
        screening, rows=tuple(replace(row, name=stock_name(row.name)) for row in screening.rows)
    )
    extras = [template] if kind.takes_template else []
    return bytes(builder.build(screening, stock_pages(region, screening), progress, *extras))
