"""The store, as its users see it. A write that fails is held, shown, and tried until it succeeds."""

import logging
import sqlite3
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from sqlite3 import Connection as Sql

from components.services.storage import backups, history_queries, queries, recovery
from components.services.storage.allowance import Allowance
from components.services.storage.backlog import Backlog
from components.services.storage.connection import Connection, Result
from components.services.storage.errors import DamagedError, StorageError, UnavailableError
from components.services.storage.folder import default_path, locked, warning_if_synchronised
from components.services.storage.history_queries import Step
from components.services.storage.queries import Item, Place, Receipt

__all__ = ["Database", "StorageError", "default_path"]

log = logging.getLogger(__name__)
RETRY_SECONDS = 2.0
BACKUP_DELAY_SECONDS, BACKUP_PAUSE_SECONDS = 2.0, 60.0
BACKUP_SHARE = 0.02
"""The most of the time that backing up may take. A very large store is backed up less often."""
MOST_BYTES_WAITING = 300 * 2**20
ITEMS_REMEMBERED = 200


class Database:
    """Every read and write names a key, so that no visitor reaches another's work."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.connection, self._allowance = Connection(path), Allowance()
        self._lock, self._turns = threading.RLock(), threading.local()
        self._backlogs: dict[str, Backlog] = {}
        self._timers: dict[Callable[[], None], threading.Timer] = {}
        self._backing_up, self._next_backup = threading.Lock(), 0.0
        self._last_read: OrderedDict[tuple[str, str], Item | None] = OrderedDict()
        warning = warning_if_synchronised(path.parent)
        self._news: dict[str, list[str]] = {queries.ACCOUNT: [warning]} if warning else {}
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

    def item(self, key: str, item_id: str) -> Item | None:
        """A stored item. While the store is out of reach, an item is as it was last read."""
        with self._lock:
            if item_id in (waiting := self._waiting(key)):
                return waiting[item_id]
            try:
                self._remember(key, item_id, self._on_item(queries.load, key, item_id))
            except UnavailableError:
                if (key, item_id) not in self._last_read:
                    raise
            return self._last_read[key, item_id]

    def reviews(self, key: str) -> dict[str, Item]:
        with self._lock:
            items: dict[str, Item | None]
            try:
                items = {**self._run(partial(queries.reviews_of, key=key))}
            except UnavailableError:
                items = {id: item for (owner, id), item in self._last_read.items() if owner == key and item}
                if not (items or self._waiting(key)):
                    raise
            return {id: item for id, item in (items | self._waiting(key)).items() if item and item.plan}

    def every_review(self) -> dict[Place, Item]:
        """Whoever's they are."""
        return self._run(queries.every_review)

    def earlier_versions(self, key: str, review_id: str) -> list[Item]:
        return self._on_item(history_queries.earlier_versions, key, review_id)

    def blob(self, digest: str) -> bytes:
        with self._lock:
            for backlog in self._backlogs.values():
                if (held := backlog.blob(digest)) is not None:
                    return held
        if (content := self._run(partial(queries.blob, digest=digest))) is None:
            raise DamagedError("A stored part of it is missing, or does not match its checksum.")
        return content

    def commit(self, key: str, step: Step) -> None:
        """Store the step wholly or not at all, now or when the store can take it."""
        with self._lock:
            if backlog := self._backlogs.get(key):
                self._hold(key, backlog.why, step)
                self._store_backlog(key)
                return
            try:
                self._apply(key, step, is_charged=step.adds_data)
            except UnavailableError as error:
                self._hold(key, error.why, step)

    def reverse(self, key: str, undo: bool, request: str = "") -> Receipt | None:
        """Undo the last step, or redo the last that was undone. None if there is none."""
        with self._lock:
            if (backlog := self._backlogs.get(key)) and (receipt := backlog.reverse(undo)):
                return receipt
            if not self.next_label(key, undo):
                return None

            def reverse(db: Sql) -> tuple[Receipt | None, int]:
                receipt = history_queries.reverse(db, key, undo)
                return receipt, queries.note_write(db, key, request, receipt or Receipt("", ""))

            receipt, number = self._run(reverse, writes=True)
            if backlog:
                backlog.undone.clear()
            self._written(number)
            return receipt

    def next_label(self, key: str, undo: bool) -> str:
        """The label of the step which Undo, or else Redo, would reverse. Blank if there is none."""
        with self._lock:
            backlog = self._backlogs.get(key)
            if backlog and (step := backlog.next_step(undo)):
                return step.label
            if backlog and backlog.next_step(undo=True):
                return ""
            with suppress(UnavailableError):
                return self._run(partial(history_queries.next_label, key=key, undo=undo))
            return ""

    def receipt_of(self, key: str, request: str) -> Receipt | None:
        """What a request did, if it has been applied already."""
        with self._lock:
            for step in backlog.steps if (backlog := self._backlogs.get(key)) else ():
                if step.request == request:
                    return step.receipt()
            with suppress(UnavailableError):
                return self._run(partial(queries.receipt_of, key=key, request=request))
            return None

    def give_new_id(self, key: str, review_id: str) -> None:
        self._on_item(
            lambda db, place: queries.move(db, place, (place[0], queries.new_id())),
            key,
            review_id,
            writes=True,
        )

    def join_account(self, key: str) -> None:
        self._run(partial(queries.join_account, key=key), writes=True, patient=False)

    def why_not_saved(self, key: str) -> str | None:
        """The cause and the cure, while any of this key's changes wait."""
        return backlog.why if (backlog := self._backlogs.get(key)) else None

    def last_recovery(self) -> float:
        """The time at which a damaged store was last replaced, or 0."""
        return self._run(recovery.last_time)

    def pop_messages(self, key: str) -> list[str]:
        """What has happened to this key's stored work, given once."""
        with self._lock:
            news = self._news.pop(key, [])
            if (report := self.connection.recovery) and self._told_of_recovery.get(key) != report:
                self._told_of_recovery[key] = report
                news.insert(0, report)
                with suppress(UnavailableError):
                    self._run(recovery.mark_told, writes=True, patient=False)
            return news

    def back_up(self) -> None:
        """A failure loses no work, so it is only logged. The next change tries again."""
        with self._backing_up:
            with self._lock:
                if timer := self._timers.pop(self.back_up, None):
                    timer.cancel()
            began = time.monotonic()
            try:
                self._run(queries.delete_unused_blobs, writes=True, patient=False)
                with backups.new_backup(self.path) as copy:
                    self._run(lambda db: db.backup(copy), patient=False)
            except (StorageError, sqlite3.Error, OSError) as error:
                log.warning("The stored reviews could not be backed up: %s", error)
                with self._lock:
                    # Opening the store again checks it for damage.
                    self.connection.close()
            took = time.monotonic() - began
            self._next_backup = time.monotonic() + max(BACKUP_PAUSE_SECONDS, took / BACKUP_SHARE)

    def close(self) -> None:
        with self._lock:
            for key in list(self._backlogs):
                self._store_backlog(key)
            for why in {backlog.why for backlog in self._backlogs.values() if backlog.steps}:
                log.warning("The latest changes were not saved, because %s", why)
            is_backup_due = self.back_up in self._timers and not self._backlogs
            self._backlogs.clear()
            while self._timers:
                self._timers.popitem()[1].cancel()
        if is_backup_due:
            self.back_up()
        with self._backing_up, self._lock:
            self.connection.close()

    def _run(self, work: Callable[[Sql], Result], writes: bool = False, patient: bool = True) -> Result:
        with self._lock:
            # Once the store is known to be failing, no click waits for it.
            return self.connection.run(work, writes, patient and not self._backlogs)

    def _on_item(
        self, work: Callable[[Sql, Place], Result], key: str, item_id: str, writes: bool = False
    ) -> Result:
        return self._run(lambda db: work(db, queries.place_of(db, key, item_id)), writes)

    def _apply(self, key: str, step: Step, is_charged: bool = False) -> None:
        def apply(db: Sql) -> tuple[list[str], int]:
            news = history_queries.apply(db, key, step)
            if is_charged:
                self._allowance.charge(db, key, step.size)
            return news, queries.note_write(db, key, step.request if step.label else "", step.receipt())

        news, number = self._run(apply, writes=True)
        self._written(number)
        if news:
            self._news.setdefault(key, []).extend(news)
        # The store may fail before they are read again.
        for item_id, (_, new) in list(step.changes.items())[-ITEMS_REMEMBERED:]:
            self._remember(key, item_id, new)

    def _written(self, number: int) -> None:
        backups.note_last_write(self.path, number)
        self._later(max(BACKUP_DELAY_SECONDS, self._next_backup - time.monotonic()), self.back_up)

    def _remember(self, key: str, item_id: str, item: Item | None) -> None:
        self._last_read[key, item_id] = item
        self._last_read.move_to_end((key, item_id))
        if len(self._last_read) > ITEMS_REMEMBERED:
            self._last_read.popitem(last=False)

    def _waiting(self, key: str) -> dict[str, Item | None]:
        return backlog.items if (backlog := self._backlogs.get(key)) else {}

    def _hold(self, key: str, why: str, step: Step) -> None:
        if step.size + sum(backlog.size for backlog in self._backlogs.values()) > MOST_BYTES_WAITING:
            raise StorageError(f"That change was not made, because {why}")
        backlog = self._backlogs.setdefault(key, Backlog(why))
        backlog.why = why
        backlog.add(step)
        self._later(RETRY_SECONDS, self._store_backlogs)

    def _later(self, seconds: float, work: Callable[[], None]) -> None:
        """Unless it is due already."""
        if work not in self._timers:
            self._timers[work] = timer = threading.Timer(seconds, work)
            timer.daemon = True
            timer.start()

    def _store_backlogs(self) -> None:
        with self._lock:
            self._timers.pop(self._store_backlogs, None)
            try:
                for key in list(self._backlogs):
                    self._store_backlog(key)
            finally:
                if self._backlogs:
                    self._later(RETRY_SECONDS, self._store_backlogs)

    def _store_backlog(self, key: str) -> None:
        backlog = self._backlogs[key]
        try:
            while backlog.steps:
                self._apply(key, backlog.steps[0])
                del backlog.steps[0]
            del self._backlogs[key]
        except UnavailableError as error:
            backlog.why = error.why
