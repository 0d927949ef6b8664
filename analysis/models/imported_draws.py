"""A curve that was fitted elsewhere, taken from its posterior draws in place of a fit."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from analysis.models.curves import BEVERTON_HOLT, RICKER
from analysis.models.fit import Broods, Fit, Parameters
from analysis.models.model_record import Model
from analysis.notes import LARGE, Doubt, InputError, Message, Note

if TYPE_CHECKING:  # The sampler's worker imports every model, and should not wait for pandas.
    import pandas as pd

NEEDS_A_REFIT = Message(
    "The curve comes from imported draws, and cannot be fitted again here.",
    "Choose another model to try this.",
)
POWERS = np.arange(-3, 10)
# How much worse than with another unit of β the draws may fit, and how far they may lie from the broods.
WORSE_FIT, FAR_FROM_BROODS = 1.5, 0.7


def fit_from_draws(draws: "pd.DataFrame", source: str, broods: Broods, unit: int | None) -> Fit:
    """The draws as a Fit to these broods. `unit` is the number of fish in one unit of β, if it is known."""
    columns = tuple(draws[name].to_numpy().tobytes() for name in ("ln_alpha", "beta", "sigma", "phi"))
    return _fit(columns, "beverton_holt" in draws, source, broods, unit)


@lru_cache(maxsize=8)
def _fit(
    columns: tuple[bytes, ...], is_saturating: bool, source: str, broods: Broods, unit: int | None
) -> Fit:
    ln_alpha, beta, sigma, phi = map(np.frombuffer, columns)
    draws = Parameters(ln_alpha, beta / (unit or 1), sigma, phi)
    estimate = Parameters.single(*(float(np.median(values)) for values in (ln_alpha, draws.beta, sigma, phi)))
    curve = BEVERTON_HOLT if is_saturating else RICKER
    fit = Fit(MODEL.name, curve, broods, estimate, lambda: draws, has_phi=bool(phi.any()), source=source)
    if unit is None and (power := _better_power(fit)):
        raise InputError(
            f"The β of {source} is {estimate.beta[0]:.3g}, which does not suit spawners of about "
            f"{np.median(broods.spawners):,.0f}. "
            + (
                f"It seems to be for spawners in units of {10**power:,} fish."
                if power > 0
                else "It is far too small."
            ),
            "Give the number of fish in one unit of β under More settings, or with --draws-unit.",
        )
    return fit


def _better_power(fit: Fit) -> int:
    """The power of ten by which β should be divided to fit the broods far better, or 0."""
    broods, ln_alpha, beta = fit.broods, fit.estimate.ln_alpha, fit.estimate.beta
    with np.errstate(all="ignore"):
        curves = (fit.curve.recruits(ln_alpha, beta / 10.0**power, broods.spawners) for power in POWERS)
        errors = np.nan_to_num([np.mean(np.log(broods.recruits / one) ** 2) for one in curves], nan=np.inf)
    # Any smaller β fits about as well as none, so the least change that helps is taken.
    is_near_best = errors < 1.05 * errors.min()
    return 0 if errors[POWERS == 0][0] < WORSE_FIT * errors.min() else int(POWERS[is_near_best][0])


def draws_notes(fit: Fit) -> list[Note]:
    count = len(fit.draws.beta)
    notes = [Note("fit", f"The curve was taken from {count:,} posterior draws in {fit.source}.")]
    if abs(shift := float(np.mean(fit.residuals))) > FAR_FROM_BROODS:
        text = Message(
            f"The returns in this review are about {np.exp(shift):.2g} times what the curve of "
            f"{fit.source} gives.",
            "Check that the draws are this stock's, and in the same units.",
        )
        notes.append(Doubt("fit", text, code="draws-miss-the-broods", effect=LARGE))
    return notes


MODEL = Model(
    name="draws",
    label="Imported draws",
    least_broods=3,
    is_fitted_here=False,
    methods="The curve was fitted elsewhere, and {draws} posterior draws of its parameters were imported. It "
    "was not refitted, and is shown beside {broods}. Estimates are medians over the draws",
    references=(),
)
