"""One user's stored work while an action reads and changes it."""

from contextlib import suppress
from dataclasses import replace

from analysis import InputError, Plan
from components.services.storage.dataset import Dataset
from components.services.storage.dataset_records import checksum, record_of
from components.services.storage.errors import DamagedError, UnavailableError, UnreadableError
from components.services.storage.history_queries import Change, Step
from components.services.storage.library import Library, Opened, example, examples
from components.services.storage.queries import DRAFT, REVIEW_ID, Item, Receipt, new_id


class Workspace:
    """One browser's view of the store.

    Its changes are seen only through it until `commit`, which stores them all as one step of history.
    """

    def __init__(self, library: Library, key: str, request: str = "", refusal: str = "") -> None:
        self.library, self.database, self.key = library, library.database, key
        self.request = request
        """Names the request, so that its step is stored once however often it is repeated."""
        self.refusal = refusal
        """Why nothing may be stored, if that is so."""
        self.discard()

    def discard(self) -> None:
        """Forget the changes, and whatever has been read."""
        self._read: dict[str, Item | None] = {}
        self._changes: dict[str, Change] = {}
        self._blobs: dict[str, bytes] = {}

    @property
    def changed_ids(self) -> set[str]:
        return {item_id for item_id, (old, new) in self._changes.items() if old != new}

    @property
    def is_overtaken(self) -> bool:
        """Whether something that it changes has been changed elsewhere since it was read."""
        read = self._read.keys() & self.changed_ids
        return any(self.database.item(self.key, item_id) != self._read[item_id] for item_id in read)

    def commit(self, label: str, opened: tuple[str, str] = ("", ""), is_typing: bool = False) -> bool:
        """Store the changes as one step.

        Returns whether there was anything to store. `opened` is the open review before and after.
        """
        changed = self.changed_ids
        changes = {item_id: change for item_id, change in self._changes.items() if item_id in changed}
        if changes:
            self.database.commit(
                self.key, Step(label, changes, self._blobs, *opened, self.request, is_typing)
            )
            self.discard()
        return bool(changes)

    def reverse(self, undo: bool) -> Receipt | None:
        """Undo the last step, or redo the last that was undone. None if there is none."""
        self.require_permission()
        self.discard()
        return self.database.reverse(self.key, undo, self.request)

    def require_permission(self) -> None:
        if self.refusal:
            raise InputError(self.refusal)

    def item(self, item_id: str) -> Item | None:
        if item_id in self._changes:
            return self._changes[item_id][1]
        if item_id not in self._read:
            self._read[item_id] = self.database.item(self.key, item_id)
        return self._read[item_id]

    def reviews(self) -> dict[str, Item]:
        """The stored reviews by id, with the latest changed first."""
        items = self.database.reviews(self.key) | {id: new for id, (_, new) in self._changes.items()}
        found = [(id, item) for id, item in items.items() if item and item.plan]
        return dict(sorted(found, key=lambda pair: -pair[1].changed))

    def open(self, review_id: str) -> Opened | None:
        """An example is stored once the user changes it, and opens even without a store."""
        is_example = review_id in examples()
        try:
            if (item := self.item(review_id)) and item.plan:
                return self.library.read(review_id, item, self._blob)
        except UnavailableError:
            if not is_example:
                raise
        except UnreadableError:
            if is_example:
                # Its changes become a review of their own, or they would block the example for good.
                with suppress(UnavailableError):
                    self.database.give_new_id(self.key, review_id)
                    self._read.pop(review_id, None)
            raise
        return example(review_id) if is_example else None

    def last_whole(self, review_id: str) -> Opened | None:
        """A damaged review, with the latest of its earlier versions that can be read."""
        if item := self.item(review_id):
            earlier = self.database.earlier_versions(self.key, review_id)
            for version in (*(replace(item, content=old.content) for old in earlier), *earlier):
                with suppress(UnreadableError):
                    opened = self.library.read(review_id, version)
                    if opened.dataset.stock.tables:
                        return opened
        return None

    def create(self, dataset: Dataset, plan: Plan, wanted_id: str = "") -> Opened:
        """A new review. One that is restored gets its id back, unless a stored review has that."""
        review_id = new_id()
        with suppress(UnavailableError):
            if REVIEW_ID.fullmatch(wanted_id) and self.item(wanted_id) is None:
                review_id = wanted_id
        return self._put_review(review_id, None, self._item_of(dataset, plan))

    def change(self, opened: Opened, dataset: Dataset | None = None, plan: Plan | None = None) -> Opened:
        old = opened.item or self._item_of(opened.dataset, opened.plan)
        new = self._item_of(dataset, opened.plan) if dataset else old
        plan_digest = self._keep(plan.model_dump_json().encode()) if plan else old.plan
        return self._put_review(opened.id, old, Item(new.content, plan_digest, new.name, new.follows))

    def delete(self, review_id: str) -> None:
        if (item := self.item(review_id)) and item.plan:
            self._put(review_id, item, None)

    def draft(self, name: str) -> bytes | None:
        """Something that belongs to a user and not to one review, such as a field study's table."""
        if (item := self.item(DRAFT + name)) is None:
            return None
        try:
            return self._blob(item.content)
        except DamagedError:
            raise DamagedError(
                f"Your stored work is damaged where it holds “{name}”. Undo goes back to an earlier version."
            ) from None

    def put_draft(self, name: str, content: bytes) -> None:
        old = None
        with suppress(UnavailableError):
            old = self.item(DRAFT + name)
        self._put(DRAFT + name, old, Item(self._keep(content)))

    def _item_of(self, dataset: Dataset, plan: Plan) -> Item:
        record, blobs = record_of(dataset)
        self._blobs |= blobs
        plan_digest = self._keep(plan.model_dump_json().encode())
        return Item(self._keep(record), plan_digest, dataset.name, dataset.follows)

    def _put_review(self, review_id: str, made_from: Item | None, item: Item) -> Opened:
        self._put(review_id, made_from, item)
        return self.library.read(review_id, item, self._blob)

    def _put(self, item_id: str, made_from: Item | None, item: Item | None) -> None:
        self.require_permission()
        first = self._changes[item_id][0] if item_id in self._changes else made_from
        self._changes[item_id] = first, item

    def _keep(self, content: bytes) -> str:
        self._blobs[digest := checksum(content)] = content
        return digest

    def _blob(self, digest: str) -> bytes:
        return self._blobs[digest] if digest in self._blobs else self.database.blob(digest)
