"""What the server remembers of an open browser tab. Losing it loses no stored work."""

import threading
from collections import OrderedDict, deque
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

from analysis import Settings
from components.services.sampling.waiting import Waiting

MAX_TABS = 1000


@dataclass
class Tab:
    """One tab's work on one review."""

    floor_question: Settings | None = None
    """A what-if during a presentation, which is never stored."""
    fitted: Settings | None = None
    """The last settings that had a result, shown as out of date while the next is fitted."""
    waiting: Waiting | None = None
    """The fits that its last drawing lacked."""
    rail: tuple[str, int, dict[str, Any]] | None = None
    """The rail as it last came: the drawing that it was clicked on, the count of clicks, and its values."""
    reasons: str | None = None
    """What the box for the reasons holds."""
    copied: tuple[str, str] | None = None
    """The revision at which an example became a copy, and the copy's id, for edits already on their way."""
    export_ended: bool = False
    """So that a poll which was already on its way does not report the export as lost."""
    notice_at: float | None = None
    changed: bool = False

    def mark_changed(self) -> None:
        self.changed = True

    def change_to_tell(self, open_tabs: int) -> bool:
        """Whether there is a change to announce.

        True once after each change, if the browser has other tabs that must then draw again.
        """
        changed, self.changed = self.changed, False
        return changed and open_tabs > 1


class Tabs:
    def __init__(self) -> None:
        self._tabs: OrderedDict[tuple[str, str, str], Tab] = OrderedDict()
        self.joined: deque[str] = deque(maxlen=MAX_TABS)
        """The tabs whose browser has shown the account's secret, once the store has been told."""
        self._locks: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
        self._lock = threading.Lock()

    def of(self, key: str, tab: str, review: str) -> Tab:
        with self._lock:
            self._tabs[key, tab, review] = found = self._tabs.pop((key, tab, review), None) or Tab()
            if len(self._tabs) > MAX_TABS:
                self._tabs.popitem(last=False)
            return found

    def count(self, key: str) -> int:
        """The tabs that a browser has opened. Some may have been closed since."""
        with self._lock:
            return len({tab for owner, tab, _ in self._tabs if owner == key})

    def turn(self, key: str) -> threading.RLock:
        """Held while a browser's work is read and changed, so that two changes cannot lose one another."""
        with self._lock:
            return self._locks.setdefault(key, threading.RLock())
