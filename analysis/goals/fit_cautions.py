"""Reasons to doubt a goal that came from a stock-recruit curve."""

from collections.abc import Iterator

import numpy as np

from analysis.goals.reference import Reference, reference_for
from analysis.models.fit_diagnostics import Diagnostics
from analysis.models.registry import fit_model
from analysis.models.state_space_fit import state_space_fit
from analysis.notes import LARGE, MODERATE, Cure, Doubt, InputError, Note, cure
from analysis.settings import Settings

LOW_CONTRAST = 4
SHORT_SERIES = 10
DOMINANT_COOKS_DISTANCE = 1
VAGUE_INTERVAL = 10
NOTABLE_SHIFT = 0.15
# Beyond this share, the 95% interval of S_MSY really has no end.
OPEN_INTERVAL_SHARE = 0.025


def cautions(reference: Reference, diagnostics: Diagnostics, settings: Settings) -> Iterator[Note]:
    fit = reference.fit
    years, spawners = fit.broods.years, fit.broods.spawners

    def doubt(code: str, text: str, effect: float, remedy: Cure | None = None) -> Doubt:
        return Doubt("fit", text, code=code, effect=effect, cure=remedy)

    # Doubts about what the data can show could move the goal about as far as its interval reaches.
    reach = LARGE
    if reference.flaw is None:
        lowest, highest = reference.interval("s_msy")
        reach = min(float(np.sqrt(highest / lowest)) - 1, 2 * LARGE)
    if fit.posterior and (most := fit.posterior.most_dispersion):
        yield Note(
            "fit",
            "The broods mature so nearly alike that the state-space model could not be sampled as it stands. "
            f"It was fitted with D held under {most:g}, so an age's share still varies by a point or two.",
        )
    if fit.posterior and (unreliable := fit.posterior.diagnostics.message):
        longer = cure("Make a long run", "state_space.long_run", True)
        yield doubt(
            "unreliable-sampling", unreliable, LARGE, None if settings.state_space.long_run else longer
        )
    if len(years) < SHORT_SERIES:
        yield doubt("few-broods", f"The curve rests on only {len(years)} brood years.", reach)
    if (contrast := spawners.max() / spawners.min()) < LOW_CONTRAST:
        text = (
            f"The largest {'estimated ' * bool(fit.posterior)}escapement is only "
            f"{np.floor(contrast * 10) / 10} times the smallest. "
            f"With a contrast under {LOW_CONTRAST}, the curve is poorly known."
        )
        yield doubt("low-contrast", text, reach)
    if (
        not (fit.posterior or fit.walk)
        and (distance := diagnostics.cooks_distance.max()) > DOMINANT_COOKS_DISTANCE
    ):
        year = int(years[diagnostics.cooks_distance.argmax()])
        text = f"Brood year {year} dominates the fit (Cook's distance {distance:.2f})."
        if (shift := _shift_without(reference, year, settings.seed)) < NOTABLE_SHIFT:
            yield Note("fit", f"{text} Without it, S_MSY moves by only {shift:.0%}.")
        else:
            yield doubt("dominant-brood", text, shift, cure(f"Drop {year}", "omit", (*settings.omit, year)))
    if not (fit.has_phi or fit.walk) and (lag_1 := diagnostics.lag_1) > 2 / np.sqrt(len(years)):
        text = (
            f"Good and poor broods come in runs (autocorrelation {lag_1:.2f}), so the intervals are too "
            "narrow."
        )
        yield doubt(
            "autocorrelation",
            text,
            reach * float(lag_1),
            cure("Use the Ricker AR(1) model", "model", "ricker-ar1"),
        )
    if reference.flaw is not None:
        return
    if not spawners.min() <= (s_msy := reference.point("s_msy")) <= spawners.max():
        text = (
            f"S_MSY ({s_msy:,.0f}) lies outside the escapements seen "
            f"({spawners.min():,.0f}–{spawners.max():,.0f}), so it is an extrapolation."
        )
        yield doubt("s-msy-extrapolated", text, reach)
    if (msy := reference.point("msy")) > (best := float((fit.adjusted_broods.recruits - spawners).max())):
        text = (
            f"MSY ({msy:,.0f}) is more than the best surplus of any brood ({best:,.0f}), so it is probably "
            "too high."
        )
        yield doubt("msy-above-any-surplus", text, MODERATE)
    lowest, highest = reference.interval("msy")
    if highest > VAGUE_INTERVAL * lowest:
        yield doubt(
            "msy-poorly-known",
            f"MSY is poorly known: its 95% interval spans more than a factor of {VAGUE_INTERVAL}.",
            reach,
        )
    if share := reference.share_without_msy:
        text = (
            f"{f'{share:.1%}' if share >= 0.001 else 'Under 0.1%'} of the plausible curves have no MSY. They "
            "count as overfishing in the chances, and are left out of the intervals"
        )
        wide = share > OPEN_INTERVAL_SHARE
        yield (
            doubt("curves-without-msy", f"{text}, which are really wider.", reach)
            if wide
            else Note("fit", f"{text}.")
        )


def lowered_goal(reference: Reference, seed: int) -> Iterator[Note]:
    """Poor years lower S_MSY, which invites lowering the goal of a failing stock."""
    broods, posterior = reference.fit.broods, reference.fit.posterior
    fit = (
        state_space_fit(posterior, tuple(broods.years.tolist()))
        if posterior
        else fit_model("ricker-walk", broods, seed)
    )
    whole = reference_for(fit, reference.bias_correction)
    if not whole.flaw and (fall := 1 - reference.point("s_msy") / whole.point("s_msy")) > NOTABLE_SHIFT:
        text = (
            f"The chosen years were less productive, so S_MSY is {fall:.0%} below its long-term value. That "
            f"leaves no more fish to catch: the harvest rate at MSY falls from {whole.point('u_msy'):.0%} to "
            f"{reference.point('u_msy'):.0%}."
        )
        yield Doubt(
            "fit",
            text,
            code="low-productivity-lowers-goal",
            effect=fall,
            cure=cure("Use long-term productivity", "productivity_years", None),
        )


def _shift_without(reference: Reference, year: int, seed: int) -> float:
    """How far S_MSY moves when one brood is left out."""
    fit = reference.fit
    others = fit.broods.where(fit.broods.years != year)
    if others.covariates.size and not others.can_tell_covariates_apart:
        return LARGE
    try:
        rest = fit_model(fit.model, others, seed)
    except InputError:
        return LARGE
    other = reference_for(rest, reference.bias_correction)
    if reference.flaw or other.flaw:
        return 2 * LARGE
    return abs(other.point("s_msy") / reference.point("s_msy") - 1)
