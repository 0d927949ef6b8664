"""Text made safe for XML, and the room that it takes in Calibri."""

import re
import unicodedata
from collections.abc import Iterator

from components.exhibits.wording import SYMBOL, clean

LINE_HEIGHT = 1.22
# Office refuses a longer document property.
MAX_PROPERTY = 255

# In multiples of the type size, each a little over Calibri's own, so that a guess errs towards room to spare.
_WIDTHS = {
    letter: width
    for letters, width in (
        (" ijlI.,'", 0.26),
        ("frtJ:;!()[]-", 0.36),
        ("csvxyzkL/", 0.46),
        ("aeg0123456789–_", 0.51),
        ("bdhnopquEFSTYZ", 0.54),
        ("w%&", 0.73),
        ("mMW@—", 0.91),
    )
    for letter in letters
}


def paragraphs(text: str) -> list[str]:
    return [line.strip() for line in clean(text).split("\n") if line.strip()]


def runs(text: str) -> Iterator[tuple[str, bool]]:
    """Pieces of clean text, each with whether it is the subscript of a reference point."""
    for place, piece in enumerate(SYMBOL.split(clean(text))):
        if piece:
            yield piece, place % 3 == 2


def width_pt(text: str, size_pt: float, bold: bool = False) -> float:
    total = sum(
        _WIDTHS.get(letter) or (1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.68)
        for letter in text
    )
    return total * size_pt * (1.03 if bold else 1)


def wrap(text: str, room_pt: float, size_pt: float, bold: bool = False) -> list[str]:
    """The lines of one paragraph. Joined with nothing between them, they are the text again."""
    lines, used = [""], 0.0
    for word in re.findall(r"\S+\s*|\s+", text):
        too_long = width_pt(word.rstrip(), size_pt, bold) > room_pt
        for piece in word if too_long else [word]:
            if lines[-1] and used + width_pt(piece.rstrip(), size_pt, bold) > room_pt:
                lines.append("")
                used = 0.0
            lines[-1] += piece
            used += width_pt(piece, size_pt, bold)
    return lines


def height_pt(text: str, room_pt: float, size_pt: float, bold: bool = False) -> float:
    lines = sum(len(wrap(line, room_pt, size_pt, bold)) for line in clean(text).split("\n"))
    return lines * size_pt * LINE_HEIGHT


def largest_size(text: str, room_pt: float, depth_pt: float, most: int, bold: bool = False) -> int:
    """The largest type, up to `most`, in which the text fits a box."""
    return next((size for size in range(most, 6, -1) if height_pt(text, room_pt, size, bold) <= depth_pt), 6)


def in_pieces(text: str, room_pt: float, size_pt: float, lines: int) -> list[str]:
    """One paragraph as pieces of at most so many lines, cut at the end of a sentence where there is one."""
    pieces = []
    while len(wrapped := wrap(text, room_pt, size_pt)) > lines:
        piece = "".join(wrapped[:lines])
        if (stop := piece.rfind(". ")) > len(piece) // 2:
            piece = piece[: stop + 2]
        pieces.append(piece.strip())
        text = text[len(piece) :]
    return [*pieces, text.strip()]
