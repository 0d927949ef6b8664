"""Whether the curve is true to the broods near the goal."""

import numpy as np
from scipy.special import stdtr

from analysis.goals.reference import Reference
from analysis.notes import LARGE, Doubt, Note

# Where the range holds few broods, the nearest within this factor of its bounds make up the number.
FEWEST_NEAR, ENOUGH_NEAR, STILL_NEAR = 4, 6, 1.5
# The curve's yield must be off by this factor, and by more than luck.
FAR_OFF, BY_LUCK = 1.5, 0.01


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
