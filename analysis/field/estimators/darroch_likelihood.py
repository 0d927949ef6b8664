"""Darroch's estimate for marking and recovery in strata, and the tests of whether strata may be pooled."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.arrays import FloatArray
from analysis.field.estimators.uncertainty import ChiSquare, Value, equal_rates_test, lognormal_interval
from analysis.notes import InputError

MAX_ITERATIONS = 500


@dataclass(frozen=True)
class PoolingTests:
    """Complete mixing: marking strata share one recapture rate. Equal proportions: recovery strata share
    one marked fraction. Either is enough for the pooled estimate (Seber 1982, chapter 11)."""

    complete_mixing: ChiSquare | None
    equal_proportions: ChiSquare | None

    @property
    def pooling_holds(self) -> bool:
        return any(
            test is None or not test.significant for test in (self.complete_mixing, self.equal_proportions)
        )


@dataclass(frozen=True)
class Darroch:
    """Abundance by stratum can be told apart only at the event with fewer strata, named by `event`."""

    abundance: Value
    event: Literal["marking", "recovery"]
    strata: tuple[Value, ...]
    capture_probability: tuple[float, ...]


def pooling_tests(marked: FloatArray, examined: FloatArray, recaptures: FloatArray) -> PoolingTests:
    return PoolingTests(
        equal_rates_test(recaptures.sum(axis=1), marked), equal_rates_test(recaptures.sum(axis=0), examined)
    )


def darroch(marked: FloatArray, examined: FloatArray, recaptures: FloatArray) -> Darroch:
    """The maximum-likelihood stratified estimate (Darroch 1961; Plante, Rivest and Tremblay 1998).

    With aᵢ fish marked in stratum i, of which μᵢⱼ are expected in recovery stratum j, and βᵢ unmarked fish
    for each one marked, the unmarked catch is expected to be uⱼ = Σᵢ βᵢ μᵢⱼ. Then N = Σ aᵢ (1 + βᵢ), with
    variance a′ Cov(β) a − Σ aᵢ βᵢ (1 + βᵢ). A square matrix m gives Darroch's N = C′ m⁻¹ a. With more
    marking than recovery strata, the two events change places. Empty cells are taken to be impossible.
    """
    by_marking = len(marked) <= len(examined)
    first, second, both = (marked, examined, recaptures) if by_marking else (examined, marked, recaptures.T)
    if np.linalg.matrix_rank(both) < len(first) or not both.any(axis=0).all():
        raise _failure("a stratum has no recaptures, or two strata have the same pattern of recaptures")
    odds, covariance = _fit_odds(both, second - both.sum(axis=0))
    sizes = first * (1 + odds)
    binomial_part = sizes * odds
    variance = float(first @ covariance @ first - binomial_part.sum())
    handled = float(marked.sum() + examined.sum() - recaptures.sum())
    if sizes.sum() < handled - 1e-6 or variance < -1e-6:
        raise _failure("it comes out below the number of fish handled, or with a negative variance")
    errors = np.sqrt(np.maximum(first**2 * np.diag(covariance) - binomial_part, 0))
    return Darroch(
        lognormal_interval(float(sizes.sum()), max(variance, 0) ** 0.5, handled),
        "marking" if by_marking else "recovery",
        tuple(map(lognormal_interval, sizes.tolist(), errors.tolist(), first.tolist())),
        tuple(1 / ratio if ratio else np.inf for ratio in (1 + odds).tolist()),
    )


def _fit_odds(both: FloatArray, second_only: FloatArray) -> tuple[FloatArray, FloatArray]:
    """β and its covariance, by Fisher scoring of the Poisson likelihood with the cell means eliminated."""
    odds = np.full(len(both), max(second_only.sum(), 1) / both.sum())
    means = both.astype(float)
    for _ in range(MAX_ITERATIONS):
        # The floor keeps a stratum with no unmarked fish from taking an infinite weight.
        variance = np.maximum(odds @ means, 1e-6) + odds**2 @ means
        weighted = means / variance
        try:
            target = np.linalg.solve(weighted @ both.T, weighted @ second_only)
            covariance = np.linalg.inv(weighted @ means.T)
        except np.linalg.LinAlgError:
            break
        fitted = both + target[:, None] * weighted * (second_only - target @ both)
        if np.allclose(target, odds, rtol=1e-9, atol=1e-9) and np.allclose(fitted, means, rtol=1e-9):
            return target, covariance
        # Half steps, and no cell falling by more than half, keep the means positive.
        odds, means = (odds + target) / 2, (means + np.maximum(fitted, 0)) / 2
    raise _failure("the fit does not settle on one answer")


def _failure(cause: str) -> InputError:
    return InputError(f"the Darroch estimate cannot be made, because {cause}. Join neighbouring strata.")
