"""Age, sex and length composition of a simple random sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.field.estimators.uncertainty import Value, proportion


@dataclass(frozen=True)
class SampledFish:
    """One fish, or several of one age and sex with their mean length and its standard error."""

    age: str
    sex: str
    fish: int = 1
    length_mm: float | None = None
    length_se: float = 0.0


@dataclass(frozen=True)
class Group:
    fish: int
    share: Value
    number: Value | None
    measured: int
    length_mm: Value | None


def summarise_group(
    members: Sequence[SampledFish], aged: int, escapement: float | None = None, escapement_cv: float = 0.0
) -> Group:
    """A group's share of the aged fish, its number in the escapement N, and its mean length.

    The number is N p, with variance N² var(p) + p² var(N) − var(p) var(N) (Goodman 1960). var(p) has the
    finite-population correction when N is given, as in Heinl et al. 2014, Appendix B1.
    """
    fish = sum(member.fish for member in members)
    share = proportion(fish, aged, escapement)
    number = _number(share, escapement, escapement_cv) if escapement else None
    measured = sum(member.fish for member in members if member.length_mm is not None)
    return Group(fish, share, number, measured, mean_length(members))


def _number(share: Value, escapement: float, cv: float) -> Value:
    if cv == 0 or share.se is None:
        return share.times(escapement)
    variance = share.se**2 + cv**2 * max(share.estimate**2 - share.se**2, 0)
    return Value(escapement * share.estimate, escapement * math.sqrt(variance))


def mean_length(members: Sequence[SampledFish]) -> Value | None:
    """The mean and s / √n, where s² pools the spread within the entries with that between them."""
    entries = [(m.fish, m.length_mm, m.length_se) for m in members if m.length_mm is not None]
    measured = sum(fish for fish, _, _ in entries)
    if not measured:
        return None
    mean = sum(fish * length for fish, length, _ in entries) / measured
    squares = sum(fish * (length - mean) ** 2 + fish * (fish - 1) * se**2 for fish, length, se in entries)
    return Value(mean, math.sqrt(squares / (measured * (measured - 1))) if measured > 1 else None)
