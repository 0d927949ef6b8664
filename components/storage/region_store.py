"""A browser's region: which of its reviews are in it, what is known of each, and how to undo a change."""

import hashlib
import json
import zlib
from typing import Self

from pydantic import Field

from analysis.choices import Choices
from analysis.region.region import Facts, RegionSettings, Unread
from components.storage.database import Recent
from components.storage.library import Library, examples

REGION, STEPS, LAST_STEP = "region", "region-steps", "region-last-step"
UNDO_STEPS = 10
NEXT = ", next review"


class StoredRegion(Choices):
    """A review is in the region unless it is left out, and an example only if it has facts."""

    settings: RegionSettings = RegionSettings()
    facts: dict[str, Facts] = Field(default_factory=dict)
    """By review, in the order of the table."""
    left_out: tuple[str, ...] = ()
    shelved: dict[str, Facts] = Field(default_factory=dict)
    """Of reviews that are left out, for when they come back."""
    unread: tuple[Unread, ...] = ()
    is_example: bool = False


class Step(Choices):
    """One change of many reviews. Their marks, from just after it, show whether they have changed since."""

    label: str
    before: StoredRegion
    changed_settings: bool = False
    created: dict[str, str] = Field(default_factory=dict)
    revised: dict[str, str] = Field(default_factory=dict)
    replanned: dict[str, tuple[str, str]] = Field(default_factory=dict)
    """The mark, and the plan as it was."""


class RegionStore:
    def __init__(self, library: Library, key: str) -> None:
        self.library, self.key = library, key
        content = library.database.draft(key, REGION)
        self.region = StoredRegion.parse(json.loads(content)) if content else StoredRegion()
        # An example that another of the account's browsers has changed is named id@owner.
        self.reviews: dict[str, Recent] = {
            r.id: r for r in library.recent(key) if r.id.partition("@")[0] not in examples()
        }

    @property
    def members(self) -> dict[str, Facts]:
        """A next review takes the place of the one that it follows."""
        region, left_out = self.region, set(self.region.left_out)
        members = {id: facts for id, facts in region.facts.items() if id in self.reviews or id in examples()}
        others = [r for r in self.reviews.values() if r.id not in members and r.id not in left_out]
        members |= {
            review.id: Facts() for review in sorted(others, key=lambda review: review.name.casefold())
        }
        for review in sorted((r for r in others if r.name.endswith(NEXT)), key=lambda review: review.changed):
            name = review.name.removesuffix(NEXT)
            earlier = (
                id for id in members if id != review.id and self.name_of(id).removesuffix(NEXT) == name
            )
            if review.id in members and (last := next(earlier, None)):
                members = swapped(
                    {id: facts for id, facts in members.items() if id != review.id}, last, review.id
                )
        return members

    def name_of(self, review_id: str) -> str:
        return self.reviews[review_id].name if review_id in self.reviews else examples().get(review_id, "")

    def mark(self, review_id: str, with_plan: bool = True) -> str:
        """The same for as long as the review is."""
        stored = self.library.database.load(self.key, review_id)
        text = f"{stored.dataset}{stored.plan * with_plan}" if stored else review_id
        return hashlib.sha256(text.encode()).hexdigest()

    def keep(self, members: dict[str, Facts], **changes: object) -> Self:
        """With exactly these reviews, of those that there were when the store was opened."""
        left_out = tuple(id for id in self.reviews if id not in members)
        known = self.region.shelved | self.region.facts
        shelved = {id: known[id] for id in left_out if id in known}
        return self.put(self.region.replace(facts=members, left_out=left_out, shelved=shelved, **changes))

    def put(self, region: StoredRegion) -> Self:
        self.library.database.put_draft(self.key, REGION, region.model_dump_json().encode())
        self.region = region
        return self

    @property
    def last_step(self) -> str:
        """Its label, which is kept apart so that a drawing need not read the steps."""
        return (self.library.database.draft(self.key, LAST_STEP) or b"").decode()

    @property
    def steps(self) -> list[Step]:
        content = self.library.database.draft(self.key, STEPS)
        return [Step.parse(step) for step in json.loads(zlib.decompress(content))] if content else []

    def put_steps(self, steps: list[Step]) -> None:
        text = json.dumps([step.model_dump(mode="json") for step in steps[-UNDO_STEPS:]])
        self.library.database.put_draft(self.key, STEPS, zlib.compress(text.encode(), 1))
        self.library.database.put_draft(self.key, LAST_STEP, steps[-1].label.encode() if steps else b"")


def swapped(members: dict[str, Facts], old: str, new: str) -> dict[str, Facts]:
    return {new if id == old else id: facts for id, facts in members.items()}
