"""A dataset as it is stored: a JSON record, and its sheets and tables as blobs named by their checksums."""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from analysis import Kind, Note, Table
from analysis.goals.recorded_result import Record
from analysis.reading import ReadOptions, table_to_csv
from analysis.reading.stored_notes import upgraded_note
from analysis.reading.writing import frame_from_csv
from analysis.saved_review import open_frozen, save_frozen
from analysis.stock import Profile
from components.services.storage.dataset import Dataset, Source
from components.services.storage.errors import DamagedError

Blob = Callable[[str], bytes]
"""The content with a checksum. It raises DamagedError if there is none."""
_PART = re.compile(rb'"(?:sheet|csv|previous)": ?"([0-9a-f]{64})"')


def record_of(dataset: Dataset) -> tuple[bytes, dict[str, bytes]]:
    """The record, and the blobs that it names."""
    blobs: dict[str, bytes] = {}

    def keep(content: bytes) -> str:
        digest = checksum(content)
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
            "checked_by": source.checked_by,
            "replaces": source.replaces,
            "superseded": source.superseded,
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
        "profile": dataset.profile.model_dump(mode="json"),
        "sources": sources,
        "follows": dataset.follows,
        "previous": keep(save_frozen(dataset.previous)) if dataset.previous else None,
        "result": dataset.record.model_dump(mode="json") if dataset.record else None,
    }
    return json.dumps(values).encode(), blobs


def parts_named(record: bytes) -> list[str]:
    """The checksums of a record's blobs. It need not be a record that this version can read."""
    return [digest.decode() for digest in _PART.findall(record)]


def read_record(record: bytes, blob: Blob) -> Dataset:
    values = json.loads(record)
    sources = tuple(source for one in values["sources"] for source in _read_source(one, blob))
    digest = values.get("previous")
    previous = open_frozen("The last review", blob(digest)) if digest else None
    previous = previous and replace(previous, id=values.get("follows", ""))
    result = Record.parse(values["result"]) if values.get("result") else None
    return Dataset(
        values["name"], values["credit"], sources, previous, result, Profile.parse(values.get("profile", {}))
    )


def _read_source(values: dict[str, Any], blob: Blob) -> list[Source]:
    """The tables are stored as well as the sheet, so they keep their numbers however the reader changes.

    Either can stand in for the other if that is damaged.
    """
    source = Source(
        values["place"],
        b"",
        ReadOptions.parse(values["options"]),
        problem=values["problem"],
        spare=values["spare"],
        id=values["id"],
        held=values.get("held"),
        prefer=values.get("prefer"),
        checked_by=values.get("checked_by", ""),
        replaces=values.get("replaces", ""),
        superseded=tuple(map(Kind, values.get("superseded", ()))),
    )
    try:
        source = replace(source, packed_sheet=blob(values["sheet"]))
    except DamagedError:
        if not values["tables"]:
            raise
        return [
            replace(Source.of_table(_table(t, blob(t["csv"]))), id=f"{source.id}{at}", prefer=source.prefer)
            for at, t in enumerate(values["tables"])
        ]
    return [replace(source, tables=tuple(_table(t, _csv(t["csv"], source, blob)) for t in values["tables"]))]


def _csv(digest: str, source: Source, blob: Blob) -> bytes:
    try:
        return blob(digest)
    except DamagedError:
        for table in source.reading.tables:
            if checksum(content := table_to_csv(table).encode()) == digest:
                return content
        raise


def _table(values: dict[str, Any], csv: bytes) -> Table:
    notes = (Note(**upgraded_note(note)) for note in values["notes"])
    frame = frame_from_csv(csv.decode())
    return Table(Kind(values["kind"]), frame, values["file"], notes, values.get("answers", ""))


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
