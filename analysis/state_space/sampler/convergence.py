"""Whether the chains agree and have enough draws: rank-normalised R-hat and effective sample size.

The definitions are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
"""

from collections.abc import Mapping

import numpy as np
from numpyro.diagnostics import effective_sample_size, gelman_rubin
from scipy.special import ndtri

from analysis.arrays import FloatArray
from analysis.models.posterior import IF_UNRELIABLE, Diagnostics

CURVE = ("ln_alpha", "beta", "phi", "sigma_walk", "sigma")
ALSO_CHECKED = ("mean_maturity", "maturity_slopes", "q", "tau", "effects")
STATES = ("spawners", "run", "recruits")

MIN_ESS = 400
MAX_RHAT = 1.01
MAX_DIVERGENT_SHARE = 0.002


def diagnose(
    draws: Mapping[str, np.ndarray], divergences: int, seconds: float, yearly: bool = True
) -> Diagnostics:
    """Judge draws shaped (chains, draws, ...). A q, τ or state that is fixed or unknown is passed over."""
    names = ["ln_alpha", "beta", "sigma_walk" if draws["sigma_walk"].any() else "phi", "sigma"]
    names += ["dispersion"] if draws["mean_maturity"].shape[-1] > 1 else []
    ess = {name: float(bulk_ess(draws[name])) for name in names}
    tails = {name: tail_ess(draws[name]) for name in names}
    rhats = {name: float(rhat(draws[name])) for name in names}
    others = (draws[name][..., _varies(draws[name])] for name in (*ALSO_CHECKED, *STATES * yearly))
    max_rhat = float(max(*rhats.values(), *(rhat(values).max() for values in others if values.size)))

    faults = []
    if max_rhat > MAX_RHAT:
        faults.append(f"its chains disagree (R-hat {max_rhat:.3f}, and it should be {MAX_RHAT} or less)")
    if min(ess.values()) < MIN_ESS:
        faults.append(f"it has only {min(ess.values()):.0f} effective draws, of the {MIN_ESS} needed")
    elif min(tails.values()) < MIN_ESS:
        faults.append(
            f"its tails have only {min(tails.values()):.0f} effective draws, of the {MIN_ESS} needed"
        )
    if too_divergent(divergences, draws["beta"].size):
        faults.append(f"{divergences:,} of its {draws['beta'].size:,} draws diverged")
    warning = f"The state-space fit is not reliable: {'; '.join(faults)}. {IF_UNRELIABLE}"
    return Diagnostics(
        seconds, ess, rhats, max_rhat, divergences, bool(faults), warning if faults else None, tails
    )


def _varies(draws: np.ndarray) -> np.ndarray:
    return np.asarray(np.ptp(draws, axis=(0, 1)) > 0)


def too_divergent(divergences: int, draws: int) -> bool:
    return divergences > MAX_DIVERGENT_SHARE * draws


def bulk_ess(draws: np.ndarray) -> FloatArray:
    return _capped_ess(_normal_scores(_halves(draws)))


def tail_ess(draws: np.ndarray) -> float:
    """The effective draws for the ends of a 90% interval. Draws that alternate help a median, not these."""
    halves = _halves(draws)
    return min(float(_capped_ess(1.0 * (halves <= end))) for end in np.quantile(halves, [0.05, 0.95]))


def _capped_ess(chains: np.ndarray) -> FloatArray:
    """At most N log₁₀ N, as in Stan. Draws that alternate make the plain estimate huge, or negative."""
    count = chains.shape[0] * chains.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        autocorrelation_time = count / effective_sample_size(chains)
    return np.nan_to_num(count / np.maximum(autocorrelation_time, 1 / np.log10(count)), nan=0)


def rhat(draws: np.ndarray) -> FloatArray:
    """The worse of the chains' disagreement in location and in spread. Stuck chains get a large number."""
    halves = _halves(draws)
    distances = np.abs(halves - np.median(halves, axis=(0, 1)))
    with np.errstate(divide="ignore", invalid="ignore"):
        worse = np.maximum(gelman_rubin(_normal_scores(halves)), gelman_rubin(_normal_scores(distances)))
    return np.where(np.isfinite(worse), worse, 99)


def _halves(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: np.ndarray) -> FloatArray:
    """The normal scores of the draws' ranks.

    Equal draws share their mean rank. SciPy's `rankdata` takes longer to import than a fit does to run.
    """
    count = draws.shape[0] * draws.shape[1]
    columns = np.ascontiguousarray(draws.reshape(count, -1).T)
    scores = ndtri((np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4))
    found = np.empty(columns.shape)
    for column, row in zip(columns, found, strict=True):
        order = column.argsort()
        edges = np.flatnonzero(np.r_[True, np.diff(column[order]) != 0, True])
        row[order] = np.repeat(scores[edges[:-1] + edges[1:] - 1], np.diff(edges))
    return found.T.reshape(draws.shape)
