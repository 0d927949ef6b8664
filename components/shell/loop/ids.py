"""Pattern-matching ids, for lists of like controls."""

from dataclasses import dataclass
from typing import Any

from dash import ALL, MATCH, ctx


@dataclass(frozen=True)
class Family:
    """A family of pattern-matching ids.

    `family("a", 1)` is one member's id, and `family.match` or `family.all` the pattern for a callback.
    """

    type: str

    def __call__(self, *parts: object) -> dict[str, Any]:
        return {"type": self.type, "name": "|".join(map(str, parts))}

    @property
    def match(self) -> dict[str, Any]:
        return {"type": self.type, "name": MATCH}

    @property
    def all(self) -> dict[str, Any]:
        return {"type": self.type, "name": ALL}


def triggered_name() -> str:
    """The name of the member that set off this callback."""
    return str(ctx.triggered_id["name"])


def triggered_pair() -> tuple[str, str]:
    first, _, second = triggered_name().partition("|")
    return first, second
