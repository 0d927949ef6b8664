"""The sections of a report that only the stock's biologist can write."""

from typing import NamedTuple


class Section(NamedTuple):
    heading: str
    prompt: str


SECTIONS = {
    "description": Section(
        "The stock",
        "Describe the stock: its watershed, its life history and run timing, its spawning and rearing "
        "habitat, and any enhancement.",
    ),
    "fisheries": Section(
        "The fisheries",
        "Describe the commercial, sport, subsistence and personal use fisheries that take the stock, how "
        "they are managed, and how their harvest is assigned to it.",
    ),
    "assessment_history": Section(
        "Assessment history",
        "Describe how escapement has been measured, any changes of method, how past goals were set, and why "
        "the goal is under review.",
    ),
}
"""By their fields in the stock's Profile."""
