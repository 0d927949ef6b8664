"""The open SQLite file. It is opened again after a failure, and replaced if it is damaged."""

import errno
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

from components.services.storage import backups, queries
from components.services.storage.errors import CorruptFileError, UnavailableError
from components.services.storage.folder import is_on_network, locked, make_private
from components.services.storage.recovery import recover, untold_report
from components.services.storage.schema import SCHEMA_VERSION, bring_up_to_date, version_of

Result = TypeVar("Result")
PATIENT_MS, HASTY_MS = 3000, 50
# A larger file would delay the start. Its damage is found when the damaged part is read.
MOST_BYTES_CHECKED = 50 * 2**20
RECOVERY_PAUSE_SECONDS = 10
LOG_HEADER_BYTES, LOG_FRAME_BYTES = 32, 24 + 4096
DAMAGE_TEXTS = ("unsupported file format", "no such column", "no such table", "has no column", "columns but")


class Connection:
    """A connection to the store, for one thread at a time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.recovery: str | None = None
        """What to tell users, once a damaged file has been set aside."""
        self._db: sqlite3.Connection | None = None
        self._file: int | None = None
        self._recovery_failure: tuple[float, UnavailableError] | None = None

    def run(
        self, work: Callable[[sqlite3.Connection], Result], writes: bool = False, patient: bool = True
    ) -> Result:
        """Run some work as one transaction. If it meets damage, it runs again on what could be recovered."""
        for is_first_try in (True, False):
            try:
                return self._transaction(work, writes, PATIENT_MS if patient else HASTY_MS)
            except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
                failure = self._explained(error)
                if _code(error) not in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL):
                    self.close()
                if not (is_first_try and _is_damage(error, self.path)):
                    break
            self._recover()
        raise failure

    def close(self) -> None:
        if self._db:
            with suppress(sqlite3.Error):
                self._db.close()
        self._db = None

    def _transaction(
        self, work: Callable[[sqlite3.Connection], Result], writes: bool, wait_ms: int
    ) -> Result:
        # Another process may have set the file aside, or the user put a backup in its place.
        if self._db is None or self._file != self._file_now():
            self.close()
            with locked(self.path.parent, "opening"):
                self._db = self._open(wait_ms)
            self.recovery = untold_report(self._db) or self.recovery
        db = self._db
        db.execute(f"PRAGMA busy_timeout = {wait_ms}")
        with db:
            db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            return work(db)

    def _open(self, wait_ms: int) -> sqlite3.Connection:
        self._file = self._file_now()
        is_new, last_write = self._file is None, backups.last_write_noted(self.path)
        _require_whole_files(self.path, last_write)
        make_private(self.path)
        self._file = self._file_now()
        try:
            return _open(self.path, wait_ms, is_on_network(str(self.path.resolve())), is_new, last_write or 0)
        except BaseException:
            if is_new:
                # Or it would be taken for a store that has been emptied.
                self.path.unlink(missing_ok=True)
            raise

    def _file_now(self) -> int | None:
        try:
            return self.path.stat().st_ino
        except FileNotFoundError:
            return None

    def _recover(self) -> None:
        if self._recovery_failure and time.monotonic() < self._recovery_failure[0]:
            raise self._recovery_failure[1]
        try:
            with locked(self.path.parent, "opening"):
                if self._file == self._file_now():
                    recover(self.path)
        except (sqlite3.Error, OSError) as error:
            failure = UnavailableError(
                f"{self.path} is damaged, and could not be set aside ({error})",
                "Close any other program that has it open",
            )
            failure = self._explained(error) if _is_full(error) else failure
            self._recovery_failure = time.monotonic() + RECOVERY_PAUSE_SECONDS, failure
            raise failure from None

    def _explained(self, error: Exception) -> UnavailableError:
        if _is_full(error):
            return UnavailableError("the disk is full", "Free some space")
        if _code(error) == sqlite3.SQLITE_BUSY:
            return UnavailableError("another program is using the store", "Let it finish, or close it")
        return UnavailableError(
            f"the store's folder cannot be used ({getattr(error, 'strerror', None) or error})",
            f"Check that {self.path.parent} can be reached and written to",
        )


def _require_whole_files(path: Path, last_write: int | None) -> None:
    """SQLite would take an emptied file for a new store, and a log that was cut for a shorter one."""
    if not path.exists():
        if last_write or backups.newest_first(path):
            raise CorruptFileError("The file is missing.")
    elif not path.stat().st_size:
        raise CorruptFileError("The file is empty.")
    # An earlier release noted no last write, so only the log's length can tell.
    log = Path(f"{path}-wal")
    size = log.stat().st_size if last_write is None and log.exists() else 0
    if size and (size - LOG_HEADER_BYTES) % LOG_FRAME_BYTES:
        raise CorruptFileError("The log is cut short.")


def _open(path: Path, wait_ms: int, on_network: bool, is_new: bool, last_write: int) -> sqlite3.Connection:
    if on_network:
        _leave_write_ahead_log(path, wait_ms)
    db = sqlite3.connect(path, check_same_thread=False, timeout=wait_ms / 1000, isolation_level=None)
    # One review's garbled name must not hide the list of them.
    db.text_factory = lambda text: text.decode(errors="replace")
    try:
        if not (version := version_of(db)) and not is_new:
            raise CorruptFileError("The file has no tables.")
        # A write-ahead log survives a killed server without waiting for the disk on every click. A file
        # that has none is left so, since other computers may reach this folder over the network.
        if is_new and not on_network:
            db.execute("PRAGMA journal_mode = WAL")
        if db.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
            db.execute("PRAGMA synchronous = NORMAL")
        # Deleted rows are wiped, so that they do not linger in the file.
        db.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON")
        if path.stat().st_size <= MOST_BYTES_CHECKED:
            backups.require_sound(db)
        if version == SCHEMA_VERSION and queries.last_write(db) < last_write:
            raise CorruptFileError("The latest writes are missing.")
        if 0 < version < SCHEMA_VERSION:
            with backups.new_backup(path) as copy:
                db.backup(copy)
        bring_up_to_date(db)
        backups.note_last_write(path, queries.last_write(db))
    except BaseException as error:
        db.close()
        if not on_network and getattr(error, "sqlite_errorname", "").startswith("SQLITE_IOERR_SHM"):
            # A network folder that did not look like one.
            return _open(path, wait_ms, True, is_new, last_write)
        raise
    return db


def _leave_write_ahead_log(path: Path, wait_ms: int) -> None:
    """The log needs memory that computers cannot share, except under an exclusive lock."""
    with closing(sqlite3.connect(path, timeout=wait_ms / 1000)) as db:
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        version_of(db)
        db.execute("PRAGMA journal_mode = DELETE")


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _is_full(error: Exception) -> bool:
    return _code(error) == sqlite3.SQLITE_FULL or getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT)


def _is_damage(error: Exception, path: Path) -> bool:
    if _code(error) == sqlite3.SQLITE_READONLY:
        # One garbled byte of the header makes SQLite refuse every write.
        with suppress(OSError), path.open("rb") as file:
            return file.read(19)[18:] > b"\x02"
    return (
        _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        # SQLite's complaint quotes the garbled bytes.
        or isinstance(error, UnicodeDecodeError)
        or any(text in str(error) for text in DAMAGE_TEXTS)
    )
