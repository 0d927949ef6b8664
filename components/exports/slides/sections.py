"""The sections of a briefing, any of which the presenter may leave out."""

from collections.abc import Iterable

from analysis import InputError
from components.exhibits.catalogue import EXHIBITS
from components.exhibits.wording import one_line

FINDING, WARNINGS, APPENDIX = "finding", "warnings", "appendix"
# An optional exhibit is left out by not asking for it.
TOPICS = {name: one.slide.topic for name, one in EXHIBITS.items() if one.slide and not one.is_optional}
SECTIONS = {FINDING: "The finding", **TOPICS, WARNINGS: "Warnings", APPENDIX: "Appendix of settings"}
"""Each name with its label, in the deck's order."""


def sections_named(names: Iterable[str]) -> tuple[str, ...]:
    """The sections with these names, in the deck's order, once each."""
    named = set(names)
    if unknown := sorted(named - SECTIONS.keys()):
        raise InputError(
            f"The slides have no section “{one_line(unknown[0], 40)}”. Choose from {', '.join(SECTIONS)}."
        )
    return tuple(name for name in SECTIONS if name in named)
