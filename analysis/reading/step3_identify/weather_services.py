"""The conventions of weather services' downloads. docs/file-formats.md gives each one's source.

Flags are rewritten into the cells in ACIS's way: NA for no reading, S for a day whose rain is in a later
total, and A after that total.
"""

import re

from analysis.reading.block import NOT_FISH_COUNTS, Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step1_open.web_downloads import GHCN_RAIN
from analysis.reading.step3_identify.long_form import spread_long_form
from analysis.reading.text.cells import is_missing, looks_like_number, mostly
from analysis.reading.text.headings import CHOSEN, UNNAMED, USGS_PRECIPITATION, usgs_parameter, words_of

TENTHS = "tenths"
_GHCN_STATION = re.compile(r"(GHCND:)?[A-Z]{2}[\w-]{9}")
_FLAG_WORDS = {"flag", "flags", "cd", "attributes"}
_FEWEST_WET_DAYS = 20
_NO_USGS_RAIN = "this USGS record has no precipitation. Download the daily values of parameter 00045."
_WATER_DATA_ROLES = {
    "time": "date",
    "value": "rainfall",
    "unit_of_measure": "unit",
    "monitoring_location_id": "stock",
    "statistic_id": "statistic",
}


def apply_conventions(inquiry: Inquiry, block: Block) -> None:
    _keep_usgs_rain(inquiry, block)
    _refuse_other_records(inquiry, block)
    if not block.is_daily:
        return
    is_ghcn = _keep_rain_elements(inquiry, block)
    for rain in block.with_role("rainfall"):
        flags = _flags_of(block, rain)
        is_ghcn |= rain.heading.upper() == "PRCP" and any(
            _GHCN_STATION.fullmatch(strip.texts[0]) for strip in block.with_role("stock", None)
        )
        if flags and "attributes" in words_of(flags.heading):
            is_ghcn = True
            _drop_flagged(inquiry, rain, [text.split(",") for text in flags.texts])
        elif flags and not usgs_parameter(rain.heading):
            _apply_letters(rain, flags)
        if is_ghcn:
            _add_totals_of_several_days(block, rain)
        if flags or is_ghcn:
            rain.texts = [text or "NA" for text in rain.texts]
        block.rain_unit = _implied_unit(rain, is_ghcn)


def _keep_usgs_rain(inquiry: Inquiry, block: Block) -> None:
    """USGS Water Data has a row for each site, parameter, statistic and day, which states its own unit."""
    named = {strip.heading.lower(): strip for strip in block.strips}
    if not {"time", "value", "parameter_code"} <= named.keys():
        return
    # A spreadsheet that has saved the file drops the zeros in front of a code.
    is_rain = [text.zfill(5) == USGS_PRECIPITATION for text in named["parameter_code"].texts]
    if not any(is_rain):
        raise inquiry.error(_NO_USGS_RAIN)
    for row in block.keep(is_rain):
        inquiry.skip(row, "not rain")
    for heading, strip in named.items():
        if strip.rank != CHOSEN:
            strip.set_aside(NOT_FISH_COUNTS)
            strip.role = _WATER_DATA_ROLES.get(heading)
    named["value"].texts = [text or "NA" for text in named["value"].texts]
    if provisional := sum(
        text == "Provisional" for text in getattr(named.get("approval_status"), "texts", ())
    ):
        inquiry.note(f"The USGS marks {provisional:,} of the days as provisional.")


def _refuse_other_records(inquiry: Inquiry, block: Block) -> None:
    if not block.first("rainfall") and any(
        usgs_parameter(s.heading) or s.heading == "agency_cd" for s in block.strips
    ):
        raise inquiry.error(_NO_USGS_RAIN)
    dates = block.first("date") or block.strips[0]
    if not block.first("year") and mostly(dates.texts[:50], re.compile(r"\d{4}-(0\d|1[012])").fullmatch):
        raise inquiry.error("it has one row for each month. Download the daily values.")


