"""From one sheet to tidy tables, through steps 2 to 4, with an account of what was understood."""

import logging
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from analysis.notes import InputError
from analysis.reading.block import Block
from analysis.reading.limits import MAX_ROWS, MAX_YEARS
from analysis.reading.posterior_draws import are_draws, read_draws
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.read_options import NO_OPTIONS, ReadOptions
from analysis.reading.reading_result import Column, Reading
from analysis.reading.remembered import to_remember
from analysis.reading.roles import LABELS
from analysis.reading.sheet import Sheet
from analysis.reading.step2_find.blocks import find_blocks
from analysis.reading.step3_identify.identified_tables import ByKind, identify
from analysis.reading.step3_identify.kinds import names_around
from analysis.reading.step4_tidy.account import check_account
from analysis.reading.step4_tidy.annual import annual_frames
from analysis.reading.step4_tidy.annual_rows import annual_rows
from analysis.reading.step4_tidy.covariate_rows import covariate_frame
from analysis.reading.step4_tidy.daily_rows import daily_rows
from analysis.reading.step4_tidy.index_series import series_side_by_side
from analysis.reading.step4_tidy.rain import rainfall_frame
from analysis.reading.step4_tidy.totals import check_totals
from analysis.reading.step4_tidy.weir import weir_frame
from analysis.reading.text.cells import listed, without_digits
from analysis.reading.text.dates import read_days
from analysis.reading.text.headings import holds_numbers
from analysis.reading.text.numbers import settle_decimal_mark
from analysis.reading.tidy import DAILY, in_tidy_order
from analysis.stock import Kind, Table

logger = logging.getLogger(__name__)

_MOST_ROUNDS_OF_QUESTIONS = 6


def read_sheet(sheet: Sheet, options: ReadOptions = NO_OPTIONS) -> Reading:
    """Read one sheet into tidy tables. Never raises: a failure or an open question is part of the result.

    >>> from analysis.reading import paste_sheet
    >>> sheet = paste_sheet("Year,Harvest\\n2001,900\\n2002,1200")
    >>> read_sheet(sheet).tables
    (Table(harvest, 2 rows, 'Pasted table'),)
    """
    try:
        if are_draws(sheet, options):
            return read_draws(sheet, options)
        inquiry = Inquiry(sheet, options)
    except InputError as refusal:
        return Reading(error=str(refusal))
    blocks: list[Block] = []
    by_kind: ByKind = {}
    frames: dict[Kind, pd.DataFrame] = {}
    error = None
    try:
        blocks = find_blocks(inquiry)
        identify(inquiry, blocks, by_kind)
        frames = _frames(inquiry, by_kind)
    except InputError as refusal:
        error = str(refusal)
    except Exception:
        logger.exception("Reading %s failed", sheet.place)
        error = f"{sheet.place}: its layout could not be understood. Copy the numbers into a template."
    if inquiry.is_guessing:
        # What followed from a guess, even a refusal, may not follow from the answer.
        frames, error = {}, None
    inquiry.note_working()
    is_open = any(question.key == "kind" for question in inquiry.open_questions)
    kind = None if is_open else next(iter(by_kind), options.kind)
    first = by_kind[kind][0] if kind in by_kind and kind else next(iter(blocks), None)
    reading = inquiry.reading(
        kind=kind,
        error=error,
        layout=_layout(first, kind) if first and kind else "",
        columns=_columns(inquiry, [*blocks, *by_kind.get(Kind.RAINFALL, [])]),
        cells=first.cells if first and first.rows else "",
        unused=tuple(
            (s.line, s.why_unused)
            for s in (first.upright or first.strips if first else ())
            if s.role is None and s.why_unused
        ),
    )
    answers = to_remember(sheet, reading, options)
    # The notes go with the first table alone, so that a review does not repeat them.
    tables = (
        Table(found, frame, sheet.place, () if index else inquiry.notes, answers)
        for index, (found, frame) in enumerate(frames.items())
    )
    return replace(reading, tables=tuple(tables))


def likeliest_reading(
    read: Callable[[ReadOptions], Reading], options: ReadOptions
) -> tuple[ReadOptions, Reading]:
    """The options with each open question's first choice as its answer, and the reading that they give."""
    reading = read(options)
    for _ in range(_MOST_ROUNDS_OF_QUESTIONS):
        if not reading.open_questions:
            break
        options = options.with_first_choices(reading.open_questions)
        reading = read(options)
    return options, reading


