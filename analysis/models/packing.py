"""Dataclasses as bytes, without pickle: arrays in an npz archive, and the other fields as JSON."""

import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

_PLAIN = "_plain"


def pack(values: Mapping[str, Any]) -> bytes:
    arrays: dict[str, Any] = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    plain = json.dumps({name: value for name, value in values.items() if name not in arrays})
    archive = io.BytesIO()
    np.savez(archive, allow_pickle=False, **arrays, **{_PLAIN: np.frombuffer(plain.encode(), np.uint8)})
    return archive.getvalue()


def unpack(content: bytes) -> dict[str, Any]:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        arrays = {name: archive[name] for name in archive.files}
    plain = json.loads(arrays.pop(_PLAIN).tobytes())
    return {**plain, **arrays}


def freeze_arrays(holder: object) -> None:
    """Make an object's arrays read-only, because caches share it between visitors."""
    for value in vars(holder).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
