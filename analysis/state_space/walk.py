"""Productivity that takes a random walk. The sampler integrates it out, and it is drawn afterwards."""

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray


def _covariance(times: IntArray, among: BoolArray) -> FloatArray:
    """The covariance of a walk with unit steps, less its mean over some of the times."""
    centring = np.eye(len(times)) - among / among.sum()
    return centring @ np.minimum.outer(times, times) @ centring.T


def walk_directions(times: IntArray) -> tuple[FloatArray, FloatArray]:
    """The variances of the walk's independent directions, and those directions as rows."""
    variances, vectors = np.linalg.eigh(_covariance(times, np.ones(len(times), dtype=bool)))
    # The last digits can differ between runs of the algebra, and they would change every draw.
    return np.maximum(variances, 0).round(9), vectors.T.round(9)


def draw_walk(residuals: FloatArray, sigma: FloatArray, sigma_walk: FloatArray, seed: int) -> FloatArray:
    """ln α less its mean over the used broods. Draws are down, and an omitted brood's residual is NaN.

    A walk is simulated with its noise, and then corrected by what it lacks of the real residuals.
    """
    used = np.isfinite(residuals[0])
    times, generator = np.arange(len(used)), np.random.default_rng([seed, 2])
    variances, directions = walk_directions(times[used])
    walk = np.cumsum(generator.standard_normal(residuals.shape), axis=1) * sigma_walk[:, None]
    walk -= walk[:, used].mean(axis=1, keepdims=True)
    noise = generator.standard_normal((len(sigma), used.sum())) * sigma[:, None]
    lacking = (residuals[:, used] - walk[:, used] - noise) @ directions.T
    weights = lacking / (variances + (sigma / sigma_walk)[:, None] ** 2)
    return np.asarray(walk + weights @ directions @ _covariance(times, used)[used])
