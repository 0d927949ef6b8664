"""Send only what has changed since the last drawing, because the browser redraws whatever it is sent."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from dash import dcc

from components.dashboard.ids import Family

GRAPH = Family("graph")
"""A graph whose figure can be sent without the card around it."""


def digest(part: object, revision: str) -> str:
    """A change from outside the rail is a new revision. All is then sent, so a refused value is put back."""
    return str(hash((pickle.dumps(part), revision)))


@dataclass
class RegionUpdates:
    """By name, what has changed. A region has a digest of all but its figures, then one of each figure."""

    contents: dict[str, Any] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)

    def add(self, name: str, content: Any, shown: str | None, revision: str) -> None:
        graphs = list(_graphs(content))
        figures = [graph.figure for graph in graphs]
        for graph in graphs:
            graph.figure = None
        new = [digest(part, revision) for part in (content, *figures)]
        old = (shown or "").split()
        same_cards = old[:1] == new[:1]
        for at, (graph, figure) in enumerate(zip(graphs, figures, strict=True), 1):
            graph.figure = figure
            if same_cards and old[at : at + 1] != new[at : at + 1]:
                self.figures[graph.id["name"]] = figure
        if not same_cards:
            self.contents[name] = content
        if old != new:
            self.digests[name] = " ".join(new)


def _graphs(content: Any) -> Iterator[Any]:
    if isinstance(content, list):
        for child in content:
            yield from _graphs(child)
    elif isinstance(content, dcc.Graph):
        if GRAPH.has(getattr(content, "id", None)):
            yield content
    elif (children := getattr(content, "children", None)) is not None:
        yield from _graphs(children)
