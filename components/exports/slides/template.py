"""An agency's PowerPoint template, checked before it is kept or used."""

import io
import zipfile
from dataclasses import dataclass, field
from pathlib import PurePath

from analysis import InputError
from analysis.reading.limits import MAX_FILE_BYTES, MEGABYTE
from analysis.reading.step1_open.archives import ArchiveTooLargeError, open_archive, read_member
from components.exhibits.wording import one_line

SUFFIXES = (".pptx", ".potx")
CONTENT_TYPES = "[Content_Types].xml"
PRESENTATION, TEMPLATE = b"presentationml.presentation.main+xml", b"presentationml.template.main+xml"
MAX_XML_BYTES = 20 * MEGABYTE
"""Parsed XML takes many times its size in memory."""
SAVE_AGAIN = "In PowerPoint, save it as a .pptx or .potx file."
SLIM_DOWN = "Save a copy without its slides, or with smaller pictures."


@dataclass(frozen=True)
class Template:
    file: str
    content: bytes = field(repr=False)
    """A presentation with masters and layouts, and no slides."""


def read_template(file: str, data: bytes) -> Template:
    file = one_line(file)
    if PurePath(file).suffix.lower() not in SUFFIXES:
        raise InputError(f"{file} is not a kind of file that can be a slide template. {SAVE_AGAIN}")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{file} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB. {SLIM_DOWN}")
    presentation = _as_presentation(file, _parts(file, data))
    # Imported here, because python-pptx is slow to load.
    from components.exports.slides.template_slides import emptied

    return Template(file, emptied(file, presentation))


def _parts(file: str, data: bytes) -> dict[str, bytes]:
    try:
        with open_archive(file, data) as archive:
            return {name: read_member(archive, name) for name in dict.fromkeys(archive.namelist())}
    except ArchiveTooLargeError as error:
        # The reader's own advice speaks of a stock's tables.
        raise InputError(error.message.fact, SLIM_DOWN) from None


def _as_presentation(file: str, parts: dict[str, bytes]) -> bytes:
    """A .potx differs from a .pptx by one name, which python-pptx insists on."""
    kinds = parts.get(CONTENT_TYPES, b"").replace(TEMPLATE, PRESENTATION)
    if b"macroEnabled.main+xml" in kinds:
        raise InputError(f"{file} holds macros, which a slide template may not. {SAVE_AGAIN}")
    if PRESENTATION not in kinds:
        raise InputError(f"{file} is not a PowerPoint presentation or template inside. {SAVE_AGAIN}")
    if sum(len(part) for name, part in parts.items() if name.endswith((".xml", ".rels"))) > MAX_XML_BYTES:
        raise InputError(
            f"{file} has more than the limit of {MAX_XML_BYTES // MEGABYTE} MB of XML. {SLIM_DOWN}"
        )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, part in (parts | {CONTENT_TYPES: kinds}).items():
            archive.writestr(name, part)
    return stream.getvalue()
