"""The reviews that a user can open: the examples, and those that are stored."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

from analysis import InputError, Plan, Study
from analysis.saved_review import MANIFEST, parse_manifest
from analysis.sources import DATA, example_names, example_sheets, open_example
from components.services.storage.database import Database
from components.services.storage.dataset import Dataset, Source
from components.services.storage.dataset_records import Blob, read_record
from components.services.storage.errors import DamagedError, UnavailableError, UnreadableError
from components.services.storage.queries import Item

Parsed = TypeVar("Parsed")
MOST_PARSED = 96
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
    item: Item | None = field(default=None, repr=False, compare=False)
    """As it is stored. None for an example that the user has not changed."""

    @property
    def study(self) -> Study:
        return self.dataset.study(self.plan, self.id)


@cache
def examples() -> dict[str, str]:
    """Each example's title, by its name. The name is also its id among a user's reviews."""
    return {
        name: parse_manifest(name, (DATA / name / MANIFEST).read_bytes()).name for name in example_names()
    }


def example(name: str = "") -> Opened:
    """An example as it ships: the one named, or else the first."""
    return _example(name if name in examples() else next(iter(examples())))


@cache
def _example(name: str) -> Opened:
    study, sheets = open_example(name), example_sheets(name)
    stock = study.stock
    sources = tuple(
        replace(Source.of(sheet, tuple(t for t in stock.tables if t.file == sheet.place)), id=sheet.place)
        for sheet in sheets
    )
    return Opened(name, Dataset(stock.name, stock.source, sources, profile=stock.profile), study.plan)


class Library:
    """The store, with its plans and datasets parsed once for each checksum."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._parsed: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.Lock()

    def read(self, review_id: str, item: Item, blob: Blob | None = None) -> Opened:
        find = blob or self.database.blob
        try:
            plan = self._once(item.plan, lambda: Plan.parse(json.loads(find(item.plan))))
            dataset = self._once(item.content, lambda: read_record(find(item.content), find))
        except DamagedError as error:
            raise DamagedError(DAMAGED.format(name=item.name, cause=error)) from None
        except UnavailableError:
            raise
        except (InputError, ValueError, LookupError, TypeError, AttributeError) as error:
            cause = f" {error}" if isinstance(error, InputError) else ""
            raise UnreadableError(NEWER.format(name=item.name, cause=cause)) from None
        return Opened(review_id, dataset, plan, item)

    def _once(self, digest: str, parse: Callable[[], Parsed]) -> Parsed:
        with self._lock:
            found = self._parsed.pop(digest, None)
        parsed: Parsed = found or parse()
        with self._lock:
            self._parsed[digest] = parsed
            if len(self._parsed) > MOST_PARSED:
                self._parsed.popitem(last=False)
        return parsed
