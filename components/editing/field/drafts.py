"""What a browser has entered for each field method, kept with its earlier versions for undo."""

import zlib
from contextlib import suppress
from functools import lru_cache

from analysis.choices import Choices
from analysis.reading import Sheet
from components.storage.database import UNDO_STEPS, Database

OWN = "own"
# One slot is spare, so that writing a new version never harms one that Undo can still reach.
SLOTS = UNDO_STEPS + 2

Options = dict[str, float | str]


class Draft(Choices):
    showing: str = ""
    """An example's file, or OWN. Anything else shows the first example."""
    sheets: tuple[Sheet, ...] = ()
    """The user's own table, or each sheet of their workbook."""
    chosen: int = 0
    from_example: bool = False
    """Their table began as a worked example."""
    options: dict[str, Options] = {}  # noqa: RUF012  (pydantic copies it)
    """By what is showing, so that an example's weir count never meets the user's table."""


class _Position(Choices):
    slot: int = 0
    undo_steps: int = 0


class Drafts:
    """One browser's versions of one method's draft, in a ring of slots."""

    def __init__(self, database: Database, key: str, method: str) -> None:
        self._database, self._key, self._name = database, key, f"field:{method}"
        stored = database.draft(key, self._name)
        self._position = _Position()
        with suppress(ValueError):
            self._position = _Position.model_validate_json(stored or "{}")

    @property
    def can_undo(self) -> bool:
        return self._position.undo_steps > 0

    def current(self) -> Draft:
        packed = self._database.draft(self._key, f"{self._name}:{self._position.slot}")
        return _unpack(packed) if packed else Draft()

    def push(self, draft: Draft) -> None:
        if draft == self.current():
            return
        slot = (self._position.slot + 1) % SLOTS
        packed = zlib.compress(draft.model_dump_json().encode(), 1)
        self._database.put_draft(self._key, f"{self._name}:{slot}", packed)
        self._move(slot, min(self._position.undo_steps + 1, UNDO_STEPS))

    def undo(self) -> None:
        if self.can_undo:
            self._move((self._position.slot - 1) % SLOTS, self._position.undo_steps - 1)

    def _move(self, slot: int, undo_steps: int) -> None:
        self._position = _Position(slot=slot, undo_steps=undo_steps)
        self._database.put_draft(self._key, self._name, self._position.model_dump_json().encode())


@lru_cache(maxsize=8)
def _unpack(packed: bytes) -> Draft:
    try:
        return Draft.model_validate_json(zlib.decompress(packed))
    except (zlib.error, ValueError):
        # A damaged version must not shut the method for good. Undo still reaches those before it.
        return Draft()
