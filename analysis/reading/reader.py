"""From one sheet to tidy tables, with an account of what was understood."""

import logging
from dataclasses import replace

import pandas as pd

from analysis.notes import InputError
from analysis.reading.block import Block
from analysis.reading.limits import MAX_ROWS, MAX_YEARS
from analysis.reading.options import NO_OPTIONS, ReadOptions
from analysis.reading.questions_and_notes import Inquiry, OpenQuestion
from analysis.reading.result import Column, Reading
from analysis.reading.roles import LABELS, ROLES
from analysis.reading.sheet import Sheet
from analysis.reading.step2_find.blocks import find_blocks
from analysis.reading.step2_find.first_roles import holds_numbers
from analysis.reading.step3_identify.column_roles import assign_roles
from analysis.reading.step3_identify.kinds import decide_kind, names_around
from analysis.reading.step3_identify.years_across import turn_if_across
from analysis.reading.step4_tidy.annual import annual_frames
from analysis.reading.step4_tidy.annual_rows import annual_rows
from analysis.reading.step4_tidy.daily_rows import daily_rows
from analysis.reading.step4_tidy.rain import rainfall_frame
from analysis.reading.step4_tidy.totals import check_totals
from analysis.reading.step4_tidy.weir import weir_frame
from analysis.reading.text.cells import listed
from analysis.reading.text.dates import read_days
from analysis.reading.text.numbers import settle_decimal_mark
from analysis.reading.tidy import DAILY, in_tidy_order
from analysis.stock import Kind, Table

logger = logging.getLogger(__name__)


def read_sheet(sheet: Sheet, options: ReadOptions = NO_OPTIONS) -> Reading:
    """Never raises: a failure or an open question is part of the result."""
    inquiry = Inquiry(sheet, options)
    blocks: list[Block] = []
    by_kind: dict[Kind, list[Block]] = {}
    tables: tuple[Table, ...] = ()
    error = None
    try:
        blocks = find_blocks(inquiry)
        _sort_by_kind(inquiry, blocks, by_kind)
        frames = _frames(inquiry, by_kind)
        # The notes go with the first table alone, so that a review does not repeat them.
        tables = tuple(
            Table(kind, frame, sheet.place, () if index else inquiry.notes)
            for index, (kind, frame) in enumerate(frames.items())
        )
    except OpenQuestion:
        pass
    except InputError as refusal:
        error = str(refusal)
    except Exception:
        logger.exception("Reading %s failed", sheet.place)
        error = f"{sheet.place}: its layout could not be understood. Copy the numbers into a template."
    kind = next(iter(by_kind), options.kind)
    first = blocks[0] if blocks else None
    return Reading(
        kind=kind,
        tables=tables,
        error=error,
        layout=_layout(first, kind) if first and kind else "",
        header_row=None if inquiry.header_row is None else inquiry.header_row + 1,
        columns=_columns(inquiry, [*blocks, *by_kind.get(Kind.RAINFALL, [])]),
        skipped=inquiry.skipped,
        questions=tuple(inquiry.questions.values()),
        notes=inquiry.notes,
    )


def _sort_by_kind(inquiry: Inquiry, blocks: list[Block], by_kind: dict[Kind, list[Block]]) -> None:
    if not blocks:
        raise inquiry.error("no table was found. Put a row of headings above some rows of numbers.")
    kind = None
    for block in blocks:
        turn_if_across(inquiry, block)
        kind = decide_kind(inquiry, block, kind)
        by_kind.setdefault(kind, []).append(block)
        if kind == Kind.WEIR and inquiry.options.kind is None and block.first("rainfall"):
            by_kind.setdefault(Kind.RAINFALL, []).append(_rain_beside_counts(block))
    for kind, group in by_kind.items():
        for block in group:
            assign_roles(inquiry, block, kind)


def _rain_beside_counts(block: Block) -> Block:
    rain = replace(block, strips=[replace(s) for s in block.strips if s.role in ROLES[Kind.RAINFALL]])
    for strip in block.with_role("rainfall"):
        strip.role = None
    return rain


def _frames(inquiry: Inquiry, by_kind: dict[Kind, list[Block]]) -> dict[Kind, pd.DataFrame]:
    blocks = [block for group in by_kind.values() for block in group]
    settle_decimal_mark(inquiry, [s for block in blocks for s in block.strips if holds_numbers(s.role)])
    days = read_days(inquiry, [strip for block in blocks for strip in block.with_role("date")])
    frames: dict[Kind, pd.DataFrame] = {}
    for kind, group in by_kind.items():
        if kind in DAILY:
            # A continued page shares the unit that its first page gave.
            around = [*names_around(inquiry, group[0]), _footnotes(inquiry)]
            rows = _joined([daily_rows(inquiry, b, kind, days, [b.title, *around]) for b in group])
            found = {
                kind: weir_frame(inquiry, rows, group) if kind == Kind.WEIR else rainfall_frame(inquiry, rows)
            }
        else:
            found = annual_frames(inquiry, _joined([annual_rows(inquiry, b, kind) for b in group]), kind)
        check_totals(inquiry, group)
        if len({block.title for block in group}) > 1:
            starts = listed([str(block.rows[0] + 1) for block in group])
            inquiry.note(
                f"Parts under different titles, from rows {starts}, were read as one {kind.label} table."
            )
        for found_kind, frame in found.items():
            if found_kind in frames:
                raise inquiry.error(f"it holds two {found_kind.label} tables. Join them, or remove one.")
            frames[found_kind] = _checked(inquiry, found_kind, in_tidy_order(found_kind, frame))
    return frames


def _footnotes(inquiry: Inquiry) -> str:
    rows = [skipped.row - 1 for skipped in inquiry.skipped if skipped.reason == "title or note"]
    return " ".join(" ".join(inquiry.rows[row]) for row in rows[-5:])


def _joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """The blocks' rows together. A block whose title names no species continues the one above."""
    frame = pd.concat(frames, ignore_index=True)
    if "titled_species" in frame:
        titled = frame.pop("titled_species").ffill()
        if titled.nunique() > 1:
            frame["species"] = frame["species"].fillna(titled) if "species" in frame else titled
    return frame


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
    if block.upright:
        rows = "years" if kind in DAILY else "ages" if kind == Kind.ESCAPEMENT_AGES else "quantities"
        return f"{rows} down, {'days' if kind in DAILY else 'years'} across"
    if kind in DAILY:
        across = block.first("years") or block.first("months")
        return f"days down, {across.role} across" if across else "one row a day"
    if block.first("age"):
        return "one row for each year and age"
    return "years down, ages across" if kind == Kind.ESCAPEMENT_AGES else "one row a year"


def _columns(inquiry: Inquiry, blocks: list[Block]) -> tuple[Column, ...]:
    """The columns under the first row of headings."""
    blocks = blocks or [Block(inquiry.header_row, "", inquiry.strips)]
    columns: dict[int, Column] = {}
    for block in (block for block in blocks if block.header_row == blocks[0].header_row):
        for strip in block.upright or block.strips:
            if strip.line not in columns or columns[strip.line].role is None:
                columns[strip.line] = Column(
                    strip.line, strip.heading, strip.role if strip.role in LABELS else None
                )
    return tuple(columns.values()) or tuple(Column(index, "", None) for index in range(inquiry.sheet.width))
