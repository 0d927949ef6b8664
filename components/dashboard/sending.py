"""Send only what has changed since the last drawing, because the browser redraws whatever it is sent."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from dash import Output

from components.dashboard.ids import Family

REGION, GRAPH, LEGEND = Family("region"), Family("graph"), Family("legend")
SENT_ALONE = {GRAPH.type: "figure", LEGEND.type: "children"}
"""What can be sent without the card around it."""
REGION_OUTPUTS = [
    Output(REGION.all, "children"),
    Output(REGION.all, "data-digest"),
    *(Output(Family(kind).all, prop) for kind, prop in SENT_ALONE.items()),
]


def digest(part: object, revision: str) -> str:
    """A change from outside the rail is a new revision. All is then sent, so a refused value is put back."""
    return str(hash((pickle.dumps(part), revision)))


@dataclass
class Result:
    """What has changed, for assets/result.js."""

    parts: dict[str, Any] = field(default_factory=dict)
    """By the output that each is for."""
    controls: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Props of the rail's parts, by id."""

    def put(self, id: Any, prop: str, part: Any) -> None:
        name = id if isinstance(id, str) else f"{id['type']}:{id['name']}"
        self.parts[f"{name}.{prop}"] = part

    def set_control(self, id: str, prop: str, value: Any) -> None:
        self.controls.setdefault(id, {})[prop] = value

    def put_region(self, name: str, content: Any, shown: str | None, revision: str) -> None:
        """A region has a digest of its cards, then one of each figure and legend in them."""
        alone = [(one, prop, getattr(one, prop)) for one, prop in _sent_alone(content)]
        for one, prop, _ in alone:
            setattr(one, prop, None)
        new = [digest(part, revision) for part in (content, *(part for _, _, part in alone))]
        old = (shown or "").split()
        same_cards = old[:1] == new[:1] and len(old) == len(new)
        for at, (one, prop, part) in enumerate(alone, 1):
            setattr(one, prop, part)
            if same_cards and old[at] != new[at]:
                self.put(one.id, prop, part)
        if not same_cards:
            self.put(REGION(name), "children", content)
        if old != new:
            self.put(REGION(name), "data-digest", " ".join(new))


def _sent_alone(content: Any) -> Iterator[tuple[Any, str]]:
    id = getattr(content, "id", None)
    if isinstance(content, list):
        for child in content:
            yield from _sent_alone(child)
    elif isinstance(id, dict) and id["type"] in SENT_ALONE:
        yield content, SENT_ALONE[id["type"]]
    elif (children := getattr(content, "children", None)) is not None:
        yield from _sent_alone(children)
