"""The one object through which pages and exports get state-space fits."""

import itertools
import logging
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence

from analysis.models.posterior import Cancelled, Posterior
from analysis.notes import InputError
from analysis.state_space.inputs import ModelInput
from analysis.state_space.shapes import Shape, shape_of
from components.services.sampling.fit_queue import Asker, Job, Jobs, Limits, Status
from components.services.sampling.process import WorkerDied, WorkerProcess

RESTARTED = " (the sampler stopped unexpectedly, and was restarted)"
DIED_TWICE = (
    "The sampler stopped unexpectedly, twice. The computer may be short of memory: "
    "close other programs and try again."
    # An out-of-date runtime crashes JAX as it loads.
    + (" If that fails, update the Microsoft Visual C++ Redistributable." if sys.platform == "win32" else "")
)
YEARS_AHEAD = 3
CLOSED = "The dashboard is shutting down."

log = logging.getLogger(__name__)


class FitError(InputError):
    """A fit that was waited for did not come. The message says why, for the user."""


class SamplerService:
    """Runs fits one at a time in a worker that starts on first use. Only `wait` and `close` block."""

    def __init__(self, limits: Limits | None = None) -> None:
        self._jobs = Jobs(limits or Limits())
        lock = threading.RLock()
        # Exports wait for any change, and the idle dispatcher for work.
        self._changed, self._idle = threading.Condition(lock), threading.Condition(lock)
        self._tickets = itertools.count(1)
        self._dispatcher: threading.Thread | None = None
        self._worker: WorkerProcess | None = None
        self._closed = False
        self._expected: set[Shape] = set()
        self._to_prepare: deque[tuple[ModelInput, int]] = deque(maxlen=2)

    def request(self, visitor: str, inputs: Sequence[ModelInput]) -> None:
        """Replace the fits that a visitor wants, most urgent first. A fit that nobody wants is stopped.

        Repeating a request is harmless, and queues whatever was turned away as busy.
        """
        with self._changed:
            self._jobs.request(Asker(visitor), inputs)
            if inputs:
                self.warm_up()
            self._idle.notify()

    def expect(self, model_input: ModelInput | None) -> None:
        """Compile, while no fit waits, for this input and for the same stock at its next review."""
        if model_input is None or os.environ.get("ESCAPEMENT_REVIEW_WARM_UP") == "0":
            return
        with self._changed:
            for more_years in (0, YEARS_AHEAD):
                if (shape := shape_of(model_input, more_years)) not in self._expected:
                    self._expected.add(shape)
                    self._to_prepare.append((model_input, more_years))
                    self.warm_up()
                    self._idle.notify()

    def result(self, key: str) -> Posterior | None:
        with self._changed:
            return self._jobs.result(key)

    def status(self, key: str) -> Status:
        with self._changed:
            return self._jobs.status(key)

    def cancel(self, visitor: str) -> None:
        """Stop a visitor's fits, except those that somebody else wants too."""
        with self._changed:
            self._jobs.cancel(visitor)
            self._changed.notify_all()

    def retry(self, key: str) -> None:
        """Queue a failed, cancelled or turned-away fit again."""
        with self._changed:
            self._jobs.retry(key)
            self._idle.notify()

    def wait(
        self, visitor: str, model_input: ModelInput, progress: Callable[[float, str], None] | None = None
    ) -> Posterior:
        """Block until the fit is done, or raise FitError. The visitor's page may move on meanwhile."""
        key = model_input.key
        with self._changed:
            asker = Asker(visitor, next(self._tickets))
            self._jobs.forget_failure(key)
        reported = None
        try:
            while True:
                with self._changed:
                    if posterior := self._jobs.result(key):
                        return posterior
                    status = self._pending_status(asker, model_input)
                    if status == reported:
                        self._changed.wait()
                        continue
                reported = status
                if progress:
                    progress(status.fraction, status.message)
        finally:
            with self._changed:
                self._jobs.request(asker, ())

    def warm_up(self) -> None:
        """Start the worker now, so that it has loaded its libraries by the first fit."""
        with self._changed:
            if self._dispatcher is None and not self._closed:
                self._dispatcher = threading.Thread(target=self._dispatch, name="sampler", daemon=True)
                self._dispatcher.start()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._idle.notify()
            self._changed.notify_all()
        if worker := self._worker:
            worker.stop()
        if self._dispatcher:
            self._dispatcher.join()

    @property
    def worker_pid(self) -> int | None:
        worker = self._worker
        return worker.pid if worker and worker.alive else None

    def _pending_status(self, asker: Asker, model_input: ModelInput) -> Status:
        if self._closed:
            raise FitError(CLOSED)
        self._jobs.request(asker, [model_input])
        if self._jobs.has_cancelled(asker):
            raise FitError("The fit was cancelled.")
        status = self._jobs.status(model_input.key)
        if status.state in ("failed", "busy"):
            raise FitError(status.message)
        self.warm_up()
        self._idle.notify()
        return status

    def _dispatch(self) -> None:
        try:
            self._ready_worker()
        except (OSError, Cancelled):
            log.debug("The sampler did not start ahead of its first fit", exc_info=True)
        while job := self._next_job():
            outcome = self._run(job)
            with self._changed:
                if isinstance(outcome, Posterior):
                    self._jobs.finish(job, outcome)
                else:
                    self._jobs.fail(job, outcome)
                self._changed.notify_all()
        if self._worker:
            self._worker.stop()

    def _next_job(self) -> Job | None:
        while True:
            with self._changed:
                if self._closed:
                    return None
                if job := self._jobs.start_next():
                    return job
                if not self._to_prepare:
                    self._idle.wait()
                    continue
                model_input, more_years = self._to_prepare.popleft()
            try:
                self._ready_worker(shape_of(model_input, more_years)).prepare(model_input, more_years)
            except (WorkerDied, Cancelled, InputError, OSError):
                # A fit would meet the same trouble, and report it.
                log.debug("The sampler could not compile ahead", exc_info=True)
                if self._worker:
                    self._worker.stop()

    def _run(self, job: Job) -> Posterior | str:
        """The result, or why there is none. Nobody hears why for a job that was abandoned."""
        remark = ""

        def progress(fraction: float, text: str) -> None:
            with self._changed:
                job.progress = Status("running", fraction, text + remark)
                self._changed.notify_all()

        for _ in range(2):
            try:
                worker = self._ready_worker(shape_of(job.model_input))
                return worker.fit(job.model_input, progress, lambda: job.abandoned or self._closed)
            except WorkerDied:
                worker.stop()
                if self._closed or job.abandoned:
                    return CLOSED
                log.warning("The sampler stopped unexpectedly")
                remark = RESTARTED
                progress(0.0, "Starting again")
            except Cancelled:
                return CLOSED
            except InputError as error:
                return str(error)
            except Exception as error:
                # This thread serves every visitor, so it must outlive any one fit.
                log.exception("The sampler could not run")
                if self._worker:
                    self._worker.stop()
                return f"The sampler could not run ({error}). Try again, or restart the dashboard."
        return DIED_TWICE

    def _ready_worker(self, shape: Shape | None = None) -> WorkerProcess:
        if self._closed:
            raise Cancelled
        worker = self._worker
        if worker and worker.alive and (shape is None or worker.has_room_for(shape)):
            return worker
        if worker:
            worker.stop()
        self._worker = WorkerProcess()
        return self._worker
