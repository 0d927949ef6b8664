"""The store's tables, and the check that a file has them."""

import sqlite3

from components.services.storage.errors import CorruptFileError, UnavailableError

SCHEMA_VERSION = 3
MOST_VERSIONS = 255
_ITEM = "content TEXT NOT NULL, plan TEXT NOT NULL, name TEXT NOT NULL, follows TEXT NOT NULL"
PARTS = {
    # Each review and draft as it now is. `content` and `plan` are the checksums of blobs.
    "TABLE items": f"(owner TEXT, id TEXT, {_ITEM}, changed REAL NOT NULL, PRIMARY KEY (owner, id))",
    "TABLE blobs": "(hash TEXT PRIMARY KEY, content BLOB NOT NULL)",
    # The sheets and tables that a dataset's record names.
    "TABLE parts": "(record TEXT, hash TEXT, PRIMARY KEY (record, hash)) WITHOUT ROWID",
    "TABLE steps": "(number INTEGER PRIMARY KEY, owner TEXT NOT NULL, label TEXT NOT NULL, "
    "open_before TEXT NOT NULL, open_after TEXT NOT NULL, is_undone INTEGER NOT NULL)",
    # Each item before and after a step. An item that did not exist has blank content.
    "TABLE changes": "(step INTEGER REFERENCES steps ON DELETE CASCADE, is_after INTEGER, "
    f"owner TEXT, id TEXT, {_ITEM})",
    # The latest writes, by which a repeated request is known, and a log that was cut short.
    "TABLE writes": "(number INTEGER PRIMARY KEY, request TEXT NOT NULL, report TEXT NOT NULL, "
    "review TEXT NOT NULL)",
    "TABLE recoveries": "(time REAL NOT NULL, report TEXT NOT NULL, is_told INTEGER NOT NULL)",
    "TABLE visitors": "(owner TEXT PRIMARY KEY)",
    "INDEX items_by_id": "ON items (id)",
    "INDEX steps_of_owner": "ON steps (owner, is_undone)",
    "INDEX changes_of_step": "ON changes (step)",
    "INDEX writes_by_request": "ON writes (request)",
}


def version_of(db: sqlite3.Connection) -> int:
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if not 0 <= version <= MOST_VERSIONS:
        raise CorruptFileError(f"No release has version {version}.")
    if version > SCHEMA_VERSION:
        raise UnavailableError("the store belongs to a newer version", "Update the program to open it")
    return version


def bring_up_to_date(db: sqlite3.Connection) -> None:
    if version_of(db) == SCHEMA_VERSION:
        return
    with db:
        db.execute("BEGIN IMMEDIATE")
        for part, definition in PARTS.items():
            db.execute(f"CREATE {part.replace(' ', ' IF NOT EXISTS ')} {definition}")
        if 0 < (version := version_of(db)) < SCHEMA_VERSION:
            # Imported only now, since it needs the whole analysis.
            from components.services.storage.migration import migrate

            migrate(db, version)
        db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
