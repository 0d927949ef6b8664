"""One key's steps that the store has refused so far. They are held in memory, and shown as if stored."""

from dataclasses import dataclass, field

from components.services.storage.history_queries import Step
from components.services.storage.queries import Item, Receipt


@dataclass
class Backlog:
    why: str
    steps: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(step.size for step in (*self.steps, *self.undone))

    @property
    def items(self) -> dict[str, Item | None]:
        return {id: new for step in self.steps for id, (_, new) in step.changes.items()}

    def blob(self, digest: str) -> bytes | None:
        return next((step.blobs[digest] for step in self.steps if digest in step.blobs), None)

    def add(self, step: Step) -> None:
        self.steps.append(step)
        if step.label:
            self.undone.clear()

    def next_step(self, undo: bool) -> Step | None:
        return next((step for step in reversed(self.steps if undo else self.undone) if step.label), None)

    def reverse(self, undo: bool) -> Receipt | None:
        if (step := self.next_step(undo)) is None:
            return None
        source, target = (self.steps, self.undone) if undo else (self.undone, self.steps)
        source[:] = [other for other in source if other is not step]
        target.append(step)
        return step.receipt("Undone" if undo else "Redone")
