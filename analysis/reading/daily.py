"""Weir counts and rainfall: from dated rows to the tidy table."""

import numpy as np
import pandas as pd

from analysis.notes import year_list
from analysis.reading.blocks import Block
from analysis.reading.cells import listed, quoted
from analysis.reading.combining import ROW, add_groups, choose_groups, resolve_duplicates
from analysis.reading.daily_rows import spread
from analysis.reading.headings import meaning_of
from analysis.reading.inquiry import Inquiry
from analysis.reading.unlisted_days import settle_unlisted_days

_FEWEST_RISING_DAYS = 10
_WETTEST_LIKELY_DAY_CM = 50


def weir_frame(inquiry: Inquiry, frame: pd.DataFrame, blocks: list[Block]) -> pd.DataFrame:
    frame, added = choose_groups(inquiry, frame, can_add=True)
    empty = frame.reindex(columns=["count", "adults", "jacks"]).isna().all(axis=1)
    marked_missing = frame.loc[empty & ~frame["blank"].astype(bool), "date"]
    keys = ["date", "stage"] if "stage" in frame else ["date"]
    if "stage" in frame:
        frame = frame.assign(stage=_stages(inquiry, frame))
    frame = resolve_duplicates(inquiry, frame, [*keys, *added], "duplicates")
    frame = add_groups(inquiry, frame, keys, added)
    if "stage" in frame and "count" in frame:
        stages = frame.pivot(index="date", columns="stage", values="count")
        frame = stages.reindex(columns=["adults", "jacks"]).rename_axis(columns=None).reset_index()
    frame = _separate_jacks(inquiry, frame, blocks)
    names = [name for name in ("count", "adults", "jacks") if name in frame]
    frame = frame.dropna(subset=names, how="all").sort_values("date")[["date", *names]]
    frame = _undo_running_totals(inquiry, frame, names, blocks)
    frame = settle_unlisted_days(inquiry, frame, names, marked_missing)
    if (below := frame[(frame[names] < 0).any(axis=1)]).size:
        inquiry.note(
            f"Negative counts in {year_list(below['date'].dt.year)} were kept, as net downstream passage."
        )
    _warn_of_stray_dates(inquiry, frame)
    return frame


def _stages(inquiry: Inquiry, frame: pd.DataFrame) -> pd.Series:
    stages = frame["stage"].str.lower().str.rstrip("s") + "s"
    if (odd := frame[~stages.isin(["adults", "jacks"])]).size:
        raise inquiry.error(
            f"row {odd[ROW].iloc[0] + 1}: {quoted(str(odd['stage'].iloc[0]))} is neither adult nor jack. "
            "Correct it, or mark that column as not used."
        )
    return stages


def _separate_jacks(inquiry: Inquiry, frame: pd.DataFrame, blocks: list[Block]) -> pd.DataFrame:
    if "jacks" not in frame:
        return frame
    if "count" in frame:
        is_total = all(meaning_of(s.heading).role == "total" for b in blocks for s in b.with_role("count"))
        choices = {"included": "Yes, they are part of the count", "separate": "No, the count is of adults"}
        answer = inquiry.ask(
            "jacks", "Does the count include the jacks?", choices, "included" if is_total else None
        )
        adults = frame["count"] - (frame["jacks"].fillna(0) if answer == "included" else 0)
        frame = frame.assign(adults=frame["adults"].fillna(adults) if "adults" in frame else adults)
        frame = frame.drop(columns="count")
    inquiry.note("Jacks are listed apart from adults. A setting decides whether they count as escapement.")
    return frame


def _undo_running_totals(
    inquiry: Inquiry, frame: pd.DataFrame, names: list[str], blocks: list[Block]
) -> pd.DataFrame:
    years = frame["date"].dt.year
    steps = frame[names[0]].groupby(years).diff()
    # A few falls are allowed, as fish pass downstream too.
    rising = (steps > 0).sum() >= _FEWEST_RISING_DAYS and (steps < 0).sum() <= 0.03 * (steps > 0).sum()
    headed = any(meaning_of(s.heading).role == "cumulative" for b in blocks for s in b.with_role("count"))
    titled = any("cumulative" in block.title.lower() and block.first("years") for block in blocks)
    if not (rising or headed or (titled and not (steps < 0).any())):
        return frame
    choices = {"daily": "Each day's own count", "cumulative": "Running totals for the season"}
    default = "cumulative" if headed or titled else None
    question = "The counts rise through each season. Are they daily counts or running totals?"
    if inquiry.ask("counts", question, choices, default) == "daily":
        return frame
    inquiry.note(
        "Running totals were turned into daily counts. The rise across a gap was spread over its days."
    )
    seasons = [
        pd.concat(
            {name: _daily_rises(season.set_index("date")[name].dropna()) for name in names}, axis=1, sort=True
        )
        for _, season in frame.groupby(years)
    ]
    return pd.concat(seasons).rename_axis("date").reset_index() if seasons else frame


def _daily_rises(running: pd.Series) -> pd.Series:
    if running.empty:
        return running
    gaps = np.diff(running.index.to_numpy()) // np.timedelta64(1, "D")
    rises = [spread(rise, gap) for rise, gap in zip(np.diff(running.to_numpy()), gaps, strict=True)]
    dates = pd.date_range(running.index[0], running.index[-1], unit="us")
    return pd.Series(np.concatenate([[running.iloc[0]], *rises]), index=dates)


def _warn_of_stray_dates(inquiry: Inquiry, frame: pd.DataFrame) -> None:
    """A mistyped year or month would otherwise become a season, or stretch one."""
    gaps = frame["date"].diff().dt.days
    alone = (gaps.fillna(np.inf) > 30) & (gaps.shift(-1).fillna(np.inf) > 30)
    if 0 < alone.sum() < len(frame) / 5:
        dates = listed(list(frame.loc[alone, "date"].dt.strftime("%Y-%m-%d")))
        inquiry.note(
            f"Check these dates, which are over a month from any other count: {dates}.", warning=True
        )


def rainfall_frame(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    frame, _ = choose_groups(inquiry, frame, can_add=False)
    frame = resolve_duplicates(inquiry, frame, ["date"], "duplicates")
    month = frame["date"].dt.to_period("M")
    gauged = frame["rainfall_cm"].notna().groupby(month).transform("any")
    blank = frame["blank"].fillna(False).astype(bool) if "blank" in frame else gauged & False
    if (dry := gauged & blank & frame["rainfall_cm"].isna()).any():
        choices = {"dry": "Dry days", "missing": "Days with no reading"}
        if (
            inquiry.ask("rain_blanks", "What are the blanks in a month that has readings?", choices, "dry")
            == "dry"
        ):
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
            f"Over {_WETTEST_LIKELY_DAY_CM} cm fell in one day in {years}. Check the unit.", warning=True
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
