"""The hand-over between an export, which needs pictures, and the user's open page, which draws them."""

import base64
import io
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

TICK_SECONDS = 0.1
# Waits are counted in ticks and not by the clock, which runs on while a laptop sleeps.
FIRST_CALL_TICKS = 50
"""A page that draws starts polling as soon as it has started the export."""
SILENT_TICKS = 900
"""A browser may let a tab in the background call only once a minute."""
RESEND_TICKS = 30
MAX_SENDS = 8


@dataclass
class _Order:
    page: "OpenPage"
    arguments: str
    id: str = field(default_factory=lambda: secrets.token_urlsafe(16))
    """Unguessable, so only the page that was sent the figure can answer for it."""
    answered: threading.Event = field(default_factory=threading.Event)
    file: bytes | None = None
    sends: int = 0
    ticks_since_sent: int = 0


_awaited: dict[str, _Order] = {}


class OpenPage:
    """The export's thread calls `draw`. The page's callbacks call `next_order`, and then `deliver`."""

    def __init__(self) -> None:
        self._order: _Order | None = None
        self.has_order = threading.Event()
        self._ticks_left = FIRST_CALL_TICKS
        self._given_up = False

    def draw(self, arguments: str, waiting: Callable[[], None]) -> bytes | None:
        """The PNG file, or None if the page has gone or cannot draw. `waiting` may raise to stop it."""
        if self._given_up:
            return None
        waiting()
        order = _Order(self, arguments)
        _awaited[order.id] = self._order = order
        self.has_order.set()
        try:
            while not order.answered.wait(TICK_SECONDS) and self._ticks_left and order.sends <= MAX_SENDS:
                self._ticks_left -= 1
                order.ticks_since_sent += 1
                waiting()
        finally:
            self._order = None
            _awaited.pop(order.id, None)
        self._given_up = order.file is None
        return order.file

    def next_order(self, wait_seconds: float = 0) -> dict[str, str] | None:
        """What the page should draw now. An order with no answer is sent again, in case it was lost."""
        self._ticks_left = SILENT_TICKS
        self.has_order.wait(wait_seconds)
        order = self._order
        if not order or order.answered.is_set() or (order.sends and order.ticks_since_sent < RESEND_TICKS):
            return None
        order.sends, order.ticks_since_sent = order.sends + 1, 0
        return {"id": order.id, "arguments": order.arguments}


def deliver(id: object, png_base64: object) -> OpenPage | None:
    """The page, if that order was awaited. Anything but a whole PNG means that it cannot draw."""
    if (order := _awaited.pop(str(id), None)) is None:
        return None
    order.file = _whole_png(png_base64)
    order.page.has_order.clear()
    order.answered.set()
    return order.page


def _whole_png(text: object) -> bytes | None:
    from PIL import Image

    try:
        file = base64.b64decode(str(text), validate=True)
        Image.open(io.BytesIO(file), formats=["PNG"]).verify()
    except (ValueError, OSError, SyntaxError, IndexError, Image.DecompressionBombError):
        return None
    return file


drawing_page: ContextVar[OpenPage | None] = ContextVar("page", default=None)


@contextmanager
def drawn_by(page: OpenPage) -> Iterator[None]:
    """Within this, in this thread, `draw` asks that page first."""
    token = drawing_page.set(page)
    try:
        yield
    finally:
        drawing_page.reset(token)
