"""A region: its stocks' studies, what its files said about each, and how they are screened."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis.choices import Choices
from analysis.notes import InputError
from analysis.region.names import Name, name_from
from analysis.settings import Fish, Year
from analysis.study import Briefing, Caption, Study

MAX_STOCKS = 2_000
MARKED_INCOMPLETE = "The file marks these counts as incomplete:"
OTHER_COLUMN = "column is blank, so another was taken for its escapement."
Text = Annotated[str, Field(max_length=2_000)]
Count = Annotated[int, Field(ge=1, le=10)]


class RegionSettings(Choices):
    name: Annotated[str, Field(min_length=1, max_length=120)] = "My region"
    misses: Count = 4
    """In the window, to meet the screening rule for a stock of concern."""
    met: Count = 4
    """In the window, for a designated stock to meet the rule for delisting."""
    window: Count = 5
    last_year: Year | None = None
    """None is the latest in which any stock was counted."""
    years_shown: Count = 10
    shift: Annotated[float, Field(gt=0, le=10)] = 0.5
    """How far the higher of a goal's lower bound and the data's may exceed the other, as a share."""
    briefing: Briefing = Briefing()

    @model_validator(mode="after")
    def _within_window(self) -> Self:
        if max(self.misses, self.met) > self.window:
            raise ValueError(f"{self.window} years cannot hold {max(self.misses, self.met)} missed or met")
        return self


class StatedGoal(Choices):
    """One goal as a table states it. With no lower bound, it ends the goal before it."""

    year: Year | None = None
    lower: Fish | None = None
    upper: Fish | None = None
    type: Caption = ""
    line: Annotated[str, Field(pattern="^(odd|even)?$")] = ""
    at_latest: bool = Field(default=False, exclude=True)
    """It applied in that year, the first that a yearly table gives, and may be older."""


class Facts(Choices):
    """What a region knows of a stock, and its review has no place for."""

    species: Caption = ""
    method: Caption = ""
    """How it is counted."""
    other_goals: Annotated[tuple[StatedGoal, ...], Field(max_length=600)] = ()
    """An optimal or inriver goal that stands beside the review's."""
    aliases: Annotated[tuple[Caption, ...], Field(max_length=50)] = ()
    """Other names that the user has matched with it."""
    designated: bool = False
    """The Board has made it a stock of concern."""
    goal_problem: Text = ""
    """Why its goal could not be read."""


class Unread(Choices):
    """A file that gave no stock."""

    name: Text
    problem: Text
    is_saved_stock: bool = Field(default=False, exclude=True)
    """It is a review inside the saved region that was just opened, and only that file holds it."""


@dataclass(frozen=True)
class Member:
    study: Study
    facts: Facts
    id: str = ""
    """Where it is stored, if it is."""
    problem: str = ""
    """Why some of its data could not be read."""

    @property
    def name(self) -> Name:
        return Name(self.study.stock.name, self.facts.species or name_from(self.study.stock.name).species)


@dataclass(frozen=True)
class Region:
    settings: RegionSettings
    members: tuple[Member, ...] = ()
    unread: tuple[Unread, ...] = ()

    @property
    def unopened(self) -> list[Unread]:
        """The stocks of a saved region that are damaged, or come from a newer version."""
        return [one for one in self.unread if one.is_saved_stock]


def check_size(stocks: int) -> None:
    if stocks > MAX_STOCKS:
        raise InputError(
            f"That makes {stocks:,} stocks, and a region holds at most {MAX_STOCKS:,}. "
            "Split it by species or by area."
        )
