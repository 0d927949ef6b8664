"""Find each Chrome, Edge or Chromium that is already on the machine."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from analysis import InputError

CHOICE = "ESCAPEMENT_REVIEW_BROWSER"
NO_BROWSER = (
    "Slides and reports need Google Chrome, Microsoft Edge or Chromium to draw their figures, and none was "
    "found. Install one of them, or export from the dashboard and keep its page open. "
    "The Excel workbook and the web page need no browser."
)
WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
WINDOWS_PROGRAMS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
)
MAC_FOLDERS = ("/Applications", "~/Applications")
MAC_PROGRAMS = ("Google Chrome", "Microsoft Edge", "Chromium")
COMMANDS = (
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "chrome",
    "msedge",
)


def find_browsers() -> list[Path]:
    """The installed browsers, in the order to try them. There is at least one."""
    chosen = [Path(name)] if (name := os.environ.get(CHOICE)) else []
    if chosen and not chosen[0].is_file():
        raise InputError(f"{CHOICE} names {name}, which is not a program. Correct it, or remove it.")
    found: dict[Path, Path] = {}
    for path in [*chosen, *_usual_places()]:
        if path.is_file():
            found.setdefault(path.resolve(), path)
    if not found:
        raise InputError(NO_BROWSER)
    return list(found.values())


def _usual_places() -> Iterator[Path]:
    folders = [folder for name in WINDOWS_FOLDERS if (folder := os.environ.get(name))]
    yield from (Path(folder, program) for program in WINDOWS_PROGRAMS for folder in folders)
    for name in MAC_PROGRAMS:
        for folder in MAC_FOLDERS:
            yield Path(folder).expanduser() / f"{name}.app" / "Contents" / "MacOS" / name
    yield from (Path(found) for command in COMMANDS if (found := shutil.which(command)))
