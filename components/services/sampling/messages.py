"""What the server and the worker say to each other over a pipe: a kind, a length and some bytes."""

import struct
from enum import IntEnum
from typing import IO

_HEADER = struct.Struct("!BQ")


class MessageKind(IntEnum):
    FIT = 1
    """To the worker, with a ModelInput."""
    CANCEL = 2
    """To the worker, for the latest fit."""
    PROGRESS = 3
    """From the worker, with a fraction and a text as JSON."""
    DONE = 4
    """From the worker, with a Posterior."""
    FAILED = 5
    """From the worker, with a text for the user."""
    CANCELLED = 6
    PREPARE = 7
    """To the worker, to compile ahead: a byte of years to allow for, and a ModelInput. DONE is then empty."""


def send(pipe: IO[bytes], kind: MessageKind, content: bytes = b"") -> None:
    pipe.write(_HEADER.pack(kind, len(content)) + content)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[MessageKind, bytes] | None:
    """The next message, or None once the other side has gone."""
    header = pipe.read(_HEADER.size)
    if len(header) < _HEADER.size:
        return None
    kind, length = _HEADER.unpack(header)
    message = MessageKind(kind), pipe.read(length)
    return message if len(message[1]) == length else None
