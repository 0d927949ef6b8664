"""Rainfall: from dated rows to the tidy table."""

import pandas as pd

from analysis.notes import Message, year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step4_tidy.combining import resolve_duplicates
from analysis.reading.text.cells import listed

_WETTEST_LIKELY_DAY_CM = 50


def rainfall_frame(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    frame = resolve_duplicates(inquiry, frame, ["date"], "duplicates")
    month = frame["date"].dt.to_period("M")
    gauged = frame["rainfall_cm"].notna().groupby(month).transform("any")
    blank = frame["blank"].fillna(False).astype(bool) if "blank" in frame else gauged & False
    if (dry := gauged & blank & frame["rainfall_cm"].isna()).any():
        choices = {"dry": "Dry days", "missing": "Days with no reading"}
        # A record that writes its dry days as 0 means something else by a blank.
        usual = "missing" if (frame["rainfall_cm"] == 0).sum() > dry.sum() else "dry"
        if (
            inquiry.ask("rain_blanks", "What are the blanks in a month that has readings?", choices, usual)
            == "missing"
        ):
            inquiry.note(f"Blank days were taken to have no reading ({dry.sum():,}).")
        else:
            frame = frame.assign(rainfall_cm=frame["rainfall_cm"].mask(dry, 0.0))
            inquiry.note(f"Blank days in months that have readings were taken as dry ({dry.sum():,}).")
    if (unread := ~gauged).any():
        inquiry.note(
            f"Months with no readings were left missing: {listed(sorted(set(map(str, month[unread]))))}."
        )
    if marked := int((gauged & ~blank & frame["rainfall_cm"].isna()).sum()):
        inquiry.note(f"Days that are marked as missing were not taken as dry ({marked:,}).")
    listed_days = frame["date"]
    frame = frame.dropna(subset="rainfall_cm").sort_values("date")[["date", "rainfall_cm"]]
    if (wet := frame[frame["rainfall_cm"] > _WETTEST_LIKELY_DAY_CM]).size:
        years = year_list(wet["date"].dt.year)
        inquiry.note(
            Message(
                f"Over {_WETTEST_LIKELY_DAY_CM} cm fell in one day in {years}.",
                "Check the unit.",
                instead="The unit may be wrong.",
            ),
            warning=True,
        )
    return _fill_unlisted_days(inquiry, frame, listed_days)


def _fill_unlisted_days(inquiry: Inquiry, frame: pd.DataFrame, listed_days: pd.Series) -> pd.DataFrame:
    """Some gauge books list only the wet days."""
    if frame.empty:
        return frame
    calendar = pd.date_range(frame["date"].iloc[0], frame["date"].iloc[-1], unit="us")
    in_gauged_month = calendar.to_period("M").isin(frame["date"].dt.to_period("M").unique())
    unlisted = calendar[in_gauged_month & ~calendar.isin(listed_days)]
    if unlisted.empty:
        return frame
    choices = {"missing": "Days with no reading", "dry": "Dry days"}
    if inquiry.ask("rain_unlisted", "What are the days that have no row?", choices, "missing") == "missing":
        if not (frame["rainfall_cm"] == 0).any():
            inquiry.note(
                f"No dry days are listed. {len(unlisted):,} days with no row were left missing.", True
            )
        return frame
    inquiry.note(f"{len(unlisted):,} days with no row, in months that have readings, were taken as dry.")
    return pd.concat([frame, pd.DataFrame({"date": unlisted, "rainfall_cm": 0.0})], ignore_index=True)
