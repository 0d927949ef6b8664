"""A region's long work, which runs in the background, and what the server remembers meanwhile."""

import logging
import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field

from analysis import InputError
from analysis.region.assessment import Assessment
from analysis.region.changes import Changes
from analysis.region.reading.arrivals import Delivery, File
from analysis.region.region import MAX_STOCKS
from components.exports.open_page import OpenPage
from components.exports.pictures import drawn_by
from components.exports.progress import Stopped
from components.sampling import SamplerService

log = logging.getLogger(__name__)
MOST_RUNNING, MOST_DESKS, MOST_ASSESSMENTS = 4, 50, 5 * MAX_STOCKS
BUSY = "Several regions are being worked on just now. Try again in a minute."
UNEXPECTED = "Something went wrong, and that was not finished. Your stored work is safe."


@dataclass(frozen=True)
class Outcome:
    text: str = ""
    error: bool = False
    file: File | None = None
    offers_undo: bool = False


@dataclass(eq=False)
class Task:
    label: str
    work: Callable[["Task"], Outcome]
    sampler: SamplerService
    changes_reviews: bool = False
    """The table is not shown meanwhile, as it would be half old and half new."""
    is_chore: bool = False
    """The page started it, so it gives way to whatever the user asks for."""
    tab: str = ""
    request: str = ""
    """The browser's tab and its request that started it."""
    visitor: str = field(default_factory=lambda: secrets.token_urlsafe(16))
    page: OpenPage = field(default_factory=OpenPage)
    """Draws an export's figures, for as long as the Region page calls for them."""
    status: tuple[float, str] = (0.0, "Starting")
    outcome: Outcome | None = None
    stopped: bool = False
    thread: threading.Thread | None = None

    def report(self, share: float, text: str) -> None:
        if self.stopped:
            raise Stopped
        self.status = (share, text)

    def start(self) -> None:
        self.thread = threading.Thread(target=self._run, name="region", daemon=True)
        self.thread.start()

    def stop(self) -> None:
        self.stopped = True
        self.sampler.cancel(self.visitor)

    def wait(self, seconds: float | None = None) -> None:
        if self.thread:
            self.thread.join(seconds)

    def _run(self) -> None:
        try:
            with drawn_by(self.page):
                self.outcome = self.work(self)
        except Stopped:
            self.outcome = Outcome("Cancelled. Nothing was changed.")
        except InputError as error:
            self.outcome = Outcome(str(error), error=True)
        except Exception:
            log.exception("%s failed", self.label)
            self.outcome = Outcome(UNEXPECTED, error=True)


@dataclass
class Pending:
    """Files that have been read, and wait for the user to accept what they would change."""

    files: list[File]
    answers: dict[str, str] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)
    delivery: Delivery | None = None
    changes: Changes = field(default_factory=lambda: Changes([]))
    marks: dict[str, str] = field(default_factory=dict)
    """Of the reviews, as they were when the changes were worked out."""
    replaces_example: bool = False


@dataclass
class Desk:
    """One browser's. Losing it loses no stored work."""

    task: Task | None = None
    pending: Pending | None = None
    paused: bool = False
    """The user has cancelled the working out of the table, so the page does not start it again."""
    finished: Task | None = None
    """One whose file waits for the tab that asked for it."""

    @property
    def is_running(self) -> bool:
        return self.task is not None and self.task.outcome is None


class Desks:
    def __init__(self) -> None:
        self._desks: OrderedDict[str, Desk] = OrderedDict()
        self._assessments: OrderedDict[str, Assessment] = OrderedDict()
        self._lock = threading.RLock()

    def of(self, key: str) -> Desk:
        with self._lock:
            self._desks[key] = desk = self._desks.pop(key, None) or Desk()
            idle = (other for other, held in self._desks.items() if not held.is_running and other != key)
            if len(self._desks) > MOST_DESKS and (oldest := next(idle, None)):
                del self._desks[oldest]
            return desk

    def start(self, key: str, task: Task) -> None:
        with self._lock:
            desk = self.of(key)
            if desk.task and task.request and desk.task.request == task.request:
                return
            if desk.task and desk.is_running and not desk.task.is_chore:
                raise InputError(f"{desk.task.label} is still under way. Wait for it, or cancel it.")
            if sum(other.is_running for other in self._desks.values() if other is not desk) >= MOST_RUNNING:
                raise InputError(BUSY)
            if desk.task:
                desk.task.stop()
            desk.task, desk.paused = task, False
            task.start()

    def assessment(self, mark: str) -> Assessment | None:
        """They are kept by content, like the pipeline's stages."""
        with self._lock:
            if mark in self._assessments:
                self._assessments.move_to_end(mark)
            return self._assessments.get(mark)

    def remember(self, mark: str, assessment: Assessment) -> None:
        with self._lock:
            self._assessments[mark] = assessment
            if len(self._assessments) > MOST_ASSESSMENTS:
                self._assessments.popitem(last=False)

    def close(self) -> None:
        with self._lock:
            tasks = [desk.task for desk in self._desks.values() if desk.task]
        for task in tasks:
            task.stop()
        for task in tasks:
            task.wait()
