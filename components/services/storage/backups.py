"""Rotating copies of the store, and the number of its last write, in a folder beside it."""

import calendar
import os
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from components.services.storage.errors import CorruptFileError
from components.services.storage.folder import make_private

LATEST_KEPT, DAYS_KEPT = 3, 3
STAMP = "%Y%m%dT%H%M%SZ"
ABANDONED_SECONDS = 3600


def folder_of(store: Path) -> Path:
    return store.parent / "backups"


def newest_first(store: Path) -> list[Path]:
    return sorted(folder_of(store).glob(f"{store.stem}-{'[0-9]' * 8}T{'[0-9]' * 6}Z.sqlite"), reverse=True)


def time_of(backup: Path) -> float:
    return calendar.timegm(time.strptime(backup.stem.rpartition("-")[2], STAMP))


def require_sound(db: sqlite3.Connection) -> None:
    if (found := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
        raise CorruptFileError(found)


@contextmanager
def new_backup(store: Path) -> Iterator[sqlite3.Connection]:
    """A file to copy the store into. It joins the backups only if the copy is whole and sound."""
    draft = folder_of(store) / f"{secrets.token_hex(6)}.part"
    try:
        make_private(draft)
        with closing(sqlite3.connect(draft)) as copy:
            yield copy
            copy.execute("PRAGMA journal_mode = DELETE")
            require_sound(copy)
        draft.replace(draft.with_name(f"{store.stem}-{time.strftime(STAMP, time.gmtime())}.sqlite"))
    finally:
        draft.unlink(missing_ok=True)
    _rotate(store)


def _rotate(store: Path) -> None:
    """The latest few stay, and the last of each of a few earlier days."""
    backups = newest_first(store)
    last_of_day = {time_of(backup) // 86_400: backup for backup in reversed(backups)}
    kept = {*backups[:LATEST_KEPT], *sorted(last_of_day.values())[-1 - DAYS_KEPT :]}
    for backup in set(backups) - kept:
        backup.unlink(missing_ok=True)
    for draft in folder_of(store).glob("*.part*"):
        if draft.stat().st_mtime < time.time() - ABANDONED_SECONDS:
            draft.unlink(missing_ok=True)


def note_last_write(store: Path, number: int) -> None:
    """SQLite reads a log that was cut short as an earlier, sound store. This number shows the loss."""
    with suppress(OSError):
        if not (file := _last_write_file(store)).exists():
            make_private(file)
        # In place and at one length, so that a full disk or a killed process cannot leave it empty.
        with os.fdopen(os.open(file, os.O_WRONLY), "w", encoding="ascii") as stream:
            stream.write(f"{number:020}")


def last_write_noted(store: Path) -> int | None:
    try:
        return int(_last_write_file(store).read_text(encoding="ascii"))
    except (OSError, ValueError):
        return None


def _last_write_file(store: Path) -> Path:
    return folder_of(store) / f"{store.stem}.last-write"
