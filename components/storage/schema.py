"""The store's tables, and bringing an earlier release's up to date."""

import json
import sqlite3
from contextlib import suppress

from components.storage.errors import CorruptFileError, UnavailableError

SCHEMA_VERSION = 2
MOST_VERSIONS = 255
PARTS = {
    "TABLE reviews": "(owner TEXT, id TEXT, name TEXT NOT NULL, plan TEXT NOT NULL, changed REAL NOT NULL, "
    "PRIMARY KEY (owner, id))",
    "TABLE revisions": "(number INTEGER PRIMARY KEY, owner TEXT, id TEXT, name TEXT NOT NULL, "
    "dataset TEXT NOT NULL, FOREIGN KEY (owner, id) REFERENCES reviews ON DELETE CASCADE)",
    "TABLE blobs": "(hash TEXT PRIMARY KEY, content BLOB NOT NULL)",
    "TABLE uses": "(revision INTEGER REFERENCES revisions ON DELETE CASCADE, hash TEXT, "
    "PRIMARY KEY (revision, hash))",
    "TABLE drafts": "(owner TEXT, name TEXT, content BLOB NOT NULL, PRIMARY KEY (owner, name))",
    "TABLE visitors": "(owner TEXT PRIMARY KEY)",
    "INDEX reviews_by_id": "ON reviews (id)",
    "INDEX revisions_of_review": "ON revisions (owner, id)",
    "INDEX uses_of_blob": "ON uses (hash)",
}


def version_of(db: sqlite3.Connection) -> int:
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if not 0 <= version <= MOST_VERSIONS:
        raise CorruptFileError(f"No release has version {version}.")
    if version > SCHEMA_VERSION:
        raise UnavailableError("the store belongs to a newer version", "Update the program to open it")
    return version


def bring_up_to_date(db: sqlite3.Connection) -> None:
    present = {name for (name,) in db.execute("SELECT upper(type) || ' ' || name FROM sqlite_master")}
    if version_of(db) == SCHEMA_VERSION and present >= PARTS.keys():
        return
    with db:
        db.execute("BEGIN IMMEDIATE")
        for part, definition in PARTS.items():
            db.execute(f"CREATE {part.replace(' ', ' IF NOT EXISTS ')} {definition}")
        if version_of(db) == 1:
            mark_release_1_plans(db)
        db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def mark_release_1_plans(db: sqlite3.Connection) -> None:
    """So that their reviews can say what has been corrected. Only they lack the setting."""
    for row, text in db.execute("SELECT rowid, plan FROM reviews").fetchall():
        # One damaged plan must not keep the other reviews shut.
        with suppress(ValueError, LookupError, TypeError):
            plan = json.loads(text)
            if "stored_by" not in plan["settings"]:
                plan["settings"]["stored_by"] = "1.0"
                db.execute("UPDATE reviews SET plan = ? WHERE rowid = ?", (json.dumps(plan), row))
