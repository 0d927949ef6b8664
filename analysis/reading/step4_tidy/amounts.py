"""Amounts in their tidy units: fish, centimetres of rain, and CVs as fractions."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.rain_units import RAIN_UNITS
from analysis.reading.step3_identify.weather_services import TENTHS
from analysis.reading.text.cells import is_missing, year_of
from analysis.reading.text.headings import words_of
from analysis.reading.text.numbers import UNIT_IN_CELL, Measure, read_numbers, refuse_negatives, rescaled

Floats = NDArray[np.float64]
_SCALES = {
    "1": "Single fish",
    "100": "Hundreds of fish",
    "1000": "Thousands of fish",
    "1000000": "Millions of fish",
}
_SCALE_WORDS = {
    "1000000": r"million|[x×*] ?1[, ]?000[, ]?000",
    "1000": r"thousand|[x×*] ?1[, ]?000|(?<!\d)(1,?)?000'?s\b|\(('|1,?)?000\)|\(k\)",
    "100": r"hundreds|[x×*] ?100\b|\b100s\b",
}

_LARGEST_USUAL_CV = 1.5


class _Fraction(NamedTuple):
    label: str
    of: str
    size: float
    written: str


_FRACTIONS = {
    TENTHS: _Fraction("Tenths of a millimetre", "mm", 0.1, r"tenths|0?\.1 ?m|1/10(?!0)|[x×*] ?10\b"),
    "hundredths": _Fraction("Hundredths of an inch", "in", 0.01, r"hundredths|0?\.01 ?i|1/100|[x×*] ?100\b"),
}


def _times(values: Floats, factor: float) -> Floats:
    return values if factor == 1 else np.array([rescaled(value, factor) for value in values])


def read_years(inquiry: Inquiry, strip: Strip) -> NDArray[np.int64]:
    years = {text: year_of(text) for text in set(strip.texts)}
    for text in strip.texts:
        if years[text] is None:
            raise inquiry.error(f"{strip.locate(text)} is not a year. Write it like 1983.")
    return np.array([years[text] for text in strip.texts], dtype=np.int64)


def read_not_negative(inquiry: Inquiry, strip: Strip, measure: Measure) -> Floats:
    values = read_numbers(inquiry, strip, measure)
    refuse_negatives(inquiry, strip, values)
    return values


def read_fish(inquiry: Inquiry, block: Block, strip: Strip, measure: Measure = "fish") -> Floats:
    values = read_numbers(inquiry, strip, measure)
    if measure == "fish":
        refuse_negatives(inquiry, strip, values)
    own, titled = _scale_in(strip.heading), _scale_in(block.title)
    if not (own or titled or "scale" in inquiry.answers):
        return values
    # A title may mention thousands in passing, or mean only some of the columns.
    key = f"scale_{strip.role}" if own else "scale"
    question = "What unit are the numbers of fish in?"
    factor = int(inquiry.ask(key, question, likeliest_first(_SCALES, own or titled), own))
    if factor != 1:
        inquiry.note_once(key, f"Numbers in {_SCALES[str(factor)].lower()} were multiplied by {factor:,}.")
    return _times(values, factor)


def _scale_in(text: str) -> str | None:
    return next((scale for scale, words in _SCALE_WORDS.items() if re.search(words, text.lower())), None)


def read_sum(inquiry: Inquiry, block: Block, strips: list[Strip], measure: Measure = "fish") -> Floats:
    """The sum of columns that share a role.

    A sum that lacks one of its parts is unknown, and is not made smaller.
    """
    columns = np.array([read_fish(inquiry, block, strip, measure) for strip in strips])
    if len(strips) == 1:
        return columns[0]
    # Among a day's counts, or in a column of extra fish, a blank is none.
    is_none = np.array([[not text and (block.is_daily or s.added) for text in s.texts] for s in strips])
    sums = np.where(is_none & np.isfinite(columns).any(axis=0), 0, columns).sum(axis=0)
    if short := int((np.isnan(sums) & np.isfinite(columns).any(axis=0)).sum()):
        when = "days" if block.is_daily else "years"
        inquiry.note(f"{short:,} {when} lack one of the parts that were added, so they have no sum.", True)
    return sums


def read_cv(inquiry: Inquiry, strip: Strip) -> Floats:
    values = read_numbers(inquiry, strip, "fraction")
    refuse_negatives(inquiry, strip, values)
    unsigned = np.array(["%" not in text for text in strip.texts]) & (values > 0)
    if not unsigned.any():
        return values
    says_percent = "%" in strip.heading or bool({"percent", "pct"} & set(words_of(strip.heading)))
    largest, middle = values[unsigned].max(), np.median(values[unsigned])
    if not says_percent and largest <= _LARGEST_USUAL_CV and middle < 1:
        return values
    default = None
    if (says_percent and largest >= 1) or (largest > 5 and middle > _LARGEST_USUAL_CV):
        default = "percent"
    elif not says_percent and largest <= 3 and middle < 1:
        default = "fraction"
    choices = {"fraction": "Fractions: 0.15 is 15%", "percent": "Percentages: 15 is 15%"}
    question = f"Are the CVs in the {strip.name} column fractions or percentages?"
    if inquiry.ask(f"{strip.role}_unit", question, choices, default) == "fraction":
        return values
    inquiry.note(f"The CVs in the {strip.name} column were read as percentages, and turned into fractions.")
    return np.where(unsigned, _times(values, 0.01), values)


def read_rain(inquiry: Inquiry, block: Block, strip: Strip, surroundings: list[str]) -> Floats:
    values = read_numbers(inquiry, strip, "rain")
    refuse_negatives(inquiry, strip, values)
    in_cells = {
        u for t in set(strip.texts) if (m := UNIT_IN_CELL.search(t)) for u in _units_in(m[1], True) or {"in"}
    }
    if len(in_cells) > 1:
        raise inquiry.error(f"the {strip.name} column has several units. Give all the rain in one unit.")
    named = [in_cells, _units_in(strip.heading, is_heading=True), {block.rain_unit or ""} - {""}]
    named += map(_units_in, surroundings)
    if column := block.first("unit"):
        named.insert(
            0, {u for t in set(column.texts) if not is_missing(t) for u in _units_in(t, True) or {t}}
        )
        if len(named[0]) > 1:
            raise inquiry.error(f"the {column.name} column has several units. Give all the rain in one unit.")
    choices = {symbol: unit.name for symbol, unit in RAIN_UNITS.items()} | {
        name: fraction.label for name, fraction in _FRACTIONS.items()
    }
    units = next(filter(None, named), set()) & set(choices)
    stated = units.pop() if len(units) == 1 else None
    in_order = likeliest_first(choices, stated or _likeliest_unit(values[values > 0]))
    unit = inquiry.ask("rain_unit", "What unit is the rainfall in?", in_order, stated)
    if stated not in (None, unit):
        inquiry.note(f"The file gives the rain's unit as {stated}, but {unit} was chosen.", warning=True)
    if fraction := _FRACTIONS.get(unit):
        inquiry.note(f"The rain was read as {fraction.label.lower()}.")
        unit, values = fraction.of, _times(values, fraction.size)
    if unit != "cm":
        inquiry.note(RAIN_UNITS[unit].conversion_note, code=RAIN_UNITS[unit].note_code)
    return _times(values, RAIN_UNITS[unit].cm)


def _likeliest_unit(wet: Floats) -> str:
    typical = np.median(wet) if wet.size else 0
    return TENTHS if typical > 25 and not (wet % 1).any() else "mm" if typical > 2 else "in"


def _units_in(text: str, is_heading: bool = False) -> set[str]:
    text = re.sub(r"(?i)mm[-/.]dd|dd[-/.]mm", "", text)
    words = words_of(text)
    units = {"cm" for word in words if word == "cm" or word.startswith("centimet")}
    units |= {"mm" for word in words if word == "mm" or word.startswith("millimet")}
    bare_in = "(in)" in text.lower() or "(in.)" in text.lower() or (is_heading and words[-1:] == ["in"])
    units |= {"in"} if bare_in or {"inch", "inches"} & set(words) else set()
    for name, fraction in _FRACTIONS.items():
        if re.search(fraction.written, text.lower()) and (units or is_heading or name in words):
            return {name if units <= {fraction.of} and (units or "in" in words) else "other"}
    return units
