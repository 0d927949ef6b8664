"""A field method, described fully enough for a page or a command to drive it without knowing which it is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pydantic

from analysis.choices import Choices
from analysis.field.field_result import Estimate
from analysis.reading import Reading, ReadOptions, Sheet, load_sheets

FIELD_DATA = Path(__file__).resolve().parents[2] / "data" / "field"
FIRST_YEAR, LAST_YEAR = 1800, 2200
MAX_FISH = 1e9

SPEEL_2004 = "Riffe 2005, Alaska Department of Fish and Game, Fishery Data Series 05-51"
SPEEL_2014 = (
    "Heinl, Miller and Bednarski 2014, Alaska Department of Fish and Game, Fishery Manuscript Series 14-04"
)
KLAWOCK_2008 = "Conitz 2010, Alaska Department of Fish and Game, Fishery Data Series 10-10"


class YearOptions(Choices):
    year: int | None = pydantic.Field(
        None,
        ge=FIRST_YEAR,
        le=LAST_YEAR,
        title="Year",
        description="The year of the study. It picks that year's rows from a table of several years.",
    )


class WeirOptions(YearOptions):
    weir_count: float | None = pydantic.Field(
        None, gt=0, le=MAX_FISH, title="Weir count", description="Fish of every size counted at the weir."
    )


class StudySheet(Sheet):
    """A study's sheet with the user's corrections to its reading. It keeps what the reader understood."""

    options: ReadOptions
    readings: pydantic.SkipValidation[list[Reading]] = pydantic.Field(default_factory=list)
    """The last is the one in force. Copies of the sheet share this list, and the next."""
    fields: list[str] = pydantic.Field(default_factory=list)
    """The columns that the method looked for."""

    model_config = pydantic.ConfigDict(arbitrary_types_allowed=True)

    def __hash__(self) -> int:
        """Its own, since a reading that came from a cache would not be kept."""
        return id(self)


@dataclass(frozen=True)
class Example:
    """A published study that a method ships with, and the options that reproduce it."""

    file: str
    title: str
    credit: str
    options: Mapping[str, object] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        return FIELD_DATA / "examples" / self.file

    def sheet(self) -> Sheet:
        return load_sheets(self.file, self.path.read_bytes())[0]


@dataclass(frozen=True)
class Method:
    """One way to work up a field study.

    `run` takes a sheet and an instance of `options`. `layout` tells the user how to fill the template.

    >>> from analysis.field import METHODS
    >>> method = METHODS["mark-recapture"]
    >>> round(method.run_example(method.examples[0]).value.estimate)
    9134
    """

    name: str
    short_label: str
    label: str
    description: str
    layout: str
    options: type[Choices]
    run: Callable[[Sheet, Any], Estimate]
    examples: tuple[Example, ...]

    @property
    def template(self) -> Path:
        return FIELD_DATA / "templates" / f"{self.name}.csv"

    def run_example(self, example: Example) -> Estimate:
        return self.run(example.sheet(), self.options.parse(dict(example.options)))
