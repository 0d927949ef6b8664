"""A block of daily values, long or wide, as one row for each date."""

import re
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.reading.block import Block, Strip
from analysis.reading.limits import MAX_ROWS
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.stock_rows import labels_of
from analysis.reading.step4_tidy.amounts import Floats, read_rain, read_sum, read_years
from analysis.reading.step4_tidy.multi_day_counts import spread, spread_shared_cells
from analysis.reading.text.cells import is_missing, listed
from analysis.reading.text.date_forms import Day, date_readings, month_of
from analysis.reading.text.dates import calendar_date, year_from_names
from analysis.reading.text.headings import GROUPS, heading_year
from analysis.stock import Kind

Days = dict[str, tuple[Day, ...]]
Spans = list[tuple[Day, ...]]
_EPOCH = date(1970, 1, 1).toordinal()
_LONGEST_SPAN = 366


def row_labels(block: Block) -> dict[str, list[str]]:
    """Each row's species, stock and so on."""
    return {group: labels_of(block, group) for group in GROUPS if block.first(group)}


def daily_rows(
    inquiry: Inquiry, block: Block, kind: Kind, days: Days, surroundings: list[str]
) -> pd.DataFrame:
    key = block.first("date") or block.first("day_of_year") or block.first("day")
    if key is None:
        raise inquiry.error(f"a {kind.label} table needs dates. Add a Date column, or choose another kind.")

    def values_of(strips: list[Strip]) -> Floats:
        if kind == Kind.RAINFALL:
            values = read_rain(inquiry, block, strips[0], surroundings)
        else:
            values = read_sum(inquiry, block, strips, "daily fish")
        return spread_shared_cells(inquiry, strips[0], values, whole=kind != Kind.RAINFALL)

    def frame_of(
        strips_by_name: dict[str, list[Strip]], spans: Spans, years: list[int] | None
    ) -> pd.DataFrame:
        first = next(iter(strips_by_name.values()))[0]
        frame = pd.DataFrame({name: values_of(strips) for name, strips in strips_by_name.items()})
        frame = frame.assign(row=first.rows, blank=[not text for text in first.texts], **row_labels(block))
        return _dated(
            inquiry, frame, list(strips_by_name), key, spans, years, _last_day(inquiry, block, first)
        )

    value = "count" if kind == Kind.WEIR else "rainfall_cm"
    if months := block.with_role("months"):
        frames = []
        for strip in months:
            if key.role != "day" or (month := month_of(strip.heading)) is None:
                raise inquiry.error("a column for each month needs a Day column and headings such as July.")
            spans: Spans = [(Day(None, month, day),) for day in _day_numbers(key)]
            frames.append(frame_of({value: [strip]}, spans, _years(inquiry, block, key, spans)))
        return pd.concat(frames, ignore_index=True)
    spans = (
        [days[text] for text in key.texts] if key.role == "date" else _days_from_parts(inquiry, block, key)
    )
    if wide := block.with_role("years"):
        _refuse_new_year(inquiry, key, spans)
        frames = [frame_of({value: [s]}, spans, [heading_year(s.heading) or 0] * len(spans)) for s in wide]
        return pd.concat(frames, ignore_index=True)
    roles = {value: "count" if kind == Kind.WEIR else "rainfall", "adults": "adults", "jacks": "jacks"}
    strips = {name: block.with_role(role) for name, role in roles.items() if block.first(role)}
    return frame_of(strips, spans, _years(inquiry, block, key, spans))


def _day_numbers(key: Strip) -> list[int]:
    return [int(re.split("[.,]", text)[0]) for text in key.texts]


def _days_from_parts(inquiry: Inquiry, block: Block, key: Strip) -> Spans:
    """Month 0 marks a day of the year."""
    numbers = _day_numbers(key)
    if months := block.first("month"):
        known = {t: month_of(t) or (int(t) if re.fullmatch(r"\d\d?", t) else 0) for t in set(months.texts)}
        if wrong := [text for text in months.texts if not 1 <= known[text] <= 12]:
            raise inquiry.error(f"{months.locate(wrong[0])} is not a month. Write it like 7 or July.")
        return [(Day(None, known[text], day),) for text, day in zip(months.texts, numbers, strict=True)]
    if key.role == "day":
        # Numbers that start low are more often days of a month, or of the season.
        question = (
            f"Does the {key.name} column count days from 1 January? If not, add a month column or give dates."
        )
        inquiry.ask(
            "day_of_year", question, {"yes": "Yes, day 1 is 1 January"}, "yes" if min(numbers) > 31 else None
        )
        inquiry.note(f"The {key.name} column was read as the day of the year.")
    return [(Day(None, 0, day),) for day in numbers]


