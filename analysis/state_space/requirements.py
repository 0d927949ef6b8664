"""The least that the state-space model needs. Each check raises InputError."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.models.state_space_fit import MODEL
from analysis.notes import InputError, year_list
from analysis.settings.priors import Priors

MIN_BROODS = MODEL.least_broods
MAX_UNCOUNTED = 0.4
MIN_HARVEST_RATES = 3
MAX_BETA_TIMES_SPAWNERS = 10
NEEDS_RUNTIME = (
    "On Windows, JAX needs the latest Microsoft Visual C++ Redistributable (x64). Install it, or ask your "
    "IT staff to, then restart this program. The other models work without it."
)


def require_broods(
    years: IntArray, ages: tuple[int, ...], escapement: FloatArray, harvest: FloatArray, omitted: IntArray
) -> None:
    if (uncounted := np.isnan(escapement).mean()) > MAX_UNCOUNTED:
        raise InputError(
            f"The state-space model would have to invent the escapement of {uncounted:.0%} of the years "
            f"in {years[0]}–{years[-1]}.",
            "Narrow its years, or choose a Ricker model.",
        )
    seen = years[np.isfinite(escapement) | (harvest > 0)]
    returned = np.isin(years[:, None] + np.array(ages), seen).mean(axis=1) >= 0.5
    broods = np.count_nonzero(np.isfinite(escapement) & returned & ~np.isin(years, omitted))
    if broods < MIN_BROODS:
        raise InputError(
            f"The state-space model needs at least {MIN_BROODS} brood years with counted parents and most "
            f"of their return, and {years[0]}–{years[-1]} has {broods}.",
            "Restore brood years, widen the model's years, or choose another model.",
        )


def require_harvest_rates(years: IntArray, escapement: FloatArray, harvest: FloatArray) -> None:
    """A year with a gap borrows the other years' harvest rates, so there must be some."""
    gaps = np.isnan(harvest) | (np.isnan(escapement) & (harvest > 0))
    if gaps.any() and np.count_nonzero(np.isfinite(escapement) & (harvest > 0)) < MIN_HARVEST_RATES:
        raise InputError(
            f"The harvest or escapement of {year_list(years[gaps])} is missing, and the state-space model "
            f"needs {MIN_HARVEST_RATES} years with both a fishery and an escapement to estimate it.",
            "Enter the missing numbers, with 0 for a year without a fishery.",
        )


def require_scales(
    names: tuple[str, ...],
    seen: BoolArray,
    unlinked: BoolArray,
    groups: IntArray,
    fished: BoolArray,
    years: IntArray,
) -> None:
    """The anchor must have a count, and a series that overlaps nothing must have harvests in its years."""
    if not seen[:, 0].any():
        raise InputError(
            f"The anchor, {names[0]}, has no count in {years[0]}–{years[-1]}, the model's years.",
            "Widen the model's years, or choose another anchor.",
        )
    for at in np.flatnonzero(unlinked):
        if np.count_nonzero(seen[:, groups == groups[at]].any(axis=1) & fished) < MIN_HARVEST_RATES:
            raise InputError(
                f"The series {names[at]} and the anchor, {names[0]}, never overlap, and fewer than "
                f"{MIN_HARVEST_RATES} of its years have a harvest, so nothing shows its scale.",
                "Add the harvests of those years, or leave that series out.",
            )


def require_plausible_beta(priors: Priors, typical_spawners: float) -> None:
    """A firm prior in the wrong units would overrule the data, and the diagnostics would not show it."""
    if (priors.beta_mean - 2 * priors.beta_sd) * typical_spawners > MAX_BETA_TIMES_SPAWNERS:
        raise InputError(
            f"The prior on β puts the largest return at {1 / priors.beta_mean:,.0f} spawners, and a "
            f"typical escapement is {typical_spawners:,.0f}.",
            "Give β per fish: 0.0001 stands for 10,000 spawners.",
        )


def require_sampler() -> None:
    if find_spec("numpyro") is None:
        raise InputError(
            "The state-space model needs JAX and NumPyro, which are not installed. They do not exist for "
            "Intel Macs or Windows on ARM.",
            "Choose another model.",
        )


def load_sampler() -> ModuleType:
    """Import JAX, which can be installed and yet not load."""
    try:
        return import_module("analysis.state_space.sampler.sampling")
    except (ImportError, OSError, RuntimeError) as error:
        # A policy that blocks the library is reported as a failed DLL too.
        lacks_runtime = "DLL load failed" in str(error) and "policy" not in str(error).lower()
        cure = NEEDS_RUNTIME if lacks_runtime else "Show this to your IT staff, or choose another model."
        raise InputError(f"The state-space model cannot load JAX ({error}). {cure}") from error
