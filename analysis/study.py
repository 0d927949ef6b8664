"""A study: a stock with the choices made about it. This is what is saved, opened and exported."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from analysis.choices import Caption, Choices
from analysis.goals.recorded_result import Record
from analysis.settings import Settings
from analysis.stock import Stock

MAX_SCENARIOS = 8


class Pinned(Choices):
    """The data that a scenario was pinned on, and the rounded range that it gave then."""

    checksum: str
    goal: tuple[int, int | None] | None = None


class Scenario(Choices):
    """A named set of settings, pinned to be compared with the present ones."""

    name: Annotated[str, Field(min_length=1, max_length=60, title="Name of the scenario")]
    settings: Settings
    pinned_on: Pinned | None = None


class Briefing(Choices):
    """Who presents the review, to whom and when, and which sections the slides leave out."""

    presenter: Caption = ""
    agency: Caption = ""
    meeting: Caption = ""
    date: Caption = ""
    left_out: Annotated[tuple[Caption, ...], Field(max_length=40)] = ()


class Plan(Choices):
    """The present settings, the baseline that they are compared with, and the pinned scenarios.

    >>> Plan(scenarios=[Scenario(name="Without 1991", settings=Settings(omit=[1991]))])
    Plan(scenarios=(Scenario(name='Without 1991', settings=Settings(omit=(1991,))),))
    """

    settings: Settings = Settings()
    baseline: Annotated[Settings, Field(validate_default=True)] = Settings()
    scenarios: Annotated[tuple[Scenario, ...], Field(max_length=MAX_SCENARIOS)] = ()
    briefing: Briefing = Briefing()
    asks_conventions: bool = False
    """A review that is begun on the page asks once whose conventions it follows."""

    # A line is a stock of its own, so whatever is compared with the settings follows them to theirs.
    @field_validator("baseline")
    @classmethod
    def _baseline_on_line(cls, baseline: Settings, info: ValidationInfo) -> Settings:
        line = info.data["settings"].line if "settings" in info.data else baseline.line
        return baseline if baseline.line == line else baseline.with_value("line", line)

    @field_validator("scenarios")
    @classmethod
    def _scenarios_on_line(
        cls, scenarios: tuple[Scenario, ...], info: ValidationInfo
    ) -> tuple[Scenario, ...]:
        return tuple(
            scenario
            if (settings := cls._baseline_on_line(scenario.settings, info)) is scenario.settings
            else scenario.replace(settings=settings)
            for scenario in scenarios
        )


@dataclass(frozen=True)
class Study:
    """A stock with the choices made about it. This is what is saved, opened and exported.

    >>> from analysis import open_study
    >>> study = open_study(["redoubt-2003"])
    >>> study.stock.name, study.plan.settings.brood_years
    ('Redoubt Lake sockeye (2003)', (1982, 1996))
    """

    stock: Stock
    plan: Plan
    previous: "Study | None" = None
    """The last review, frozen. One that was typed from a report has a record and no tables."""
    record: Record | None = field(default=None, compare=False)
    """The result when it was last saved."""
    id: str = field(default="", compare=False)
    """It outlasts renaming and saving, and links a review to its last one. Blank if it was never stored."""
    unread: tuple[str, ...] = ()
    """Why each of the sheets that gave no table could not be read."""

    def __repr__(self) -> str:
        return f"<Study of {self.stock.name}: {', '.join(table.kind.label for table in self.stock.tables)}>"
