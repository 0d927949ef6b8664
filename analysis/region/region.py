"""A region: a list of reviews, and how they are screened."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis.choices import Choices, Text, Year
from analysis.notes import InputError
from analysis.region.names import Name, name_from
from analysis.stock import Stock
from analysis.study import Briefing, Study

MAX_STOCKS = 2_000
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


class Unread(Choices):
    """A file that gave no stock."""

    name: Text
    problem: Text
    is_saved_stock: bool = Field(default=False, exclude=True)
    """It is a review inside the saved region that was just opened, and only that file holds it."""


@dataclass(frozen=True)
class Region:
    settings: RegionSettings
    members: tuple[Study, ...] = ()
    unread: tuple[Unread, ...] = ()

    @property
    def unopened(self) -> list[Unread]:
        """The stocks of a saved region that are damaged, or come from a newer version."""
        return [one for one in self.unread if one.is_saved_stock]


def name_of(stock: Stock) -> Name:
    return Name(stock.name, stock.profile.species or name_from(stock.name).species)


def with_own_ids(studies: Iterable[Study]) -> tuple[Study, ...]:
    """Each with an id that no other has. One that it lacked is the same at every run."""
    by_id: dict[str, Study] = {}
    for at, study in enumerate(studies):
        if not study.id or study.id in by_id:
            identity = f"{at} {study.stock.name} {study.stock.checksum}"
            study = replace(study, id=hashlib.sha256(identity.encode()).hexdigest()[:24])
        by_id[study.id] = study
    return tuple(by_id.values())


def check_size(stocks: int) -> None:
    if stocks > MAX_STOCKS:
        raise InputError(
            f"That makes {stocks:,} stocks, and a region holds at most {MAX_STOCKS:,}. "
            "Split it by species or by area."
        )
