"""Replacing a damaged store with its newest sound backup, and whatever newer work SQLite can still read."""

import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from components.services.storage import backups, queries
from components.services.storage.dataset_records import parts_named
from components.services.storage.errors import UnavailableError
from components.services.storage.folder import is_on_network, make_private
from components.services.storage.schema import bring_up_to_date, version_of

COMPANIONS = ("-wal", "-shm", "-journal")
UNREADABLE = (sqlite3.DatabaseError, UnicodeDecodeError, UnavailableError)
MOST_ROWS_SKIPPED = 20_000
SALVAGED = ("items", "blobs", "visitors", "reviews", "revisions", "drafts")
"""The last three are an earlier release's."""


def recover(path: Path) -> None:
    """Set the file aside, and leave a report in the new store. Nothing is moved until that is whole."""
    aside = _free_name(path) if path.exists() else None
    with TemporaryDirectory(prefix="recovering-", dir=path.parent) as scratch:
        fresh, salvaged = Path(scratch, "fresh"), Path(scratch, "salvaged")
        backup = _restore(path, fresh)
        _salvage(path, salvaged)
        with closing(_connect(fresh)) as db, closing(_connect(salvaged)) as found:
            newer = 0
            # Whatever is wrong with the damaged file, the backup is still restored.
            with suppress(*UNREADABLE), db:
                bring_up_to_date(found)
                newer = _take_newer(db, found)
            with db:
                report = _report(aside, backup, newer)
                db.execute("INSERT INTO recoveries VALUES (?, ?, 0)", (time.time(), report))
            last_write = queries.last_write(db)
            if not is_on_network(str(path.resolve())):
                db.execute("PRAGMA journal_mode = WAL")
        _set_aside(path, aside or _free_name(path))
        fresh.replace(path)
    backups.note_last_write(path, last_write)


def untold_report(db: sqlite3.Connection) -> str | None:
    """The report of a recovery which no page has shown yet. A command may have made it."""
    reports = [report for (report,) in db.execute("SELECT report FROM recoveries WHERE NOT is_told")]
    return reports[-1] if reports else None


def mark_told(db: sqlite3.Connection) -> None:
    db.execute("UPDATE recoveries SET is_told = 1")


def last_time(db: sqlite3.Connection) -> float:
    return float(db.execute("SELECT coalesce(max(time), 0) FROM recoveries").fetchone()[0])


def _report(aside: Path | None, backup: Path | None, newer: int) -> str:
    cause = f"was damaged, and has been set aside as {aside}" if aside else "was missing"
    reviews = f"{newer:,} review{'' if newer == 1 else 's'}"
    if backup:
        when = time.strftime("%d %b %Y, %H:%M", time.localtime(backups.time_of(backup)))
        also = f", with later changes to {reviews} that could still be read" if newer else ""
        outcome = f"The backup of {when} was restored{also}. Check any changes that you made after that time."
    elif newer:
        outcome = f"There was no backup, and {reviews} could be read. Others, or changes, may be missing."
    else:
        outcome = "No review could be read, and there was no backup. Drop your saved reviews on Data."
    return f"The file of stored reviews {cause}. {outcome}"


def _connect(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(path)
    db.text_factory = lambda text: text.decode(errors="replace")
    return db


def _free_name(path: Path) -> Path:
    stem = f"{path.stem}-damaged-{time.strftime('%Y-%m-%d')}"
    places = (path.with_name(f"{stem}-{number}{path.suffix}") for number in count(1))
    return next(place for place in places if not place.exists())


def _set_aside(path: Path, aside: Path) -> None:
    for suffix in ("", *COMPANIONS):
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{aside}{suffix}")


def _restore(path: Path, fresh: Path) -> Path | None:
    """Make `fresh` a copy of the newest sound backup, which is returned, or else an empty store."""
    for backup in (*backups.newest_first(path), None):
        fresh.unlink(missing_ok=True)
        make_private(fresh)
        if backup:
            shutil.copyfile(backup, fresh)
        with closing(_connect(fresh)) as db:
            try:
                backups.require_sound(db)
                if backup and not version_of(db):
                    continue
            except UNREADABLE:
                continue
            bring_up_to_date(db)
            return backup
    return None


def _salvage(damaged: Path, salvaged: Path) -> None:
    """Copy every row that SQLite can read into a sound file with the same tables."""
    copy = salvaged.with_name("damaged")
    with closing(_connect(copy)) as blank:
        # SQLite discards the log of an empty file, but reads it onto this first page.
        blank.execute("PRAGMA journal_mode = WAL")
    for suffix in ("", "-wal", "-journal"):
        if (part := Path(f"{damaged}{suffix}")).exists() and part.stat().st_size:
            shutil.copyfile(part, f"{copy}{suffix}")
    with closing(_connect(copy)) as source, closing(_connect(salvaged)) as db:
        try:
            # This has SQLite read a file that is shorter than its header says.
            source.execute("PRAGMA writable_schema = ON")
            version = version_of(source)
            tables = dict(source.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'"))
            for definition in tables.values():
                db.execute(definition)
        except UNREADABLE:
            return
        with db:
            for table in (table for table in SALVAGED if table in tables):
                for row in _readable_rows(source, table):
                    with suppress(*UNREADABLE):
                        db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)
        db.execute(f"PRAGMA user_version = {version}")


def _readable_rows(db: sqlite3.Connection, table: str) -> Iterator[tuple[Any, ...]]:
    """Row by row, stepping over those on pages that cannot be read."""
    after, skipped = 0, 0
    while skipped < MOST_ROWS_SKIPPED:
        try:
            query = f"SELECT rowid, * FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT 1"
            if (row := db.execute(query, (after,)).fetchone()) is None:
                return
            after, skipped = max(row[0], after + 1), 0
            yield row[1:]
        except UNREADABLE:
            after, skipped = after + 1, skipped + 1


def _take_newer(db: sqlite3.Connection, found: sqlite3.Connection) -> int:
    """Add the salvaged items that are newer than the backup's. Returns how many are reviews."""
    for (digest,) in found.execute("SELECT hash FROM blobs"):
        if (content := queries.blob(found, digest)) is not None:
            queries.put_blobs(db, {digest: content})
    db.executemany("INSERT OR IGNORE INTO visitors VALUES (?)", found.execute("SELECT owner FROM visitors"))
    reviews = 0
    query = f"SELECT owner, id, {queries.ITEM}, changed FROM items WHERE typeof(changed) = 'real'"
    for owner, id, *values in found.execute(query):
        item, old = queries.Item(*values), queries.load(db, (owner, id))
        # One that is not whole is kept only where there is no other. It then says that it is damaged.
        if old and (item == old or item.changed <= old.changed or not _is_whole(db, item)):
            continue
        if item.plan:
            queries.list_parts(db, queries.blob(db, item.content) or b"")
            reviews += 1
        queries.put(db, (owner, id), item)
        # The backup's history leads to the older version.
        db.execute("DELETE FROM steps")
        db.execute("DELETE FROM changes")
    return reviews


def _is_whole(db: sqlite3.Connection, item: queries.Item) -> bool:
    if (content := queries.blob(db, item.content)) is None:
        return False
    needed = [item.plan, *parts_named(content)] if item.plan else []
    return all(queries.blob(db, digest) is not None for digest in needed)
