"""Standard streams that can always be written to, with or without a console."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from components.services.storage.folder import default_path

LOG_NAME = "messages.log"
MAX_LOG_BYTES = 2**20


def prepare_streams() -> None:
    """Python has none under pythonw or a scheduled task. Errors then go to a file beside the reviews."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            # Or else the next file to be opened would take its number, and get a library's stray output.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    sys.stdout = sys.stdout or _nowhere()
    sys.stderr = sys.stderr or _log()
    for stream in (sys.stdout, sys.stderr):
        # Windows would write redirected output in a code page that has no Greek letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def _nowhere() -> TextIO:
    return open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123


def _log() -> TextIO:
    path = default_path().with_name(LOG_NAME)
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        is_full = path.exists() and path.stat().st_size > MAX_LOG_BYTES
        return path.open("w" if is_full else "a", buffering=1, encoding="utf-8")
    return _nowhere()
