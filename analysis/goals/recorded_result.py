"""A review's result as it is stored, so that it outlasts the version that computed it."""

from typing import Annotated

from pydantic import Field

from analysis.choices import Choices, Line
from analysis.goal_range import Bounds, Goal
from analysis.models.model_record import ModelName
from analysis.settings import Settings


class Estimates(Choices):
    """The `fit` of the JSON. The percentile approach has only its name."""

    model: ModelName
    ln_alpha: float | None = None
    beta: float | None = None
    sigma: float | None = None
    phi: float | None = None
    sigma_walk: float | None = None
    s_msy: float | None = None
    msy: float | None = None
    u_msy: float | None = None
    s_eq: float | None = None
    s_max: float | None = None
    s_gen: float | None = None


class Outcome(Choices):
    version: Annotated[str, Field(max_length=40)] = ""
    """Of the program that computed it."""
    line: Line | None = None
    fit: Estimates
    goal: Goal
    proposed: Bounds | None = None


class Record(Choices):
    """An outcome, with the data and settings that gave it."""

    outcome: Outcome
    checksum: str
    settings: Settings

    def is_of(self, checksum: str, settings: Settings) -> bool:
        same_line = settings.line == self.settings.line
        return checksum == self.checksum and same_line and settings.same_analysis(self.settings)
