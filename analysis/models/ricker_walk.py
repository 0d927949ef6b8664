"""The Ricker curve whose productivity takes a random walk: ln(R/S)ₜ = aₜ − βSₜ + vₜ, aₜ = aₜ₋₁ + wₜ.

That is generalised least squares with covariance σ_walk² min(tᵢ, tⱼ) + σ² δᵢⱼ. With σ = τ cos θ and
σ_walk = τ sin θ, everything but θ is solved exactly. A Kalman filter gives the same estimate, as the tests
check against statsmodels, but not the draws, and too slowly for a click.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.models.curves import RICKER
from analysis.models.fit import Broods, Fit, Noise, Parameters, Walk
from analysis.models.grid import maximise
from analysis.models.model_record import INDEPENDENT, SYMBOLS, InStateSpace, Model, Work
from analysis.models.ricker import RICKER_1954
from analysis.notes import InputError

MIN_BROODS = 15
# Even in θ, which a flat prior on each of the two SDs implies.
ANGLES = (np.arange(200) + 0.5) / 200 * np.pi / 2


@dataclass(frozen=True, eq=False)
class _Solution:
    """Angles down, and any targets across. Variances are for τ = 1."""

    beta: FloatArray
    beta_variance: FloatArray
    sum_squares: FloatArray
    log_determinant: FloatArray
    """Of the covariance and of the information, which the restricted likelihood needs."""
    level: FloatArray
    slope_on_beta: FloatArray
    own_variance: FloatArray
    """Of each target, given β."""

    @property
    def variance(self) -> FloatArray:
        return self.own_variance + self.slope_on_beta**2 * self.beta_variance[:, None]


class _Problem:
    """The broods, rotated for the fit.

    In the eigenvectors of min(tᵢ, tⱼ), the covariance is diagonal for every θ.
    """

    def __init__(self, broods: Broods) -> None:
        self.years = np.arange(broods.years[0], broods.years[-1] + 1, broods.step)
        times = np.arange(1.0, len(self.years) + 1)
        self.walk, seen = np.minimum.outer(times, times), np.isin(self.years, broods.years)
        self.roots, vectors = np.linalg.eigh(self.walk[np.ix_(seen, seen)])
        self.reach = vectors.T @ self.walk[seen]
        self.one, self.x, self.y = (
            vectors.sum(axis=0),
            broods.spawners @ vectors,
            broods.ln_productivity @ vectors,
        )

    def solve(self, angles: FloatArray, targets: FloatArray) -> _Solution:
        """Each column of `targets` is a set of weights on the years' ln α, and adds up to 1."""
        share = np.sin(angles)[:, None] ** 2
        weight = 1 / (1 - share + share * self.roots)
        precision = weight @ self.one**2
        centre, level = (weight @ (self.one * values) / precision for values in (self.x, self.y))
        x, y = self.x - centre[:, None] * self.one, self.y - level[:, None] * self.one
        beta_precision = (weight * x * x).sum(axis=1)
        beta = -(weight * x * y).sum(axis=1) / beta_precision
        residuals, reach = y + beta[:, None] * x, self.reach @ targets
        prior = share * np.einsum("ik,ik->k", targets, self.walk @ targets)
        unexplained = 1 - share * ((weight * self.one) @ reach)
        return _Solution(
            beta,
            1 / beta_precision,
            np.maximum((weight * residuals**2).sum(axis=1), 1e-300),
            np.log(precision * beta_precision) - np.log(weight).sum(axis=1),
            (level + beta * centre)[:, None] + share * ((weight * residuals) @ reach),
            centre[:, None] + share * ((weight * x) @ reach),
            np.maximum(prior - share**2 * (weight @ reach**2) + unexplained**2 / precision[:, None], 0),
        )


