"""An equation among the paragraphs of the methods, and its parts for Word and the web page to typeset."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

_TOKEN = re.compile(r"frac\[|[_^]\[|[_^]\w+|[A-Za-z]{2,}|\d+(?:\.\d+)?|\S")


class Equation(str):
    """Written as plain text, with `S_y` or `S_[y−1]` for a subscript, `^` likewise, and `frac[a; b]`."""

    @property
    def parts(self) -> "Parts":
        return _parse(iter(_TOKEN.findall(self)))

    @property
    def plain(self) -> str:
        """For speaker notes, which cannot hold a typeset equation."""
        return self.replace("frac[", "(").replace("; ", ") / (").replace("[", "(").replace("]", ")")


@dataclass(frozen=True)
class Pair:
    """A base and its script, or a numerator and its denominator."""

    kind: Literal["sub", "sup", "frac"]
    first: "Parts"
    second: "Parts"


Parts = list[str | Pair]


def _parse(tokens: Iterator[str]) -> Parts:
    parts: Parts = []
    for token in tokens:
        if token in ("]", ";"):
            break
        if token == "frac[":
            parts.append(Pair("frac", _parse(tokens), _parse(tokens)))
        elif token[0] in "_^":
            script: Parts = _parse(tokens) if token[1] == "[" else [token[1:]]
            parts.append(Pair("sub" if token[0] == "_" else "sup", [parts.pop()], script))
        else:
            parts.append(token)
    return parts


def paragraphs_of(template: str, **values: object) -> list[str]:
    """Each line of a model's account, filled in. A line between dollar signs is an equation."""
    return [
        Equation(line.strip("$")) if line.startswith("$") else line.format(**values)
        for line in template.split("\n")
    ]


def as_notes(texts: list[str]) -> list[str]:
    return [text.plain if isinstance(text, Equation) else text for text in texts]
