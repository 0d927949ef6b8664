"""The sampler's mass matrix: a scale for each coordinate, and a few directions in which they move together.

It is estimated from draws and their gradients (the low-rank adaptation of the nutpie sampler), which needs
far fewer draws than a covariance does. Its cost grows in step with the number of years.
"""

from typing import NamedTuple, Self

import numpy as np
from threadpoolctl import ThreadpoolController

from analysis.arrays import FloatArray

RANK = 12
RIDGE = 0.2
"""Shrinks the estimate towards no correlation, which a short warm-up cannot tell from noise."""

# On a busy computer, threads that wait for each other make these small matrices a hundred times slower.
_on_one_thread = ThreadpoolController().wrap(limits=1, user_api="blas")


class Metric(NamedTuple):
    """A linear map from the space that the sampler sees, where the posterior is round, to the coordinates."""

    scale: FloatArray
    """0 for padding, which then never moves."""
    directions: np.ndarray
    """Orthonormal rows to four places, or rows of zeros. Single precision halves their cost."""
    stretch: FloatArray

    @classmethod
    def diagonal(cls, scale: FloatArray) -> Self:
        return cls(scale, np.zeros((RANK, len(scale)), np.float32), np.ones(RANK))

    @_on_one_thread
    def estimated(self, positions: FloatArray, seen_gradients: FloatArray) -> Self:
        """A new metric, estimated from draws under this metric.

        A normal posterior's gradients have the inverse of its covariance.
        """
        moving = self.scale > 0
        positions = positions[:, moving]
        if not positions.std(axis=0).all():
            return self
        gradients = self.stretched(seen_gradients, -1)[:, moving] / self.scale[moving]
        scale = np.sqrt(positions.std(axis=0) / gradients.std(axis=0))
        spread = (positions - positions.mean(axis=0)) / scale / np.sqrt(len(positions))
        slopes = (gradients - gradients.mean(axis=0)) * scale / np.sqrt(len(positions))
        basis = np.linalg.qr(np.vstack([spread, slopes]).T).Q
        spread, slopes = spread @ basis, slopes @ basis
        ridge = RIDGE * np.eye(basis.shape[1])
        variances, vectors = np.linalg.eigh(
            _geometric_mean(spread.T @ spread + ridge, slopes.T @ slopes + ridge)
        )
        strongest = np.argsort(-np.abs(np.log(variances)))[:RANK]
        metric = self.diagonal(np.zeros_like(self.scale))
        # The last digits can differ between runs of the algebra, and they would change every draw.
        metric.scale[moving] = np.exp(np.log(scale).round(3))
        metric.directions[: len(strongest), moving] = (basis @ vectors[:, strongest]).T.round(4)
        metric.stretch[: len(strongest)] = np.sqrt(variances[strongest]).round(4)
        return metric

    def stretched(self, vectors: FloatArray, power: int = 1) -> FloatArray:
        along = (self.directions @ vectors.T.astype(np.float32)).T * (self.stretch**power - 1)
        return vectors + along.astype(np.float32) @ self.directions


def _geometric_mean(covariance: FloatArray, precision: FloatArray) -> FloatArray:
    """The matrix halfway between a covariance and the inverse of a precision."""
    root = np.linalg.cholesky(precision)
    values, vectors = np.linalg.eigh(root.T @ covariance @ root)
    half = np.linalg.solve(root.T, vectors * values**0.25)
    return half @ half.T
