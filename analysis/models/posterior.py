"""What a fit of the state-space model returns."""

from dataclasses import asdict, dataclass, field, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import FloatArray, IntArray
from analysis.models.model_record import StateSpaceCurve
from analysis.models.packing import freeze_arrays, pack, unpack
from analysis.notes import Message

StateArray = NDArray[np.float32]
IF_UNRELIABLE = (
    "Do not set a goal from it. Try the long run, fewer ages or firmer priors, and compare it with the "
    "Ricker model."
)


class Cancelled(Exception):
    """The fit was stopped before it finished."""


@dataclass(frozen=True)
class Diagnostics:
    """Whether the draws can be trusted."""

    seconds: float
    ess: dict[str, float]
    """Effective draws of ln_alpha, beta, phi or sigma_walk, sigma and, with several ages, dispersion."""
    rhat: dict[str, float]
    max_rhat: float
    """The worst of those parameters, mean maturity, q, τ, and every year's spawners, run and recruits."""
    divergences: int
    poor: bool
    warning: str | None
    """What is wrong, followed by IF_UNRELIABLE. It is plain text, as it comes from another process."""
    tail_ess: dict[str, float] = field(default_factory=dict)
    """Like `ess`, for the ends of a 90% interval."""

    @property
    def message(self) -> Message | None:
        if self.warning is None:
            return None
        faults = self.warning.removesuffix(f" {IF_UNRELIABLE}")
        return Message(faults, IF_UNRELIABLE, instead="No goal should be set from it.")


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws shaped (chains, draws, ...).

    The yearly arrays keep one draw in `thinning`: `spawners[:, i]` goes with `beta[:, i * thinning]`.
    """

    years: IntArray
    brood_years: IntArray
    """Every brood that returns in `years`. The first `ages[-1]` have no counted parents."""
    ages: tuple[int, ...]
    """Empty for a brood table, whose run, harvest rate and shares are empty too."""
    curve: StateSpaceCurve
    series: tuple[str, ...]

    ln_alpha: FloatArray
    """Uncorrected. Where it changes, its mean over the broods in use."""
    beta: FloatArray
    phi: FloatArray
    sigma: FloatArray
    dispersion: FloatArray
    """D of the Dirichlet distribution of maturity. NaN for a stock with one age."""
    most_dispersion: float | None
    """The limit that was put on D, if maturity varies too little for the sampler to do without one."""
    mean_maturity: FloatArray
    sigma_walk: FloatArray
    """0 unless productivity changes, and then φ is."""
    productivity: StateArray
    """ln α of each brood with counted parents, if it changes."""
    q: FloatArray
    tau: FloatArray
    """The scale and the extra error of each of several series."""

    thinning: int
    spawners: StateArray
    run: StateArray
    harvest_rate: StateArray
    composition: StateArray
    """Share of each calendar year's run at each age."""

    recruits: StateArray
    maturity: StateArray
    """Share of each brood's return at each age."""
    residuals: StateArray
    """Log recruits less the curve's. NaN for the first broods and the omitted ones."""

    diagnostics: Diagnostics
    effects: FloatArray = field(default_factory=lambda: np.empty(0))
    """γ of each covariate. `ln_alpha` is with the covariates at their means."""
    inriver: StateArray = field(default_factory=lambda: np.empty(0, np.float32))
    """The run less the harvest at sea."""
    maturity_slopes: FloatArray = field(default_factory=lambda: np.empty(0))
    """Where maturity trends: the change in each older age's log odds against the youngest, in ten broods."""

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def nbytes(self) -> int:
        return sum(value.nbytes for value in vars(self).values() if isinstance(value, np.ndarray))

    def to_bytes(self) -> bytes:
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        return pack(values | {"diagnostics": asdict(self.diagnostics)})

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        values = unpack(content)
        values.update(
            ages=tuple(values["ages"]),
            series=tuple(values["series"]),
            diagnostics=Diagnostics(**values["diagnostics"]),
        )
        return cls(**values)
