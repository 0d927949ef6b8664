"""Days inside a weir season that have no count. Some books list only the days on which fish passed."""

import numpy as np
import pandas as pd

from analysis.passage.days import day_label, day_numbers, in_season, season_opening
from analysis.passage.uncounted_days import season_span
from analysis.reading.questions_and_notes import Inquiry

CHOICES = {"missing": "They were not counted", "zero": "They had no fish"}
INSIDE = {
    "zero_inside": "They had no fish, but the weir was out before each season's first row and after its last"
}
# The share of the count that the two answers may differ by before the user must choose.
MATTERS = 0.05
# Zeros are few if there are this many gaps for each.
FEW_ZEROS = 4
DAY = np.timedelta64(1, "D")


def settle_unlisted_days(
    inquiry: Inquiry, frame: pd.DataFrame, names: list[str], marked_missing: pd.Series
) -> pd.DataFrame:
    """A file that lists its zeros would have listed these too, so there they are taken as not counted."""
    if frame.empty:
        return frame
    fish, dates = frame[names].sum(axis=1).to_numpy(), frame["date"].to_numpy().astype("datetime64[D]")
    seasons, days = in_season(frame["date"], season_opening(day_numbers(frame["date"])))
    inside = np.zeros(len(frame), dtype=bool)
    for season in np.unique(seasons):
        first, last = season_span(days[seasons == season])
        inside |= (seasons == season) & (days >= first) & (days <= last)
    skips = np.flatnonzero(
        (np.diff(dates).astype(int) > 1) & (np.diff(seasons) == 0) & inside[1:] & inside[:-1]
    )
    marked = marked_missing.to_numpy().astype("datetime64[D]")
    gaps = {at: np.arange(dates[at] + DAY, dates[at + 1], DAY) for at in skips}
    # A gap with an NA in it was plainly not counted.
    gaps = {at: gap for at, gap in gaps.items() if not np.isin(gap, marked).any()}
    if not gaps:
        return frame

    unlisted = np.concatenate(list(gaps.values()))
    at_stake = sum(len(gap) * (fish[at] + fish[at + 1]) / 2 for at, gap in gaps.items())
    # One gap is a washout. Many, in a file with few zeros between its counts, may be its way of saying zero.
    zeros_between = zeros_at_ends = 0
    for season in np.unique(seasons):
        own = fish[seasons == season]
        zeros_between += int((np.trim_zeros(own) == 0).sum())
        zeros_at_ends += own[0] == 0 or own[-1] == 0
    in_doubt = len(gaps) > max(1, FEW_ZEROS * zeros_between) and at_stake > MATTERS * np.abs(fish).sum()
    question = (
        f"{len(unlisted):,} {'day' if len(unlisted) == 1 else 'days'} inside the season, from {unlisted[0]}, "
        "had no row or a blank. Were they not counted, or did they have no fish?"
    )
    # Where only fish are listed, a season's first and last rows are its first and last fish.
    open_ends = len(np.unique(seasons)) > max(1, 2 * zeros_at_ends) and len(gaps) > FEW_ZEROS * zeros_between
    choices = CHOICES | INSIDE if open_ends else CHOICES
    answer = inquiry.ask("weir_unlisted", question, choices, None if in_doubt else "missing")
    if answer == "missing":
        return frame
    where = "inside a season"
    if open_ends and answer == "zero":
        first, last = int(days[inside].min()), int(days[inside].max())
        where = f"from {day_label(first)} to {day_label(last)}"
        for season in np.unique(seasons):
            opening, closing = np.flatnonzero(inside & (seasons == season))[[0, -1]]
            before = np.arange(dates[opening] - (days[opening] - first) * DAY, dates[opening], DAY)
            after = dates[closing] + np.arange(1, last - days[closing] + 1) * DAY
            unlisted = np.concatenate(
                [unlisted, *(end for end in (before, after) if not np.isin(end, marked).any())]
            )
        unlisted = np.setdiff1d(unlisted, dates)
    inquiry.note(f"Days {where} with no row or a blank were taken to have no fish ({len(unlisted):,}).")
    zeros = pd.DataFrame({"date": unlisted.astype(frame["date"].dtype), **dict.fromkeys(names, 0.0)})
    return pd.concat([frame, zeros], ignore_index=True).sort_values("date")
