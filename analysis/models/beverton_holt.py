"""The Beverton-Holt curve by least squares: ln(R/S) = ln α − ln(1 + βS) + ε."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.models.curves import BEVERTON_HOLT
from analysis.models.fit import Broods, Fit, Noise, Parameters, fits_as_well, gaussian_log_likelihood
from analysis.models.grid import maximise
from analysis.models.model_record import AUTOREGRESSIVE, INDEPENDENT, SYMBOLS, InStateSpace, Model, Work
from analysis.models.ricker import lacks_density_dependence
from analysis.notes import Message

MIN_BROODS = 4
# Saturation is βS / (1 + βS) at the mean escapement: 0 is a straight line, 1 is constant recruitment.
# A flat prior on it is proper, which a flat prior on β is not.
SATURATION_GRID = np.linspace(0.001, 0.999, 500)
STRAIGHT = Message(
    "These brood years show no clear sign of density dependence, so a goal would be a guess.",
    "Add years, or use the percentile approach.",
)
FLAT = Message(
    "Recruits do not rise with spawners in these brood years, so the Beverton-Holt curve is a flat line "
    "and gives no goal.",
    "A Ricker curve can fall at large escapements: try that model.",
    instead="A Ricker curve can fall at large escapements.",
)
NO_SLOPE = (
    "A flat line fits these recruits about as well as the curve does, so the data do not show where returns "
    "begin to fall. The lower bound is a guess, and may be far too low."
)


def fit_beverton_holt(broods: Broods, seed: int) -> Fit:
    broods.require(MIN_BROODS)
    count = len(broods.years)

    def solve(saturation: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        beta = BEVERTON_HOLT.prior_beta(saturation, broods.spawners)
        ln_alphas = broods.ln_productivity + np.log1p(beta[:, None] * broods.spawners)
        return ln_alphas.mean(axis=1), beta, np.maximum(count * ln_alphas.var(axis=1), 1e-300)

    def make_draws() -> Parameters:
        (ln_alpha, beta, sum_squares), noise = solve(SATURATION_GRID), Noise(seed)
        at = noise.grid_index(-(count - 1) / 2 * np.log(sum_squares))
        sigma = noise.sigma(sum_squares[at], count - 1)
        return Parameters(ln_alpha[at] + sigma * noise.normal() / np.sqrt(count), beta[at], sigma, 0 * sigma)

    saturation = maximise(lambda grid: -solve(grid)[2], SATURATION_GRID)
    # At the grid's lower edge the best curve is the straight line itself.
    ln_alpha, beta, sum_squares = solve(np.array([saturation if saturation > SATURATION_GRID[0] else 0.0]))
    estimate = Parameters(ln_alpha, beta, np.sqrt(sum_squares / (count - 2)), np.zeros(1))
    likelihood = gaussian_log_likelihood(sum_squares[0], count)
    flaw = (
        STRAIGHT if lacks_density_dependence(broods) else FLAT if saturation >= SATURATION_GRID[-1] else None
    )
    unknown = NO_SLOPE if fits_as_well(np.log(broods.recruits), sum_squares[0]) else None
    return Fit(
        "beverton-holt", BEVERTON_HOLT, broods, estimate, make_draws, likelihood, flaw=flaw, unknown=unknown
    )


MODEL = Model(
    name="beverton-holt",
    label="Beverton-Holt",
    fit=fit_beverton_holt,
    least_broods=MIN_BROODS,
    has_aicc=True,
    methods="The curve of Beverton and Holt (1957) was fitted by least squares to {broods}:\n"
    "$ln(R_y / S_y) = ln(α) − ln(1 + βS_y) + ε_y,$\n"
    f"{SYMBOLS}. {INDEPENDENT}. "
    "Intervals and probabilities came from {draws} draws of the posterior, under a flat prior on "
    "βS / (1 + βS) at the mean escapement",
    in_state_space=InStateSpace(
        "with Beverton-Holt",
        "a Beverton-Holt curve with autoregressive residuals (Noakes and others 1987):\n"
        "$ln(R_y / S_y) = ln(α) − ln(1 + βS_y) + ω_y,$\n"
        f"{SYMBOLS}. {AUTOREGRESSIVE}.",
    ),
    references=(
        Work(
            "Beverton and Holt",
            1957,
            "Beverton, R. J. H., and S. J. Holt. 1957. On the dynamics of exploited fish populations. "
            "Fishery Investigations, Series II, volume 19. Ministry of Agriculture, Fisheries and Food, "
            "London.",
        ),
    ),
)
