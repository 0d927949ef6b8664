"""One key's writes that the store has refused so far. They are held in memory, and shown as if stored."""

from dataclasses import dataclass, field, replace

from components.storage.changes import Change, NewData, NewPlan
from components.storage.queries import Stored


@dataclass
class Waiting:
    """A review as it was last read, and the changes since."""

    stored: Stored | None
    changes: list[Change] = field(default_factory=list)

    @property
    def shown(self) -> Stored | None:
        shown = self.stored
        for change in self.changes:
            shown = change.shown_over(shown)
        return shown

    def add(self, change: Change) -> None:
        if self.changes and isinstance(change, NewPlan) and isinstance(last := self.changes[-1], NewPlan):
            self.changes[-1] = replace(change, made_from=last.made_from)
        else:
            self.changes.append(change)

    def undo(self) -> bool:
        """Take back the last change to the data, if that is still waiting."""
        data = [at for at, change in enumerate(self.changes) if isinstance(change, NewData)]
        if undoable := data if self.stored else data[1:]:
            del self.changes[undoable[-1]]
        return bool(undoable)


@dataclass
class Backlog:
    why: str
    reviews: dict[str, Waiting] = field(default_factory=dict)
    drafts: dict[str, bytes] = field(default_factory=dict)

    @property
    def changes(self) -> list[Change]:
        return [change for waiting in self.reviews.values() for change in waiting.changes]

    @property
    def size(self) -> int:
        return sum(change.size for change in self.changes) + sum(map(len, self.drafts.values()))

    def blob(self, digest: str) -> bytes | None:
        found = (change.blobs.get(digest) for change in self.changes if isinstance(change, NewData))
        return next((content for content in found if content is not None), None)
