"""Reference points of a set of curves: one estimate, or thousands of draws."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import FloatArray
from analysis.models.curves import Curve, Range

# e^(ln α′) must stay finite when a draw's φ is close to 1.
MAX_LN_ALPHA = 200.0


@dataclass(frozen=True, eq=False)
class Production:
    curve: Curve
    ln_alpha: FloatArray
    """With the bias correction, when it is on."""
    beta: FloatArray
    _ranges: dict[float, Range] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "ln_alpha", np.minimum(self.ln_alpha, MAX_LN_ALPHA))

    def with_msy(self) -> "Production":
        """The curves that have both density dependence and a surplus."""
        kept = (self.beta > 0) & (self.ln_alpha > 0)
        return Production(self.curve, self.ln_alpha[kept], self.beta[kept])

    def recruits(self, spawners: FloatArray) -> FloatArray:
        """Escapements down, curves across."""
        with np.errstate(over="ignore"):
            return self.curve.recruits(self.ln_alpha, self.beta, spawners[:, None])

    def rough_recruits(self, spawners: FloatArray) -> NDArray[np.float32]:
        """The same in single precision, which is ample for a band and several times as fast."""
        values: list[Any] = [v.astype(np.float32) for v in (self.ln_alpha, self.beta, spawners[:, None])]
        with np.errstate(over="ignore", invalid="ignore"):
            recruits = np.asarray(self.curve.recruits(*values), np.float32)
        # Not 0 times an α that has overflowed.
        recruits[spawners == 0] = 0
        return recruits

    @cached_property
    def s_msy(self) -> FloatArray:
        return self.curve.s_msy(self.ln_alpha, self.beta)

    @cached_property
    def msy(self) -> FloatArray:
        return self.curve.recruits(self.ln_alpha, self.beta, self.s_msy) - self.s_msy

    @property
    def u_msy(self) -> FloatArray:
        return self.msy / (self.msy + self.s_msy)

    @property
    def s_eq(self) -> FloatArray:
        return self.curve.s_eq(self.ln_alpha, self.beta)

    @property
    def s_max(self) -> FloatArray:
        return self.curve.s_max(self.ln_alpha, self.beta)

    @property
    def s_gen(self) -> FloatArray:
        return self.curve.s_gen(self.ln_alpha, self.beta)

    def yield_range(self, fraction: float) -> Range:
        """Lower and upper escapements that give this fraction of MSY, each sorted on its own."""
        if (bounds := self._ranges.get(fraction)) is None:
            lower, upper = self.curve.yield_range(self.ln_alpha, self.beta, fraction * self.msy)
            bounds = np.sort(lower), np.sort(upper)
            if len(self._ranges) < 6:
                self._ranges[fraction] = bounds
        return bounds
