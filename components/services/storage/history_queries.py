"""The one history of a user's changes. Each step is stored whole, and can be undone and redone."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from sqlite3 import Connection

from components.services.storage import queries
from components.services.storage.conflicts import reconciled
from components.services.storage.queries import ITEM, Item, Place, Receipt, owner_of

MOST_STEPS = 200

Change = tuple[Item | None, Item | None]
"""An item before and after. None where it does not exist."""


@dataclass(frozen=True)
class Step:
    """Everything that one action changes."""

    label: str
    """As it follows the word "Undo", such as "dropping 1991". With none, the step is left out of history."""
    changes: Mapping[str, Change]
    """By id. The first of each pair is the version that the change was made from."""
    blobs: Mapping[str, bytes] = field(default_factory=dict)
    open_before: str = ""
    open_after: str = ""
    """The review to show when it is undone, and when it is redone. Blank if it was on no one review."""
    request: str = ""
    is_typing: bool = False
    """It joins the step before it, if that is more of the same typing."""

    @property
    def size(self) -> int:
        return sum(map(len, self.blobs.values()))

    @property
    def adds_data(self) -> bool:
        """Unlike a change of settings, which is never refused for want of room."""
        pairs = self.changes.values()
        return bool(self.label) and any(
            new and not (old and old.content == new.content) for old, new in pairs
        )

    def receipt(self, verb: str = "Done") -> Receipt:
        return Receipt(f"{verb}: {self.label}.", self.open_before if verb == "Undone" else self.open_after)


def apply(db: Connection, key: str, step: Step) -> list[str]:
    """Store the step. Returns anything that the user must be told."""
    queries.put_blobs(db, step.blobs)
    changes: dict[Place, Change] = {}
    news: list[str] = []
    for item_id, (made_from, new) in step.changes.items():
        place = queries.place_of(db, key, item_id)
        now = queries.load(db, place)
        if new and new.plan and new.content in step.blobs:
            queries.list_parts(db, step.blobs[new.content])
        if now and made_from and new and new.plan and now != made_from:
            new, report = reconciled(db, place, now, made_from, new)
            news += filter(None, [report])
        queries.put(db, place, new)
        changes[place] = now, new
    if step.label:
        record(db, owner_of(key), step, changes)
    return news


def record(db: Connection, owner: str, step: Step, changes: dict[Place, Change]) -> None:
    """Add the step to the owner's history. What had been undone can then no longer be redone."""
    db.execute("DELETE FROM steps WHERE owner = ? AND is_undone", (owner,))
    last = _next_step(db, owner, undo=True)
    if step.is_typing and last and (last[1].label, last[1].open_after) == (step.label, step.open_after):
        earlier = _changes_of(db, last[0])
        changes = {place: (earlier.get(place, pair)[0], pair[1]) for place, pair in changes.items()}
        db.execute("DELETE FROM steps WHERE number = ?", (last[0],))
    row = owner, step.label, step.open_before, step.open_after
    number = db.execute("INSERT INTO steps VALUES (NULL, ?, ?, ?, ?, 0)", row).lastrowid
    db.executemany(
        "INSERT INTO changes VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (number, is_after, *place, *(item or Item("")).values)
            for place, pair in changes.items()
            for is_after, item in enumerate(pair)
        ),
    )
    forget(db, owner, keeping=MOST_STEPS)


def forget(db: Connection, owner: str, keeping: int) -> None:
    older = "SELECT number FROM steps WHERE owner = ? ORDER BY number DESC LIMIT -1 OFFSET ?"
    db.execute(f"DELETE FROM steps WHERE number IN ({older})", (owner, keeping))


def next_label(db: Connection, key: str, undo: bool) -> str:
    """The label of the step which Undo, or else Redo, would reverse. Blank if there is none."""
    found = _next_step(db, owner_of(key), undo)
    return found[1].label if found else ""


def reverse(db: Connection, key: str, undo: bool) -> Receipt | None:
    """Undo the last step, or redo the last that was undone. None if there is none."""
    if (found := _next_step(db, owner_of(key), undo)) is None:
        return None
    number, step = found
    changes = {place: pair[::-1] if undo else pair for place, pair in _changes_of(db, number).items()}
    verb = "Undone" if undo else "Redone"
    if any(queries.load(db, place) != expected for place, (expected, _) in changes.items()):
        db.execute("DELETE FROM steps WHERE number = ?", (number,))
        return Receipt(f"Not {verb.lower()}: {step.label}. That work has since been changed elsewhere.", "")
    for place, (_, item) in changes.items():
        queries.put(db, place, item and replace(item, changed=time.time()))
    db.execute("UPDATE steps SET is_undone = ? WHERE number = ?", (undo, number))
    return step.receipt(verb)


def earlier_versions(db: Connection, place: Place) -> list[Item]:
    """The versions that a review has had, from the latest back."""
    query = (
        f"SELECT {ITEM} FROM changes JOIN steps ON step = number WHERE changes.owner = ? AND id = ? "
        "AND content != '' AND NOT is_undone ORDER BY step DESC, is_after DESC"
    )
    return list(dict.fromkeys(Item(*values) for values in db.execute(query, place)))


def _next_step(db: Connection, owner: str, undo: bool) -> tuple[int, Step] | None:
    query = (
        "SELECT number, label, open_before, open_after FROM steps WHERE owner = ? AND is_undone = ? "
        f"ORDER BY number {'DESC' if undo else 'ASC'} LIMIT 1"
    )
    if (row := db.execute(query, (owner, not undo)).fetchone()) is None:
        return None
    return row[0], Step(row[1], {}, open_before=row[2], open_after=row[3])


def _changes_of(db: Connection, number: int) -> dict[Place, Change]:
    sides: dict[Place, list[Item | None]] = {}
    query = f"SELECT owner, id, {ITEM} FROM changes WHERE step = ? ORDER BY is_after"
    for owner, id, content, plan, name, follows in db.execute(query, (number,)):
        sides.setdefault((owner, id), []).append(Item(content, plan, name, follows) if content else None)
    return {place: (before, after) for place, (before, after) in sides.items()}
