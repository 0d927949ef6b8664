"""A document as headings, paragraphs and numbered exhibits, for Word and the web page to lay out."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from components.exports.captions import basis_of, caption_of, title_of
from components.exports.definitions import key_to, words_of
from components.exports.exhibits import plot_of, prepared, rows_of, without_empty_columns
from components.figures import FIGURES, Plot
from components.tables import TABLES, Rows
from components.viewing.view import View

Series = Literal["Figure ", "Table ", "Table A"]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    appendix: bool = False


@dataclass(frozen=True)
class Exhibit:
    """A figure or a table."""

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
    refers_to: tuple[Exhibit, ...] = ()
    """Named in brackets before the last full stop."""
    term: str = ""
    """What a definition defines."""


Block = Heading | Paragraph | Exhibit


@dataclass
class Outline:
    view: View
    on_exhibit: Callable[[], None] = lambda: None
    blocks: list[Block] = field(default_factory=list)
    appendix: list[Exhibit] = field(default_factory=list)
    """Long or wide tables, held back until the end."""
    _numbers: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self._prepared = prepared(self.view)

    def heading(self, text: str, level: int = 1, appendix: bool = False) -> None:
        self.drop_empty_heading(level)
        self.blocks.append(Heading(text, level, appendix))

    def drop_empty_heading(self, level: int) -> None:
        while self.blocks and isinstance(last := self.blocks[-1], Heading) and last.level >= level:
            self.blocks.pop()

    def say(self, texts: Iterable[str]) -> None:
        self.blocks += map(Paragraph, texts)

    def show(self, text: str | Callable[[View], str], *wanted: Exhibit | None) -> None:
        """A sentence and the exhibits that it refers to. Where none applies, it is not said."""
        if exhibits := tuple(exhibit for exhibit in wanted if exhibit):
            self.blocks.append(Paragraph(text(self.view) if callable(text) else text, "body", exhibits))
            for exhibit in exhibits:
                (self.appendix if exhibit.series == "Table A" else self.blocks).append(exhibit)

    def figure(self, name: str) -> Exhibit | None:
        spec, view = FIGURES[name], self._prepared
        if (plot := plot_of(spec, view)) is None:
            return None
        return self.exhibit(
            "Figure ", title_of(spec, view), caption_of(spec, view), plot, basis_of(name, view)
        )

    def table(self, name: str, series: Series = "Table ") -> Exhibit | None:
        spec, view = TABLES[name], self._prepared
        if (rows := rows_of(spec, view)) is None:
            return None
        caption = caption_of(spec, view, words_of(rows))
        return self.exhibit(series, title_of(spec, view), caption, without_empty_columns(rows))

    def exhibit(
        self, series: Series, title: str, caption: str, content: Plot | Rows, basis: str = ""
    ) -> Exhibit:
        """Its caption ends with a key to its symbols."""
        self.on_exhibit()
        self._numbers[series] += 1
        key = key_to("\n".join([title, caption, words_of(content)]))
        return Exhibit(series, self._numbers[series], title, f"{caption} {key}".strip(), content, basis)
