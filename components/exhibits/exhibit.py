"""The record that declares an exhibit: a finding, with the figures and tables that show it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from analysis import InputError, Review
from components.exhibits.captioned import Words, worded
from components.exhibits.figures import FIGURES, Figure
from components.exhibits.tables import TABLES, TableSpec
from components.exhibits.view import View

Paragraphs = Callable[[Review], list[str]]


@dataclass(frozen=True)
class Slide:
    """An exhibit as a step of the presentation, on screen and in the slides."""

    topic: str
    figures: tuple[str, ...] = ()
    """The first of these that applies is shown. By default they are the exhibit's own."""
    headline: Words = ""
    """By default, the exhibit's finding."""
    table: str = ""
    """A table for a second slide."""
    key: str = ""
    """What that table's symbols stand for."""
    notes: Paragraphs | None = None
    """For the speaker. By default, the exhibit's methods."""
    needs_content: bool = False
    """It is left out where the exhibit does not apply. Other slides stay, and say why they are empty."""


@dataclass(frozen=True)
class Tab:
    """An exhibit as a tab of its own on a page."""

    page: Literal["goal", "what-if"]
    label: str
    part: str = ""
    """Its name within a tab that several exhibits share, by having one label."""


@dataclass(frozen=True)
class Exhibit:
    """One finding of a review, and where it appears. Figures and tables are given by their names."""

    name: str
    section: Words
    """Its heading among the report's results. Blank leaves it out of them."""
    finding: Words
    figures: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    fallback_figure: str = ""
    """For a report, where none of the figures has anything to show."""
    applies: Callable[[View], object] = lambda view: True
    """Whether a report has it, given that one of its figures or tables applies."""
    methods: Paragraphs | None = None
    """How it was made, where the report's Methods do not say."""
    details: Callable[[View], list[str]] | None = None
    """Points that follow it in a report."""
    slide: Slide | None = None
    tab: Tab | None = None
    reruns: tuple[Callable[[Review], object], ...] = ()
    """The analyses behind it that fit the model again. An export waits for those fits."""
    is_optional: bool = False
    """The exports have it only if the user asks for it, or if the goal rests on it."""
    is_relied_on: Callable[[View], object] = lambda view: False

    def sentence(self, view: View) -> str:
        """What it finds, or why it cannot be done."""
        try:
            return worded(self.finding, view)
        except InputError as reason:
            return str(reason)

    def methods_in(self, review: Review) -> list[str]:
        try:
            return self.methods(review) if self.methods else []
        except InputError as reason:
            return [reason.message.fact]

    @property
    def figure_specs(self) -> list[Figure]:
        return [FIGURES[name] for name in self.figures]

    @property
    def table_specs(self) -> list[TableSpec]:
        return [TABLES[name] for name in self.tables]

    def suits(self, view: View) -> bool:
        """Whether this kind of stock and model has its first figure."""
        return bool(self.figure_specs[0].applies(view))

    def is_exported(self, view: View) -> bool:
        if not self.is_optional:
            return True
        is_wanted = self.name in view.review.settings.appraisal.exported or self.is_relied_on(view)
        return bool(is_wanted) and self.suits(view)
