"""Turn a table whose years or days run across, so that it reads like one whose keys run down."""

from analysis.reading.block import Block, Strip
from analysis.reading.limits import MAX_COLUMNS
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step2_find.first_roles import UNNAMED, holds_numbers
from analysis.reading.text.cells import is_summary, is_total, year_of
from analysis.reading.text.headings import LIKELY, SURE, age_of, heading_year, meaning_of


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
        label_strips = label_strips or [s for s in block.strips if s.line < years[0].line][:1]
        labels = [" ".join(s.texts[entry] for s in label_strips).strip() for entry in range(len(block.rows))]
        _turn(inquiry, block, years, "year", labels)
        block.strips[0].texts = [str(heading_year(strip.heading)) for strip in years]
        _name_rows(inquiry, block, {strip.role for strip in label_strips})
        for strip in label_strips:
            strip.role = strip.role or ("age" if block.first("ages") else None)


def _turn(inquiry: Inquiry, block: Block, across: list[Strip], key_role: str, labels: list[str]) -> None:
    if len(block.rows) > MAX_COLUMNS:
        raise inquiry.error("its years run across, but no column has dates. Give the dates the heading Date.")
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
        if age_of(strip.heading, bare="age" in label_roles):
            strip.role = "ages"
        elif strip.role is None and is_summary(strip.heading):
            inquiry.skip(strip.line, "average or other summary")
        elif strip.role is None and "fishery" in label_roles and not is_total(strip.heading):
            strip.role, strip.rank = "harvest", LIKELY
        elif strip.role is None or not holds_numbers(strip.role):
            strip.role = UNNAMED
