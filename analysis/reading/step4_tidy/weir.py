"""Weir counts: from dated rows to the tidy table."""

import re

import numpy as np
import pandas as pd

from analysis.notes import Message, year_list
from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.roles import IGNORE
from analysis.reading.step4_tidy.combining import add_groups, resolve_duplicates
from analysis.reading.step4_tidy.multi_day_counts import spread
from analysis.reading.step4_tidy.unlisted_days import settle_unlisted_days
from analysis.reading.text.cells import listed, quoted
from analysis.reading.text.headings import meaning_of

_FEWEST_RISING_DAYS = 10


def weir_frame(inquiry: Inquiry, frame: pd.DataFrame, blocks: list[Block], added: list[str]) -> pd.DataFrame:
    empty = frame.reindex(columns=["count", "adults", "jacks"]).isna().all(axis=1)
    marked_missing = frame.loc[empty & ~frame["blank"].astype(bool), "date"]
    keys = ["date", "stage"] if "stage" in frame else ["date"]
    if "stage" in frame:
        # Two labels for jacks are added, and are not one row entered twice.
        kinds = frame["stage"] + frame.get("kind", "")
        frame = frame.assign(stage=_stages(inquiry, frame), kind=kinds).dropna(subset="stage")
        added = list(dict.fromkeys([*added, "kind"]))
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
    """ "adults" or "jacks", or NaN for a row that the user has set aside."""
    stages: dict[str, str | None] = {}
    for label in frame["stage"].fillna("").unique():
        if (stage := label.lower().rstrip("s") + "s") not in ("adults", "jacks"):
            choices = {"adults": "Adults", "jacks": "Jacks", IGNORE: "Leave them out"}
            likeliest = "jacks" if re.search(r"(?i)\bja?c?k?\b|jack|precoc|grilse", label) else "adults"
            key = "stage_" + (re.sub(r"\W+", "_", label.lower())[:30] or "blank")
            stage = inquiry.ask(
                key, f"What are the fish listed as {quoted(label)}?", likeliest_first(choices, likeliest)
            )
            inquiry.note(f"Fish listed as {quoted(label)}: {choices[stage].lower()}.")
        stages[label] = None if stage == IGNORE else stage
    return frame["stage"].fillna("").map(stages)


def _separate_jacks(inquiry: Inquiry, frame: pd.DataFrame, blocks: list[Block]) -> pd.DataFrame:
    if "jacks" not in frame:
        return frame
    if "count" in frame:
        is_total = all(meaning_of(s.heading).role == "total" for b in blocks for s in b.with_role("count"))
        choices = {"included": "Yes, they are part of the count", "separate": "No, the count is of adults"}
        outnumber = (frame["jacks"] > frame["count"].clip(lower=0)).any()
        default = "included" if is_total else "separate" if outnumber else None
        answer = inquiry.ask(
            "jacks", "Does the count include the jacks?", likeliest_first(choices, "separate"), default
        )
        adults = frame["count"] - (frame["jacks"].fillna(0) if answer == "included" else 0)
        frame = frame.assign(adults=frame["adults"].fillna(adults) if "adults" in frame else adults)
        frame = frame.drop(columns="count")
    inquiry.note(
        Message("Jacks are listed apart from adults.", "A setting decides whether they count as escapement.")
    )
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
    choices = {"cumulative": "Running totals for the season", "daily": "Each day's own count"}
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
            Message(
                "",
                f"Check these dates, which are over a month from any other count: {dates}.",
                instead=f"These dates are over a month from any other count: {dates}.",
            ),
            warning=True,
        )
