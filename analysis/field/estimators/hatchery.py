"""Hatchery fish in a run, from the marks found in samples of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analysis.field.estimators.uncertainty import Value, independent_sum, proportion


@dataclass(frozen=True)
class MarkSample:
    """One return year's sample, with the marks found from each brood year that could have been in it."""

    year: int
    run: float
    analyzed: int
    marks: Mapping[int, int]


@dataclass(frozen=True)
class BroodReturn:
    brood_year: int
    by_return_year: Mapping[int, Value]
    total: Value
    missing_years: tuple[int, ...]
    broodstock: float | None

    @property
    def net(self) -> float | None:
        """The net production.

        Returns less the fish taken to produce them, once every age has been sampled.
        """
        if self.missing_years or self.broodstock is None:
            return None
        return self.total.estimate - self.broodstock


def hatchery_fish(marked: int, analyzed: int, run: float) -> Value:
    """run × marked / analyzed (Conitz 2010, Table 13), for a known run and fish that were all marked."""
    return proportion(marked, analyzed).times(run)


def brood_returns(
    samples: Sequence[MarkSample], broodstock: Mapping[int, float], ages: range
) -> tuple[BroodReturn, ...]:
    """Each brood's hatchery fish, summed over its return years, whose samples are independent."""
    returns = []
    for brood in sorted({brood for sample in samples for brood in sample.marks}):
        by_year = {
            sample.year: hatchery_fish(sample.marks[brood], sample.analyzed, sample.run)
            for sample in samples
            if brood in sample.marks
        }
        missing = tuple(brood + age for age in ages if brood + age not in by_year)
        total = independent_sum(list(by_year.values()))
        returns.append(BroodReturn(brood, by_year, total, missing, broodstock.get(brood)))
    return tuple(returns)


def all_returns(samples: Sequence[MarkSample]) -> Value:
    """Summed by return year, because the broods within one sample are not independent."""
    return independent_sum([hatchery_fish(sum(s.marks.values()), s.analyzed, s.run) for s in samples])
