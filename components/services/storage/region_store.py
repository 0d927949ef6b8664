"""A user's region: a list of their reviews, and the settings by which those are screened."""

import json
from collections.abc import Iterable
from functools import cached_property

from analysis.choices import Choices
from analysis.region.region import RegionSettings, Unread, check_size
from components.services.storage.library import examples
from components.services.storage.queries import Item
from components.services.storage.workspace import Workspace

REGION = "region"


class StoredRegion(Choices):
    settings: RegionSettings = RegionSettings()
    reviews: tuple[str, ...] = ()
    """Their ids, in the order of the table. A deleted review's stays, for when it is restored."""
    unread: tuple[Unread, ...] = ()
    is_example: bool = False


class RegionStore:
    def __init__(self, work: Workspace) -> None:
        self.work = work
        content = work.draft(REGION)
        self.region = StoredRegion.parse(json.loads(content)) if content else StoredRegion()

    @cached_property
    def _items(self) -> dict[str, Item]:
        return self.work.reviews()

    @property
    def own_reviews(self) -> list[str]:
        # An example that another of the account's browsers has changed is named id@owner.
        return [id for id in self._items if id.partition("@")[0] not in examples()]

    @property
    def members(self) -> list[str]:
        """The listed reviews that exist. A next review takes the place of the one that it follows."""
        return self.latest_of(self.region.reviews)

    def latest_of(self, ids: Iterable[str]) -> list[str]:
        present = [id for id in ids if id in self._items or id in examples()]
        followed = {self._last_review_of(id) for id in present}
        return [id for id in present if id not in followed]

    @property
    def marks(self) -> dict[str, str]:
        """A text for each member, which is the same for as long as its review is."""
        return {id: mark_of(id, self._items.get(id)) for id in self.members}

    def name_of(self, review_id: str) -> str:
        return self._items[review_id].name if review_id in self._items else examples().get(review_id, "")

    def put(self, **changes: object) -> None:
        self.region = self.region.replace(**changes)
        self.work.put_draft(REGION, self.region.model_dump_json().encode())

    def include(self, review_id: str, is_wanted: bool) -> None:
        """Put a review in the region, or take it out. Its stock's last and next reviews go out either way."""
        last = self._last_review_of(review_id)
        reviews = [
            id
            for id in self.region.reviews
            if id not in (review_id, last) and self._last_review_of(id) != review_id
        ]
        if is_wanted:
            reviews.append(review_id)
            check_size(len(self.latest_of(reviews)))
        self.put(reviews=reviews)

    def add_next_review(self, review_id: str, next_id: str) -> None:
        """The earlier review stays listed, so that it is back in the table if the next one is deleted."""
        if review_id in self.members:
            reviews = [id for id in self.region.reviews if id != self._last_review_of(review_id)]
            reviews.insert(reviews.index(review_id) + 1, next_id)
            self.put(reviews=reviews)

    def _last_review_of(self, review_id: str) -> str:
        follows = self._items[review_id].follows if review_id in self._items else ""
        return "" if follows == review_id else follows


def mark_of(review_id: str, item: Item | None) -> str:
    return item.content + item.plan if item else review_id
