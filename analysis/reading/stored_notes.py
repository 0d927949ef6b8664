"""The notes that earlier releases stored with a table, which had only their words, in today's form.

The words here are the ones that those releases wrote, so they never change.
"""

import re
from typing import Any

from analysis.notes import FOOTNOTE_MARKS, MARKED_INCOMPLETE, OTHER_COLUMN

CODES = {
    "Rainfall in millimetres was turned into centimetres.": "rain-in-mm",
    "Rainfall in inches was turned into centimetres.": "rain-in-in",
    "Footnote marks on numbers were left off": FOOTNOTE_MARKS,
    "The file marks these counts as incomplete:": MARKED_INCOMPLETE,
    "column is blank, so another was taken for its escapement.": OTHER_COLUMN,
}
ADVICE = {
    "Check any accented names.": "",
    "Check that they line up.": "",
    "For a stock-recruit curve, give the harvest in fish.": "",
    "To use them, add a Harvest column beside them.": "",
    "A setting decides whether they count as escapement.": "",
    "Check that it is the run's whole escapement.": "That column is taken to be the whole escapement.",
    "Check that these are not ocean ages.": "These may be ocean ages.",
    "Check the unit.": "The unit may be wrong.",
}
"""With what a report says in its place."""


def _fact(text: str) -> str:
    for advice, instead in ADVICE.items():
        if text.endswith(f" {advice}"):
            return (text.removesuffix(advice) + instead).strip()
    return text.replace("Check these dates, which are", "These dates are")


def upgraded_note(values: Any) -> Any:
    """The stored fields of a note, with any that its release did not have."""
    if not isinstance(values, dict) or "fact" in values or not isinstance(text := values.get("text"), str):
        return values
    code = values.get("code") or next((code for words, code in CODES.items() if words in text), "")
    years = re.findall(r"\d{4}", text) if code == MARKED_INCOMPLETE else []
    return values | {"code": code, "fact": _fact(text), "years": tuple(map(int, years))}
