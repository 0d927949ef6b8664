"""What the escapements' stated errors do to a curve that is fitted as if they were exact."""

import numpy as np

from analysis.goals.fit_cautions import NOTABLE_SHIFT
from analysis.goals.reference import Reference
from analysis.models.curves import RICKER
from analysis.models.ricker import ricker_line
from analysis.notes import LARGE, USE_STATE_SPACE, Doubt, Note
from analysis.run.run_table import RunTable

# Shares of the variance in ln S that are error: always too much, and too much if it moves S_MSY this far.
HEAVY_NOISE, SOME_NOISE = 0.15, 0.05


def count_error_doubts(reference: Reference, run: RunTable) -> list[Note]:
    broods = reference.fit.adjusted_broods
    stated = np.where(
        np.isnan(run.passage.cv),
        run.run_cv,
        run.passage.cv * run.passage.values / np.fmax(run.spawners, 1e-9),
    )
    cv = np.nan_to_num(stated[np.isin(run.years, broods.years)])
    errors = np.log1p(cv**2)
    noise = min(float(errors.mean() / np.log(broods.spawners).var(ddof=1)), 1.0)
    if noise < SOME_NOISE:
        return []

    # Method of moments. An error in S is in ln(R/S) too, and looks like density dependence.
    line, spawners = ricker_line(broods), broods.spawners
    real_variance = spawners.var(ddof=1) - np.mean(spawners**2 * cv**2 / (1 + cv**2))
    covariance = -line.slope * spawners.var(ddof=1) - np.mean(spawners * errors)
    shift = LARGE
    if real_variance > 0 and covariance > 0 and line.slope < 0:
        betas = np.array([-line.slope, covariance / real_variance])
        ln_alphas = line.y.mean() + betas * line.x_mean + reference.bias_correction * line.variance / 2
        if (ln_alphas > 0).all():
            fitted, corrected = RICKER.s_msy(ln_alphas, betas)
            shift = float(abs(corrected / fitted - 1))
    if noise < HEAVY_NOISE and shift < NOTABLE_SHIFT:
        return []

    contrast = float(spawners.max() / spawners.min())
    text = (
        f"This curve takes the escapements as exact, but their stated errors (CV {cv[cv > 0].mean():.2f}) "
        f"are {noise:.0%} of their variance, so the contrast of {contrast:.1f} is really nearer "
        f"{contrast ** np.sqrt(1 - noise):.1f}. Count error biases the goal low on a hard-fished stock."
    )
    if run.ages:
        text += (
            " In simulations, the state-space model removed much of that bias, and its much wider "
            "interval held the truth."
        )
    return [Doubt("fit", text, code="count-errors", effect=max(shift, noise), cure=USE_STATE_SPACE)]
