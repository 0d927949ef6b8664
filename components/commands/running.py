"""Which dashboards this account has running, so that a second start can open the first."""

import json
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil

from analysis.version import VERSION
from components.services.storage.folder import default_path

CLOCK_SECONDS = 2
"""A file's time may be this coarse."""


@dataclass(frozen=True)
class Running:
    host: str
    port: int
    pid: int = field(default_factory=os.getpid)
    version: str = VERSION


@contextmanager
def announced(dashboard: Running) -> Iterator[None]:
    note = _folder() / f"{dashboard.port}.json"
    with suppress(OSError):
        _folder().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        _folder().mkdir(exist_ok=True)
        note.write_text(json.dumps(asdict(dashboard)), encoding="utf-8")
    try:
        yield
    finally:
        with suppress(OSError):
            note.unlink()


def find_running(host: str, port: int | None) -> Running | None:
    """The dashboard that is running on that port, or on any.

    It may still be starting, but a browser's request will wait for it.
    """
    for note in sorted(_folder().glob("*.json")):
        with suppress(OSError, ValueError, TypeError):
            found = Running(**json.loads(note.read_text(encoding="utf-8")))
            if found.host == host and port in (None, found.port) and _is_listening(found, note):
                return found
    return None


def _is_listening(dashboard: Running, note: Path) -> bool:
    """A closed window leaves its note behind. Another program may since have its process id, or its port."""
    try:
        process = psutil.Process(dashboard.pid)
        if (
            process.status() == psutil.STATUS_ZOMBIE
            or process.create_time() > note.stat().st_mtime + CLOCK_SECONDS
        ):
            return False
        # A managed computer may not let a program list a process's sockets, so the port itself is asked.
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(dashboard.host, dashboard.host)
        socket.create_connection((host, dashboard.port), timeout=CLOCK_SECONDS).close()
    except (psutil.Error, OSError):
        return False
    return True


def _folder() -> Path:
    return default_path().parent / "running"
