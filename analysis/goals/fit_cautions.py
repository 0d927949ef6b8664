"""Reasons to doubt a goal that came from a stock-recruit curve."""

from collections.abc import Iterator

import numpy as np

from analysis.goals.reference import Reference, reference_for
from analysis.models.curves import RICKER
from analysis.models.fit_diagnostics import Diagnostics
from analysis.models.registry import fit_model
from analysis.models.state_space_fit import state_space_fit
from analysis.notes import LARGE, MODERATE, Cure, Doubt, InputError, Message, Note, cure
from analysis.run.run_table import RunTable
from analysis.settings import Settings

LOW_CONTRAST = 4
SHORT_SERIES = 10
DOMINANT_COOKS_DISTANCE = 1
VAGUE_INTERVAL = 10
NOTABLE_SHIFT = 0.15
# Beyond this share, the 95% interval of S_MSY really has no end.
OPEN_INTERVAL_SHARE = 0.025
# The highest fitted ln α, and the lowest harvest rate as a share of U_MSY. The bias itself raises both the
# fitted ln α and U_MSY, so the limits are looser where the harvest rates show the cause of the bias.
UNPRODUCTIVE_AT_A_STEADY_RATE, UNPRODUCTIVE_AT_UNKNOWN_RATES = (1.9, 0.65), (1.5, 0.85)
STEADY_RATE_SD, HIGHEST_RATE_OF_UNPRODUCTIVE = 0.12, 0.62


def cautions(reference: Reference, diagnostics: Diagnostics, settings: Settings) -> Iterator[Note]:
    fit = reference.fit
    years = fit.broods.years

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
    if (
        not (fit.posterior or fit.walk)
        and (distance := diagnostics.cooks_distance.max()) > DOMINANT_COOKS_DISTANCE
    ):
        year = int(years[diagnostics.cooks_distance.argmax()])
        text = f"Brood year {year} dominates the fit (Cook's distance {distance:.2f})."
        if (shift := _shift_without(reference, year, settings.seed)) < NOTABLE_SHIFT:
            yield Note("fit", f"{text} Without it, S_MSY moves by only {shift:.0%}.", code="dominant-brood")
        else:
            yield doubt("dominant-brood", text, shift, cure(f"Drop {year}", "omit", (*settings.omit, year)))
    if not (fit.has_phi or fit.walk) and (lag_1 := diagnostics.lag_1) > 2 / np.sqrt(len(years)):
        text = (
            f"Good and poor broods come in runs (autocorrelation {lag_1:.2f}), so this curve's intervals are "
            "too narrow. The outlook allows for that, and so does the Ricker AR(1) model."
        )
        yield Note("fit", text, code="autocorrelation")
    if reference.flaw is None and 0 < (share := reference.share_without_msy) <= OPEN_INTERVAL_SHARE:
        yield Note("fit", f"{_without_msy(share)}.", code="draws-without-msy")
    # These have one cause, too little information in the broods, so they make one warning.
    if signs := list(_signs_of_a_poorly_known_curve(reference, settings.yield_fraction)):
        yield doubt("curve-poorly-known", " ".join(signs), max(reach, LARGE if fit.unknown else 0))


def _signs_of_a_poorly_known_curve(reference: Reference, yield_fraction: float) -> Iterator[str]:
    fit = reference.fit
    spawners, surplus = fit.broods.spawners, fit.adjusted_broods.recruits - fit.broods.spawners
    if fit.unknown and reference.flaw is None:
        yield fit.unknown
    if (contrast := spawners.max() / spawners.min()) < LOW_CONTRAST:
        yield (
            f"The largest {'estimated ' * bool(fit.posterior)}escapement is only "
            f"{np.floor(contrast * 10) / 10} times the smallest. "
            f"With a contrast under {LOW_CONTRAST}, the curve is poorly known."
        )
    if reference.flaw is not None:
        return
    if (fit.broods.recruits > spawners).all():
        yield (
            f"Every brood has replaced itself, even from {spawners.max():,.0f} spawners. So the stock's "
            "capacity has not been seen, and it and the upper bound are extrapolated."
        )
    if not spawners.min() <= (s_msy := reference.point("s_msy")) <= spawners.max():
        yield (
            f"S_MSY ({s_msy:,.0f}) lies outside the escapements seen "
            f"({spawners.min():,.0f}–{spawners.max():,.0f}), so it is an extrapolation."
        )
    # A curve that levels off keeps its yield high down to very few spawners.
    elif fit.curve is not RICKER and (lower := reference.goal_range(yield_fraction)[0]) < spawners.min():
        yield (
            f"The lower bound ({lower:,.0f}) is under every escapement seen ({spawners.min():,.0f} or more), "
            "so it is an extrapolation."
        )
    if (msy := reference.point("msy")) > surplus.max():
        yield (
            f"MSY ({msy:,.0f}) is more than the best surplus of any brood ({surplus.max():,.0f}), so it is "
            "probably too high."
        )
    lowest, highest = reference.interval("msy")
    if highest > VAGUE_INTERVAL * lowest:
        yield f"MSY is poorly known: its 95% interval spans more than a factor of {VAGUE_INTERVAL}."
    if (share := reference.share_without_msy) > OPEN_INTERVAL_SHARE:
        yield f"{_without_msy(share)}, which are really wider."


def _without_msy(share: float) -> str:
    return (
        f"{f'{share:.1%}' if share >= 0.001 else 'Under 0.1%'} of the plausible curves have no MSY. They "
        "count as overfishing in the chances, and are left out of the intervals"
    )


def time_series_bias(reference: Reference, run: RunTable) -> Iterator[Note]:
    """An unproductive stock whose spawners vary by luck, and not by fishing, seems to need too few of them.

    A lucky brood makes many spawners whose own luck is ordinary, which looks like density dependence.
    """
    broods, ln_alpha = reference.fit.broods, float(reference.fit.estimate.ln_alpha[0])
    rate = 1 - broods.spawners.sum() / broods.recruits.sum()
    rates = run.harvest_rate[run.harvest.observed & np.isfinite(run.harvest_rate)]
    if len(rates) < SHORT_SERIES:
        limits = UNPRODUCTIVE_AT_UNKNOWN_RATES
    elif rates.std() < STEADY_RATE_SD:
        limits = UNPRODUCTIVE_AT_A_STEADY_RATE
    else:
        return
    if ln_alpha < limits[0] and limits[1] * reference.point("u_msy") < rate < HIGHEST_RATE_OF_UNPRODUCTIVE:
        text = Message(
            f"This stock is not very productive (ln α {ln_alpha:.2f}), and about {rate:.0%} of its returns "
            "have been caught. The goals of such stocks come out too low, often by a quarter, because of "
            "time-series bias.",
            "Lean towards the upper part of the range.",
        )
        yield Doubt("fit", text, code="unproductive-stock", effect=MODERATE)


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
            f"{reference.point('u_msy'):.0%}. A lower goal for a failing stock is a choice with risks."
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
        rest = fit_model(fit.model, others, seed, max_phi=fit.max_phi)
    except InputError:
        return LARGE
    other = reference_for(rest, reference.bias_correction)
    if reference.flaw or other.flaw:
        return 2 * LARGE
    return abs(other.point("s_msy") / reference.point("s_msy") - 1)
