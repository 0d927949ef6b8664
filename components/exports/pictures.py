"""Plotly figures as PNG files, drawn by the user's open page if there is one, or else by a hidden browser."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from components.exports.browser import find_browsers
from components.exports.open_page import OpenPage
from components.exports.progress import Progress, silent

PX_PER_PT = 96 / 72
_page: ContextVar[OpenPage | None] = ContextVar("page", default=None)


@dataclass(frozen=True)
class Picture:
    figure: dict[str, Any]
    width_pt: float
    height_pt: float
    scale: float
    """Pixels in the file for each of the figure's own."""

    def arguments(self) -> str:
        """Those of Plotly.toImage, as JSON."""
        options = {
            "format": "png",
            "width": round(self.width_pt * PX_PER_PT),
            "height": round(self.height_pt * PX_PER_PT),
            "scale": self.scale,
            "imageDataOnly": True,
        }
        from plotly.io.json import to_json_plotly  # Slow to load, and most commands draw nothing.

        return str(to_json_plotly([self.figure, options]))


@contextmanager
def drawn_by(page: OpenPage) -> Iterator[None]:
    """Within this, in this thread, `draw` asks that page first."""
    token = _page.set(page)
    try:
        yield
    finally:
        _page.reset(token)


def require_drawing() -> None:
    """Refuse now if there is neither a page nor a browser."""
    if _page.get() is None:
        find_browsers()


def draw(pictures: Sequence[Picture], progress: Progress = silent) -> list[bytes]:
    files: list[bytes] = []

    def report() -> None:
        number = len(files) + 1
        progress(number / (len(pictures) + 1), f"Drawing figure {number} of {len(pictures)}")

    if page := _page.get():
        for picture in pictures:
            if (file := page.draw(picture.arguments(), report)) is None:
                break
            files.append(file)
    if rest := pictures[len(files) :]:
        # Kaleido is slow to load, and is not needed while the page draws.
        from components.exports import hidden_browser

        hidden_browser.draw([picture.arguments() for picture in rest], files.append, report)
    return files
