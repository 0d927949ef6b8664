"""What can go wrong with stored work."""

import sqlite3

from analysis import InputError


class CorruptFileError(sqlite3.DatabaseError):
    """Damage that SQLite has not raised itself."""

    sqlite_errorcode = sqlite3.SQLITE_CORRUPT


class StorageError(InputError):
    """The store could not be read or written. What it already held is unchanged."""


class UnavailableError(StorageError):
    """The store cannot be used just now, and may be later."""

    def __init__(self, cause: str, cure: str) -> None:
        self.why = f"{cause}. {cure}."
        super().__init__(f"The stored reviews cannot be used, because {self.why}")


class UnreadableError(StorageError):
    """One review cannot be opened. The others can."""


class DamagedError(UnreadableError):
    """Part of a review is missing, or is not what was stored."""
