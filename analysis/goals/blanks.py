"""Years with no escapement of their own, under a percentile goal or a trend."""

import numpy as np

from analysis.arrays import IntArray
from analysis.notes import Doubt, Note, year_list
from analysis.run.run_table import RunTable

MANY_BLANKS, FEWEST_BLANKS = 0.1, 2


def blank_years(run: RunTable, years: IntArray) -> tuple[IntArray, float]:
    """The years with no escapement between the first and last of these, and their share of that span."""
    inside = (run.years >= years[0]) & (run.years <= years[-1])
    blank = inside & ~(run.passage.observed & np.isfinite(run.spawners))
    return run.years[blank], blank.sum() / inside.sum()


def percentile_blanks(run: RunTable, years: IntArray) -> list[Note]:
    blank, share = blank_years(run, years)
    text = (
        f"The percentiles lack {year_list(blank)}, {share:.0%} of their span, which have no escapement. "
        "If counts were missed in poor years or in floods, the goal is biased."
    )
    if len(blank) >= FEWEST_BLANKS and share >= MANY_BLANKS:
        return [Doubt("goal", text, code="blank-years-in-percentiles", effect=share)]
    return (
        [Note("goal", f"The percentiles lack {year_list(blank)}, with no escapement.")] if len(blank) else []
    )


def trend_blanks(run: RunTable, years: IntArray) -> list[Note]:
    blank, share = blank_years(run, years)
    text = (
        f"The trend lacks {year_list(blank)}, which have no escapement, so its {len(years)} years stretch "
        f"from {years[0]} to {years[-1]}."
    )
    # The trend moves no goal, so this is no warning.
    is_stretched = len(blank) >= FEWEST_BLANKS and share >= MANY_BLANKS
    return [Note("run", text, code="blank-years-in-trend")] if is_stretched else []