def _years(inquiry: Inquiry, block: Block, key: Strip, spans: Spans) -> list[int] | None:
    """The year of each row, or None if the dates carry their own."""
    written = [span[-1].year if span else None for span in spans]
    if (column := block.first("year")) is None:
        if None not in written:
            return None
        if any(written):
            raise inquiry.error(
                f"{key.locate_entry(written.index(None))} has no year, unlike other dates. Add its year."
            )
        _refuse_new_year(inquiry, key, spans)
        return [year_from_names(inquiry, block.title, key)] * len(spans)
    years = read_years(inquiry, column).tolist()
    odd = next((entry for entry, year in enumerate(written) if year not in (None, years[entry])), None)
    if odd is not None:
        question = f"The dates and the years disagree. See {key.locate_entry(odd)}. Which has the right year?"
        if inquiry.ask("year_source", question, {"date": "The dates", "year": "The year column"}) == "date":
            return [own or year for own, year in zip(written, years, strict=True)]
    return years


def _refuse_new_year(inquiry: Inquiry, key: Strip, spans: Spans) -> None:
    for entry, (earlier, later) in enumerate(pairwise(spans), 1):
        if earlier and later and (earlier[-1].month, later[0].month) == (12, 1):
            raise inquiry.error(
                f"{key.locate_entry(entry)} follows December, so its year is unclear. "
                "List the dates in one column, each with its year."
            )


def _last_day(inquiry: Inquiry, block: Block, strip: Strip) -> Day | None:
    """A printed End Date says how much of a lumped row's span was really counted."""
    for row in block.summaries:
        if any(text.lower() in ("end date", "last day") for text in inquiry.rows[row]) and not strip.across:
            readings = date_readings(inquiry.rows[row][strip.line])
            return next(iter(readings.values())) if len(readings) == 1 else None
    return None


def _on_calendar(day: Day, year: int) -> date | None:
    if day.month:
        return calendar_date(year, day.month, day.day)
    found = date(year, 1, 1) + timedelta(day.day - 1)
    return found if found.year == year else None


def _dated(
    inquiry: Inquiry,
    frame: pd.DataFrame,
    names: list[str],
    key: Strip,
    spans: Spans,
    years: list[int] | None,
    last_day: Day | None,
) -> pd.DataFrame:
    has_value = frame[names].notna().any(axis=1).to_numpy()
    entries: list[int] = []
    ordinals: list[int] = []
    multi_day_rows: list[tuple[int, int, int]] = []
    for entry, span in enumerate(spans):
        ends = [_on_calendar(day, years[entry] if years else day.year or span[-1].year or 0) for day in span]
        first, last = (ends[0], ends[-1]) if ends else (None, None)
        if first is None or last is None or not 0 <= (last - first).days < _LONGEST_SPAN:
            # A grid of days by years has cells such as 29 February 1983.
            if has_value[entry] and not (years and first is None and not frame.loc[entry, names].any()):
                in_year = f" in {years[entry]}" if years and not is_missing(key.texts[entry]) else ""
                raise inquiry.error(f"{key.locate_entry(entry)} is not a real date{in_year}. Correct it.")
            continue
        if first != last and has_value[entry]:
            closed = _on_calendar(last_day, last.year) if last_day else None
            last = closed if closed and first <= closed < last else last
            multi_day_rows.append((entry, len(entries), (last - first).days + 1))
        days = range(first.toordinal(), last.toordinal() + 1)
        ordinals += days
        entries += [entry] * len(days)
        if len(entries) > 2 * MAX_ROWS:
            raise inquiry.error(f"it covers more than the limit of {MAX_ROWS:,} days. Use fewer.")
    dated = frame.iloc[entries].reset_index(drop=True)
    dated["date"] = (
        (np.array(ordinals, dtype=np.int64) - _EPOCH).astype("datetime64[D]").astype("datetime64[us]")
    )
    if multi_day_rows:
        _spread_multi_day_rows(inquiry, dated, names, key, multi_day_rows)
    return dated


def _spread_multi_day_rows(
    inquiry: Inquiry,
    dated: pd.DataFrame,
    names: list[str],
    key: Strip,
    multi_day_rows: list[tuple[int, int, int]],
) -> None:
    for name in names:
        values = dated[name].to_numpy(copy=True)
        for _, start, length in multi_day_rows:
            values[start : start + length] = spread(values[start], length, whole=name != "rainfall_cm")
        dated[name] = values
    spans = list(dict.fromkeys(key.texts[entry] for entry, _, _ in multi_day_rows))
    inquiry.note(f"Lumped rows were spread evenly over their days, keeping their totals: {listed(spans)}.")
