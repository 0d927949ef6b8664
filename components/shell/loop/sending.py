"""Send only what has changed since the last drawing, because the browser redraws whatever it is sent."""

import pickle
from collections.abc import Iterator, Mapping
from typing import Any

from dash import Output, Patch

from components.shell.loop.ids import Family

SLOT, GRAPH, LEGEND = Family("slot"), Family("graph"), Family("legend")
SENT_ALONE = {GRAPH.type: "figure", LEGEND.type: "children"}
"""What can be sent without the card around it."""
SLOT_OUTPUTS = [
    Output(SLOT.all, "children"),
    Output(SLOT.all, "data-digest"),
    *(Output(Family(kind).all, prop) for kind, prop in SENT_ALONE.items()),
]


class Result:
    """What has changed, for assets/result.js. `shown` is the `digests` of the drawing in the browser."""

    def __init__(self, shown: Mapping[str, str], revision: str) -> None:
        self._shown, self._revision = shown, revision
        self.digests: dict[str, str] = {}
        self.parts: dict[str, Any] = {}
        """By the output that each is for."""
        self.controls: dict[str, dict[str, Any]] = {}
        """Props of the rail's parts, by id."""

    @property
    def data(self) -> dict[str, Any]:
        return {"parts": self.parts, "controls": self.controls}

    def _digest(self, part: object, refresh: bool = True) -> str:
        """A change from outside the rail is a new revision. All is then sent, to put a refused value back."""
        return f"{hash((pickle.dumps(part), refresh and self._revision)):x}"

    def is_new(self, name: str, part: object, refresh: bool = True) -> bool:
        self.digests[name] = self._digest(part, refresh)
        return self.digests[name] != self._shown.get(name)

    def put(self, id: Any, prop: str, part: Any) -> None:
        self.parts[_place(id, prop)] = part

    def set_control(self, id: str, prop: str, value: Any) -> None:
        self.controls.setdefault(id, {})[prop] = value

    def put_slot(self, name: str, content: Any, shown: str | None) -> None:
        """The slot itself holds the digest of its cards, so one that a new page has emptied is filled."""
        alone = [(one, prop, getattr(one, prop)) for one, prop in _sent_alone(content)]
        for one, prop, _ in alone:
            setattr(one, prop, None)
        cards = self._digest(content)
        for one, prop, part in alone:
            setattr(one, prop, part)
            change = self._change(_place(one.id, prop), part)
            if cards == shown and change is not None:
                self.put(one.id, prop, change)
        if cards != shown:
            self.put(SLOT(name), "children", content)
            self.put(SLOT(name), "data-digest", cards)

    def _change(self, place: str, part: Any) -> Any:
        """What to send for a part.

        None for no change. A list of the same length is patched, so Dash redraws only those items.
        """
        if not isinstance(part, list):
            return part if self.is_new(place, part) else None
        new, old = [self._digest(item) for item in part], self._shown.get(place, "").split()
        self.digests[place] = " ".join(new)
        if len(new) != len(old):
            return part
        patch = Patch()
        for at, item in enumerate(part):
            if new[at] != old[at]:
                patch[at] = item
        return None if new == old else patch


def _place(id: Any, prop: str) -> str:
    return f"{id}.{prop}" if isinstance(id, str) else f"{id['type']}:{id['name']}.{prop}"


def _sent_alone(content: Any) -> Iterator[tuple[Any, str]]:
    id = getattr(content, "id", None)
    if isinstance(content, list):
        for child in content:
            yield from _sent_alone(child)
    elif isinstance(id, dict) and id["type"] in SENT_ALONE:
        yield content, SENT_ALONE[id["type"]]
    elif (children := getattr(content, "children", None)) is not None:
        yield from _sent_alone(children)
