"""Open a zip archive only if it unpacks to a bounded size."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from analysis.notes import InputError
from analysis.reading.limits import MAX_UNPACKED_BYTES, MAX_ZIP_MEMBERS, MEGABYTE

ZIP_MARK = b"PK\x03\x04"
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


class ArchiveTooLargeError(InputError):
    """An archive would unpack to more than is allowed."""


@contextmanager
def open_archive(file: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """The archive. Damage that is found while reading from it is refused as well."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if len(members) > MAX_ZIP_MEMBERS or sum(m.file_size for m in members) > MAX_UNPACKED_BYTES:
                raise ArchiveTooLargeError(
                    f"{file} unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB or "
                    f"{MAX_ZIP_MEMBERS:,} parts.",
                    "Save a copy with only this stock's tables.",
                )
            # A zip that is cut short may end with the directory of a zip inside it, which would open instead.
            if min((member.header_offset for member in members), default=0) > 0:
                raise zipfile.BadZipFile
            # The other methods cannot be unpacked a piece at a time.
            if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                raise zipfile.BadZipFile
            yield archive
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{file} is damaged, cut short or locked with a password. Get another copy, or save it again."
        ) from None


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """A member's bytes, never unpacking more than the size that the archive declares."""
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)
