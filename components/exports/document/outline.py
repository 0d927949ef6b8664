"""A document as headings, paragraphs and numbered exhibits, for Word and the web page to lay out."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from components.exhibits.exhibit import Exhibit
from components.exhibits.figures import Figure, Plot
from components.exhibits.methods.equation import Equation
from components.exhibits.tables import Rows, TableSpec
from components.exhibits.view import View
from components.exports.contents import plot_of, prepared, rows_of, without_empty_columns
from components.exports.definitions import key_to, words_of

Series = Literal["Figure ", "Table ", "Table A"]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    appendix: bool = False
    is_of_methods: bool = False
    """The results may have a section of the same name."""


@dataclass(frozen=True)
class Numbered:
    """A figure or a table, with its number and its caption."""

    series: Series
    number: int
    title: str
    caption: str
    content: Plot | Rows
    basis: str = ""
    """For a figure's foot."""

    @property
    def label(self) -> str:
        return f"{self.series}{self.number}"

    @property
    def anchor(self) -> str:
        return self.label.replace(" ", "_").lower()

    @property
    def legend(self) -> str:
        """What follows the label in its caption."""
        caption = self.caption.removeprefix(f"{self.title}: ")
        return f"{self.title}{'. ' if caption == self.caption else ': '}{caption}".strip()


@dataclass(frozen=True)
class Paragraph:
    text: str
    look: Literal["body", "lead", "bullet", "reference", "prompt", "definition"] = "body"
    refers_to: tuple[Numbered, ...] = ()
    """Named in brackets before the last full stop."""
    term: str = ""
    """What a definition defines."""


@dataclass(frozen=True)
class Formula:
    """An equation on a line of its own, with its number."""

    text: Equation
    number: int


Block = Heading | Paragraph | Numbered | Formula


@dataclass
class Outline:
    view: View
    on_exhibit: Callable[[], None] = lambda: None
    blocks: list[Block] = field(default_factory=list)
    appendix: list[Numbered] = field(default_factory=list)
    """Long or wide tables, held back until the end."""
    _numbers: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self._prepared = prepared(self.view)

    def heading(self, text: str, level: int = 1, appendix: bool = False, is_of_methods: bool = False) -> None:
        self.drop_empty_heading(level)
        self.blocks.append(Heading(text, level, appendix, is_of_methods))

    def drop_empty_heading(self, level: int) -> None:
        while self.blocks and isinstance(last := self.blocks[-1], Heading) and last.level >= level:
            self.blocks.pop()

    def say(self, texts: Iterable[str]) -> None:
        for text in texts:
            if isinstance(text, Equation):
                self._numbers["Equation"] += 1
                self.blocks.append(Formula(text, self._numbers["Equation"]))
            else:
                self.blocks.append(Paragraph(text))

    def show(self, text: str, *wanted: Numbered | None) -> None:
        """A sentence and the figures and tables that it refers to. Where none applies, it is not said."""
        if shown := tuple(one for one in wanted if one):
            self.blocks.append(Paragraph(text, "body", shown))
            for one in shown:
                (self.appendix if one.series == "Table A" else self.blocks).append(one)

    def can_show(self, exhibit: Exhibit) -> bool:
        view = self._prepared
        return any(rows_of(spec, view) for spec in exhibit.table_specs) or any(
            plot_of(spec, view) for spec in exhibit.figure_specs
        )

    def figure(self, spec: Figure) -> Numbered | None:
        view = self._prepared
        if (plot := plot_of(spec, view)) is None:
            return None
        return self.numbered(
            "Figure ", spec.report_title_in(view), spec.report_caption_in(view), plot, spec.basis_in(view)
        )

    def table(self, spec: TableSpec) -> Numbered | None:
        view = self._prepared
        if (rows := rows_of(spec, view)) is None:
            return None
        series: Series = "Table A" if spec.in_appendix else "Table "
        return self.numbered(
            series, spec.report_title_in(view), spec.report_caption_in(view), without_empty_columns(rows)
        )

    def numbered(
        self, series: Series, title: str, caption: str, content: Plot | Rows, basis: str = ""
    ) -> Numbered:
        """Number a figure or table. Its caption ends with a key to its symbols."""
        self.on_exhibit()
        self._numbers[series] += 1
        key = key_to("\n".join([title, caption, words_of(content)]))
        return Numbered(series, self._numbers[series], title, f"{caption} {key}".strip(), content, basis)
