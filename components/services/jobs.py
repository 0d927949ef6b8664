"""Work that runs in the background, such as an export: its progress, its cancelling and its outcome."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field

from analysis import InputError
from components.services.open_page import OpenPage, drawn_by
from components.services.progress import Stopped
from components.services.sampling import SamplerService

log = logging.getLogger(__name__)
BUSY = "The dashboard has too much work in hand just now. Try again in a minute."
UNEXPECTED = "Something went wrong, and that was not finished. Your stored work is safe."


@dataclass(frozen=True)
class Outcome:
    """How a job ended: what to tell the user, and any file to download, with its name."""

    text: str = ""
    error: bool = False
    file: tuple[str, bytes] | None = None
    offers_undo: bool = False


CANCELLED = Outcome("Cancelled. Nothing was changed.")


@dataclass(eq=False)
class Job:
    """One piece of background work. `work` is given the job, and reports its progress through it."""

    label: str
    work: Callable[["Job"], Outcome]
    sampler: SamplerService
    _: KW_ONLY
    subject: object = None
    """What it works on, as that was when the job was asked for."""
    changes_reviews: bool = False
    is_automatic: bool = False
    """The page started it, so it gives way to whatever the user asks for."""
    tab: str = ""
    request: str = ""
    """The browser's tab and its request that started it."""

    visitor: str = field(default_factory=lambda: secrets.token_urlsafe(16), init=False)
    """Its own name with the sampler, so that stopping it leaves the page's fits alone."""
    page: OpenPage = field(default_factory=OpenPage, init=False)
    """Draws its figures, for as long as the page that started it calls for them."""
    status: tuple[float, str] = field(default=(0.0, "Waiting to start"), init=False)
    outcome: Outcome | None = field(default=None, init=False)
    """None until it has ended."""
    ended_at: float | None = field(default=None, init=False)
    stopped: bool = field(default=False, init=False)
    future: Future[None] | None = field(default=None, init=False)

    def report(self, share: float, text: str) -> None:
        """Record the progress. This is also where a job that was stopped ends."""
        if self.stopped:
            raise Stopped
        self.status = (share, text)

    def run(self) -> None:
        try:
            self.report(0.0, "Starting")
            with drawn_by(self.page):
                self._end(self.work(self))
        except Stopped:
            self._end(CANCELLED)
        except InputError as error:
            self._end(Outcome(str(error), error=True))
        except Exception:
            log.exception("%s failed", self.label)
            self._end(Outcome(UNEXPECTED, error=True))

    def stop(self) -> None:
        self.stopped = True
        if self.future and self.future.cancel():
            self._end(CANCELLED)
        self.sampler.cancel(self.visitor)

    def wait(self, seconds: float | None = None) -> None:
        if self.future:
            with suppress(CancelledError):
                self.future.result(seconds)

    def _end(self, outcome: Outcome) -> None:
        self.ended_at, self.outcome = time.monotonic(), outcome


@dataclass(frozen=True)
class JobLimits:
    running: int = 2
    """Each may have a browser open."""
    jobs: int = 8
    """Waiting, running, and finished but not yet collected."""
    kept_seconds: float = 3600


class Jobs:
    """A queue of jobs, one for each owner. No thread starts until the first job does. Only `close` blocks."""

    def __init__(self, limits: JobLimits | None = None) -> None:
        self._limits = limits or JobLimits()
        self._pool = ThreadPoolExecutor(self._limits.running, "job")
        self._jobs: dict[Hashable, Job] = {}
        self._lock = threading.RLock()

    def start(self, owner: Hashable, job: Job) -> None:
        """Queue a job, in place of any that the owner has already."""
        with self._lock:
            self.drop(owner)
            if len(self._jobs) >= self._limits.jobs:
                # A tab that was closed never collects its outcome, so the oldest of those makes way.
                left = [other for other, held in self._jobs.items() if held.outcome is not None]
                if not left:
                    raise InputError(BUSY)
                self.drop(left[0])
            job.future = self._pool.submit(job.run)
            self._jobs[owner] = job

    def of(self, owner: Hashable) -> Job | None:
        with self._lock:
            oldest = time.monotonic() - self._limits.kept_seconds
            for other, job in list(self._jobs.items()):
                if job.ended_at is not None and job.ended_at <= oldest:
                    del self._jobs[other]
            return self._jobs.get(owner)

    def drop(self, owner: Hashable) -> None:
        """Forget the owner's job, and stop it if it has not finished."""
        with self._lock:
            if (job := self._jobs.pop(owner, None)) and job.outcome is None:
                job.stop()

    def close(self) -> None:
        """Stop every job, and wait for them to end."""
        with self._lock:
            for owner in list(self._jobs):
                self.drop(owner)
        self._pool.shutdown(cancel_futures=True)
