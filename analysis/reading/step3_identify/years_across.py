"""Turn a table whose years or days run across, so that it reads like one whose keys run down."""

from analysis.reading.block import Block, Strip
from analysis.reading.limits import MAX_COLUMNS
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.text.cells import is_summary, is_total, year_of
from analysis.reading.text.headings import (
    LIKELY,
    SURE,
    UNNAMED,
    heading_year,
    holds_numbers,
    meaning_of,
    written_age,
)


def names_quantities(strip: Strip) -> bool:
    """Whether a column beside the years says what each row holds, rather than whose it is."""
    if strip.role in ("age", "fishery"):
        return True
    labels = [text for text in strip.texts[:100] if text] if strip.role in (None, "type", "quantity") else []
    named = [text for text in labels if meaning_of(text).rank == SURE or is_summary(text)]
    # In a long list of streams, N and S are not the run and the spawners.
    named = [text for text in named if len(text) > 2 or len(labels) == len(set(labels))]
    return bool(named) and len(named) >= len(labels) / 3


def turn_if_across(inquiry: Inquiry, block: Block) -> None:
    years = block.with_role("years")
    for strip in years:
        if heading_year(strip.heading) is None:
            raise inquiry.error(
                f"the heading of the {strip.name} column is not a year. Write its year there."
            )
    if block.with_role("date", "day", "day_of_year"):
        return
    days, year = block.with_role("days"), block.first("year")
    if days and year and not years:
        headings = [f"{year_of(text)}" for text in year.texts]
        labels = [
            " ".join(texts)
            for texts in zip(headings, *(s.texts for s in block.with_role("species")), strict=True)
        ]
        _turn(inquiry, block, days, "date", labels)
        for strip in block.strips[1:]:
            strip.role = "years"
    elif years:
        label_strips = [s for s in block.strips if s.line < years[0].line and not holds_numbers(s.role)]
        stocks = [] if any(map(names_quantities, label_strips)) else block.with_role("stock")
        label_strips = stocks or label_strips or [s for s in block.strips if s.line < years[0].line][:1]
        labels = [" ".join(s.texts[entry] for s in label_strips).strip() for entry in range(len(block.rows))]
        _turn(inquiry, block, years, "year", labels)
        block.strips[0].texts = [str(heading_year(strip.heading)) for strip in years]
        _name_rows(inquiry, block, {strip.role for strip in label_strips})
        for strip in block.strips[1:] if stocks else ():
            strip.role, strip.rank = "count", LIKELY
        block.adds_columns = bool(block.adds)
        block.adds = []
        for strip in label_strips:
            strip.role = strip.role or ("age" if block.first("ages") else None)


def _turn(inquiry: Inquiry, block: Block, across: list[Strip], key_role: str, labels: list[str]) -> None:
    if len(block.rows) > MAX_COLUMNS:
        raise inquiry.error(
            f"its years run across, and it has over {MAX_COLUMNS:,} rows with no dates or names. "
            "Give the dates the heading Date, or the streams the heading Stock."
        )
    columns = [strip.line for strip in across]
    key = Strip(key_role, [s.heading for s in across], block.header_row or 0, columns, key_role, SURE, True)
    block.upright = block.strips
    block.strips = [key] + [
        Strip(label, [strip.texts[entry] for strip in across], row, columns, across=True)
        for entry, (row, label) in enumerate(zip(block.rows, labels, strict=True))
    ]
    block.totals = []


def _name_rows(inquiry: Inquiry, block: Block, label_roles: set[str | None]) -> None:
    for strip in block.strips[1:]:
        strip.role, strip.rank = meaning_of(strip.heading)
        if written_age(strip.heading, bare="age" in label_roles):
            strip.role = "ages"
        elif strip.role is None and is_summary(strip.heading):
            inquiry.skip(strip.line, "average or other summary")
        elif strip.role is None and "fishery" in label_roles and not is_total(strip.heading):
            strip.role, strip.rank = "harvest", LIKELY
        elif strip.role is None or not holds_numbers(strip.role):
            strip.role = UNNAMED
