"""The SQLite store. Every read and write names the browser's key, so no browser reaches another's work."""

import hashlib
import json
import os
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from analysis import InputError

SCHEMA_VERSION = 2
UNDO_STEPS = 30
SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS reviews (
    owner TEXT, id TEXT, name TEXT NOT NULL, plan TEXT NOT NULL, changed REAL NOT NULL,
    PRIMARY KEY (owner, id));
CREATE TABLE IF NOT EXISTS revisions (
    number INTEGER PRIMARY KEY, owner TEXT, id TEXT, name TEXT NOT NULL, dataset TEXT NOT NULL,
    FOREIGN KEY (owner, id) REFERENCES reviews ON DELETE CASCADE);
CREATE INDEX IF NOT EXISTS revisions_of_review ON revisions (owner, id);
CREATE TABLE IF NOT EXISTS blobs (hash TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS uses (
    revision INTEGER REFERENCES revisions ON DELETE CASCADE, hash TEXT, PRIMARY KEY (revision, hash));
CREATE INDEX IF NOT EXISTS uses_of_blob ON uses (hash);
CREATE TABLE IF NOT EXISTS drafts (owner TEXT, name TEXT, content BLOB NOT NULL, PRIMARY KEY (owner, name));
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""


class StorageError(InputError):
    """The store could not be read or written. What it already held is unchanged."""


@dataclass(frozen=True)
class Stored:
    plan: str
    dataset: str
    can_undo: bool


@dataclass(frozen=True)
class Recent:
    id: str
    name: str
    changed: float

    @property
    def when(self) -> str:
        return time.strftime("%d %b %Y, %H:%M", time.localtime(self.changed))


def default_path() -> Path:
    home = os.environ.get("ESCAPEMENT_REVIEW_HOME")
    return Path(home or platformdirs.user_data_dir("escapement-review", appauthor=False)) / "reviews.sqlite"


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        self._connection: sqlite3.Connection | None = None

    def load(self, key: str, review_id: str) -> Stored | None:
        with self._transaction() as db:
            rows = db.execute(
                "SELECT plan, dataset FROM reviews JOIN revisions USING (owner, id) "
                "WHERE owner = ? AND id = ? ORDER BY number DESC LIMIT 2",
                (_owner(key), review_id),
            ).fetchall()
        return Stored(rows[0][0], rows[0][1], len(rows) > 1) if rows else None

    def blob(self, digest: str) -> bytes:
        with self._transaction() as db:
            row = db.execute("SELECT content FROM blobs WHERE hash = ?", (digest,)).fetchone()
        if row is None:
            raise StorageError("Part of this review is no longer stored. Open it again from a saved file.")
        return bytes(row[0])

    def recent(self, key: str) -> list[Recent]:
        with self._transaction() as db:
            query = "SELECT id, name, changed FROM reviews WHERE owner = ? ORDER BY changed DESC"
            return [Recent(*row) for row in db.execute(query, (_owner(key),))]

    def add_revision(
        self, key: str, review_id: str, name: str, plan: str, dataset: str, blobs: Mapping[str, bytes]
    ) -> None:
        """Store new data, wholly or not at all. `plan` is used only if the review is new."""
        review = (_owner(key), review_id)
        with self._transaction() as db:
            db.execute(
                "INSERT INTO reviews VALUES (?, ?, ?, ?, ?) "
                "ON CONFLICT DO UPDATE SET name = excluded.name, changed = excluded.changed",
                (*review, name, plan, time.time()),
            )
            number = db.execute(
                "INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?)", (*review, name, dataset)
            ).lastrowid
            db.executemany("INSERT OR IGNORE INTO blobs VALUES (?, ?)", blobs.items())
            db.executemany("INSERT INTO uses VALUES (?, ?)", [(number, digest) for digest in blobs])
            forgotten = db.execute(
                "DELETE FROM revisions WHERE number IN (SELECT number FROM revisions "
                "WHERE owner = ? AND id = ? ORDER BY number DESC LIMIT -1 OFFSET ?)",
                (*review, UNDO_STEPS + 1),
            )
            if forgotten.rowcount:
                _drop_unused_blobs(db)

    def update_plan(self, key: str, review_id: str, plan: str) -> None:
        with self._transaction() as db:
            query = "UPDATE reviews SET plan = ?, changed = ? WHERE owner = ? AND id = ?"
            db.execute(query, (plan, time.time(), _owner(key), review_id))

    def undo(self, key: str, review_id: str) -> None:
        review = (_owner(key), review_id)
        with self._transaction() as db:
            query = (
                "SELECT number, name FROM revisions WHERE owner = ? AND id = ? ORDER BY number DESC LIMIT 2"
            )
            if len(rows := db.execute(query, review).fetchall()) == 2:
                db.execute("DELETE FROM revisions WHERE number = ?", (rows[0][0],))
                db.execute("UPDATE reviews SET name = ? WHERE owner = ? AND id = ?", (rows[1][1], *review))
                _drop_unused_blobs(db)

    def delete(self, key: str, review_id: str) -> None:
        with self._transaction() as db:
            db.execute("DELETE FROM reviews WHERE owner = ? AND id = ?", (_owner(key), review_id))
            _drop_unused_blobs(db)

    def draft(self, key: str, name: str) -> bytes | None:
        """Something that belongs to a browser and not to one review, such as a field study's table."""
        with self._transaction() as db:
            row = db.execute(
                "SELECT content FROM drafts WHERE owner = ? AND name = ?", (_owner(key), name)
            ).fetchone()
        return bytes(row[0]) if row else None

    def put_draft(self, key: str, name: str, content: bytes) -> None:
        with self._transaction() as db:
            db.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?)", (_owner(key), name, content))

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                self._connection = self._connection or self._connect()
                with self._connection:
                    yield self._connection
            except (sqlite3.Error, OSError) as error:
                full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL or "No space" in str(
                    error
                )
                cause = "the disk is full" if full else f"its folder cannot be used ({error})"
                raise StorageError(
                    f"The change could not be stored, because {cause}. Earlier work is safe. "
                    f"Free some space or check {self.path.parent}, "
                    "or use Save review to keep a copy elsewhere."
                ) from None

    def _connect(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(self.path, check_same_thread=False, timeout=10)
        try:
            version = db.execute("PRAGMA user_version").fetchone()[0]
            if version > SCHEMA_VERSION:
                raise StorageError(
                    "The stored reviews belong to a newer version. Update the program to open them."
                )
            # A write-ahead log survives a killed server without waiting for the disk on every click.
            db.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON;"
            )
            if version == 0:
                db.executescript(SCHEMA)
            elif version == 1:
                _upgrade_version_1(db)
        except BaseException:
            db.close()
            raise
        return db


def _upgrade_version_1(db: sqlite3.Connection) -> None:
    """The tables are the same. Each plan is marked, so that its review can say what has been corrected."""
    with db:
        db.execute("BEGIN IMMEDIATE")
        for row, text in db.execute("SELECT rowid, plan FROM reviews").fetchall():
            # One damaged plan must not keep the other reviews shut.
            with suppress(ValueError, LookupError, TypeError):
                plan = json.loads(text)
                plan["settings"]["stored_by"] = "1.0"
                db.execute("UPDATE reviews SET plan = ? WHERE rowid = ?", (json.dumps(plan), row))
        db.execute("PRAGMA user_version = 2")


def _owner(key: str) -> str:
    """The file holds only a hash, so a copy of it cannot be used to pose as a browser."""
    return hashlib.sha256(key.encode()).hexdigest()


def _drop_unused_blobs(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM blobs WHERE hash NOT IN (SELECT hash FROM uses)")
