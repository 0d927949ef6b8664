"""The sections of a briefing, any of which the presenter may leave out."""

from collections.abc import Iterable

from analysis import InputError
from components.exports.text import one_line
from components.story.steps import TOPICS

FINDING, WARNINGS, APPENDIX = "finding", "warnings", "appendix"
SECTIONS = {FINDING: "The finding", **TOPICS, WARNINGS: "Warnings", APPENDIX: "Appendix of settings"}
"""Each name with its label, in the deck's order."""


def sections_named(names: Iterable[str]) -> tuple[str, ...]:
    """In the deck's order, once each."""
    named = set(names)
    if unknown := sorted(named - SECTIONS.keys()):
        raise InputError(
            f"The slides have no section “{one_line(unknown[0], 40)}”. Choose from {', '.join(SECTIONS)}."
        )
    return tuple(name for name in SECTIONS if name in named)
