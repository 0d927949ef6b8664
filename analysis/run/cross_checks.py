"""Numbers that should agree with each other, and so can show a typing slip or another stock's file."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.notes import Message, Note, year_list
from analysis.run.ages import total_age
from analysis.stock import Kind, Stock

DISAGREEMENT = 0.25
SUM_TOLERANCE = 0.1


def weir_against_annual(weir: dict[int, float], annual: dict[int, float]) -> list[Note]:
    if not (both := weir.keys() & annual.keys()):
        return []
    text = f"Daily counts took the place of the annual escapement in {year_list(both)}."
    if apart := [y for y in both if abs(weir[y] - annual[y]) > DISAGREEMENT * max(weir[y], annual[y])]:
        text = Message(
            f"{text} The two differ by over {DISAGREEMENT:.0%} in {year_list(apart)}.",
            "Are they the same stock?",
            instead="They may not be of the same stock.",
        )
    return [Note("run", text, warning=bool(apart))]


def ages_against_totals(stock: Stock) -> list[Note]:
    """Notes that name the rows whose ages do not add up to the harvest, to 100 or to 1, where most
    rows do.
    """
    notes = []
    for table in stock.tables:
        frame = table.frame
        ages = [column for column in frame.columns if total_age(column) is not None]
        if not ages or table.kind == Kind.FIELD_ESTIMATES:
            continue
        sums = np.nansum(frame[ages].to_numpy(dtype=float), axis=1)
        totals: dict[str, FloatArray | float] = {"100": 100.0, "1": 1.0}
        if table.kind == Kind.HARVEST:
            totals["the harvest"] = frame["harvest"].to_numpy()
        for name, total in totals.items():
            sampled = (sums > 0) & np.isfinite(total)
            # The usual row must agree closely, or samples of about 100 fish would pass for percentages.
            usual = (np.abs(sums - total) <= SUM_TOLERANCE / 5 * total).sum() >= max(0.8 * sampled.sum(), 3)
            if usual and (odd := sampled & (np.abs(sums - total) > SUM_TOLERANCE * total)).any():
                text = Message(
                    f"In the {table.kind.label} table, the ages add up to {name} except in "
                    f"{year_list(frame['year'][odd])}.",
                    "Check that for a typing slip.",
                    instead="A number may be mistyped.",
                )
                notes.append(Note("run", text, warning=True))
    return notes
