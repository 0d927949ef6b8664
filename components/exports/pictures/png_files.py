"""Plotly figures as PNG files, drawn by the user's open page if there is one, or else by a hidden browser."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from components.exports.pictures.installed_browsers import find_browsers
from components.services.open_page import drawing_page
from components.services.progress import Progress, silent

PX_PER_PT = 96 / 72


@dataclass(frozen=True)
class Picture:
    figure: dict[str, Any]
    width_pt: float
    height_pt: float
    scale: float
    """Pixels in the file for each of the figure's own."""

    def arguments(self) -> str:
        """The arguments of Plotly.toImage, as JSON."""
        options = {
            "format": "png",
            "width": round(self.width_pt * PX_PER_PT),
            "height": round(self.height_pt * PX_PER_PT),
            "scale": self.scale,
            "imageDataOnly": True,
        }
        from plotly.io.json import to_json_plotly  # Slow to load, and most commands draw nothing.

        return str(to_json_plotly([self.figure, options]))


def require_drawing() -> None:
    """Refuse now if there is neither a page nor a browser."""
    if drawing_page.get() is None:
        find_browsers()


def draw(pictures: Sequence[Picture], progress: Progress = silent) -> list[bytes]:
    files: list[bytes] = []

    def report() -> None:
        number = len(files) + 1
        progress(number / (len(pictures) + 1), f"Drawing figure {number} of {len(pictures)}")

    if page := drawing_page.get():
        for picture in pictures:
            if (file := page.draw(picture.arguments(), report)) is None:
                break
            files.append(file)
    if rest := pictures[len(files) :]:
        # Kaleido is slow to load, and is not needed while the page draws.
        from components.exports.pictures import hidden_browser

        hidden_browser.draw([picture.arguments() for picture in rest], files.append, report)
    return files
