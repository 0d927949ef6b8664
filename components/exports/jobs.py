"""Exports that run in the background, one for each browser tab."""

import logging
import secrets
import threading
import time
from collections.abc import Hashable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

from analysis import InputError, Study
from components.exports.formats import Format, export
from components.exports.open_page import OpenPage
from components.exports.pictures import drawn_by
from components.exports.progress import Stopped
from components.exports.template import Template
from components.sampling import SamplerService

log = logging.getLogger(__name__)
BUSY = "Several exports are being made just now. Try again in a minute."
UNEXPECTED = "The export could not be made. Your stored work is safe, and the other exports may still work."


@dataclass(frozen=True)
class Limits:
    running: int = 2
    """Each may have a browser open."""
    jobs: int = 8
    """Waiting, running, and finished but not yet collected."""
    kept_seconds: float = 3600


@dataclass(eq=False)
class Job:
    kind: Format
    study: Study
    """As it was when the export was asked for."""
    sampler: SamplerService
    options: Mapping[str, str]
    template: Template | None = None
    visitor: str = field(default_factory=lambda: secrets.token_urlsafe(16))
    """Its own name with the sampler, so that stopping it leaves the page's fits alone."""
    page: OpenPage = field(default_factory=OpenPage)
    """Draws its figures, if the tab that started it calls for them."""
    status: tuple[float, str] = (0.0, "Waiting to start")
    outcome: bytes | str | None = None
    """The file, or why there is none. None until it has finished."""
    finished_at: float | None = None
    stopped: bool = False
    future: Future[None] | None = None

    def run(self) -> None:
        try:
            self.outcome = export(
                self.kind, self.study, self.sampler, self._report, self.visitor, self.options, self.template
            )
        except Stopped:
            self.outcome = "The export was stopped."
        except InputError as error:
            self.outcome = str(error)
        except Exception:
            log.exception("The %s export failed", self.kind.suffix)
            self.outcome = UNEXPECTED
        self.finished_at = time.monotonic()

    def stop(self) -> None:
        self.stopped = True
        if self.future:
            self.future.cancel()
        self.sampler.cancel(self.visitor)

    def _report(self, share: float, text: str) -> None:
        if self.stopped:
            raise Stopped
        self.status = (share, text)


def _run(job: Job) -> None:
    with drawn_by(job.page):
        job.run()


class ExportJobs:
    """No thread starts until the first export does. Only `close` blocks."""

    def __init__(self, limits: Limits | None = None) -> None:
        self._limits = limits or Limits()
        self._pool = ThreadPoolExecutor(self._limits.running, "export")
        self._jobs: dict[Hashable, Job] = {}
        self._lock = threading.RLock()

    def start(self, owner: Hashable, job: Job) -> None:
        """In place of any export that the owner has already."""
        with self._lock:
            self.drop(owner)
            if len(self._jobs) >= self._limits.jobs:
                # A tab that was closed never collects its file, so the oldest of those makes way.
                left = [other for other, held in self._jobs.items() if held.outcome is not None]
                if not left:
                    raise InputError(BUSY)
                self.drop(left[0])
            job.future = self._pool.submit(_run, job)
            self._jobs[owner] = job

    def of(self, owner: Hashable) -> Job | None:
        with self._lock:
            oldest = time.monotonic() - self._limits.kept_seconds
            for other, job in list(self._jobs.items()):
                if job.finished_at is not None and job.finished_at <= oldest:
                    del self._jobs[other]
            return self._jobs.get(owner)

    def drop(self, owner: Hashable) -> None:
        """Forget the owner's export, and stop it if it has not finished."""
        with self._lock:
            if (job := self._jobs.pop(owner, None)) and job.outcome is None:
                job.stop()

    def close(self) -> None:
        """Stop every export, and wait for their browsers to close."""
        with self._lock:
            for owner in list(self._jobs):
                self.drop(owner)
        self._pool.shutdown(cancel_futures=True)
