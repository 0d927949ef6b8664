"""Put a field estimate into a stock, list those that it holds, and take one out."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from analysis.field.field_result import Offer
from analysis.field.method import FIRST_YEAR, LAST_YEAR
from analysis.notes import InputError
from analysis.run.ages import total_age
from analysis.stock import Kind, Stock, Table

COLUMN_TYPES = {
    "year": "int64",
    "quantity": "str",
    "value": "float64",
    "cv": "float64",
    "sample_size": "float64",
    "source": "str",
}


def held_offers(stock: Stock) -> dict[tuple[int, str], Offer]:
    """The stock's field estimates, by year and quantity.

    >>> stock = add_offer(Stock("My creek", ()), Offer("escapement", "Mark-recapture", 8500, 0.09), 2004)
    >>> held_offers(stock)[2004, "escapement"].value
    8500.0
    """
    table, held = stock.table(Kind.FIELD_ESTIMATES), {}
    for row in table.frame.to_dict("records") if table else ():
        cells = {str(column): cell for column, cell in row.items() if pd.notna(cell)}
        held[int(cells["year"]), cells["quantity"]] = Offer(
            cells["quantity"],
            cells.get("source", ""),
            cells.get("value"),
            cells.get("cv"),
            {column: share for column, share in cells.items() if total_age(column) is not None},
            cells.get("sample_size"),
        )
    return held


def add_offer(stock: Stock, offer: Offer, year: int) -> Stock:
    """A stock whose field estimates hold this offer, in place of any for the same year and quantity.

    >>> stock = add_offer(Stock("My creek", ()), Offer("escapement", "Mark-recapture", 8500, 0.09), 2004)
    >>> stock.tables
    (Table(field_estimates, 1 rows, 'field_estimates.csv'),)
    """
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"{year} cannot be the year of a field estimate. Give it in four digits.")
    return _holding(stock, held_offers(stock) | {(year, offer.quantity): offer})


def remove_offer(stock: Stock, year: int, quantity: str) -> Stock:
    """A stock without its field estimate for this year and quantity.

    >>> stock = add_offer(Stock("My creek", ()), Offer("escapement", "Mark-recapture", 8500, 0.09), 2004)
    >>> remove_offer(stock, 2004, "escapement").tables
    ()
    """
    held = held_offers(stock)
    if held.pop((year, quantity), None) is None:
        raise InputError("That field estimate is no longer in this review.")
    return _holding(stock, held)


def _holding(stock: Stock, offers: Mapping[tuple[int, str], Offer]) -> Stock:
    earlier = stock.table(Kind.FIELD_ESTIMATES)
    others = tuple(table for table in stock.tables if table is not earlier)
    if not offers:
        return replace(stock, tables=others)
    rows = []
    for (year, _), offer in sorted(offers.items()):
        cells = (year, offer.quantity, offer.value, offer.cv, offer.sample_size, offer.source)
        rows.append({**dict(zip(COLUMN_TYPES, cells, strict=True)), **offer.ages})
    ages = sorted({age for o in offers.values() for age in o.ages}, key=lambda age: (total_age(age), age))
    frame = pd.DataFrame(rows)[[*COLUMN_TYPES, *ages]].astype(COLUMN_TYPES | dict.fromkeys(ages, "float64"))
    table = Table(Kind.FIELD_ESTIMATES, frame, earlier.file if earlier else "field_estimates.csv")
    return replace(stock, tables=(*others, table))
