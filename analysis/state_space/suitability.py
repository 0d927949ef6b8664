"""Whether the broods can support the chosen curve, and whether several series agree, before any sampling."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from analysis.models.beverton_holt import FLAT
from analysis.models.fit import Broods, lack_of_contrast
from analysis.models.posterior import Posterior
from analysis.models.registry import fit_model
from analysis.models.ricker import lacks_density_dependence
from analysis.models.ricker_walk import MIN_BROODS as WALK_BROODS
from analysis.models.state_space_fit import state_interval
from analysis.notes import LARGE, MODERATE, SLIGHT, Doubt, InputError, Message, Note, cure
from analysis.run.age_trend import AgeTrend
from analysis.run.indices import worst_disagreement
from analysis.run.run_table import Indices
from analysis.state_space.inputs import ModelInput

ASSUMED_CURVE = Message(
    "The brood table shows no clear density dependence. The state-space model assumes some, so its goal "
    "would come from that assumption alone.",
    "Add years, give β an informed prior, or use the percentile approach.",
)
PRIOR_CURVE = "The brood table shows no clear density dependence, so the goal rests on the prior for β."
# The prior's SD of β × the largest escapement, above which it rules out no plausible curve.
VAGUE_BETA_PRIOR = 10


def check_curve(inputs: ModelInput, broods: Broods) -> list[Note]:
    """Check that the broods can support the curve.

    Raises InputError where the priors alone would make the goal. `broods` are the brood table's.
    """
    if inputs.curve == "ricker-walk" and (count := inputs.used.sum()) < WALK_BROODS:
        raise InputError(
            f"Changing productivity needs {WALK_BROODS} brood years, and there are {count}.",
            "Restore some, or choose another curve.",
        )
    counted = inputs.spawners[inputs.spawners > 0]
    if np.isnan(inputs.run).all() and (too_alike := lack_of_contrast(counted)):
        raise InputError(too_alike)
    straight = flat = False
    # The model may make do with broods that are too few for the brood table.
    with suppress(InputError):
        straight = lacks_density_dependence(broods)
        flat = inputs.curve == "beverton-holt" and fit_model(inputs.curve, broods, inputs.seed).flaw == FLAT
    if flat:
        raise InputError(FLAT)
    if straight and inputs.priors.beta_sd * broods.spawners.max() > VAGUE_BETA_PRIOR:
        raise InputError(ASSUMED_CURVE)
    return [Doubt("fit", PRIOR_CURVE, code="goal-rests-on-prior", effect=LARGE)] if straight else []


def series_notes(inputs: ModelInput, indices: Indices | None) -> list[Note]:
    if not (indices and inputs.series):
        return []
    names = inputs.series
    text = f"The state-space model estimated the scale of {' and '.join(names[1:])} against {names[0]}."
    if loose := [name for name, extra in zip(names, inputs.extra_error, strict=True) if extra]:
        text += f" It also estimated the error of {' and '.join(loose)}, beyond any stated CV."
    if inputs.shared_error.any():
        text += f" {' and '.join(np.array(names)[inputs.shared_error])} shared that error."
    if np.isnan(indices.cv[indices.values > 0]).any():
        text += " A count with no CV was given the median CV of its series."
    notes = [Note("fit", text)]
    if (worst := worst_disagreement(indices)) and not set(worst.names) & set(loose):
        text = (
            f"The series {' and '.join(worst.names)} disagree by more than their CVs allow: the SD of their "
            f"log ratio is {worst.found:.2f}, against {worst.allowed:.2f}. The intervals are too narrow."
        )
        remedy = cure("Allow for extra error", "state_space.extra_error", True)
        notes.append(Doubt("fit", text, code="series-disagree", effect=MODERATE, cure=remedy))
    return notes


def unlinked_notes(inputs: ModelInput, posterior: Posterior, level: float) -> Iterator[Note]:
    """How weakly the curve and the harvests fix the scale of each series that overlaps nothing."""
    for at in np.flatnonzero(inputs.unlinked):
        lower, q, upper = state_interval(posterior, "q", level)[:, at]
        years = inputs.years[np.isfinite(inputs.series_values[:, at])]
        text = (
            f"{inputs.series[at]} overlaps no other series, so its scale comes only from the curve and the "
            f"harvests. It counts about {q:.2g} of each fish ({level:.0%} interval {lower:.2g}–{upper:.2g}), "
            f"so the spawners of {years[0]}–{years[-1]} are known only to within a factor of "
            f"{np.sqrt(upper / lower):.1f}. The goal's intervals allow for that, but not for harvest rates "
            "that were unlike those of later years."
        )
        yield Doubt("fit", text, code="series-unlinked", effect=len(years) / len(inputs.years))


def maturity_notes(inputs: ModelInput, trend: AgeTrend | None) -> Iterator[Note]:
    if trend and len(inputs.ages) > 1 and not inputs.maturity_trend:
        text = (
            f"The mean age of the run went from {trend.first_age:.1f} in {trend.first_year} to "
            f"{trend.last_age:.1f} in {trend.last_year}, but the model takes the mean age at maturity "
            "as constant."
        )
        remedy = cure("Let it follow a trend", "state_space.maturity_trend", True)
        yield Doubt("fit", text, code="maturity-trends", effect=SLIGHT, cure=remedy)
