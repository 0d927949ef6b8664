"""The SQL. A browser's key reaches only its own rows, and the account's key all that are no visitor's."""

import hashlib
import secrets
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from sqlite3 import Connection

from analysis.sources import example_names

UNDO_STEPS = 30
ACCOUNT = "account"
"""The key of the account that runs the dashboard. It is too short for a browser to send."""
NO_VISITOR = "owner NOT IN (SELECT owner FROM visitors)"

Place = tuple[str, str]
"""A review's owner and id."""


@dataclass(frozen=True)
class Stored:
    name: str
    plan: str
    dataset: str
    changed: float
    can_undo: bool


@dataclass(frozen=True)
class Recent:
    id: str
    name: str
    changed: float

    @property
    def when(self) -> str:
        return time.strftime("%d %b %Y, %H:%M", time.localtime(self.changed))


def new_id() -> str:
    return secrets.token_hex(12)


def owner_of(key: str) -> str:
    """The file holds only a hash, so a copy of it cannot be used to pose as a browser."""
    return hashlib.sha256(key.encode()).hexdigest()


@cache
def _example_ids() -> frozenset[str]:
    return frozenset(example_names())


def place_of(db: Connection, key: str, review_id: str) -> Place:
    """Every browser may have changed the same example, so the account names those `id@owner`."""
    own = owner_of(key), review_id
    if key != ACCOUNT or review_id in _example_ids():
        return own
    name, _, holder = review_id.partition("@")
    query = (
        f"SELECT owner, id FROM reviews WHERE id = ? AND ? IN ('', owner) AND {NO_VISITOR} "
        "ORDER BY owner = ? DESC, changed DESC"
    )
    return db.execute(query, (name, holder, own[0])).fetchone() or own


def recent(db: Connection, key: str) -> list[Recent]:
    own, whose = owner_of(key), NO_VISITOR if key == ACCOUNT else "owner = :own"
    query = f"SELECT owner, id, name, changed FROM reviews WHERE {whose} ORDER BY changed DESC"
    rows = db.execute(query, {"own": own})
    return [
        Recent(f"{id}@{owner}" if owner != own and id in _example_ids() else id, name, changed)
        for owner, id, name, changed in rows
    ]


def places(db: Connection) -> list[Place]:
    return db.execute("SELECT owner, id FROM reviews ORDER BY name, changed").fetchall()


def load(db: Connection, place: Place) -> Stored | None:
    rows = db.execute(
        "SELECT reviews.name, plan, dataset, changed FROM reviews JOIN revisions USING (owner, id) "
        "WHERE owner = ? AND id = ? ORDER BY number DESC LIMIT 2",
        place,
    ).fetchall()
    return Stored(*rows[0], can_undo=len(rows) > 1) if rows else None  # type: ignore[misc]


def datasets(db: Connection, place: Place) -> list[str]:
    query = "SELECT dataset FROM revisions WHERE owner = ? AND id = ? ORDER BY number DESC"
    return [dataset for (dataset,) in db.execute(query, place)]


def blob(db: Connection, digest: str) -> bytes | None:
    row = db.execute("SELECT CAST(content AS BLOB) FROM blobs WHERE hash = ?", (digest,)).fetchone()
    return row[0] if row else None


def add_revision(
    db: Connection, place: Place, name: str, plan: str, dataset: str, blobs: Mapping[str, bytes]
) -> None:
    db.execute(
        "INSERT INTO reviews VALUES (?, ?, ?, ?, ?) "
        "ON CONFLICT DO UPDATE SET name = excluded.name, changed = excluded.changed",
        (*place, name, plan, time.time()),
    )
    number = db.execute("INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?)", (*place, name, dataset)).lastrowid
    # A damaged copy is mended, or adding the same file again would never help.
    db.executemany(
        "INSERT INTO blobs VALUES (?, ?) "
        "ON CONFLICT DO UPDATE SET content = excluded.content WHERE content != excluded.content",
        blobs.items(),
    )
    db.executemany("INSERT INTO uses VALUES (?, ?)", [(number, digest) for digest in blobs])
    _drop_revisions(db, _revision_numbers(db, place)[UNDO_STEPS + 1 :])


