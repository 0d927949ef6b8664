"""The Jolly-Seber estimate of an open population, summed to an escapement and bootstrapped."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.field.estimators.uncertainty import Value, independent_sum
from analysis.notes import InputError

# Seber (1982) asks for about this many recaptures, m and r, at each event.
FEW_RECAPTURES = 10
# Small matrix products stay on one thread, which is faster when the other cores are busy.
RESAMPLES_AT_ONCE = 125


@dataclass(frozen=True, eq=False)
class Histories:
    """Kinds of fish: `caught` is kinds by events, and `lost` fish were not released at their last capture."""

    caught: BoolArray
    fish: IntArray
    lost: BoolArray


@dataclass(frozen=True, eq=False)
class Events:
    """Statistics and estimates, with events on the last axis. What an event cannot give is NaN."""

    caught: FloatArray  # n
    marked_caught: FloatArray  # m
    released: FloatArray  # R
    caught_again: FloatArray  # r
    missed: FloatArray  # z
    marked_alive: FloatArray  # M
    abundance: FloatArray  # N
    survival: FloatArray  # φ, to the next event
    births: FloatArray  # B, to the next event
    entrants: FloatArray  # B*; the first holds every fish that came before the second event

    @property
    def total(self) -> FloatArray:
        return self.entrants[..., :-2].sum(axis=-1)

    @property
    def share_there_first(self) -> float:
        """The share of the total that was present at the first event, if it caught the same share as later
        ones.
        """
        chance = self.caught[1:-1].sum() / self.abundance[1:-1].sum()
        return float(min(self.caught[0] / chance / self.total, 1))


@dataclass(frozen=True, eq=False)
class JollySeber:
    events: Events
    total: Value
    abundance_by_event: tuple[Value | None, ...]
    draws: FloatArray  # Each resample's total; NaN where it has none.
    fish_handled: int

    @property
    def failed_resamples(self) -> int:
        return int(np.isnan(self.draws).sum())


def jolly_seber(histories: Histories, resamples: int, generator: np.random.Generator) -> JollySeber:
    """Seber's (1982, p. 204) estimators and the total of Schwarz et al. (1993), as in Conitz 2010, eqs. 5–9.

        Mᵢ = mᵢ + (Rᵢ + 1) zᵢ / (rᵢ + 1)        Nᵢ = (nᵢ + 1) Mᵢ / (mᵢ + 1)
        φᵢ = Mᵢ₊₁ / (Mᵢ − mᵢ + Rᵢ)              Bᵢ = Nᵢ₊₁ − φᵢ (Nᵢ − nᵢ + Rᵢ)
        total = N₂ ln φ₁ / (φ₁ − 1) + Σ Bᵢ ln φᵢ / (φᵢ − 1), for i from 2 to s − 2

    Negative births and survival above 1 stay as they are, since clamping them biases the sum upwards.
    The standard error and the percentile interval come from resampling whole fish. The interval stops at
    the number of fish handled.
    """
    event_count = histories.caught.shape[1]
    if event_count < 3:
        raise InputError(
            f"fish were caught at {('no event', 'only one event', 'only two events')[event_count]}, and "
            "Jolly-Seber needs at least three. With two events, use the mark-recapture method."
        )
    design = _design(histories)
    events = _estimate(histories.fish @ design)
    _check_estimable(events)
    handled = int(histories.fish.sum())
    totals, abundances = [], []
    for done in range(0, resamples, RESAMPLES_AT_ONCE):
        size = min(RESAMPLES_AT_ONCE, resamples - done)
        resampled = _estimate(generator.multinomial(handled, histories.fish / handled, size) @ design)
        totals.append(resampled.total)
        abundances.append(resampled.abundance)
    draws = np.concatenate(totals)
    by_event = tuple(
        None if np.isnan(estimate) else _summarise(estimate, column)
        for estimate, column in zip(events.abundance, np.concatenate(abundances).T, strict=True)
    )
    return JollySeber(events, _summarise(float(events.total), draws, handled), by_event, draws, handled)


def sum_of_streams(streams: Sequence[JollySeber]) -> Value:
    """Independent streams: variances add, and the interval is that of the summed resamples."""
    total = independent_sum([stream.total for stream in streams])
    summed = _summarise(total.estimate, summed_draws(streams), sum(stream.fish_handled for stream in streams))
    return Value(total.estimate, total.se, summed.lower, summed.upper)


def summed_draws(streams: Iterable[JollySeber]) -> FloatArray:
    """Each resample's total over the streams. NaN where any stream has none."""
    return np.sum([stream.draws for stream in streams], axis=0)


def _design(histories: Histories) -> FloatArray:
    """What one fish of each kind adds to n, m, R, r and z, so that a resample costs one matrix product."""
    caught = histories.caught
    so_far = caught.cumsum(axis=1)
    before = so_far - caught > 0
    after = so_far < so_far[:, -1:]
    released = caught & (after | ~histories.lost[:, None])
    parts = [caught, caught & before, released, caught & after, ~caught & before & after]
    return np.hstack(parts).astype(float)


def _estimate(statistics: FloatArray) -> Events:
    caught, marked_caught, released, caught_again, missed = np.split(statistics, 5, axis=-1)
    marked_alive = marked_caught + (released + 1) * missed / (caught_again + 1)
    marked_alive[..., -1] = np.nan
    abundance = (caught + 1) * marked_alive / (marked_caught + 1)
    abundance[..., 0] = np.nan
    next_abundance = np.roll(abundance, -1, axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        survival = np.roll(marked_alive, -1, axis=-1) / (marked_alive - marked_caught + released)
        births = next_abundance - survival * (abundance - caught + released)
        arrivals = births.copy()
        arrivals[..., 0] = abundance[..., 1]
        # exprel(ln φ) is (φ − 1) / ln φ, with its limit of 1 at φ = 1.
        entrants = arrivals / special.exprel(np.log(survival))
    entrants[~np.isfinite(entrants)] = np.nan
    counts = (caught, marked_caught, released, caught_again, missed)
    return Events(*counts, marked_alive, abundance, survival, births, entrants)


def _check_estimable(events: Events) -> None:
    if not events.marked_caught.any():
        raise InputError(
            "no fish was caught twice, so the population cannot be estimated. "
            "Check that recaptures are in the table."
        )
    broken = np.flatnonzero(np.isnan(events.entrants[:-2]))
    if broken.size:
        raise InputError(
            f"no fish released up to event {broken[0] + 1} was seen again, so survival to the next event and "
            "the total cannot be estimated. Join that event with a neighbouring one."
        )
    if events.total <= 0:
        raise InputError(
            "the total comes out at zero or less, because recaptures are too few. Join neighbouring events."
        )


def _summarise(estimate: float, draws: FloatArray, floor: float = 0) -> Value:
    usable = draws[np.isfinite(draws)]
    if usable.size < 2:
        return Value(float(estimate))
    lower, upper = np.maximum(np.quantile(usable, [0.025, 0.975]), min(floor, estimate))
    return Value(float(estimate), float(usable.std(ddof=1)), float(lower), float(upper))
