"""Which dashboards this account has running, so that a second start can open the first."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil

from analysis.version import VERSION
from components.services.storage.folder import default_path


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
            if found.host == host and port in (None, found.port) and _is_listening(found):
                return found
    return None


def _is_listening(dashboard: Running) -> bool:
    """A closed window leaves its note behind, and another program may since have taken the port."""
    try:
        sockets = psutil.Process(dashboard.pid).net_connections("tcp")
    except psutil.Error:
        return False
    return any(one.status == psutil.CONN_LISTEN and one.laddr.port == dashboard.port for one in sockets)


def _folder() -> Path:
    return default_path().parent / "running"
