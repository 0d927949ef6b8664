"""The reviews that a user can open: the examples, and their own."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial

from analysis import InputError, Plan
from analysis.saved_review import MANIFEST, parse_manifest
from analysis.sources import DATA, example_names, example_sheets, open_example
from components.storage.changes import NewData, NewPlan
from components.storage.database import Database
from components.storage.dataset import Dataset, Source
from components.storage.errors import DamagedError, UnavailableError, UnreadableError
from components.storage.queries import Recent, Stored, new_id
from components.storage.records import read_record, record_of

DAMAGED = (
    "“{name}” is damaged, and cannot be opened. {cause} Open it under Recent reviews on the Data page "
    "to look for an earlier version, or use a saved copy."
)
NEWER = (
    "“{name}” cannot be opened, because it comes from a newer version or is damaged.{cause} It is kept as it "
    "is: update the program to open it, or use a saved copy."
)


@dataclass(frozen=True)
class Opened:
    id: str
    dataset: Dataset
    plan: Plan
    stored: bool = True
    can_undo: bool = False
    record: str | None = field(default=None, repr=False, compare=False)
    """The dataset as it is stored."""


@cache
def examples() -> dict[str, str]:
    """Each example's title, by its name. The name is also its id among a user's reviews."""
    return {
        name: parse_manifest(name, (DATA / name / MANIFEST).read_bytes()).name for name in example_names()
    }


@cache
def _example(name: str) -> Opened:
    study, sheets = open_example(name), example_sheets(name)
    sources = tuple(
        replace(
            Source.of(sheet, tuple(t for t in study.stock.tables if t.file == sheet.place)), id=sheet.place
        )
        for sheet in sheets
    )
    return Opened(name, Dataset(study.stock.name, study.stock.source, sources), study.plan, stored=False)


class Library:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._dataset = lru_cache(maxsize=48)(partial(read_record, blob=database.blob))

    def example(self, name: str = "") -> Opened:
        """An example as it ships: the one named, or else the first."""
        return _example(name if name in examples() else next(iter(examples())))

    def open(self, key: str, review_id: str) -> Opened | None:
        """An example is stored once the user changes it, and opens even without a store."""
        is_example = review_id in examples()
        try:
            if stored := self.database.load(key, review_id):
                return self.read(review_id, stored)
        except UnavailableError:
            if not is_example:
                raise
        except UnreadableError:
            if is_example:
                # Its changes become a review of their own, or they would block the example for good.
                with suppress(UnavailableError):
                    self.database.give_new_id(key, review_id)
            raise
        return _example(review_id) if is_example else None

    def read(self, review_id: str, stored: Stored) -> Opened:
        try:
            plan, dataset = Plan.parse(json.loads(stored.plan)), self._dataset(stored.dataset)
        except DamagedError as error:
            raise DamagedError(DAMAGED.format(name=stored.name, cause=error)) from None
        except UnavailableError:
            raise
        except (InputError, ValueError, LookupError, TypeError, AttributeError) as error:
            cause = f" {error}" if isinstance(error, InputError) else ""
            raise UnreadableError(NEWER.format(name=stored.name, cause=cause)) from None
        return Opened(review_id, dataset, plan, can_undo=stored.can_undo, record=stored.dataset)

    def last_whole(self, key: str, review_id: str) -> Opened | None:
        """A damaged review, with the latest of its earlier data that can be read."""
        if stored := self.database.load(key, review_id):
            for record in self.database.datasets(key, review_id):
                with suppress(UnreadableError):
                    opened = self.read(review_id, replace(stored, dataset=record))
                    if opened.dataset.stock.tables:
                        return opened
        return None

    def recent(self, key: str) -> list[Recent]:
        return self.database.recent(key)

    def store(
        self, key: str, review_id: str | None, dataset: Dataset, plan: Plan, made_from: Opened | None = None
    ) -> Opened:
        """Store new data for a review, or with no id, a new review. `plan` is used only for a new one.

        If another process has changed the data since they were `made_from`, its version is kept too.
        """
        review_id, (record, blobs) = review_id or new_id(), record_of(dataset)
        earlier = made_from.record if made_from else None
        self.database.change(
            key, review_id, NewData(dataset.name, plan.model_dump_json(), record, blobs, earlier)
        )
        opened = self.open(key, review_id)
        assert opened
        return opened

    def store_example(self, key: str, example: Opened) -> None:
        """As it ships, before its first change."""
        plan, (record, blobs) = example.plan.model_dump_json(), record_of(example.dataset)
        self.database.change(
            key, example.id, NewData(example.dataset.name, plan, record, blobs, only_if_new=True)
        )

    def store_plan(self, key: str, opened: Opened, plan: Plan) -> None:
        """Only what differs from `opened`, so that another process's changes since then stay."""
        if not opened.stored:
            self.store_example(key, opened)
        self.database.change(key, opened.id, NewPlan(plan.model_dump_json(), opened.plan.model_dump_json()))
