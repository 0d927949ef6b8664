"""Whether the curve is true to the broods near the goal, and whether another curve is truer."""

import numpy as np
from scipy.special import stdtr

from analysis.goals.reference import Reference, reference_for
from analysis.models.curves import RICKER
from analysis.models.fit_diagnostics import diagnose
from analysis.models.model_record import ModelName
from analysis.models.registry import MODELS, fit_model
from analysis.notes import LARGE, Doubt, InputError, Note, cure

# Where the range holds few broods, the nearest within this factor of its bounds make up the number.
FEWEST_NEAR, ENOUGH_NEAR, STILL_NEAR = 4, 6, 1.5
# The curve's yield must be off by this factor, and by more than luck.
FAR_OFF, BY_LUCK = 1.5, 0.01
# Leads in AICc. The first draws a warning if the other curve has no S_MSY inside this one's interval.
BETTER, FAR_BETTER = 2, 6


def yield_doubts(reference: Reference, lower: float, upper: float) -> list[Note]:
    """Set the yield that the curve expects of the broods near the goal against what they gave."""
    broods = reference.fit.adjusted_broods
    beyond = np.maximum(lower / broods.spawners, broods.spawners / upper)
    near = broods.where(beyond <= np.clip(np.sort(beyond)[:ENOUGH_NEAR][-1], 1, STILL_NEAR))
    if (count := len(near.years)) < FEWEST_NEAR:
        return []
    expected, surplus = reference.expected_recruits(near.spawners), near.recruits - near.spawners
    promised = float(np.mean(expected - near.spawners))
    # Without the bias correction, the curve promises only the median.
    ratios = np.log(near.recruits / expected)
    level = ratios.mean() + reference.bias_correction * ratios.var(ddof=1) / 2
    given = float(np.mean(expected * np.exp(level) - near.spawners))
    chance = stdtr(count - 1, -abs(level) / max(ratios.std(ddof=1) / np.sqrt(count), 1e-12))
    if promised <= 0 or chance > BY_LUCK or 1 / FAR_OFF < given / promised < FAR_OFF:
        return []
    extreme = f"at most {surplus.max():,.0f}" if given < promised else f"at least {surplus.min():,.0f}"
    text = (
        f"The curve fits poorly near the goal. It promises a yield of {promised:,.0f} fish a year from the "
        f"{count} broods in or near the range, but they gave {surplus.mean():,.0f} on average, and {extreme}."
    )
    return [Doubt("fit", text, code="poor-fit-near-goal", effect=LARGE)]


def rival_doubts(reference: Reference, seed: int) -> list[Note]:
    """Ricker against Beverton-Holt, and any other curve against Ricker, on the same broods."""
    fit = reference.fit
    own: ModelName = "ricker" if fit.curve is RICKER else fit.model
    other: ModelName = "beverton-holt" if fit.curve is RICKER else "ricker"
    try:
        mine, rival = (fit_model(model, fit.adjusted_broods, seed) for model in (own, other))
    except InputError:
        return []
    if not (lead := diagnose(mine).aicc - diagnose(rival).aicc) > -BETTER:
        return []
    theirs, name = reference_for(rival, reference.bias_correction), MODELS[other].label
    how = "far better" if lead > FAR_BETTER else "better" if lead > BETTER else "about as well"
    verdict = (
        f"The {name} curve fits these broods {how} (AICc {'lower' if lead > 0 else 'higher'} by "
        f"{abs(lead):.1f})"
    )
    if rival.flaw or not (theirs.estimate.beta[0] > 0 and theirs.estimate.ln_alpha[0] > 0):
        text = (
            f"{verdict}, and it gives no goal. This one rests on the shape of the {MODELS[own].label} curve."
        )
        return [
            Doubt("fit", text, code="rival-curve-has-no-goal", effect=LARGE)
            if lead > BETTER
            else Note("fit", text)
        ]
    s_msy, (lowest, highest) = theirs.point("s_msy"), reference.interval("s_msy")
    text = f"{verdict}, and puts S_MSY at {s_msy:,.0f}, not {reference.point('s_msy'):,.0f}."
    if lead <= (FAR_BETTER if lowest <= s_msy <= highest else BETTER):
        return [Note("fit", text)]
    effect = abs(s_msy / reference.point("s_msy") - 1)
    return [
        Doubt(
            "fit",
            text,
            code="rival-curve-fits-better",
            effect=effect,
            cure=cure(f"Use the {name} curve", "model", other),
        )
    ]
