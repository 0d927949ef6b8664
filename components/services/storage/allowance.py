"""How much each visitor may store. The account that runs the dashboard has no limit."""

import math
import os
import time
from sqlite3 import Connection

from analysis import InputError
from components.services.storage import history_queries, queries
from components.services.storage.errors import StorageError

VARIABLE = "ESCAPEMENT_REVIEW_LIMIT_MB"
DEFAULT_MB = 250
RECOUNT_SECONDS = 60


class Allowance:
    def __init__(self) -> None:
        text = os.environ.get(VARIABLE) or str(DEFAULT_MB)
        try:
            self.megabytes = float(text)
        except ValueError:
            self.megabytes = math.nan
        if not self.megabytes > 0:
            raise InputError(
                f"{VARIABLE} is “{text}”. Set it to a number of megabytes, such as {DEFAULT_MB}."
            )
        # Counting reads all of a visitor's rows, so a running total stands in while it is under the limit.
        self._at_most: dict[str, int] = {}
        self._recount_at = 0.0

    def charge(self, db: Connection, key: str, size: int) -> None:
        """Call after writing up to `size` bytes, inside the transaction, which a refusal rolls back."""
        if key == queries.ACCOUNT:
            return
        if time.monotonic() > self._recount_at:
            self._at_most, self._recount_at = {}, time.monotonic() + RECOUNT_SECONDS
        limit, known = self.megabytes * 2**20, self._at_most.get(key)
        used = known + size if known is not None and known + size <= limit else queries.bytes_used(db, key)
        if used > limit:
            # What was deleted is still held for Undo, and the older history gives way first.
            history_queries.forget(db, queries.owner_of(key), keeping=1)
            used = queries.bytes_used(db, key)
        if used > limit:
            raise StorageError(
                f"That change was not made, because this server keeps at most {self.megabytes:g} MB for each "
                "visitor. Keep a copy of a review with Save review, and then delete it under Recent reviews "
                "on the Data page."
            )
        self._at_most[key] = used
