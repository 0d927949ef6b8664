"""Covariates added to a Ricker line that is already fitted: ln(R/S) = ln α − βS + Σ γx + ε.

Only the part of each covariate that the line cannot explain informs its effect (the Frisch–Waugh theorem).
So the effects are independent of the plain line, and ln α and β follow by a correction.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.models.fit import Broods, Noise, Parameters


@dataclass(frozen=True, eq=False)
class CovariateEffects:
    """The least-squares effects. The first axis of each array runs over several weightings of the broods."""

    effects: FloatArray
    root: FloatArray
    """A square root of their covariance, for σ = 1."""
    lines: FloatArray
    """The intercept and the slope of each covariate on spawners."""
    explained: FloatArray
    """What they take from the sum of squares."""
    log_information: FloatArray

    @classmethod
    def solve(cls, one: FloatArray, spawners: FloatArray, covariates: FloatArray, y: FloatArray) -> Self:
        """`one` is the intercept's column. Weightings are down and broods across, then covariates."""
        grid, _, count = covariates.shape
        if not count:
            nothing = np.zeros(grid)
            return cls(np.empty((grid, 0)), np.empty((grid, 0, 0)), np.empty((grid, 2, 0)), nothing, nothing)
        q, r = np.linalg.qr(np.dstack([one, spawners, covariates]))
        projected, root = np.einsum("gnk,gn->gk", q[..., 2:], y), np.linalg.inv(r[:, 2:, 2:])
        return cls(
            np.einsum("gjk,gk->gj", root, projected),
            root,
            np.linalg.solve(r[:, :2, :2], r[:, :2, 2:]),
            (projected**2).sum(axis=1),
            2 * np.linalg.slogdet(r[:, 2:, 2:]).logabsdet,
        )

    def added_to(
        self, line: Parameters, broods: Broods, at: IntArray | int = 0, noise: Noise | None = None
    ) -> Parameters:
        """The plain line's parameters, corrected for the covariates. With `noise`, the effects are drawn.

        `at` is the weighting that each draw belongs to.
        """
        if not (count := self.effects.shape[1]):
            return line
        at = np.broadcast_to(at, line.beta.shape)
        effects = self.effects[at]
        if noise:
            errors = np.column_stack([noise.normal() for _ in range(count)])
            effects = effects + line.sigma[:, None] * np.einsum("djk,dk->dj", self.root[at], errors)
        intercept, slope = np.einsum("dik,dk->id", self.lines[at], effects)
        corrected = replace(line, ln_alpha=line.ln_alpha - intercept, beta=line.beta + slope)
        return corrected.with_effects(effects, broods)