def _keep_rain_elements(inquiry: Inquiry, block: Block) -> bool:
    """GHCN's long form has a row for each element, and after the value a measurement and a quality flag."""
    at = next((i for i, strip in enumerate(block.strips[:-1]) if "PRCP" in strip.texts), None)
    if at is None or not mostly(block.strips[at + 1].texts, looks_like_number):
        return False
    element, value = block.strips[at : at + 2]
    for row in block.keep([text in GHCN_RAIN for text in element.texts]):
        inquiry.skip(row, "not rain")
    flags = [inquiry.rows[row][value.line + 1 : value.line + 3] for row in block.rows]
    if all(len(flag) < 2 for pair in flags for flag in pair):
        _drop_flagged(inquiry, value, flags)
    spread_long_form(block, element, value)
    return True


def _flags_of(block: Block, rain: Strip) -> Strip | None:
    own = set(words_of(rain.heading))
    for strip in block.with_role(None, UNNAMED):
        words = set(words_of(strip.heading))
        if words & _FLAG_WORDS and words - _FLAG_WORDS and words - _FLAG_WORDS <= own:
            strip.set_aside(NOT_FISH_COUNTS)
            return strip
    return None


def _drop_flagged(inquiry: Inquiry, rain: Strip, flags: list[list[str]]) -> None:
    """P is a missing day that was presumed dry, and any quality flag is a failed check."""
    doubted = [pair[:1] == ["P"] or "".join(pair[1:2]).strip() != "" for pair in flags]
    rain.texts = ["NA" if is_out else text for text, is_out in zip(rain.texts, doubted, strict=True)]
    if any(doubted):
        inquiry.note(
            f"Days that failed NOAA's checks, or were only presumed dry, are missing ({sum(doubted):,})."
        )


def _apply_letters(rain: Strip, flags: Strip) -> None:
    """Environment Canada's C and L are days of an unknown amount, which an A or F after them includes."""
    for entry, flag in enumerate(flags.texts):
        if flag in ("A", "F") and looks_like_number(rain.texts[entry]):
            rain.texts[entry] += "A"
        elif flag in ("M", "C", "L", "T"):
            rain.texts[entry] = {"M": "NA", "T": rain.texts[entry] or "T"}.get(flag, "S")


def _add_totals_of_several_days(block: Block, rain: Strip) -> None:
    """MDPR is the rain of the DAPR days that end on its date."""
    named = {strip.heading.upper(): strip.texts for strip in block.strips}
    for entry, total in enumerate(named.get("MDPR", ())):
        days = named["DAPR"][entry].partition(".")[0] if "DAPR" in named else ""
        if total[:1].isdigit() and days.isdecimal() and not rain.texts[entry][:1].isdigit():
            rain.texts[entry] = f"{total}A"
            for earlier in range(entry - 1, max(entry - int(days[:3]), -1), -1):
                if not is_missing(rain.texts[earlier]):
                    break
                rain.texts[earlier] = "S"


def _implied_unit(rain: Strip, is_ghcn: bool) -> str | None:
    """GHCN keeps whole tenths of a millimetre. Climate Data Online turns them into 0.01 in or 0.1 mm."""
    if usgs_parameter(rain.heading) or rain.heading in ("TOTAL_PRECIPITATION", "TOTAL_RAIN"):
        return "in" if usgs_parameter(rain.heading) else "mm"
    decimals = (text.removesuffix("A").partition(".")[2] for text in rain.texts)
    places = [0 if digits == "0" else len(digits) for digits in decimals]
    most = max(places, default=0)
    if not is_ghcn:
        return "in" if most == 2 and "S" in rain.texts else None
    # With few wet days, the digits shown may be chance.
    wet = sum(text.strip("0.")[:1].isdigit() for text in rain.texts)
    if most < 2 and wet < _FEWEST_WET_DAYS and any("." in text for text in rain.texts):
        return None
    return {0: TENTHS, 1: "mm", 2: "in"}.get(most)
