"""The writes to a review. Each knows what it was made from, so that it undoes no other process's work."""

import json
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from sqlite3 import Connection

from analysis import InputError, Plan
from components.storage import queries
from components.storage.merging import with_change
from components.storage.queries import Place, Stored

OTHER_VERSION = "{}, as changed elsewhere"
KEPT_BOTH = "This review was changed in another window at the same time. That version is kept as “{}”."


@dataclass(frozen=True)
class NewData:
    name: str
    plan: str
    """Used only if the review is new."""
    dataset: str
    blobs: Mapping[str, bytes]
    made_from: str | None = None
    """The dataset that it replaces, if known."""
    only_if_new: bool = False

    @property
    def size(self) -> int:
        return len(self.plan) + len(self.dataset) + sum(map(len, self.blobs.values()))

    def shown_over(self, stored: Stored | None) -> Stored | None:
        if stored and self.only_if_new:
            return stored
        return Stored(
            self.name, stored.plan if stored else self.plan, self.dataset, time.time(), bool(stored)
        )

    def apply(self, db: Connection, place: Place) -> str | None:
        """Returns anything that the user must be told."""
        now, news = queries.load(db, place), None
        if now and self.only_if_new:
            return None
        if now and self.made_from and now.dataset not in (self.made_from, self.dataset):
            news = _keep_other_version(db, place, now)
        queries.add_revision(db, place, self.name, self.plan, self.dataset, self.blobs)
        return news


@dataclass(frozen=True)
class NewPlan:
    plan: str
    made_from: str | None = None
    """The plan that it replaces, if known."""

    @property
    def size(self) -> int:
        return len(self.plan)

    def shown_over(self, stored: Stored | None) -> Stored | None:
        return replace(stored, plan=self.plan, changed=time.time()) if stored else None

    def apply(self, db: Connection, place: Place) -> str | None:
        now, plan, news = queries.load(db, place), self.plan, None
        if now and self.made_from and now.plan != self.made_from:
            try:
                present, old, new = (Plan.parse(json.loads(one)) for one in (now.plan, self.made_from, plan))
                plan = with_change(present, old, new).model_dump_json()
            except (InputError, ValueError):
                news = _keep_other_version(db, place, now)
        queries.set_plan(db, place, plan)
        return news


Change = NewData | NewPlan


def _keep_other_version(db: Connection, place: Place, other: Stored) -> str:
    name, dataset = OTHER_VERSION.format(other.name), other.dataset
    with suppress(ValueError, TypeError):
        dataset = json.dumps(json.loads(dataset) | {"name": name})
    blobs = queries.blobs_of_latest(db, place)
    queries.add_revision(db, (place[0], queries.new_id()), name, other.plan, dataset, blobs)
    return KEPT_BOTH.format(name)
