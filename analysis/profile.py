"""What is known of a stock besides its tables."""

from typing import Annotated, Self

from pydantic import Field

from analysis.choices import Caption, Choices, Fish, Text, Year

MAX_ALIASES = 50


class StatedGoal(Choices):
    """One goal as a table states it. With no lower bound, it ends the goal before it."""

    year: Year | None = None
    lower: Fish | None = None
    upper: Fish | None = None
    type: Caption = ""
    line: Annotated[str, Field(pattern="^(odd|even)?$")] = ""
    at_latest: bool = Field(default=False, exclude=True)
    """It applied in that year, the first that a yearly table gives, and may be older."""


class Profile(Choices):
    """A stock's species, counting method, further goals, other names and designation."""

    species: Caption = ""
    method: Caption = ""
    """How it is counted."""
    other_goals: Annotated[tuple[StatedGoal, ...], Field(max_length=600)] = ()
    """Optimal or inriver goals that stand beside the one under review."""
    aliases: Annotated[tuple[Caption, ...], Field(max_length=MAX_ALIASES)] = ()
    """Other names under which files list it."""
    designated: bool = False
    """The Board has made it a stock of concern."""
    goal_problem: Text = ""
    """Why its goal could not be read."""

    def also_named(self, name: str) -> Self:
        return self.replace(aliases=tuple(dict.fromkeys((*self.aliases, name)))[-MAX_ALIASES:])

    def filled_from(self, other: "Profile") -> Self:
        """With the other's values wherever this one has none."""
        return self.replace(**{name: value or getattr(other, name) for name, value in self})
