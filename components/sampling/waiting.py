"""The fits that a page is waiting for, and how they stand."""

from dataclasses import dataclass

from analysis.state_space.inputs import ModelInput
from components.sampling.jobs import Status
from components.sampling.service import SamplerService

STOPPED = ("failed", "cancelled")


@dataclass(frozen=True)
class Waiting:
    inputs: tuple[ModelInput, ...]
    """Most urgent first."""
    shown: tuple[ModelInput, ...]
    """Those whose progress the user sees."""
    title: str
    detail: str

    def ask(self, sampler: SamplerService, visitor: str) -> int:
        """In place of any fits asked for before. Returns how many are still to come."""
        sampler.request(visitor, self.inputs)
        return sum(sampler.status(inputs.key).state not in (*STOPPED, "done") for inputs in self.inputs)

    def status(self, sampler: SamplerService) -> Status | None:
        statuses = [sampler.status(inputs.key) for inputs in self.shown]
        for states in (("running",), ("queued", "busy"), STOPPED):
            if found := next((status for status in statuses if status.state in states), None):
                return found
        return next(iter(statuses), None)
