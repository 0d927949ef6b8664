"""Read capture histories, or build them from tag records."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analysis.field.estimators.jolly_seber_likelihood import Histories
from analysis.field.field_result import listed, note, warning
from analysis.field.layouts import with_history_column
from analysis.field.rows import YEAR_FIELD, Row, Rows, has_columns, read_rows
from analysis.notes import InputError, Note
from analysis.reading import Field, Sheet

MAX_EVENTS = 60
MAX_STREAMS = 50
SPREADSHEET_DIGITS = 15
STREAM = Field("stream", ("creek", "site", "location", "area", "tributary", "group"), "text", False)
LOST = Field("lost", ("dead", "died", "killed", "removed", "not released"), required=False)
HISTORY = Field("history", ("capture history", "histories", "ch"), "text")
FISH = Field(
    "fish", ("count", "freq", "frequency", "number", "number of fish", "no of fish", "n"), required=False
)
TAG = Field("tag", ("tag number", "tag no", "tag id", "fish id"), "text")
EVENT = Field("event", ("occasion", "trip", "sampling event", "event number"))

# Fish by history, and by whether they were lost at their last capture.
Tally = Counter[tuple[str, bool]]


@dataclass(frozen=True)
class Stream:
    events: tuple[str, ...]
    histories: Histories


def read_streams(sheet: Sheet, year: int | None) -> tuple[Rows, dict[str, Stream]]:
    """Each stream's histories. The rows come back with a note of every repair."""
    if not has_columns(sheet, HISTORY):
        sheet = with_history_column(sheet)
    by_tag = has_columns(sheet, TAG) and not has_columns(sheet, HISTORY)
    when = EVENT
    if by_tag and not has_columns(sheet, EVENT) and has_columns(sheet, Field("date")):
        when = Field("date", type="date")
    fields = (TAG, when) if by_tag else (HISTORY, FISH)
    rows = read_rows(sheet, (STREAM, *fields, LOST, YEAR_FIELD)).of_year(year)
    notes = list(rows.notes)
    zeros_kept = any(row.text("history", "").lstrip("'").startswith("0") for row in rows)
    streams = {}
    for name, members in rows.grouped("stream", "All fish", MAX_STREAMS).items():
        if by_tag:
            events, tally = _from_tags(name, members, when.name, notes)
        else:
            events, tally = _from_histories(name, members, "fish" in rows.columns, zeros_kept, notes)
        streams[name] = _stream(name, events, tally, notes)
    return replace(rows, notes=tuple(notes)), streams


def _from_histories(
    stream: str, rows: list[Row], counted: bool, zeros_kept: bool, notes: list[Note]
) -> tuple[list[str], Tally]:
    histories = [_history(row) for row in rows]
    widths = Counter(map(len, histories))
    width = max(widths)
    if len(widths) > 1:
        usual = widths.most_common(1)[0][0]
        odd, history = next((r, h) for r, h in zip(rows, histories, strict=True) if len(h) != usual)
        # A spreadsheet strips every leading zero, so one that survives shows a slip in typing.
        if zeros_kept or width > SPREADSHEET_DIGITS:
            raise odd.error(
                f"history {history} has {len(history)} digits, but others for {stream} have {usual}. "
                "Give every history one digit for each event, in a column formatted as text."
            )
        notes.append(
            warning(
                f"{stream}: the histories differ in length and none starts with 0, as when a spreadsheet "
                f"takes them for numbers. Leading zeros were put back. Check that there were {width} events."
            )
        )
    if not counted and len(set(histories)) == len(histories):
        notes.append(warning(f"{stream}: each row counts as one fish. If not, head their numbers “fish”."))
    tally: Tally = Counter()
    seen = set()
    for row, history in zip(rows, histories, strict=True):
        fish, lost = row.count("fish", None if counted else 1), row.count("lost", 0)
        if lost > fish:
            raise row.error(f"{lost:,} fish were lost out of {fish:,}. Include the lost ones under fish.")
        if fish and "1" not in history:
            raise row.error(f"history {history} has no capture. List only fish that were caught.")
        if fish > 1 and (history, fish) in seen:
            notes.append(
                warning(f"{row.place} repeats {history} with {fish:,} fish. Both rows count: is one a copy?")
            )
        seen.add((history, fish))
        tally[history.zfill(width), False] += fish - lost
        tally[history.zfill(width), True] += lost
    return [str(event + 1) for event in range(width)], tally


def _history(row: Row) -> str:
    text = row.text("history")
    history = text.lstrip("'").removesuffix(".0").replace(" ", "")
    if not re.fullmatch(f"[01]{{1,{MAX_EVENTS}}}", history):
        raise row.error(
            f"“{text[:70]}” is not a capture history. Write 1 for caught and 0 for not caught at each of up "
            f"to {MAX_EVENTS} events, such as 01100, in a column formatted as text."
        )
    return history


def _from_tags(stream: str, rows: list[Row], column: str, notes: list[Note]) -> tuple[list[str], Tally]:
    times: list[date | int] = [row.date() if column == "date" else row.count(column) for row in rows]
    events = {time: index for index, time in enumerate(sorted(set(times)))}
    if len(events) > MAX_EVENTS:
        raise InputError(
            f"{rows[0].place}: {stream} has {len(events):,} events, and the limit is {MAX_EVENTS}. "
            "Number the sampling trips in an event column."
        )
    captures: dict[str, set[int]] = {}
    lost: set[str] = set()
    repeats = 0
    for time, row in sorted(zip(times, rows, strict=True), key=lambda pair: events[pair[0]]):
        # Leading zeros come and go as a file passes through spreadsheets.
        tag = row.text("tag").casefold().lstrip("0")
        caught = captures.setdefault(tag, set())
        if events[time] in caught:
            repeats += 1
        elif tag in lost:
            raise row.error(
                f"tag {row.text('tag')} was lost at an earlier event. Correct one of the two rows."
            )
        caught.add(events[time])
        if row.amount("lost", 0, most=1):
            lost.add(tag)
    if repeats:
        notes.append(
            warning(f"{stream}: records that repeat a tag within an event ({repeats:,}) count once.")
        )
    if column == "date":
        notes.append(
            note(f"{stream}: each date is one event. For trips of several days, add an event column.")
        )
    tally = Counter(
        ("".join("01"[event in caught] for event in range(len(events))), tag in lost)
        for tag, caught in captures.items()
    )
    return list(map(str, events)), tally


def _stream(name: str, events: list[str], tally: Tally, notes: list[Note]) -> Stream:
    # Sorted, so that the order of the rows cannot change a seeded bootstrap.
    kinds = sorted(kind for kind, fish in tally.items() if fish)
    caught = np.array([[digit == "1" for digit in history] for history, _ in kinds], dtype=bool)
    caught = caught.reshape(len(kinds), len(events))
    sampled = caught.any(axis=0)
    if not sampled.all():
        empty = listed(np.array(events)[~sampled])
        notes.append(note(f"{name}: events at which no fish was caught are left out ({empty})."))
    fish = np.array([tally[kind] for kind in kinds], dtype=np.int64)
    lost = np.array([was_lost for _, was_lost in kinds], dtype=bool)
    return Stream(tuple(np.array(events)[sampled].tolist()), Histories(caught[:, sampled], fish, lost))
