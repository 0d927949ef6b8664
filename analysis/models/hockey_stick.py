"""The hockey stick by least squares: ln(R/S) = ln α + ln(min(S, S*) / S) + ε."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.curves import HOCKEY_STICK
from analysis.models.fit import Broods, Fit, Noise, Parameters, fits_as_well, gaussian_log_likelihood
from analysis.models.grid import maximise
from analysis.models.model_record import INDEPENDENT, SYMBOLS, Model, Work
from analysis.models.ricker import lacks_density_dependence
from analysis.notes import Message

MIN_BROODS = 6
GRID_POINTS = 500


def fit_hockey_stick(broods: Broods, seed: int) -> Fit:
    """The prior on ln S* is flat across the escapements seen, beyond which the data cannot place it."""
    broods.require(MIN_BROODS)
    count, ln_spawners = len(broods.years), np.log(broods.spawners)
    grid = np.linspace(ln_spawners.min(), ln_spawners.max(), GRID_POINTS)

    def solve(ln_break: FloatArray) -> tuple[FloatArray, FloatArray]:
        ln_alphas = np.log(broods.recruits) - np.minimum(ln_spawners, ln_break[:, None])
        return ln_alphas.mean(axis=1), np.maximum(count * ln_alphas.var(axis=1), 1e-300)

    def make_draws() -> Parameters:
        (ln_alpha, sum_squares), noise = solve(grid), Noise(seed)
        at = noise.grid_index(-(count - 1) / 2 * np.log(sum_squares))
        sigma = noise.sigma(sum_squares[at], count - 1)
        level = ln_alpha[at] + sigma * noise.normal() / np.sqrt(count)
        return Parameters(level, np.exp(-grid[at]), sigma, 0 * sigma)

    ln_break = maximise(lambda points: -solve(points)[1], grid)
    ln_alpha, sum_squares = solve(np.array([ln_break]))
    estimate = Parameters.single(ln_alpha[0], np.exp(-ln_break), np.sqrt(sum_squares[0] / (count - 2)))
    flaw = None
    if ln_break <= grid[1]:
        flaw = Message(
            "Recruits are level across all these escapements, so the hockey stick only shows that S_MSY "
            f"is at most {broods.spawners.min():,.0f}.",
            "Try the yield table, or the percentile approach.",
        )
    elif ln_break >= grid[-2] or lacks_density_dependence(broods):
        flaw = Message(
            "Recruits do not clearly level off, so the hockey stick only shows that S_MSY may be "
            f"{broods.spawners.max():,.0f} or more.",
            "Add years, or use the percentile approach.",
        )
    unknown = None
    for ln_alphas, where in (
        (np.log(broods.recruits), f"below every escapement seen ({broods.spawners.min():,.0f})"),
        (broods.ln_productivity, f"above every escapement seen ({broods.spawners.max():,.0f})"),
    ):
        if fits_as_well(ln_alphas, sum_squares[0]):
            unknown = (
                f"The break point is not identified: one {where} fits about as well. So the goal and its "
                "interval are far less sure than they look."
            )
    likelihood = gaussian_log_likelihood(sum_squares[0], count)
    return Fit(
        "hockey-stick", HOCKEY_STICK, broods, estimate, make_draws, likelihood, flaw=flaw, unknown=unknown
    )


MODEL = Model(
    name="hockey-stick",
    label="Hockey stick",
    fit=fit_hockey_stick,
    least_broods=MIN_BROODS,
    has_aicc=True,
    methods="A hockey stick (Barrowman and Myers 2000) was fitted by least squares to {broods}:\n"
    "$ln(R_y) = ln(α) + ln(min(S_y, 1/β)) + ε_y,$\n"
    f"{SYMBOLS}. Recruits rise in proportion to spawners up to 1/β, and are level beyond. {INDEPENDENT}. "
    "Intervals and probabilities came from {draws} draws of the posterior, under a flat prior on the "
    "logarithm of that break point across the escapements seen",
    references=(
        Work(
            "Barrowman and Myers",
            2000,
            "Barrowman, N. J., and R. A. Myers. 2000. Still more spawner-recruitment curves: the hockey "
            "stick and its generalizations. Canadian Journal of Fisheries and Aquatic Sciences 57:665–676.",
        ),
    ),
)
