"""The fits that a page is waiting for, and how they stand."""

import time
from dataclasses import dataclass, field

from analysis.state_space.inputs import ModelInput
from components.services.sampling.fit_queue import Status
from components.services.sampling.service import SamplerService

SECONDS_BETWEEN_DRAWINGS = 2
STOPPED = ("failed", "cancelled")


@dataclass(frozen=True)
class Waiting:
    inputs: tuple[ModelInput, ...]
    """Most urgent first."""
    shown: tuple[ModelInput, ...]
    """Those whose progress the user sees."""
    title: str
    detail: str
    is_for_the_goal: bool = True
    """The first is the fit that the headline needs."""
    since: float = field(default_factory=time.monotonic)

    def has_news(self, sampler: SamplerService, visitor: str, awaited: int) -> bool:
        """Whether to draw again. Drawing after every rerun would take the processor from the next."""
        sampler.request(visitor, self.inputs)
        to_come = [sampler.status(inputs.key).state not in (*STOPPED, "done") for inputs in self.inputs]
        is_due = time.monotonic() - self.since > SECONDS_BETWEEN_DRAWINGS
        return not any(to_come) or (
            sum(to_come) != awaited and (is_due or (self.is_for_the_goal and not to_come[0]))
        )

    def status(self, sampler: SamplerService) -> Status | None:
        statuses = [sampler.status(inputs.key) for inputs in self.shown]
        for states in (("running",), ("queued", "busy"), STOPPED):
            if found := next((status for status in statuses if status.state in states), None):
                return found
        return next(iter(statuses), None)
