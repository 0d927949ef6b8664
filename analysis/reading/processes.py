"""Hold a child process to limits, and end it, on any system.

A child is often only a launcher, as a Windows environment's python.exe is, so its own children count too.
"""

import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

WATCH_SECONDS = 0.05


def output_within(command: Sequence[str], data: bytes, seconds: float, memory_bytes: int) -> bytes | None:
    """What the command writes when it is given `data`. None if it fails, or is ended for passing a limit."""
    finished = threading.Event()

    def watch() -> None:
        ticks_left = seconds / WATCH_SECONDS
        while not finished.wait(WATCH_SECONDS):
            ticks_left -= 1
            if ticks_left < 0 or sum(_for_each(process.pid, _memory_bytes)) > memory_bytes:
                end(process.pid)

    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        threading.Thread(target=watch, name="limits", daemon=True).start()
        try:
            output, _ = process.communicate(data)
        finally:
            finished.set()
            process.kill()
    return None if process.returncode else output


def end(pid: int) -> None:
    _for_each(pid, lambda process: process.kill())


def _memory_bytes(process: Any) -> int:
    used = process.memory_info()
    # On Windows, `pagefile` also counts what is allotted but untouched, or swapped out. It equals `private`,
    # which Wine leaves unset.
    return int(max(used.rss, getattr(used, "pagefile", 0)))


def _for_each(pid: int, act: Callable[[Any], Any]) -> list[Any]:
    """Act on a process and its descendants, any of which may have ended meanwhile."""
    import psutil

    results = []
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                results.append(act(process))
    return results
