"""What a browser has entered for each field method."""

import zlib
from functools import lru_cache

from analysis.choices import Choices
from analysis.reading import ReadOptions, Sheet
from analysis.reading.read_options import NO_OPTIONS
from components.services.storage.errors import DamagedError

OWN = "own"

Options = dict[str, float | str]


class Draft(Choices):
    showing: str = ""
    """An example's file, or OWN. Anything else shows the first example."""
    sheets: tuple[Sheet, ...] = ()
    """The user's own table, or each sheet of their workbook."""
    chosen: int = 0
    corrections: ReadOptions = NO_OPTIONS
    """How to read the chosen sheet."""
    from_example: bool = False
    """Their table began as a worked example."""
    options: dict[str, Options] = {}  # noqa: RUF012  (pydantic copies it)
    """By what is showing, so that an example's weir count never meets the user's table."""


def pack(draft: Draft) -> bytes:
    return zlib.compress(draft.model_dump_json().encode(), 1)


@lru_cache(maxsize=8)
def unpack(packed: bytes) -> Draft:
    try:
        return Draft.model_validate_json(zlib.decompress(packed))
    except (zlib.error, ValueError):
        raise DamagedError(
            "This field study's stored table is damaged. Give it again, or choose Undo."
        ) from None
