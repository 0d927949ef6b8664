"""Numbers as people write them: 1,234 or 1.234, 12%, <0.01, 45*."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from analysis.notes import FOOTNOTE_MARKS
from analysis.reading.block import Strip
from analysis.reading.limits import MAX_VALUE
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.text.cells import FOOTNOTE, NEVER_CALCULATED, UNCALCULATED, is_missing, is_words

_MARKS_LEFT_OFF = "Footnote marks on numbers were left off"

Measure = Literal["fish", "daily fish", "rain", "share", "fraction"]

_CELL = re.compile(
    r"(?P<below><=? ?)?(?P<open>\()?(?P<sign>[-+] ?)?(?P<digits>[0-9.,][0-9.,' ]{0,40}?)"
    rf"(?P<power>[eE][-+]?[0-9]{{1,3}})?(?P<percent> ?%)?(?(open)\))(?P<mark>{FOOTNOTE})?"
)
_FORMS = {
    ".": re.compile(r"(\d+|[1-9]\d{0,2}([, '])\d{3}(\2\d{3})*)(\.\d*)?|\.\d+"),
    ",": re.compile(r"(\d+|[1-9]\d{0,2}([. '])\d{3}(\2\d{3})*)(,\d+)?|,\d+"),
}
_MISSING_CODES = (-99, -999, -9999, -99999, -999999, -99.9, -999.9, -99.99, -999.99)
_LONE_MARK = re.compile(r"[a-hM]|[*†‡]+")
_MOST_WORDS_ASKED = 3
_TRACES = ("t", "tr", "trace")
# ACIS's marks for a missing day and for one in a later total, and the USGS's for a gauge out of use.
_NO_READING = ("m", "s", "eqp", "ice", "ssn", "dis", "fld", "mnt", "***")
UNIT_IN_CELL = re.compile(r'(?<=\d) ?(in\.?|inch(es)?|"|mm|cm)$', re.IGNORECASE)


def decimal_clue(text: str) -> str | None:
    """The decimal mark that a number must have, "?." or "?," if its one mark could be either, or None."""
    if ("." not in text and "," not in text) or not (cell := _CELL.fullmatch(text)):
        return None
    digits = cell["digits"]
    fits = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
    if len(fits) < 2:
        return fits[0] if fits else None
    if "." not in digits and "," not in digits:
        return None
    mark = "." if "." in digits else ","
    return mark if cell["power"] or cell["percent"] else f"?{mark}"


def settle_decimal_mark(inquiry: Inquiry, strips: Sequence[Strip]) -> None:
    """Decide once for the sheet whether 1,234 is a thousand or so, or a little over one."""
    clues: Counter[str] = Counter()
    examples: dict[str, str] = {}
    only_fish = True
    for strip in strips:
        for text, times in Counter(strip.texts).items():
            if clue := decimal_clue(text):
                clues[clue] += times
                examples[clue] = examples.get(clue) or strip.locate(text)
                only_fish &= not (strip.role == "rainfall" or str(strip.role).endswith("cv"))
    delimiter = inquiry.sheet.delimiter
    doubtful_points = clues["?."]
    if not (clues[","] or clues["?,"] or (doubtful_points and not clues["."])):
        return
    default: str | None = None
    # A workbook's own numbers always arrive with a point, whatever its text cells use.
    if clues["."] > clues[","] and (delimiter or not clues[","]):
        default = "point"
    elif clues[","]:
        usual = delimiter == ";" or clues[","] >= 3 or not only_fish
        usual = usual and (bool(delimiter) or not (doubtful_points and clues["."]))
        default = "comma" if usual and (clues[","] >= clues["?,"] or not only_fish) else None
    elif delimiter != ";" and not clues["?." if only_fish else "?,"]:
        default = "point"
    example = next(examples[clue] for clue in ("?,", ",", "?.") if clue in examples)
    answer = inquiry.ask(
        "decimal",
        f"Which mark is the decimal mark? See {example}.",
        {"point": "A point: 1,234.5", "comma": "A comma: 1.234,5"},
        default,
    )
    inquiry.decimal_mark = "," if answer == "comma" else "."
    if answer == "comma":
        inquiry.note("Commas in numbers were read as decimal marks.")


def plain_number(inquiry: Inquiry, text: str, mark: str | None = None) -> float | None:
    """A cell's value apart from any brackets, percent sign or "<", or None if it is not a number."""
    if not (cell := _CELL.fullmatch(text)):
        return None
    digits, mark = cell["digits"], mark or inquiry.decimal_mark
    if mark == "," and not inquiry.sheet.delimiter and "," not in digits and decimal_clue(text) == ".":
        mark = "."
    if not _FORMS[mark].fullmatch(digits):
        return None
    bare = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
    return float(f"{(cell['sign'] or '').strip()}{bare}{cell['power'] or ''}") + 0.0


def rough_numbers(inquiry: Inquiry, strip: Strip) -> NDArray[np.float64]:
    """A column's numbers, for judging what a column is, before its form is settled.

    What is not a number is NaN.
    """
    usual = "comma" if inquiry.sheet.delimiter == ";" else "point"
    marks = ",." if inquiry.answers.get("decimal", usual) == "comma" else ".,"

    def rough(text: str) -> float:
        values = () if is_missing(text) else (plain_number(inquiry, text, mark) for mark in marks)
        value = next((value for value in values if value is not None), math.nan)
        return math.nan if value in _MISSING_CODES or abs(value) > MAX_VALUE else value

    values = {text: rough(text) for text in set(strip.texts)}
    return np.array([values[text] for text in strip.texts], dtype=np.float64)


