"""Files as dcc.Upload gives them."""

import base64
from collections.abc import Sequence

from analysis import InputError

File = tuple[str, bytes]


def decoded(names: Sequence[str] | str | None, contents: Sequence[str] | str | None) -> list[File]:
    """Each content is a data URL. An empty file may come without its comma."""
    if isinstance(names, str) and isinstance(contents, str):
        names, contents = [names], [contents]
    files = []
    for name, content in zip(names or (), contents or (), strict=False):
        try:
            files.append((name[:300], base64.b64decode(content.partition(",")[2], validate=True)))
        except ValueError:
            raise InputError(f"{name} was damaged on the way. Add it again.") from None
    return files