def mean_over(years: IntArray, used: IntArray, span: tuple[int, int] | None) -> FloatArray:
    """Each year's weight in the productivity that gives the goal."""
    chosen = np.isin(years, used)
    if span:
        chosen &= (years >= span[0]) & (years <= span[1])
        if not chosen.any():
            raise InputError(
                f"No brood in the fit lies in {span[0]}–{span[1]}, the years of the productivity.",
                f"Choose some of {years[0]}–{years[-1]}.",
            )
    return np.asarray(chosen / chosen.sum())


def fit_ricker_walk(broods: Broods, seed: int, span: tuple[int, int] | None = None) -> Fit:
    """The restricted maximum. Its likelihood is not comparable with the other models', so none is given."""
    broods.require(MIN_BROODS)
    problem, count = _Problem(broods), len(broods.years)
    targets = np.column_stack([np.eye(len(problem.years)), mean_over(problem.years, broods.years, span)])

    def restricted(angles: FloatArray) -> FloatArray:
        solved = problem.solve(angles, targets[:, :0])
        return -(count - 2) * np.log(solved.sum_squares) - solved.log_determinant

    angle = maximise(restricted, np.r_[0, ANGLES])
    best, grid = problem.solve(np.array([angle]), targets), problem.solve(ANGLES, targets)
    scale, noise = float(np.sqrt(best.sum_squares[0] / (count - 2))), Noise(seed)

    at = noise.grid_index(-(grid.log_determinant + (count - 4) * np.log(grid.sum_squares)) / 2)
    tau = noise.sigma(grid.sum_squares[at], count - 4)
    beta_error = tau * noise.normal() * np.sqrt(grid.beta_variance[at])
    own_error = tau * noise.normal() * np.sqrt(grid.own_variance[at, -1])
    ln_alpha = grid.level[at, -1] + grid.slope_on_beta[at, -1] * beta_error + own_error
    draws = Parameters(ln_alpha, grid.beta[at] + beta_error, tau * np.cos(ANGLES[at]), 0 * tau)

    shares = np.bincount(at, minlength=len(ANGLES)) / len(at)
    errors = grid.variance * grid.sum_squares[:, None] / (count - 6) + (grid.level - best.level) ** 2
    walk = Walk(
        problem.years,
        best.level[0, :-1],
        scale * np.sqrt(best.variance[0, :-1]),
        np.sqrt(shares @ errors)[:-1],
        scale * float(np.sin(angle)),
        tau * np.sin(ANGLES[at]),
    )
    estimate = Parameters.single(best.level[0, -1], best.beta[0], scale * np.cos(angle))
    return Fit("ricker-walk", RICKER, broods, estimate, lambda: draws, parameter_count=4, walk=walk)


MODEL = Model(
    name="ricker-walk",
    label="Ricker, changing productivity",
    fit=fit_ricker_walk,
    least_broods=MIN_BROODS,
    varies_in_time=True,
    methods="A Ricker (1954) curve with changing productivity (Peterman and others 2000) was fitted by "
    "restricted maximum likelihood to {broods}:\n"
    "$ln(R_y / S_y) = ln(α_y) − βS_y + ε_y,$\n"
    f"{SYMBOLS}. From brood to brood, ln α took a normal step. {INDEPENDENT}. "
    "The goal used the mean of ln α over {span}. Intervals and probabilities came from {draws} draws of the "
    "posterior, under flat priors on the two standard deviations",
    in_state_space=InStateSpace(
        "with changing productivity",
        "a Ricker (1954) curve whose ln α took a random walk:\n"
        "$ln(R_y / S_y) = ln(α_y) − βS_y + ε_y,$\n"
        f"{SYMBOLS}. {INDEPENDENT}. The goal used the mean ln α of {{span}}.",
    ),
    references=(
        RICKER_1954,
        Work(
            "Peterman and others",
            2000,
            "Peterman, R. M., B. J. Pyper, and J. A. Grout. 2000. Comparison of parameter estimation methods "
            "for detecting climate-induced changes in productivity of Pacific salmon (Oncorhynchus spp.). "
            "Canadian Journal of Fisheries and Aquatic Sciences 57:181–191.",
        ),
    ),
)
