"""The SQL of items and blobs.

A browser's key reaches only its own rows, and the account's key all that are no visitor's.
"""

import re
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from sqlite3 import Connection

from analysis.sources import example_names
from components.services.storage.dataset_records import checksum, parts_named

ACCOUNT = "account"
"""The key of the account that runs the dashboard. It is too short for a browser to send."""
DRAFT = "draft:"
"""Begins the id of something that belongs to a user and not to one review, such as a field study's table."""
NO_VISITOR = "owner NOT IN (SELECT owner FROM visitors)"
ITEM = "content, plan, name, follows"
REVIEW_ID = re.compile("[0-9a-f]{24}")
WRITES_REMEMBERED = 5000

Place = tuple[str, str]
"""An item's owner and id."""


@dataclass(frozen=True)
class Item:
    """One version of a review, or of a draft, which has only content."""

    content: str
    """The checksum of its dataset's record."""
    plan: str = ""
    """The checksum of its plan."""
    name: str = ""
    follows: str = ""
    """The id of its last review."""
    changed: float = field(default_factory=time.time, compare=False)

    @property
    def values(self) -> tuple[str, str, str, str]:
        return self.content, self.plan, self.name, self.follows

    @property
    def when(self) -> str:
        return time.strftime("%d %b %Y, %H:%M", time.localtime(self.changed))


@dataclass(frozen=True)
class Receipt:
    """What a request did."""

    report: str
    review: str
    """The review that it left open, if it worked on one."""


def new_id() -> str:
    return secrets.token_hex(12)


def owner_of(key: str) -> str:
    """The file holds only a hash, so a copy of it cannot be used to pose as a browser."""
    return checksum(key.encode())


@cache
def _example_ids() -> frozenset[str]:
    return frozenset(example_names())


def place_of(db: Connection, key: str, item_id: str) -> Place:
    """Every browser may have changed the same example, so the account names those `id@owner`."""
    own = owner_of(key), item_id
    if key != ACCOUNT or item_id in _example_ids() or item_id.startswith(DRAFT):
        return own
    name, _, holder = item_id.partition("@")
    query = (
        f"SELECT owner, id FROM items WHERE id = ? AND ? IN ('', owner) AND {NO_VISITOR} "
        "ORDER BY owner = ? DESC, changed DESC"
    )
    return db.execute(query, (name, holder, own[0])).fetchone() or own


def reviews_of(db: Connection, key: str) -> dict[str, Item]:
    own, whose = owner_of(key), NO_VISITOR if key == ACCOUNT else "owner = :own"
    query = f"SELECT owner, id, {ITEM}, changed FROM items WHERE plan != '' AND {whose} ORDER BY owner = :own"
    return {
        f"{id}@{owner}" if owner != own and id in _example_ids() else id: Item(*values)
        for owner, id, *values in db.execute(query, {"own": own})
    }


def every_review(db: Connection) -> dict[Place, Item]:
    query = f"SELECT owner, id, {ITEM}, changed FROM items WHERE plan != '' ORDER BY name, changed"
    return {(owner, id): Item(*values) for owner, id, *values in db.execute(query)}


def load(db: Connection, place: Place) -> Item | None:
    row = db.execute(f"SELECT {ITEM}, changed FROM items WHERE owner = ? AND id = ?", place).fetchone()
    return Item(*row) if row else None


