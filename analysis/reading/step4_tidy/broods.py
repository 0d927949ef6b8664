"""A brood table's recruits, with the broods that have not all returned told apart."""

import numpy as np
import pandas as pd

from analysis.notes import year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.brood_or_run import are_shares
from analysis.reading.step4_tidy.combining import PART
from analysis.reading.sums import Floats, agree, row_sums
from analysis.run.brood import share_returned

# A brood that lacks less than this share of its return is whole.
_NEGLIGIBLE = 0.005
_COMMON_AGE = 0.05


def with_recruits(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    """An unfinished brood has no recruits, only those so far and their share, for the settings to judge."""
    frame = frame.sort_values("year")
    parts = frame[[name for name in frame if name.startswith(PART)]].to_numpy(dtype=float)
    seen = row_sums(list(parts.T)) if parts.size else np.full(len(frame), np.nan)
    printed = frame["recruits"].to_numpy() if "recruits" in frame else None
    if are_shares(seen):
        if printed is None:
            raise inquiry.error(
                "a brood table needs recruits. Add a Recruits column, or choose another kind."
            )
        return frame
    returned = share_returned(_known_returns(parts))
    unfinished = (returned < 1 - _NEGLIGIBLE) & np.isfinite(seen)
    if printed is None:
        inquiry.note("Recruits were added up from the returns at each age.")
    elif not agree(np.where(unfinished, np.nan, seen), printed, 0.5) and np.isfinite(printed).sum() > 1:
        inquiry.balance("The recruits = the returns at each age", "most years")
        inquiry.note("The returns at each age do not add up to the recruits, which were used.", warning=True)
        return frame
    elif (completed := unfinished & (printed > 1.002 * seen + 2)).any():
        years = year_list(frame.loc[completed, "year"])
        inquiry.note(f"Broods of {years} lack some ages, and their recruits are the file's own estimates.")
        unfinished &= ~completed
    frame = frame.assign(recruits=np.where(unfinished, np.nan, seen if printed is None else printed))
    if not unfinished.any():
        return frame
    inquiry.note(
        f"Broods of {year_list(frame.loc[unfinished, 'year'])} lack some ages, so they are unfinished."
    )
    return frame.assign(
        partial_recruits=np.where(unfinished, seen, np.nan),
        share_returned=np.where(unfinished, returned.round(6), np.nan),
    )


def _known_returns(parts: Floats) -> Floats:
    """The returns at each age.

    NaN where fish of that age cannot have been counted. Any other blank is a rare age with none.
    """
    listed = np.isfinite(parts).sum(axis=1) > 0
    fish, totals = np.nan_to_num(parts), np.nansum(parts)
    unknown = np.zeros(parts.shape, dtype=bool)
    for column in range(parts.shape[1]):
        rows = np.flatnonzero(fish[:, column] > 0)
        if not rows.size:
            continue
        span = slice(rows[0], rows[-1] + 1)
        outside = (np.arange(len(parts)) < rows[0]) | (np.arange(len(parts)) > rows[-1])
        blank = np.isnan(parts[:, column])
        if (
            np.isfinite(parts[span, column][listed[span]]).mean() > 0.8
            and listed[span].sum() > listed.sum() / 3
        ):
            unknown[:, column] = blank & (outside | (fish[:, column].sum() > _COMMON_AGE * totals))
        # A spreadsheet's formulas give 0 for the years still to come.
        if (
            len(rows) > 2
            and (fish[span, column][listed[span]] > 0).mean() > 0.9
            and len(rows) > listed.sum() / 2
        ):
            unknown[rows[-1] + 1 :, column] = True
    return np.where(unknown | ~listed[:, None], np.nan, fish)
