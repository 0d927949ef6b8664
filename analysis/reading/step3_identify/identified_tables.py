"""This step in order: from a sheet's blocks to blocks of known kinds, with a role for each column."""

from contextlib import suppress
from dataclasses import replace

from analysis.notes import InputError, Message
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import IGNORE, ROLES
from analysis.reading.step3_identify.block_sums import find_block_sums
from analysis.reading.step3_identify.column_roles import assign_roles
from analysis.reading.step3_identify.covariate_columns import are_covariates, assign_covariate_roles
from analysis.reading.step3_identify.harvest_stages import separate_stages
from analysis.reading.step3_identify.kinds import decide_kind, why_not_a_table
from analysis.reading.step3_identify.long_form import spread_if_long
from analysis.reading.step3_identify.numbered_columns import ask_if_not_ages
from analysis.reading.step3_identify.plain_columns import is_not_data
from analysis.reading.step3_identify.repeated_tables import set_aside, without_repeats
from analysis.reading.step3_identify.row_kinds import choose_kinds
from analysis.reading.step3_identify.series_rows import find_series_column, spread_series
from analysis.reading.step3_identify.several_series import lend_a_main_column
from analysis.reading.step3_identify.stock_rows import choose_species_columns, choose_stock
from analysis.reading.step3_identify.unused_numbers import account_for_numbers
from analysis.reading.step3_identify.use_flags import apply_flags
from analysis.reading.step3_identify.weather_services import apply_conventions
from analysis.reading.step3_identify.yearly_figures import choose_yearly_figure
from analysis.reading.step3_identify.years_across import turn_if_across
from analysis.reading.text.headings import UNNAMED, holds_numbers, subject_of_age
from analysis.stock import Kind

ByKind = dict[Kind, list[Block]]


def identify(inquiry: Inquiry, blocks: list[Block], by_kind: ByKind) -> None:
    """Decide the kind of each block, and the roles of its columns.

    `blocks` and `by_kind` are changed in place, so that a failed reading shows how far it got.
    """
    if not blocks:
        raise inquiry.error("no table was found. Put a row of headings above some rows of numbers.")
    if are_covariates(inquiry, blocks):
        _identify_covariates(inquiry, blocks, by_kind)
        return
    for block in blocks:
        if block.rows:
            apply_conventions(inquiry, block)
    blocks[:] = _tables_among(inquiry, blocks)
    for block in blocks:
        find_series_column(inquiry, block)
    choose_stock(inquiry, blocks)
    blocks[:] = [block for block in blocks if block.rows]
    if not inquiry.is_guessing and (fault := _first_fault(blocks[0])):
        # Questions about a table with a broken row would only mislead. Its kind shows that it is one.
        with suppress(InputError):
            by_kind[decide_kind(Inquiry(inquiry.sheet, inquiry.options), blocks[0], None)] = blocks[:1]
        raise fault
    kind = None
    for block in list(blocks):
        _shape(inquiry, block)
        if kind and _is_unwanted(inquiry, block, blocks):
            blocks.remove(block)
            continue
        kind = decide_kind(inquiry, block, kind)
        by_kind.setdefault(kind, []).append(block)
        if kind == Kind.WEIR and inquiry.options.kind is None and block.first("rainfall"):
            by_kind.setdefault(Kind.RAINFALL, []).append(_rain_beside_counts(block))
    for kind, group in by_kind.items():
        assign_roles(inquiry, group, kind)
        group[:] = without_repeats(inquiry, group)
        for block in group:
            inquiry.keep(block.rows if len(blocks) > 1 else [])
            if fault := _first_fault(block):
                raise fault


def _identify_covariates(inquiry: Inquiry, blocks: list[Block], by_kind: ByKind) -> None:
    """The steps for fish do not apply: any heading may name a covariate, and nothing is added up."""
    by_kind[Kind.COVARIATES] = blocks
    if not blocks[0].rows:
        raise inquiry.error("there is no data under the headings. Fill some in.")
    for block in blocks:
        assign_covariate_roles(inquiry, block)
    choose_stock(inquiry, blocks)
    blocks[:] = [block for block in blocks if block.rows]
    if fault := next(filter(None, map(_first_fault, blocks)), None):
        raise fault


def _first_fault(block: Block) -> InputError | None:
    return next((block.faults[row] for row in block.rows if row in block.faults), None)


def _tables_among(inquiry: Inquiry, blocks: list[Block]) -> list[Block]:
    """A block with no dates or years, or no numbers, is working if there is a table beside it."""
    refusals: list[InputError | None] = [why_not_a_table(inquiry, block) for block in blocks]
    if all(refusals) and (first := refusals[0]):
        raise first
    for block, refusal in zip(blocks, refusals, strict=True):
        if refusal:
            set_aside(inquiry, block)
    tables = [block for block, refusal in zip(blocks, refusals, strict=True) if not refusal]
    inquiry.header_row, inquiry.strips = tables[0].header_row, tables[0].strips
    return tables


def _shape(inquiry: Inquiry, block: Block) -> None:
    """One column for each quantity, and one row for each date or year that is wanted."""
    spread_series(inquiry, block)
    spread_if_long(block)
    apply_flags(inquiry, block)
    choose_kinds(inquiry, block)
    turn_if_across(inquiry, block)
    if block.upright:
        choose_species_columns(inquiry, block)
    if not block.rows:
        raise inquiry.error("every row is marked as not to be used. Mark some to use, or use every row.")
    choose_yearly_figure(inquiry, block)
    find_block_sums(inquiry, block)
    ask_if_not_ages(inquiry, block)
    account_for_numbers(inquiry, block)
    separate_stages(inquiry, block)
    lend_a_main_column(block)


def _is_unwanted(inquiry: Inquiry, block: Block, blocks: list[Block]) -> bool:
    """A later table in which no heading names anything is working, or else the user must say what it is."""
    numbers = [strip for strip in block.strips if holds_numbers(strip.role)]
    if block.header_row == blocks[0].header_row and _are_one_fisherys_ages(numbers):
        text = f"The ages in cells {block.cells} are those of a harvest, and were not used."
        inquiry.note(Message(text, "To use them, put them on the rows of that harvest."), warning=True)
        return True
    headings = [strip.heading for strip in block.strips]
    if any(s.role != UNNAMED for s in numbers) or headings == [strip.heading for strip in blocks[0].strips]:
        return False
    if not all(map(is_not_data, numbers)):
        roles = {"count": "Daily counts", "rainfall": "Rainfall"} if block.is_daily else {}
        roles = roles or {"harvest": "Harvest", "escapement": "Escapement", "broodstock": "Broodstock"}
        question = f"Cells {block.cells} hold another table, headed {numbers[0].name[:40]}. What is it?"
        answer = inquiry.ask(
            f"table_{block.cells.partition(':')[0]}", question, {IGNORE: "Working: leave it out"} | roles
        )
        if answer != IGNORE:
            for strip in numbers:
                strip.role = answer
            return False
    set_aside(inquiry, block)
    return True


def _are_one_fisherys_ages(numbers: list[Strip]) -> bool:
    """With no harvest beside them, they would be taken for the escapement's."""
    return all(s.role == "ages" and subject_of_age(s.heading, s.above) == "harvest" for s in numbers)


def _rain_beside_counts(block: Block) -> Block:
    strips = [replace(s) for s in block.strips if s.role in ROLES[Kind.RAINFALL]]
    for strip in block.with_role("rainfall"):
        strip.set_aside("read as rainfall")
    return replace(block, strips=strips, adds=[])