def put(db: Connection, place: Place, item: Item | None) -> None:
    if item is None:
        db.execute("DELETE FROM items WHERE owner = ? AND id = ?", place)
    else:
        row = (*place, *item.values, item.changed)
        db.execute("INSERT OR REPLACE INTO items VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def move(db: Connection, place: Place, to: Place) -> None:
    for table in ("items", "changes"):
        db.execute(f"UPDATE {table} SET owner = ?, id = ? WHERE owner = ? AND id = ?", (*to, *place))


def blob(db: Connection, digest: str) -> bytes | None:
    """A stored blob. None if it is missing, or does not match its checksum."""
    row = db.execute("SELECT CAST(content AS BLOB) FROM blobs WHERE hash = ?", (digest,)).fetchone()
    return row[0] if row and row[0] is not None and checksum(row[0]) == digest else None


def put_blobs(db: Connection, blobs: Mapping[str, bytes]) -> None:
    # A damaged copy is mended, or adding the same file again would never help.
    db.executemany(
        "INSERT INTO blobs VALUES (?, ?) "
        "ON CONFLICT DO UPDATE SET content = excluded.content WHERE content != excluded.content",
        blobs.items(),
    )


def put_blob(db: Connection, content: bytes) -> str:
    """Store a blob, and return its checksum."""
    put_blobs(db, {(digest := checksum(content)): content})
    return digest


def list_parts(db: Connection, record: bytes) -> None:
    """Note the blobs that a dataset's record names, so that they are kept for as long as it is."""
    digest = checksum(record)
    parts = [(digest, part) for part in parts_named(record)]
    db.executemany("INSERT OR IGNORE INTO parts VALUES (?, ?)", parts)


def _in_use(whose: str) -> str:
    """The SQL for the checksums that these owners' items and history need."""
    named = " UNION ".join(
        f"SELECT {column} FROM {table} WHERE {whose}"
        for table in ("items", "changes")
        for column in ("content", "plan")
    )
    return f"{named} UNION SELECT hash FROM parts WHERE record IN ({named})"


def delete_unused_blobs(db: Connection) -> None:
    db.execute(f"DELETE FROM blobs WHERE hash NOT IN ({_in_use('1')})")
    records = "SELECT content FROM items UNION SELECT content FROM changes"
    db.execute(f"DELETE FROM parts WHERE record NOT IN ({records})")


def bytes_used(db: Connection, key: str) -> int:
    query = f"SELECT total(length(content)) FROM blobs WHERE hash IN ({_in_use('owner = :own')})"
    return int(db.execute(query, {"own": owner_of(key)}).fetchone()[0])


def note_write(db: Connection, key: str, request: str, receipt: Receipt) -> int:
    """Record a write, and return its number."""
    if key != ACCOUNT:
        # A browser without the secret is a guest, whose work the account is not shown.
        db.execute("INSERT OR IGNORE INTO visitors VALUES (?)", (owner_of(key),))
    row = owner_of(key + request), receipt.report, receipt.review
    number = db.execute("INSERT INTO writes VALUES (NULL, ?, ?, ?)", row).lastrowid or 0
    db.execute("DELETE FROM writes WHERE number <= ?", (number - WRITES_REMEMBERED,))
    return number


def receipt_of(db: Connection, key: str, request: str) -> Receipt | None:
    query = "SELECT report, review FROM writes WHERE request = ?"
    row = db.execute(query, (owner_of(key + request),)).fetchone()
    return Receipt(*row) if row else None


def last_write(db: Connection) -> int:
    return int(db.execute("SELECT coalesce(max(number), 0) FROM writes").fetchone()[0])


def join_account(db: Connection, key: str) -> None:
    """A browser has shown the secret, so the account takes over its history and its changes to the examples.

    The account also gets a copy of each draft that it lacks, this browser's before any other's.
    """
    browser, account = owner_of(key), owner_of(ACCOUNT)
    db.execute("DELETE FROM visitors WHERE owner = ?", (browser,))
    for item_id in [id for (id,) in db.execute("SELECT id FROM items WHERE owner = ?", (browser,))]:
        if (item_id in _example_ids() or item_id.startswith(DRAFT)) and not load(db, (account, item_id)):
            move(db, (browser, item_id), (account, item_id))
    db.execute("DELETE FROM steps WHERE owner = ? AND is_undone", (browser,))
    db.execute("UPDATE steps SET owner = ? WHERE owner = ?", (account, browser))
    db.execute(
        f"INSERT OR IGNORE INTO items SELECT ?, id, {ITEM}, changed FROM items "
        f"WHERE plan = '' AND {NO_VISITOR} ORDER BY changed DESC",
        (account,),
    )
