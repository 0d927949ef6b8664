"""Setting a damaged store aside, with a new one in its place that holds all that could be read."""

import hashlib
import json
import re
import sqlite3
import time
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from components.storage.folder import is_on_network, make_private
from components.storage.queries import Place
from components.storage.raw_rows import Value, raw_rows
from components.storage.schema import bring_up_to_date, mark_release_1_plans

COMPANIONS = ("-wal", "-shm", "-journal")
NO_TABLES = '{"credit": "", "sources": []}'
DIGEST = re.compile(r'"([0-9a-f]{64})"')


def recover(path: Path) -> str:
    """Says what was done. Nothing is moved until the new store is whole."""
    fresh = path.with_name(f"{path.stem}-recovering{path.suffix}")
    for suffix in ("", *COMPANIONS):
        Path(f"{fresh}{suffix}").unlink(missing_ok=True)
    try:
        reviews = _rebuild(path, fresh)
        aside = _set_aside(path)
        fresh.replace(path)
    finally:
        fresh.unlink(missing_ok=True)
    outcome = (
        "Every review that could be read was recovered. Check yours: the latest changes may be missing."
        if reviews
        else "No review could be read from it. Restore a backup, or drop your saved reviews on the Data page."
    )
    return f"The file of stored reviews was damaged, and has been set aside as {aside}. {outcome}"


def _set_aside(path: Path) -> Path:
    stem = f"{path.stem}-damaged-{time.strftime('%Y-%m-%d')}"
    places = (path.with_name(f"{stem}-{number}{path.suffix}") for number in count(1))
    aside = path.rename(next(place for place in places if not place.exists()))
    for suffix in COMPANIONS:
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{aside}{suffix}")
    return aside


def _rebuild(damaged: Path, fresh: Path) -> int:
    make_private(fresh)
    with closing(sqlite3.connect(fresh)) as db:
        bring_up_to_date(db)
        with db:
            indexed: dict[Place, int] = {}
            for rowid, values in raw_rows(damaged):
                match rowid, values:
                    case None, [str(owner), str(review_id), int(number)]:
                        indexed[owner, review_id] = max(number, indexed.get((owner, review_id), 0))
                    case int(), _:
                        _take(db, rowid, values)
            _name_losses(db, indexed)
            _list_uses(db)
            mark_release_1_plans(db)
        if not is_on_network(str(fresh.resolve())):
            db.execute("PRAGMA journal_mode = WAL")
        return int(db.execute("SELECT count(*) FROM reviews").fetchone()[0])


def _take(db: sqlite3.Connection, rowid: int, values: list[Value]) -> None:
    """Each table's rows have a shape of their own. Those of `uses` are worked out again."""
    match values:
        case [str(), str(), str(), str(plan), float() | int()] if _is_json(plan):
            db.execute(
                "INSERT INTO reviews VALUES (?, ?, ?, ?, coalesce(?, 0)) ON CONFLICT DO UPDATE SET "
                "name = excluded.name, plan = excluded.plan, changed = excluded.changed "
                "WHERE excluded.changed > changed",
                values,
            )
        case [None, str(), str(), str(), str(dataset)] if _is_json(dataset):
            db.execute("INSERT OR IGNORE INTO revisions VALUES (?, ?, ?, ?, ?)", (rowid, *values[1:]))
        case [str(digest), bytes(content)] if hashlib.sha256(content).hexdigest() == digest:
            db.execute("INSERT OR IGNORE INTO blobs VALUES (?, ?)", values)
        case [str(), str(), bytes()]:
            db.execute("INSERT OR IGNORE INTO drafts VALUES (?, ?, ?)", values)
        case [str()]:
            db.execute("INSERT OR IGNORE INTO visitors VALUES (?)", values)


def _name_losses(db: sqlite3.Connection, indexed: dict[Place, int]) -> None:
    """A review that is not whole says so in its name. `indexed` is the last revision that each once had."""
    query = "SELECT owner, id, name, dataset, max(number) FROM revisions GROUP BY owner, id"
    latest = {(owner, id): rest for owner, id, *rest in db.execute(query)}
    listed = {(owner, id): name for owner, id, name in db.execute("SELECT owner, id, name FROM reviews")}
    for review in latest.keys() | listed.keys():
        name, dataset, number = latest.get(review) or (listed[review], NO_TABLES, 0)
        if review not in listed:
            name += " (settings lost)"
        elif review not in latest:
            name += " (tables lost)"
        elif number < indexed.get(review, 0):
            name = f"{listed[review]} (latest changes lost)"
        else:
            continue
        db.execute(
            "INSERT INTO reviews VALUES (?, ?, ?, '{}', ?) ON CONFLICT DO UPDATE SET name = excluded.name",
            (*review, name, time.time()),
        )
        renamed = json.dumps(json.loads(dataset) | {"name": name})
        db.execute("INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?)", (*review, name, renamed))


def _list_uses(db: sqlite3.Connection) -> None:
    for number, dataset in db.execute("SELECT number, dataset FROM revisions").fetchall():
        db.executemany("INSERT INTO uses VALUES (?, ?)", [(number, d) for d in set(DIGEST.findall(dataset))])


def _is_json(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except ValueError:
        return False
