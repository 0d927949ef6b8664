"""The reviews that a browser can open: the examples, and its own."""

import hashlib
import json
import secrets
from dataclasses import asdict, dataclass, replace
from functools import cache, lru_cache
from typing import Any

from analysis import Kind, Note, Plan, Table
from analysis.reading import ReadOptions, table_to_csv
from analysis.reading.writing import frame_from_csv
from analysis.saved_review import MANIFEST, open_review, parse_manifest, save_frozen
from analysis.sources import DATA, example_names, example_sheets, open_example
from analysis.updating.outcome import Record
from components.storage.database import Database, Recent, StorageError
from components.storage.dataset import Dataset, Source


@dataclass(frozen=True)
class Opened:
    id: str
    dataset: Dataset
    plan: Plan
    stored: bool = True
    can_undo: bool = False


@cache
def examples() -> dict[str, str]:
    """Each example's title, by its name. The name is also its id among a browser's reviews."""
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
        self._dataset = lru_cache(maxsize=48)(self._load_dataset)

    def example(self, name: str = "") -> Opened:
        """An example as it ships: the one named, or else the first."""
        return _example(name if name in examples() else next(iter(examples())))

    def open(self, key: str, review_id: str) -> Opened | None:
        """An example is stored once the browser changes it, and opens even without a store."""
        try:
            stored = self.database.load(key, review_id)
        except StorageError:
            if review_id not in examples():
                raise
            stored = None
        if stored:
            plan = Plan.parse(json.loads(stored.plan))
            return Opened(review_id, self._dataset(stored.dataset), plan, can_undo=stored.can_undo)
        return _example(review_id) if review_id in examples() else None

    def recent(self, key: str) -> list[Recent]:
        return self.database.recent(key)

    def store(self, key: str, review_id: str | None, dataset: Dataset, plan: Plan) -> Opened:
        """Store new data for a review, or with no id, a new review."""
        review_id = review_id or secrets.token_hex(12)
        blobs: dict[str, bytes] = {}

        def keep(content: bytes) -> str:
            digest = hashlib.sha256(content).hexdigest()
            blobs[digest] = content
            return digest

        sources = [
            {
                "id": source.id,
                "place": source.place,
                "sheet": keep(source.packed_sheet),
                "options": source.options.model_dump(mode="json"),
                "problem": source.problem,
                "spare": source.spare,
                "held": source.held,
                "prefer": source.prefer,
                "tables": [
                    {
                        "kind": t.kind,
                        "file": t.file,
                        "notes": list(map(asdict, t.notes)),
                        "answers": t.answers,
                        "csv": keep(table_to_csv(t).encode()),
                    }
                    for t in source.tables
                ],
            }
            for source in dataset.sources
        ]
        values = {
            "name": dataset.name,
            "credit": dataset.credit,
            "sources": sources,
            "previous": keep(save_frozen(dataset.previous)) if dataset.previous else None,
            "result": dataset.record.model_dump(mode="json") if dataset.record else None,
        }
        record = json.dumps(values)
        self.database.add_revision(key, review_id, dataset.name, plan.model_dump_json(), record, blobs)
        opened = self.open(key, review_id)
        assert opened
        return opened

    def store_plan(self, key: str, opened: Opened, plan: Plan) -> None:
        if opened.stored:
            self.database.update_plan(key, opened.id, plan.model_dump_json())
        else:
            self.store(key, opened.id, opened.dataset, plan)

    def _load_dataset(self, record: str) -> Dataset:
        values = json.loads(record)
        sources, digest = tuple(map(self._load_source, values["sources"])), values.get("previous")
        previous = open_review("The last review", self.database.blob(digest)) if digest else None
        result = Record.parse(values["result"]) if values.get("result") else None
        return Dataset(values["name"], values["credit"], sources, previous, result)

    def _load_source(self, values: dict[str, Any]) -> Source:
        # The tables are stored as well as the sheet, so they keep their numbers however the reader changes.
        tables = tuple(
            Table(
                Kind(table["kind"]),
                frame_from_csv(self.database.blob(table["csv"]).decode()),
                table["file"],
                (Note(**note) for note in table["notes"]),
                table.get("answers", ""),
            )
            for table in values["tables"]
        )
        sheet, options = self.database.blob(values["sheet"]), ReadOptions.parse(values["options"])
        return Source(
            values["place"],
            sheet,
            options,
            tables,
            values["problem"],
            values["spare"],
            values["id"],
            values.get("held"),
            values.get("prefer"),
        )