def _frames(inquiry: Inquiry, by_kind: ByKind) -> dict[Kind, pd.DataFrame]:
    blocks = [block for group in by_kind.values() for block in group]
    settle_decimal_mark(inquiry, [s for block in blocks for s in block.strips if holds_numbers(s.role)])
    days = read_days(inquiry, [strip for block in blocks for strip in block.with_role("date")])
    frames: dict[Kind, pd.DataFrame] = {}
    found: dict[Kind, pd.DataFrame]
    for kind, group in by_kind.items():
        added = list(dict.fromkeys(role for block in group for role in block.adds if block.first(role)))
        if kind == Kind.COVARIATES:
            found = {kind: covariate_frame(inquiry, group)}
        elif kind in DAILY:
            # A continued page shares the unit that its first page gave.
            around = [*names_around(inquiry, group[0]), _footnotes(inquiry)]
            parts = [daily_rows(inquiry, block, kind, days, [block.title, *around]) for block in group]
            rows = pd.concat(parts, ignore_index=True)
            is_weir = kind == Kind.WEIR
            found = {
                kind: weir_frame(inquiry, rows, group, added) if is_weir else rainfall_frame(inquiry, rows)
            }
        else:
            rows = pd.concat([annual_rows(inquiry, block, kind) for block in group], ignore_index=True)
            found = annual_frames(inquiry, rows, kind, added)
            if any(block.series for block in group):
                found = {Kind.INDICES: series_side_by_side(inquiry, group, added), **found}
                if kind == Kind.ESCAPEMENT and found[kind]["escapement"].isna().all():
                    del found[kind]
        check_totals(inquiry, group)
        if kind != Kind.COVARIATES:
            check_account(inquiry, group, list(found.values()))
        if len({block.title for block in group}) > 1:
            starts = listed([str(block.rows[0] + 1) for block in group])
            inquiry.note(
                f"Parts under different titles, from rows {starts}, were read as one {kind.label} table.",
                warning=_name_other_places(group),
            )
        for found_kind, frame in found.items():
            if found_kind in frames:
                raise inquiry.error(
                    f"it holds two {found_kind.label} tables. Choose the cells of one, or join them."
                )
            frames[found_kind] = _checked(inquiry, found_kind, in_tidy_order(found_kind, frame))
    return frames


def _name_other_places(blocks: list[Block]) -> bool:
    """Short titles that differ in more than a year or a page number may be those of different stocks."""
    titles = {without_digits(block.title) for block in blocks if 0 < len(block.title.split()) < 6}
    return len({title for title in titles if not title.startswith(("cont", "page"))}) > 1


def _footnotes(inquiry: Inquiry) -> str:
    rows = [skipped.row - 1 for skipped in inquiry.skipped if skipped.reason == "title or note"]
    return " ".join(" ".join(inquiry.rows[row]) for row in rows[-5:])


def _checked(inquiry: Inquiry, kind: Kind, frame: pd.DataFrame) -> pd.DataFrame:
    if not frame.select_dtypes("float").notna().any(axis=None):
        raise inquiry.error(f"the {kind.label} table has no numbers in it. Fill some in, or remove it.")
    years = frame["date"].dt.year if kind in DAILY else frame["year"]
    if years.max() - years.min() >= MAX_YEARS:
        raise inquiry.error(
            f"it runs from {years.min()} to {years.max()}, more than the limit of {MAX_YEARS} years. "
            "Look for a mistyped year."
        )
    if len(frame) > MAX_ROWS:
        raise inquiry.error(f"it has more than the limit of {MAX_ROWS:,} rows. Use fewer years.")
    return frame


def _layout(block: Block, kind: Kind) -> str:
    if any(strip.label for strip in block.strips):
        return f"one row for each {'day' if kind in DAILY else 'year'} and quantity"
    if block.upright:
        rows = "years" if kind in DAILY else "ages" if kind == Kind.ESCAPEMENT_AGES else "quantities"
        return f"{rows} down, {'days' if kind in DAILY else 'years'} across"
    if kind in DAILY:
        across = block.first("years") or block.first("months")
        return f"days down, {across.role} across" if across else "one row a day"
    if block.first("name"):
        return (
            "covariates down, years across" if block.first("years") else "one row for each year and covariate"
        )
    if block.first("series"):
        return "one row for each year and series"
    if block.first("age"):
        return "one row for each year and age"
    return "years down, ages across" if kind == Kind.ESCAPEMENT_AGES else "one row a year"


def _columns(inquiry: Inquiry, blocks: list[Block]) -> tuple[Column, ...]:
    """The columns under the first row of headings."""
    blocks = blocks or [Block(inquiry.header_row, "", inquiry.strips)]
    columns: dict[int, Column] = {}
    for block in (block for block in blocks if block.header_row == blocks[0].header_row):
        for strip in block.upright or block.strips:
            if strip.line >= 0 and (strip.line not in columns or columns[strip.line].role is None):
                columns[strip.line] = Column(
                    strip.line, strip.heading, strip.role if strip.role in LABELS else None
                )
    return tuple(columns.values()) or tuple(Column(index, "", None) for index in range(inquiry.sheet.width))
