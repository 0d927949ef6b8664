"""The stock-recruit curves and their exact reference points.

Every function takes numbers or arrays of draws. `ln_alpha` already carries any bias correction.
"""

from typing import Protocol

import numpy as np
from scipy.special import lambertw, wrightomega

from analysis.arrays import FloatArray

Range = tuple[FloatArray, FloatArray]
# βS at the mean escapement. That is ln α for an unfished stock, and no salmon's is near this.
MOST_DENSITY_DEPENDENCE = 10


class Curve(Protocol):
    def __hash__(self) -> int: ...

    def recruits(self, ln_alpha: FloatArray, beta: FloatArray, spawners: FloatArray) -> FloatArray: ...

    def s_msy(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        """Spawners that maximise sustained yield."""

    def s_eq(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        """Spawners that just replace themselves."""

    def s_max(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        """Spawners that give the most recruits."""

    def s_gen(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        """Spawners that rebuild to S_MSY in one generation without fishing (Holt and others 2009)."""

    def yield_range(self, ln_alpha: FloatArray, beta: FloatArray, sustained_yield: FloatArray) -> Range:
        """The spawners between which yield is at least this many fish."""

    def recruit_range(self, beta: FloatArray, fraction: float) -> Range:
        """The spawners between which recruitment is at least this fraction of its maximum."""

    def prior_beta(self, shares: FloatArray, spawners: FloatArray) -> FloatArray:
        """The β below which each share of its vague prior lies, for a stock with these escapements."""


class Ricker:
    """R = αS e^(−βS)."""

    def recruits(self, ln_alpha: FloatArray, beta: FloatArray, spawners: FloatArray) -> FloatArray:
        return spawners * np.exp(ln_alpha - beta * spawners)

    def s_msy(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        # Scheuerell (2016). Wright's ω(x) is Lambert's W(eˣ), without the overflow.
        return (1 - wrightomega(1 - ln_alpha)) / beta

    def s_eq(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return ln_alpha / beta

    def s_max(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return 1 / beta

    def s_gen(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return -lambertw(-beta * self.s_msy(ln_alpha, beta) * np.exp(-ln_alpha)).real / beta

    def yield_range(self, ln_alpha: FloatArray, beta: FloatArray, sustained_yield: FloatArray) -> Range:
        # With x = βS and c = βY, the bounds solve ln α − x − ln(1 + c/x) = 0. That is concave, so
        # Newton's method closes in on each root from outside and never overshoots.
        c = beta * sustained_yield
        x = np.stack([c / np.expm1(ln_alpha), ln_alpha + 0 * c])
        for _ in range(60):
            recruits = x + c
            step = (ln_alpha - x - np.log(recruits / x)) / (c / recruits - x)
            x *= 1 - step
            if not (np.abs(step) > 1e-6).any():
                break
        return x[0] / beta, x[1] / beta

    def recruit_range(self, beta: FloatArray, fraction: float) -> Range:
        lower, upper = (-lambertw(-fraction / np.e, branch).real for branch in (0, -1))
        return lower / beta, upper / beta

    def prior_beta(self, shares: FloatArray, spawners: FloatArray) -> FloatArray:
        return np.asarray(shares * MOST_DENSITY_DEPENDENCE / spawners.mean())


class BevertonHolt:
    """R = αS / (1 + βS). Recruitment levels off at α/β, so there is no S_MAX."""

    def recruits(self, ln_alpha: FloatArray, beta: FloatArray, spawners: FloatArray) -> FloatArray:
        return spawners * np.exp(ln_alpha) / (1 + beta * spawners)

    def s_msy(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return np.expm1(ln_alpha / 2) / beta

    def s_eq(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return np.expm1(ln_alpha) / beta

    def s_max(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return np.full(np.shape(beta), np.nan)

    def s_gen(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        s_msy = self.s_msy(ln_alpha, beta)
        return s_msy / (np.exp(ln_alpha) - beta * s_msy)

    def yield_range(self, ln_alpha: FloatArray, beta: FloatArray, sustained_yield: FloatArray) -> Range:
        # With x = βS and c = βY: x² − (α − 1 − c)x + c = 0.
        c = beta * sustained_yield
        half_sum = (np.expm1(ln_alpha) - c) / 2
        upper = half_sum + np.sqrt(np.maximum(half_sum**2 - c, 0))
        return c / upper / beta, upper / beta

    def recruit_range(self, beta: FloatArray, fraction: float) -> Range:
        return fraction / (1 - fraction) / beta, np.full(np.shape(beta), np.inf)

    def prior_beta(self, shares: FloatArray, spawners: FloatArray) -> FloatArray:
        return np.asarray(shares / (1 - shares) / spawners.mean())


class HockeyStick:
    """R = α min(S, S*), with β = 1/S* (Barrowman and Myers 2000)."""

    def recruits(self, ln_alpha: FloatArray, beta: FloatArray, spawners: FloatArray) -> FloatArray:
        return np.exp(ln_alpha) * np.minimum(spawners, 1 / beta)

    def s_msy(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return 1 / beta

    def s_eq(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return np.exp(ln_alpha) / beta

    def s_max(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return 1 / beta

    def s_gen(self, ln_alpha: FloatArray, beta: FloatArray) -> FloatArray:
        return np.exp(-ln_alpha) / beta

    def yield_range(self, ln_alpha: FloatArray, beta: FloatArray, sustained_yield: FloatArray) -> Range:
        return sustained_yield / np.expm1(ln_alpha), np.exp(ln_alpha) / beta - sustained_yield

    def recruit_range(self, beta: FloatArray, fraction: float) -> Range:
        return fraction / beta, np.full(np.shape(beta), np.inf)

    def prior_beta(self, shares: FloatArray, spawners: FloatArray) -> FloatArray:
        return np.asarray((spawners.max() / spawners.min()) ** shares / spawners.max())


HOCKEY_STICK: Curve = HockeyStick()
RICKER: Curve = Ricker()
BEVERTON_HOLT: Curve = BevertonHolt()


def s_msy_hilborn_walters(ln_alpha: float, beta: float) -> float:
    """The Ricker approximation of Hilborn and Walters (1992), for ln α up to 3."""
    return ln_alpha / beta * (0.5 - 0.07 * ln_alpha)


def s_msy_peterman(ln_alpha: float, beta: float) -> float:
    """The Ricker approximation of Peterman and others (2000)."""
    return float(ln_alpha / beta * (0.5 - 0.65 * ln_alpha**1.27 / (8.7 + ln_alpha**1.27)))
