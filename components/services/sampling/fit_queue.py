"""Who wants which fit, which runs next, and how each ended. No threads or processes here."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from analysis.models.posterior import Posterior
from analysis.state_space.inputs import ModelInput

State = Literal["idle", "queued", "running", "done", "failed", "cancelled", "busy"]


@dataclass(frozen=True)
class Status:
    state: State
    fraction: float = 0.0
    message: str = ""
    place: int | None = None
    """In the queue, where 1 runs next."""


@dataclass(frozen=True)
class Limits:
    jobs: int = 64
    jobs_per_visitor: int = 32
    visitors: int = 500
    result_bytes: int = 150_000_000


class Asker(NamedTuple):
    """A visitor's page, or with a ticket, one of that visitor's exports."""

    visitor: str
    ticket: int = 0


@dataclass
class Wish:
    """The fits that one asker wants, by key and in order of priority."""

    inputs: dict[str, ModelInput]
    cancelled: set[str] = field(default_factory=set)
    refused: set[str] = field(default_factory=set)


@dataclass(eq=False)
class Job:
    model_input: ModelInput
    progress: Status | None = None
    """None until it runs."""
    abandoned: bool = False


class Jobs:
    """A job exists while somebody wants it, and so does the record of a failure. Not thread-safe."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._wishes: OrderedDict[Asker, Wish] = OrderedDict()
        self._jobs: dict[str, Job] = {}
        self._failures: dict[str, str] = {}
        self._results: OrderedDict[str, Posterior] = OrderedDict()

    def request(self, asker: Asker, inputs: Sequence[ModelInput]) -> None:
        wanted = {model_input.key: model_input for model_input in inputs}
        wish = self._wishes.pop(asker, None)
        if wish is None or list(wish.inputs) != list(wanted):
            # Fewer of the same fits, as when one has ended, is no new request.
            is_same = wish is not None and wanted.keys() < wish.inputs.keys()
            wish = Wish(wanted, wish.cancelled & wanted.keys() if wish and is_same else set())
        if wanted:
            self._wishes[asker] = wish
        pages = [known for known in self._wishes if not known.ticket]
        if len(pages) > self._limits.visitors:
            del self._wishes[pages[0]]
        self._drop_unwanted()
        self._admit(wish)

    def cancel(self, visitor: str) -> None:
        for asker, wish in self._wishes.items():
            if asker.visitor == visitor:
                wish.cancelled |= wish.inputs.keys() - self._results.keys() - self._failures.keys()
        self._drop_unwanted()

    def has_cancelled(self, asker: Asker) -> bool:
        return bool(self._wishes[asker].cancelled)

    def retry(self, key: str) -> None:
        self._failures.pop(key, None)
        for wish in self._wishes.values():
            if key in wish.inputs:
                wish.cancelled.discard(key)
                self._admit(wish)

    def forget_failure(self, key: str) -> None:
        self._failures.pop(key, None)

    def result(self, key: str) -> Posterior | None:
        if key in self._results:
            self._results.move_to_end(key)
        return self._results.get(key)

    def status(self, key: str) -> Status:
        if key in self._results:
            return Status("done", 1.0, "Done")
        if key in self._failures:
            return Status("failed", message=self._failures[key])
        if job := self._jobs.get(key):
            if job.progress:
                return job.progress
            place = self._queue().index(job) + 1
            ahead = any(other.progress for other in self._jobs.values()) or place > 1
            text = f"Waiting for the sampler: number {place} in line" if ahead else "Preparing the model"
            return Status("queued", message=text, place=place)
        if any(key in wish.refused - wish.cancelled for wish in self._wishes.values()):
            return Status("busy", message="The sampler has too many fits waiting. Try again in a minute.")
        if any(key in wish.cancelled for wish in self._wishes.values()):
            return Status("cancelled", message="The fit was cancelled.")
        return Status("idle")

    def start_next(self) -> Job | None:
        job = next(iter(self._queue()), None)
        if job:
            job.progress = Status("running", message="Starting the sampler")
        return job

    def finish(self, job: Job, posterior: Posterior) -> None:
        """Keep a result, even one that came too late for its asker."""
        key = job.model_input.key
        self._jobs.pop(key, None)
        self._results[key] = posterior
        size = sum(result.nbytes for result in self._results.values())
        while size > self._limits.result_bytes and len(self._results) > 1:
            size -= self._results.popitem(last=False)[1].nbytes

    def fail(self, job: Job, message: str) -> None:
        if not job.abandoned:
            del self._jobs[job.model_input.key]
            self._failures[job.model_input.key] = message

    def _queue(self) -> list[Job]:
        """Everybody's first wish comes before anybody's second. Ties go to the older job."""
        ranks = self._ranks()
        waiting = [job for job in self._jobs.values() if job.progress is None]
        return sorted(waiting, key=lambda job: ranks[job.model_input.key])

    def _ranks(self) -> dict[str, int]:
        ranks: dict[str, int] = {}
        for wish in self._wishes.values():
            for rank, key in enumerate(wish.inputs):
                if key not in wish.cancelled:
                    ranks[key] = min(rank, ranks.get(key, rank))
        return ranks

    def _drop_unwanted(self) -> None:
        wanted = self._ranks()
        for key in self._jobs.keys() - wanted.keys():
            self._jobs.pop(key).abandoned = True
        for key in self._failures.keys() - wanted.keys():
            del self._failures[key]

    def _admit(self, wish: Wish) -> None:
        wish.refused.clear()
        pending = 0
        for key, model_input in wish.inputs.items():
            if key in wish.cancelled or key in self._failures or key in self._results:
                continue
            pending += 1
            if key in self._jobs:
                continue
            if len(self._jobs) < self._limits.jobs and pending <= self._limits.jobs_per_visitor:
                self._jobs[key] = Job(model_input)
            else:
                wish.refused.add(key)
