"""A stock: the tidy tables that a review starts from."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Self

import pandas as pd
from pydantic import Field

from analysis.choices import Caption, Choices, Fish, Text, Year
from analysis.notes import InputError, Note

_WORKING_NAME = re.compile(r"(, (next review|copy|earlier version))+$")
MAX_SECTION = 30_000
MAX_ALIASES = 50


class Kind(StrEnum):
    """What a table holds. docs/file-formats.md lists the columns of each."""

    WEIR = "weir"
    RAINFALL = "rainfall"
    HARVEST = "harvest"
    ESCAPEMENT_AGES = "escapement_ages"
    BROODSTOCK = "broodstock"
    ESCAPEMENT = "escapement"
    RUN = "run"
    BROOD = "brood"
    GOALS = "goals"
    FIELD_ESTIMATES = "field_estimates"
    INDICES = "indices"
    COVARIATES = "covariates"
    DRAWS = "draws"

    @property
    def label(self) -> str:
        return self.value.replace("_", " ")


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
    """A stock's species, counting method, further goals, other names, designation and written description."""

    species: Caption = ""
    method: Annotated[Caption, Field(title="Counted by")] = ""
    """How it is counted."""
    other_goals: Annotated[tuple[StatedGoal, ...], Field(max_length=600)] = ()
    """Optimal or inriver goals that stand beside the one under review."""
    aliases: Annotated[tuple[Caption, ...], Field(max_length=MAX_ALIASES, title="Other names")] = ()
    """Other names under which files list it."""
    designated: bool = False
    """The Board has made it a stock of concern."""
    description: Annotated[str, Field(max_length=MAX_SECTION, title="The stock")] = ""
    fisheries: Annotated[str, Field(max_length=MAX_SECTION, title="The fisheries")] = ""
    assessment_history: Annotated[str, Field(max_length=MAX_SECTION, title="Assessment history")] = ""
    """These three are the introduction of its report."""
    goal_problem: Text = ""
    """Why its goal could not be read."""

    def also_named(self, name: str) -> Self:
        return self.replace(aliases=tuple(dict.fromkeys((*self.aliases, name)))[-MAX_ALIASES:])

    def filled_from(self, other: "Profile") -> Self:
        """This profile with the other's values wherever this one has none."""
        return self.replace(**{name: value or getattr(other, name) for name, value in self})


class Table:
    """One tidy table, sorted by `date` (datetime64) or `year` (int64), with NaN for a missing number.

    A table of indices goes series by series, since the first is the anchor. One of draws has no years.
    Tables with the same kind and content are equal, so a table can be a cache key.

    Args:
        kind: What it holds, which decides its columns.
        frame: The rows.
        file: The name of the file that it came from, for messages.
        notes: What its reader had to say.
        answers: What the user said about how to read that file.

    >>> Table(Kind.HARVEST, pd.DataFrame({"year": [2001], "harvest": [900.0]}), "catch.csv")
    Table(harvest, 1 rows, 'catch.csv')
    """

    def __init__(
        self, kind: Kind, frame: pd.DataFrame, file: str = "", notes: Iterable[Note] = (), answers: str = ""
    ) -> None:
        self.kind = kind
        self.file = file
        self.notes = tuple(notes)
        self.answers = answers
        """What the user said about how to read its file, for `analysis.reading.remembered`."""
        self._frame = frame.copy()

    def noted(self, *notes: Note) -> "Table":
        return Table(self.kind, self._frame, self.file, (*self.notes, *notes), self.answers)

    @property
    def frame(self) -> pd.DataFrame:
        """The rows. Changing them does not change the table."""
        return self._frame.copy(deep=False)

    @cached_property
    def years(self) -> tuple[int, ...]:
        if self.kind == Kind.DRAWS:
            return ()
        years = self._frame["date"].dt.year if "date" in self._frame else self._frame["year"]
        return tuple(sorted(map(int, years.unique())))

    @cached_property
    def checksum(self) -> str:
        text = self._frame.to_csv(index=False, lineterminator="\n", float_format="%.17g")
        return hashlib.sha256(f"{self.kind}\n{text}".encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.checksum)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self.checksum == other.checksum

    def __repr__(self) -> str:
        return f"Table({self.kind}, {len(self._frame)} rows, {self.file!r})"


@dataclass(frozen=True)
class Stock:
    """A stock's data: at most one table of each kind, with its name, its profile and the data's source.

    >>> frame = pd.DataFrame({"year": [2001, 2002], "escapement": [5200.0, 7400.0]})
    >>> Stock("My creek", (Table(Kind.ESCAPEMENT, frame),)).table(Kind.ESCAPEMENT).years
    (2001, 2002)
    """

    name: str
    tables: tuple[Table, ...]
    source: str = ""
    profile: Profile = field(default_factory=Profile)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tables", tuple(self.tables))
        for table in self.tables:
            first = self.table(table.kind)
            if first is not None and first is not table:
                raise InputError(
                    f"{first.file} and {table.file} are both {table.kind.label} tables. "
                    "Join them into one, or leave one out."
                )

    def table(self, kind: Kind) -> Table | None:
        """The table of this kind, if the stock has one."""
        return next((table for table in self.tables if table.kind == kind), None)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the tables' content, whatever their order and file names."""
        return hashlib.sha256("".join(sorted(table.checksum for table in self.tables)).encode()).hexdigest()


def stock_name(review_name: str) -> str:
    """The name without the ending that tells a copy or a next review apart in a list."""
    return _WORKING_NAME.sub("", review_name) or review_name
