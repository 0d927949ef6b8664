"""From the sampler's positions to the quantities of a Posterior, in fish and without the padding."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.state_space.inputs import BELOW, MARINE, ModelInput
from analysis.state_space.padded_data import brood_rows
from analysis.state_space.walk import draw_walk

Draws = dict[str, np.ndarray]
"""Each is shaped (chains, draws, ...)."""

SCALARS = {
    "ln_alpha": np.nan,
    "beta": np.nan,
    "sigma": np.nan,
    "phi": 0,
    "sigma_walk": 0,
    "dispersion": np.nan,
}
"""With the value of one that the model lacks."""
YEARLY = ("ln_spawners", "ln_run", "ln_rate", "ln_composition", "ln_recruits", "ln_maturity")
KEPT = (*SCALARS, *YEARLY, "ln_mean_maturity", "maturity_slopes", "ln_q", "tau", "effects", "residuals")


def quantities(sites: Draws, given: ModelInput, rows: int, thinning: int) -> Draws:
    """The quantities of a Posterior. Those in YEARLY come already thinned."""
    years, ages, series = len(given.years), len(given.ages), len(given.series)
    broods, size = brood_rows(given, rows), sites["beta"].shape
    found: Draws = {name: sites.get(name, np.full(size, float(absent))) for name, absent in SCALARS.items()}
    found["mean_maturity"] = np.exp(sites.get("ln_mean_maturity", np.zeros((*size, 1)))[..., :ages])
    found["maturity_slopes"] = sites.get("maturity_slopes", np.zeros((*size, 0)))[..., : max(ages - 1, 0)]
    found["q"] = np.exp(sites.get("ln_q", np.zeros((*size, 0)))[..., :series])
    found["tau"] = sites.get("tau", np.zeros((*size, 0)))[..., :series]
    found["effects"] = sites.get("effects", np.zeros((*size, 0)))

    residuals = np.where(given.used, sites["residuals"][..., broods], np.nan)
    found["productivity"] = np.empty((*size, 0), np.float32)
    if given.curve == "ricker-walk":
        parented = given.brood_years >= given.years[0]
        walk = _walk(residuals[..., parented], found, given.seed)
        residuals[..., parented] -= walk
        found["productivity"] = (found["ln_alpha"][..., None] + walk).astype(np.float32)
    found["residuals"] = residuals[:, ::thinning].astype(np.float32)

    spawners = sites["ln_spawners"][..., :years]
    found["spawners"], found["recruits"] = np.exp(spawners), np.exp(sites["ln_recruits"][..., broods])
    if not ages:
        for name, known in (("spawners", given.spawners), ("recruits", given.recruits)):
            found[name] = np.where(np.isnan(known), np.float32("nan"), found[name])
        return found | dict.fromkeys(
            ("run", "inriver", "harvest_rate", "composition", "maturity"), spawners[..., :0]
        )
    composition = sites["ln_composition"].swapaxes(-1, -2)
    maturity = sites.get("ln_maturity", np.zeros_like(composition))
    run, rates = (
        np.exp(sites["ln_run"][..., :years]),
        np.exp(sites["ln_rate"][..., :years, 0]) * (given.harvests != 0),
    )
    has_stages = len(given.harvests) > 1
    return found | {
        "run": run,
        "inriver": run * (1 - rates[..., MARINE, :]) if has_stages else run,
        "harvest_rate": 1 - (1 - rates).prod(axis=-2) if has_stages else rates[..., BELOW, :],
        "composition": np.exp(composition[..., :years, :ages]),
        "maturity": np.exp(maturity[..., broods, :ages]),
    }


def _walk(residuals: FloatArray, found: Draws, seed: int) -> FloatArray:
    pooled = residuals.reshape(-1, residuals.shape[-1])
    return draw_walk(pooled, found["sigma"].ravel(), found["sigma_walk"].ravel(), seed).reshape(
        residuals.shape
    )
