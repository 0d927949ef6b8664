"""The store, as its users see it. A write that fails is held, shown, and tried until it succeeds."""

import hashlib
import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from sqlite3 import Connection as Sql

from components.storage import queries
from components.storage.allowance import Allowance
from components.storage.backlog import Backlog, Waiting
from components.storage.changes import Change, NewData, NewPlan
from components.storage.connection import Connection, Result
from components.storage.errors import DamagedError, StorageError, UnavailableError
from components.storage.folder import default_path, locked
from components.storage.queries import UNDO_STEPS, Place, Recent, Stored

__all__ = ["UNDO_STEPS", "Database", "Recent", "StorageError", "default_path"]

log = logging.getLogger(__name__)
RETRY_SECONDS = 2.0
MOST_BYTES_WAITING = 300 * 2**20
REVIEWS_REMEMBERED = 200


class Database:
    """Every read and write names a key, so that no visitor reaches another's work."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.connection, self._allowance = Connection(path), Allowance()
        self._lock, self._turns = threading.RLock(), threading.local()
        self._backlogs: dict[str, Backlog] = {}
        self._retry: threading.Timer | None = None
        self._last_read: OrderedDict[tuple[str, str], Stored] = OrderedDict()
        self._news: dict[str, list[str]] = {}
        self._told_of_recovery: dict[str, str] = {}

    @contextmanager
    def turn(self, key: str) -> Iterator[None]:
        """Keeps other processes from this key's work while it is read and changed."""
        if getattr(self._turns, "held", False):
            yield
            return
        # Keys share lock files, so that their number is bounded.
        with locked(self.path.parent, queries.owner_of(key)[:3]):
            self._turns.held = True
            try:
                yield
            finally:
                self._turns.held = False

    def load(self, key: str, review_id: str) -> Stored | None:
        """While the store is out of reach, a review is as it was last read."""
        with self._lock:
            if waiting := self._waiting(key, review_id):
                return waiting.shown
            try:
                stored = self._on_review(queries.load, key, review_id)
                self._last_read.pop((key, review_id), None)
            except UnavailableError:
                if (stored := self._last_read.pop((key, review_id), None)) is None:
                    raise
            if stored:
                self._last_read[key, review_id] = stored
            if len(self._last_read) > REVIEWS_REMEMBERED:
                self._last_read.popitem(last=False)
            return stored

    def datasets(self, key: str, review_id: str) -> list[str]:
        """Each that Undo can reach, from the latest back."""
        return self._on_review(queries.datasets, key, review_id)

    def blob(self, digest: str) -> bytes:
        with self._lock:
            for backlog in self._backlogs.values():
                if (held := backlog.blob(digest)) is not None:
                    return held
        content = self._run(partial(queries.blob, digest=digest))
        if content is None or hashlib.sha256(content).hexdigest() != digest:
            raise DamagedError("A stored table is missing, or does not match its checksum.")
        return content

    def recent(self, key: str) -> list[Recent]:
        with self._lock:
            backlog = self._backlogs.get(key)
            known = {id: waiting.shown for id, waiting in backlog.reviews.items()} if backlog else {}
            try:
                listed = self._run(partial(queries.recent, key=key))
            except UnavailableError:
                read = {id: stored for (owner, id), stored in self._last_read.items() if owner == key}
                if not (known := {**read, **known}):
                    raise
                listed = []
        listed = [one for one in listed if one.id not in known]
        listed += [Recent(id, stored.name, stored.changed) for id, stored in known.items() if stored]
        return sorted(listed, key=lambda one: -one.changed)

    def everything(self) -> Iterator[tuple[Place, Stored]]:
        """Whoever's they are."""
        for place in self._run(queries.places):
            if stored := self._run(partial(queries.load, place=place)):
                yield place, stored

    def change(self, key: str, review_id: str, change: Change) -> None:
        """Wholly or not at all, now or when the store can take it."""
        with self._lock:
            if waiting := self._waiting(key, review_id):
                self._hold(key, self._backlogs[key].why, change.size)
                waiting.add(change)
                self._store_backlog(key)
                return
            try:
                self._apply(key, review_id, [change], change.size if isinstance(change, NewData) else 0)
            except UnavailableError as error:
                backlog, waiting = self._hold(key, error.why, change.size), Waiting(None, [change])
                with suppress(UnavailableError):
                    waiting.stored = self.load(key, review_id)
                backlog.reviews[review_id] = waiting

    def update_plan(self, key: str, review_id: str, plan: str) -> None:
        """In place of whatever is stored."""
        self.change(key, review_id, NewPlan(plan))

    def undo(self, key: str, review_id: str) -> None:
        with self._lock:
            if not ((waiting := self._waiting(key, review_id)) and waiting.undo()):
                self._on_review(queries.undo, key, review_id, writes=True)
                if waiting:
                    waiting.stored = self._on_review(queries.load, key, review_id)
            self._store_backlog(key)

    def delete(self, key: str, review_id: str) -> None:
        with self._lock:
            waiting = self._waiting(key, review_id)
            if not waiting or waiting.stored:
                self._on_review(queries.delete, key, review_id, writes=True)
            if waiting:
                del self._backlogs[key].reviews[review_id]
            self._last_read.pop((key, review_id), None)
            self._store_backlog(key)

    def give_new_id(self, key: str, review_id: str) -> None:
        self._on_review(
            lambda db, place: queries.move(db, place, (place[0], queries.new_id())),
            key,
            review_id,
            writes=True,
        )

    def draft(self, key: str, name: str) -> bytes | None:
        """Something that belongs to a user and not to one review, such as a field study's table."""
        with self._lock:
            if (backlog := self._backlogs.get(key)) and name in backlog.drafts:
                return backlog.drafts[name]
            return self._run(partial(queries.draft, key=key, name=name))

    def put_draft(self, key: str, name: str, content: bytes) -> None:
        def put(db: Sql) -> None:
            grown = len(content) - len(queries.draft(db, key, name) or b"")
            queries.put_draft(db, key, name, content)
            # A place in a list of versions, or the name of a tab, is no reason to refuse a visitor.
            if grown > 100:
                self._allowance.charge(db, key, grown)

        with self._lock:
            # Drafts refer to one another, so none overtakes one that is waiting.
            if (backlog := self._backlogs.get(key)) and backlog.drafts:
                self._hold(key, backlog.why, len(content)).drafts[name] = content
                self._store_backlog(key)
                return
            try:
                self._run(put, writes=True)
            except UnavailableError as error:
                self._hold(key, error.why, len(content)).drafts[name] = content

    def mark_visitor(self, key: str) -> None:
        """The browser is someone else's, so the account is not shown its work."""
        self._run(partial(queries.mark_visitor, key=key), writes=True, patient=False)

    def join_account(self, key: str) -> None:
        self._run(partial(queries.join_account, key=key), writes=True, patient=False)

    def why_not_saved(self, key: str) -> str | None:
        """The cause and the cure, while any of this key's changes wait."""
        return backlog.why if (backlog := self._backlogs.get(key)) else None

    def take_news(self, key: str) -> list[str]:
        """What has happened to this key's stored work, given once."""
        with self._lock:
            news = self._news.pop(key, [])
            if (recovery := self.connection.recovery) and self._told_of_recovery.get(key) != recovery:
                self._told_of_recovery[key] = recovery
                news.insert(0, recovery)
            return news

    def close(self) -> None:
        with self._lock:
            if self._retry:
                self._retry.cancel()
            self._retry = None
            for key in list(self._backlogs):
                self._store_backlog(key)
            for why in {backlog.why for backlog in self._backlogs.values()}:
                log.warning("The latest changes were not saved, because %s", why)
            self._backlogs.clear()
            self.connection.close()

    def _run(self, work: Callable[[Sql], Result], writes: bool = False, patient: bool = True) -> Result:
        with self._lock:
            # Once the store is known to be failing, no click waits for it.
            return self.connection.run(work, writes, patient and not self._backlogs)

    def _on_review(
        self, work: Callable[[Sql, Place], Result], key: str, review_id: str, writes: bool = False
    ) -> Result:
        return self._run(lambda db: work(db, queries.place_of(db, key, review_id)), writes)

    def _apply(self, key: str, review_id: str, changes: list[Change], charged: int = 0) -> None:
        def apply(db: Sql, place: Place) -> list[str]:
            news = [told for change in changes if (told := change.apply(db, place))]
            if charged:
                self._allowance.charge(db, key, charged)
            return news

        if news := self._on_review(apply, key, review_id, writes=True):
            self._news.setdefault(key, []).extend(news)
        # The store may fail before the review is read again.
        shown = Waiting(self._last_read.get((key, review_id)), changes).shown
        if shown and (key, review_id) in self._last_read:
            self._last_read[key, review_id] = shown

    def _waiting(self, key: str, review_id: str) -> Waiting | None:
        return backlog.reviews.get(review_id) if (backlog := self._backlogs.get(key)) else None

    def _hold(self, key: str, why: str, size: int) -> Backlog:
        if size + sum(backlog.size for backlog in self._backlogs.values()) > MOST_BYTES_WAITING:
            raise StorageError(f"That change was not made, because {why}")
        backlog = self._backlogs.setdefault(key, Backlog(why))
        backlog.why = why
        self._retry_soon()
        return backlog

    def _retry_soon(self) -> None:
        if self._retry is None:
            self._retry = threading.Timer(RETRY_SECONDS, self._store_backlogs)
            self._retry.daemon = True
            self._retry.start()

    def _store_backlogs(self) -> None:
        with self._lock:
            self._retry = None
            try:
                for key in list(self._backlogs):
                    self._store_backlog(key)
            finally:
                if self._backlogs:
                    self._retry_soon()

    def _store_backlog(self, key: str) -> None:
        if (backlog := self._backlogs.get(key)) is None:
            return

        def put_drafts(db: Sql) -> None:
            for name, content in backlog.drafts.items():
                queries.put_draft(db, key, name, content)

        try:
            if backlog.drafts:
                self._run(put_drafts, writes=True)
                backlog.drafts.clear()
            for review_id, waiting in list(backlog.reviews.items()):
                if waiting.changes:
                    self._apply(key, review_id, waiting.changes)
                del backlog.reviews[review_id]
            del self._backlogs[key]
        except UnavailableError as error:
            backlog.why = error.why
