"""What the server remembers of a region between requests. Losing it loses no stored work."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, field

from analysis import InputError
from analysis.reading import ReadOptions
from analysis.region.changes import Changes
from analysis.region.reading.arrivals import Delivery, File
from analysis.region.region import MAX_STOCKS
from analysis.region.stock_assessment import Assessment
from components.services.jobs import Job, JobLimits, Jobs

MOST_BROWSERS, MOST_ASSESSMENTS = 50, 5 * MAX_STOCKS


@dataclass
class Pending:
    """Files that have been read, and wait for the user to accept what they would change."""

    files: list[File]
    corrections: dict[str, ReadOptions] = field(default_factory=dict)
    """How to read each sheet, by its place."""
    choices: dict[str, str] = field(default_factory=dict)
    delivery: Delivery | None = None
    changes: Changes = field(default_factory=lambda: Changes([]))
    marks: dict[str, str] = field(default_factory=dict)
    """Of the reviews, as they were when the changes were worked out."""
    replaces_example: bool = False


@dataclass
class RegionState:
    """The region's unsaved uploads and undelivered file, for one browser."""

    pending: Pending | None = None
    paused: bool = False
    """The user has cancelled the working out of the table, so the page does not start it again."""
    finished: Job | None = None
    """One whose file waits for the tab that asked for it."""


class RegionStates:
    """Every browser's state and running job, by its key, and the assessments that they all share."""

    def __init__(self) -> None:
        self.jobs = Jobs(JobLimits(running=4, jobs=MOST_BROWSERS))
        self._states: OrderedDict[str, RegionState] = OrderedDict()
        self._assessments: OrderedDict[str, Assessment] = OrderedDict()
        self._lock = threading.RLock()

    def of(self, key: str) -> RegionState:
        with self._lock:
            self._states[key] = state = self._states.pop(key, None) or RegionState()
            idle = (other for other in self._states if other != key and not self._running(other))
            if len(self._states) > MOST_BROWSERS and (oldest := next(idle, None)):
                del self._states[oldest]
            return state

    def _running(self, key: str) -> Job | None:
        job = self.jobs.of(key)
        return job if job and job.outcome is None else None

    def start(self, key: str, job: Job) -> None:
        """Start a job, unless its request has been seen before or the user's last job is still running."""
        with self._lock:
            if (last := self.jobs.of(key)) and job.request and last.request == job.request:
                return
            if (running := self._running(key)) and not running.is_automatic:
                raise InputError(f"{running.label} is still under way. Wait for it, or cancel it.")
            self.jobs.start(key, job)
            self.of(key).paused = False

    def collect(self, key: str, job: Job) -> None:
        """Forget a job that has ended, unless another has since taken its place."""
        with self._lock:
            if self.jobs.of(key) is job:
                self.jobs.drop(key)

    def assessment(self, mark: str) -> Assessment | None:
        """A stock's assessment, if it is remembered. They are kept by content, like the pipeline's stages."""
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
        self.jobs.close()
