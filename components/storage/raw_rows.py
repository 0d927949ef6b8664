"""The rows of an SQLite file that SQLite refuses, read page by page (sqlite.org/fileformat2.html).

SQL reaches no row once the header, the schema or a table's top page is lost, and Python has no `.recover`.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

Value = int | float | str | bytes | None
MARK = b"SQLite format 3\0"
PAGE_BYTES = 4096
"""SQLite's default, which every store has. The header's word for it may be garbled."""
TABLE_LEAF, INDEX_LEAF, INDEX_BRANCH = 13, 10, 2
LOG_HEADER, FRAME_HEADER = 32, 24
INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}
CONSTANTS = {0: None, 8: 0, 9: 1}


def raw_rows(path: Path) -> Iterator[tuple[int | None, list[Value]]]:
    """Every row that is whole, with its rowid, in no order. The entries of indexes come too, with None."""
    pages = _pages(path)
    for number in pages.keys() - _free_pages(pages):
        page = pages[number]
        if (kind := page[0]) in (TABLE_LEAF, INDEX_LEAF, INDEX_BRANCH):
            pointers, skipped = (12, 4) if kind == INDEX_BRANCH else (8, 0)
            for cell in range(min(_integer(page, 3, 2), len(page) // 2)):
                with suppress(LookupError, ValueError, struct.error):
                    at = _integer(page, pointers + 2 * cell, 2) + skipped
                    rowid, payload = _row(pages, page, at) if kind == TABLE_LEAF else (None, _entry(page, at))
                    yield rowid, _values(payload)


def _pages(path: Path) -> dict[int, bytes]:
    content, log, size = path.read_bytes(), Path(f"{path}-wal"), PAGE_BYTES
    pages = {at // size + 1: content[at : at + size] for at in range(0, len(content) - size + 1, size)}
    return pages | (_logged_pages(log.read_bytes(), size) if log.exists() else {})


def _logged_pages(log: bytes, size: int) -> dict[int, bytes]:
    """What the write-ahead log has committed. Frames with another salt are left from an earlier pass."""
    committed: dict[int, bytes] = {}
    begun = {}
    for at in range(LOG_HEADER, len(log) - FRAME_HEADER - size + 1, FRAME_HEADER + size):
        if log[at + 8 : at + 16] != log[16:24]:
            break
        begun[_integer(log, at, 4)] = log[at + FRAME_HEADER : at + FRAME_HEADER + size]
        if _integer(log, at + 4, 4):
            committed, begun = committed | begun, {}
    return committed


def _free_pages(pages: dict[int, bytes]) -> set[int]:
    """They may still hold rows that were deleted."""
    free: set[int] = set()
    header = pages.get(1, b"")
    trunk = _integer(header, 32, 4) if header.startswith(MARK) else 0
    while trunk in pages and trunk not in free:
        page = pages[trunk]
        if (count := _integer(page, 4, 4)) > len(page) // 4:
            break
        free |= {trunk, *(_integer(page, 8 + 4 * leaf, 4) for leaf in range(count))}
        trunk = _integer(page, 0, 4)
    return free


def _entry(page: bytes, at: int) -> bytes:
    """The store's are all too short to overflow."""
    length, at = _varint(page, at)
    return page[at : at + length]


def _row(pages: dict[int, bytes], page: bytes, at: int) -> tuple[int, bytes]:
    length, at = _varint(page, at)
    rowid, at = _varint(page, at)
    size = len(page)
    most, least = size - 35, (size - 12) * 32 // 255 - 23
    if length <= most:
        return rowid, page[at : at + length]
    if length > size * len(pages):
        raise ValueError("The row is longer than the file.")
    local = least + (length - least) % (size - 4)
    local = local if local <= most else least
    parts, following = [page[at : at + local]], _integer(page, at + local, 4)
    for _ in range(local, length, size - 4):
        parts.append(pages[following][4:])
        following = _integer(pages[following], 0, 4)
    return rowid, b"".join(parts)[:length]


def _values(payload: bytes) -> list[Value]:
    end_of_kinds, kind_at = _varint(payload, 0)
    at = end_of_kinds
    values: list[Value] = []
    while kind_at < end_of_kinds:
        kind, kind_at = _varint(payload, kind_at)
        if kind in CONSTANTS:
            values.append(CONSTANTS[kind])
            continue
        length = (kind - 12) // 2 if kind >= 12 else 8 if kind == 7 else INTEGER_BYTES[kind]
        part, at = payload[at : at + length], at + length
        if kind >= 12:
            values.append(part.decode() if kind % 2 else part)
        else:
            values.append(struct.unpack(">d", part)[0] if kind == 7 else int.from_bytes(part, signed=True))
    if at != len(payload):
        raise ValueError("The values do not fill the row.")
    return values


def _integer(content: bytes, at: int, length: int) -> int:
    return int.from_bytes(content[at : at + length])


def _varint(content: bytes, at: int) -> tuple[int, int]:
    """The value, and the place after it. Nothing in the store needs a ninth byte."""
    value = 0
    for place in range(at, at + 8):
        value = value << 7 | content[place] & 0x7F
        if content[place] < 0x80:
            return value, place + 1
    raise ValueError("The number is too long.")
