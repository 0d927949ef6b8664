"""What figures and tables have in common: their words, and the years and methods that they rest on."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import TypedDict

from components.exhibits.view import View

Words = str | Callable[[View], str]
"""Fixed words, or a function that words them for the review in view."""


def worded(words: Words, view: View) -> str:
    return words(view) if callable(words) else words


@dataclass(frozen=True)
class Captioned:
    name: str
    title: str
    caption: str
    """How to read it, in a sentence or two."""


@dataclass(frozen=True)
class OfReview(Captioned):
    """A figure or a table of a review."""

    applies: Callable[[View], object]
    """Whether this kind of stock and model has it at all."""
    _: KW_ONLY
    basis: Words = ""
    """The years and methods that it is signed with, if it is not drawn from the review's own fit."""
    report_title: Words = ""
    report_caption: Words = ""
    """These two are for a report or a workbook, where the page's words would not do."""
    remark: Words = ""
    """What a report or a workbook adds to the caption."""

    def basis_in(self, view: View) -> str:
        return worded(self.basis, view) or view.basis

    def report_title_in(self, view: View) -> str:
        return worded(self.report_title, view) or self.title

    def report_caption_in(self, view: View) -> str:
        return f"{worded(self.report_caption, view) or self.caption} {worded(self.remark, view)}".strip()


class OptionalWords(TypedDict, total=False):
    """The optional fields of `OfReview`, as `@figure` and `@table` take them."""

    basis: Words
    report_title: Words
    report_caption: Words
    remark: Words
