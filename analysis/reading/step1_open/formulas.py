"""The cells of an .xlsx workbook whose formulas have no true result. Calamine gives them as blank or 0."""

import re
import zipfile
from html import unescape

from analysis.reading.sheet import column_index
from analysis.reading.step1_open.archives import read_member
from analysis.reading.text.cells import UNCALCULATED

Marks = dict[tuple[int, int], str]
NO_RESULT = "#N/A"
_TAG = r"<(?:\w+:)?{}\s[^<>]{{0,2000}}>"
_CELL = re.compile(r"<(?:\w+:)?c\s(?=([^<>]{0,200}(?<!/)>))")
_FORMULA = re.compile(r"\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</[\w:]+>)\s*(?:<(?:\w+:)?v>([^<]*))?")


def cells_without_results(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """The text to show in each formula's cell that has no stored result, by sheet name."""
    names = archive.namelist()

    def text_of(ending: str) -> str:
        name = next((name for name in names if name.lower().endswith(ending.lower())), None)
        return read_member(archive, name).decode("utf-8", "replace") if name else ""

    book = text_of("workbook.xml")
    links = re.findall(_TAG.format("Relationship"), text_of("workbook.xml.rels"))
    targets = {_attribute(link, "Id"): _attribute(link, "Target") for link in links}
    sheets = {
        targets.get(_attribute(tag, "id")): unescape(_attribute(tag, "name"))
        for tag in re.findall(_TAG.format("sheet"), book)
    }
    results = {name: _results(text_of(target.lstrip("/"))) for target, name in sheets.items() if target}
    # Programs that write formulas but cannot calculate them put 0 for each, and ask Excel to do it.
    never_calculated = bool(re.search(r'fullCalcOnLoad="(1|true)"', book)) and not any(
        result not in ("", "0", NO_RESULT) for cells in results.values() for result in cells.values()
    )
    shown = {"": NO_RESULT, NO_RESULT: NO_RESULT} | ({"0": UNCALCULATED} if never_calculated else {})
    return {
        name: {place: shown[result] for place, result in cells.items() if result in shown}
        for name, cells in results.items()
    }


def _attribute(tag: str, name: str) -> str:
    return found[1] if (found := re.search(rf'[\s:]{name}="([^"]*)"', tag)) else ""


def _results(xml: str) -> Marks:
    """The saved result of each formula that should give a number, and each error."""
    results = {}
    for cell in _CELL.finditer(xml) if re.search(r'[<:]f[ >/]|t="e"', xml) else ():
        tag, formula = f" {cell[1]}", _FORMULA.match(xml, cell.end(1))
        is_error = ' t="e"' in tag
        if (is_error or (formula and ' t="str"' not in tag)) and (
            place := re.search(r' r="([A-Z]{1,3})(\d{1,10})"', tag)
        ):
            result = NO_RESULT if is_error or formula is None else formula[1] or ""
            results[int(place[2]) - 1, column_index(place[1])] = result
    return results
