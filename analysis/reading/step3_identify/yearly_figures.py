"""A table of dates in which one column repeats the year's figure on each of them."""

from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.reading.block import BY_CHOICE, Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.step3_identify.plain_columns import COUNTED, SPAWNERS, unnamed_data
from analysis.reading.sums import Floats, agree
from analysis.reading.text.date_forms import span_readings
from analysis.reading.text.headings import CHOSEN, GROUPS, KEYS, holds_numbers
from analysis.reading.text.numbers import rough_numbers

# Weirs are counted daily, and streams are surveyed a few times in a year.
_MOST_SURVEYS_A_YEAR = 20


def choose_yearly_figure(inquiry: Inquiry, block: Block) -> None:
    """Such a column is never a daily count. If the user chooses it, the table becomes one row a year."""
    fish = block.with_role(*SPAWNERS, *COUNTED, "total")
    if not (block.is_daily and block.has_fish) or block.first("years") or len(years := _years(block)) < 4:
        return
    values = {strip: rough_numbers(inquiry, strip) for strip in [*fish, *unnamed_data(block)]}
    # Each stock or kind that is to be added up has a figure of its own.
    labels = (strip.texts for strip in block.with_role(*GROUPS))
    groups = pd.factorize(pd.Series(list(zip(years, *labels, strict=True))))[0]
    yearly = [strip for strip in values if strip.rank != CHOSEN or strip.role in SPAWNERS]
    yearly = [strip for strip in yearly if _repeats(values[strip], groups)]
    daily = [strip for strip in fish if strip not in yearly]
    for strip in list(yearly):
        if season := next((s for s in daily if agree(values[strip], _totals(values[s], groups))), None):
            inquiry.balance(f"{strip.name[:30]} = each year's sum of {season.name[:30]}")
            strip.set_aside(f"each year's sum of {season.name[:30]}")
            yearly.remove(strip)
    if not yearly:
        return
    for strip in yearly:
        inquiry.balance(f"{strip.name[:30]} is the same on each date of a year")
    choices = {strip.address: f"{strip.name}, as each day's count" for strip in daily}
    choices |= {strip.address: f"{strip.name}, as each year's escapement" for strip in yearly}
    named = [strip for strip in yearly if strip in fish]
    are_surveys = bool(named) and len(years) <= _MOST_SURVEYS_A_YEAR * (groups.max() + 1)
    question = f"The {yearly[0].in_words} repeats one figure on each date of a year. Which should be used?"
    chosen = [strip.address for strip in named if strip.rank == CHOSEN]
    default = next(iter(chosen), named[0].address if len(choices) == 1 and named else None)
    in_order = likeliest_first(choices, named[0].address if are_surveys else None)
    answer = inquiry.ask("count_column", question, in_order, default)
    for strip in [*daily, *yearly]:
        if strip.address != answer:
            strip.rank = CHOSEN
            strip.set_aside(BY_CHOICE)
        elif strip in yearly:
            _one_row_a_year(inquiry, block, strip, years, groups)


def _years(block: Block) -> list[str]:
    """Each row's year, or none at all if some are unknown."""
    if year := block.first("year"):
        return year.texts
    dates = block.first("date")
    days = {text: span_readings(text) for text in dates.texts} if dates else {}
    years = {text: next(iter(ends[-1].values())).year if ends else None for text, ends in days.items()}
    return [str(years[text]) for text in dates.texts] if dates and all(years.values()) else []


def _repeats(values: Floats, groups: np.ndarray) -> bool:
    by_year = pd.Series(values).where(values > 0).groupby(groups)
    repeated = by_year.count() > 1
    is_constant = (by_year.nunique()[repeated] == 1).all()
    return bool(
        is_constant and by_year.first()[repeated].nunique() > 1 and not _has_zeros_too(values, groups)
    )


def _has_zeros_too(values: Floats, groups: np.ndarray) -> bool:
    """A rare fish may be counted only as 0 or 1."""
    return bool((pd.Series(values).groupby(groups).nunique() > 1).any())


def _totals(values: Floats, groups: np.ndarray) -> Floats:
    return pd.Series(values).groupby(groups).transform("sum").to_numpy()


def _one_row_a_year(
    inquiry: Inquiry, block: Block, figure: Strip, years: list[str], groups: np.ndarray
) -> None:
    key = block.first("year") or block.first("date")
    assert key
    key.role, key.texts = "year", years
    figure.role, figure.rank = "escapement", CHOSEN
    for strip in block.strips:
        is_by_date = holds_numbers(strip.role) and not _repeats(rough_numbers(inquiry, strip), groups)
        if strip is not key and (strip.role in KEYS or is_by_date):
            strip.set_aside("belongs to one date")
    filled_first = np.lexsort((np.isnan(rough_numbers(inquiry, figure)), groups))
    firsts = {
        entry
        for before, entry in pairwise([None, *filled_first])
        if before is None or groups[before] != groups[entry]
    }
    for row in block.keep([entry in firsts for entry in range(len(years))]):
        inquiry.skip(row, "the same year's figure")
    inquiry.note(f"The {figure.in_words} was read once for each year, as its escapement.")
