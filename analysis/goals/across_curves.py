"""Intervals that span the plausible curves: their draws, pooled by their AICc weights.

No goal comes from these. Poor counts and ages look like returns that level off, and would pull it too low.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.arrays import USUAL_LEVEL, FloatArray
from analysis.goals.reference import REFERENCE_POINTS, Reference, interval_of, reference_for
from analysis.models import beverton_holt, ricker
from analysis.models.fit import DRAWS, Fit
from analysis.models.fit_diagnostics import diagnose
from analysis.models.model_record import Model
from analysis.models.registry import MODELS, fit_model
from analysis.notes import LARGE, Doubt, InputError, Message, Note, cure

# Leads in AICc.
BETTER, FAR_BETTER = 2, 6


@dataclass(frozen=True, eq=False)
class Candidate:
    model: Model
    reference: Reference
    aicc: float
    weight: float


@dataclass(frozen=True, eq=False)
class AcrossCurves:
    own: Candidate
    rivals: tuple[Candidate, ...]

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return (self.own, *self.rivals)

    def _pooled(self, values: list[FloatArray]) -> FloatArray:
        """Evenly spaced ranks of each curve's draws, in number as its weight."""
        counts = (
            round(one.weight * DRAWS) if len(own) else 0
            for one, own in zip(self.candidates, values, strict=True)
        )
        return np.concatenate(
            [
                np.sort(own)[((np.arange(count) + 0.5) / max(count, 1) * len(own)).astype(int)]
                for own, count in zip(values, counts, strict=True)
            ]
        )

    def interval(self, name: str, level: float = USUAL_LEVEL) -> tuple[float, float] | None:
        """Of ln α, σ or a reference point. None for what the curves do not share: β, φ and S_MAX."""
        if name not in ("ln_alpha", "sigma", *REFERENCE_POINTS):
            return None
        references = [one.reference for one in self.candidates]
        draws = (one.draws if name in REFERENCE_POINTS else one.fit.draws for one in references)
        pooled = self._pooled([getattr(one, name) for one in draws])
        return interval_of(pooled, level) if len(pooled) and np.isfinite(pooled).all() else None

    def bound_intervals(self, fraction: float, level: float = USUAL_LEVEL) -> list[tuple[float, float]]:
        """Of the goal's lower bound, and of its upper."""
        ranges = [one.reference.draws.yield_range(fraction) for one in self.candidates]
        return [interval_of(self._pooled(list(side)), level) for side in zip(*ranges, strict=True)]


@lru_cache(maxsize=32)
def across_curves(reference: Reference, seed: int) -> AcrossCurves | None:
    """Ricker, Beverton-Holt and the review's own curve. None where the broods are too few to weigh them.

    The weights come from plain fits to the same broods. The review's own curve keeps its own draws.
    """
    fit = reference.fit
    try:
        plain: list[Fit] = [
            fit_model(model.name, fit.adjusted_broods, seed) for model in (ricker.MODEL, beverton_holt.MODEL)
        ]
    except InputError:
        return None
    if all(one.curve is not fit.curve for one in plain):
        plain.append(fit)
    plain.sort(key=lambda one: one.curve is not fit.curve)
    aicc = np.array([diagnose(one).aicc for one in plain])
    if not np.isfinite(aicc).all():
        return None
    weights = np.exp((aicc.min() - aicc) / 2)
    references = [reference, *(reference_for(one, reference.bias_correction) for one in plain[1:])]
    own, *rivals = (
        Candidate(MODELS[one.model], references[at], float(aicc[at]), float(weights[at] / weights.sum()))
        for at, one in enumerate(plain)
    )
    return AcrossCurves(own, tuple(rivals))


def rival_notes(found: AcrossCurves | None, level: float) -> list[Note]:
    """The best other curve, if it fits about as well as the review's own or better.

    That is a warning only where the interval across curves leaves out the review's own S_MSY.
    """
    if found is None:
        return []
    rival = min(found.rivals, key=lambda one: one.aicc)
    if (lead := found.own.aicc - rival.aicc) <= -BETTER or not (interval := found.interval("s_msy")):
        return []
    how = "far better" if lead > FAR_BETTER else "better" if lead > BETTER else "about as well"
    lower, upper = found.interval("s_msy", level) or interval
    theirs, estimate = rival.reference, rival.reference.estimate
    if theirs.fit.flaw or not (estimate.beta[0] > 0 and estimate.ln_alpha[0] > 0):
        outcome = "it gives no goal"
    else:
        outcome = f"puts S_MSY at {theirs.point('s_msy'):,.0f}, not {found.own.reference.point('s_msy'):,.0f}"
    text = (
        f"The {rival.model.label} curve fits these broods {how} (AICc {'lower' if lead > 0 else 'higher'} by "
        f"{abs(lead):.1f}), and {outcome}. Across the curves, the {level:.0%} interval of S_MSY is "
        f"{lower:,.0f}–{upper:,.0f}."
    )
    s_msy = found.own.reference.point("s_msy")
    if lead <= FAR_BETTER or interval[0] <= s_msy <= interval[1]:
        return [Note("fit", text, code="rival-curve")]
    remedy = (
        None
        if found.own.reference.fit.posterior
        else cure(f"Use the {rival.model.label} curve", "model", rival.model.name)
    )
    advice = (
        "Poor counts or ages can look like returns that level off, so check them before changing the curve."
    )
    effect = LARGE + max(interval[0] / s_msy - 1, 1 - interval[1] / s_msy)
    return [Doubt("fit", Message(text, advice), code="curve-rejected", effect=effect, cure=remedy)]