def set_plan(db: Connection, place: Place, plan: str) -> None:
    query = "UPDATE reviews SET plan = ?, changed = ? WHERE owner = ? AND id = ?"
    db.execute(query, (plan, time.time(), *place))


def undo(db: Connection, place: Place) -> None:
    if len(numbers := _revision_numbers(db, place)) > 1:
        _drop_revisions(db, numbers[:1])
        db.execute(
            "UPDATE reviews SET name = (SELECT name FROM revisions WHERE number = ?) "
            "WHERE owner = ? AND id = ?",
            (numbers[1], *place),
        )


def delete(db: Connection, place: Place) -> None:
    _drop_revisions(db, _revision_numbers(db, place))
    db.execute("DELETE FROM reviews WHERE owner = ? AND id = ?", place)


def move(db: Connection, place: Place, to: Place) -> None:
    db.execute("PRAGMA defer_foreign_keys = ON")
    for table in ("reviews", "revisions"):
        db.execute(f"UPDATE {table} SET owner = ?, id = ? WHERE owner = ? AND id = ?", (*to, *place))


def blobs_of_latest(db: Connection, place: Place) -> dict[str, bytes]:
    query = "SELECT hash, content FROM uses JOIN blobs USING (hash) WHERE revision = ?"
    return dict(db.execute(query, _revision_numbers(db, place)[:1]))


def _revision_numbers(db: Connection, place: Place) -> list[int]:
    query = "SELECT number FROM revisions WHERE owner = ? AND id = ? ORDER BY number DESC"
    return [number for (number,) in db.execute(query, place)]


def _drop_revisions(db: Connection, numbers: Iterable[int]) -> None:
    for number in numbers:
        used = db.execute("SELECT hash FROM uses WHERE revision = ?", (number,)).fetchall()
        db.execute("DELETE FROM revisions WHERE number = ?", (number,))
        db.executemany(
            "DELETE FROM blobs WHERE hash = ? AND NOT EXISTS (SELECT 1 FROM uses WHERE hash = blobs.hash)",
            used,
        )


def draft(db: Connection, key: str, name: str) -> bytes | None:
    query = "SELECT CAST(content AS BLOB) FROM drafts WHERE owner = ? AND name = ?"
    row = db.execute(query, (owner_of(key), name)).fetchone()
    return row[0] if row else None


def put_draft(db: Connection, key: str, name: str, content: bytes) -> None:
    db.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?)", (owner_of(key), name, content))


def bytes_used(db: Connection, key: str) -> int:
    query = """
        SELECT (SELECT total(length(plan)) FROM reviews WHERE owner = :own)
            + (SELECT total(length(dataset)) FROM revisions WHERE owner = :own)
            + (SELECT total(length(content)) FROM drafts WHERE owner = :own)
            + (SELECT total(length(content)) FROM blobs WHERE hash IN
                (SELECT hash FROM uses JOIN revisions ON number = revision WHERE owner = :own))"""
    return int(db.execute(query, {"own": owner_of(key)}).fetchone()[0])


def mark_visitor(db: Connection, key: str) -> None:
    db.execute("INSERT OR IGNORE INTO visitors VALUES (?)", (owner_of(key),))


def join_account(db: Connection, key: str) -> None:
    """A browser has turned out to be the account's, which takes over its changes to the examples.

    The account also gets a copy of each draft that it lacks, this browser's before any other's.
    """
    browser, account = owner_of(key), owner_of(ACCOUNT)
    db.execute("DELETE FROM visitors WHERE owner = ?", (browser,))
    for example in _example_ids():
        if not load(db, (account, example)):
            move(db, (browser, example), (account, example))
    drafts = db.execute(
        f"SELECT owner, name FROM drafts WHERE {NO_VISITOR} "
        "ORDER BY owner = ? DESC, owner = ? DESC, rowid DESC",
        (account, browser),
    ).fetchall()
    holders: dict[str, str] = {}
    for owner, name in drafts:
        # The numbered versions of a draft belong together.
        if holders.setdefault(name.rstrip("0123456789").rstrip(":"), owner) == owner != account:
            query = "INSERT INTO drafts SELECT ?, name, content FROM drafts WHERE owner = ? AND name = ?"
            db.execute(query, (account, owner, name))