def read_numbers(inquiry: Inquiry, strip: Strip, measure: Measure) -> NDArray[np.float64]:
    """The strip's values, with NaN for missing. A percent sign divides by 100 only in a fraction."""
    remarks: dict[str, str] = {}
    values = {text: _value(inquiry, strip, text, measure, remarks) for text in dict.fromkeys(strip.texts)}
    for remark, text in remarks.items():
        code = FOOTNOTE_MARKS if remark == _MARKS_LEFT_OFF else ""
        inquiry.note_once(remark, f"{remark} (first in {strip.locate(text)}).", code=code)
    return np.array([values[text] for text in strip.texts], dtype=np.float64)


def _value(inquiry: Inquiry, strip: Strip, text: str, measure: Measure, remarks: dict[str, str]) -> float:
    if len(text) < 10 and text.isascii() and text.isdigit():
        return float(text)
    if is_missing(text) or (measure == "rain" and text.lower() in _NO_READING):
        return math.nan
    if measure == "rain" and (text.lower() in _TRACES or re.fullmatch(r"< ?0?[.,]\d+", text)):
        remarks.setdefault("A trace of rain was read as 0", text)
        return 0.0
    if text == UNCALCULATED:
        raise inquiry.error(f"{strip.locate(text)} {NEVER_CALCULATED}")
    bare = UNIT_IN_CELL.sub("", text.removesuffix("A")) if measure == "rain" else text.removesuffix(" fish")
    value, cell = plain_number(inquiry, bare), _CELL.fullmatch(bare)
    if (is_words(text) or _LONE_MARK.fullmatch(text)) and measure != "fraction":
        return _value_of_words(inquiry, strip, text, remarks)
    if value is None or cell is None:
        blank = {"daily fish": "leave it blank if the day was not counted"}.get(
            measure, "write NA if unknown"
        )
        cause = "has a different decimal mark from the rest" if decimal_clue(text) else "is not a number"
        raise inquiry.error(f"{strip.locate(text)} {cause}. Correct it, or {blank}.")
    if abs(value) > MAX_VALUE:
        raise inquiry.error(f"{strip.locate(text)} is too large to be right. Correct it.")
    if cell["percent"] and measure not in ("share", "fraction"):
        raise inquiry.error(f"{strip.locate(text)} is a percentage. Give the amount itself.")
    if cell["percent"] and measure == "fraction":
        remarks.setdefault("Percentages were turned into fractions", text)
        value = rescaled(value, 0.01)
    if cell["below"]:
        remarks.setdefault('A value given as "less than" was read as half of its limit', text)
        value /= 2
    if cell["mark"]:
        remarks.setdefault(_MARKS_LEFT_OFF, text)
    if cell["open"]:
        question = f"What do brackets around a number mean? See {strip.locate(text)}."
        meanings = {"estimate": "An estimate: (12) is 12", "negative": "A negative number: (12) is −12"}
        value = -value if inquiry.ask("brackets", question, meanings) == "negative" else value
    if value in _MISSING_CODES:
        question = f"Is this a code for a missing value? See {strip.locate(text)}."
        meanings = {"missing": "Yes, it is missing", "number": "No, it is a real number"}
        # One real day of -99 is plausible where fish pass both ways.
        usual: str | None = "missing"
        if measure == "daily fish":
            usual = "number" if value == -99 and _has_other_negatives(strip, text) else None
        if inquiry.ask("missing_code", question, meanings, usual) == "missing":
            remarks.setdefault("A code for a missing value was read as missing", text)
            return math.nan
    return value


def _value_of_words(inquiry: Inquiry, strip: Strip, text: str, remarks: dict[str, str]) -> float:
    """ "Closed" may mean that no fish were caught, and "flood" that none could be counted."""
    choices = {"missing": "The number is not known", "zero": "There were none"}
    likeliest = (
        "zero" if re.search(r"(?i)^(closed|no (fish|harvest|catch|rain)|nil|zero|dry)", text) else None
    )
    # A sheet of remarks gets one question for them all.
    name = re.sub(r"\W+", "_", text.lower())[:30].strip("_") or "mark"
    asked = [key for key in inquiry.questions if key.startswith("words_")]
    key = f"words_{name}" if f"words_{name}" in asked or len(asked) < _MOST_WORDS_ASKED else "other_words"
    subject = "do words such as these" if key == "other_words" else "does this"
    question = f"What {subject} mean in place of a number? See {strip.locate(text)}."
    answer = inquiry.ask(key, question, likeliest_first(choices, likeliest))
    remarks.setdefault(f"Words in place of a number were read as {answer}", text)
    return 0.0 if answer == "zero" else math.nan


def _has_other_negatives(strip: Strip, text: str) -> bool:
    return any(other != text and re.match(r"-\d", other) for other in strip.texts)


def rescaled(value: float, factor: float) -> float:
    """The product without binary noise, so that 7.1 mm is the same number as 0.71 cm."""
    return value if factor == 1 else float(f"{value * factor:.14g}")


def refuse_negatives(inquiry: Inquiry, strip: Strip, values: NDArray[np.float64]) -> None:
    if (values < 0).any():
        place = strip.locate_entry(int(np.argmax(values < 0)))
        raise inquiry.error(f"{place} is negative. Correct it, or write NA if it is unknown.")
