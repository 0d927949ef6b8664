"""The record that declares a model. Each model's file ends with one, and the rest of the program reads it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from analysis.models.fit import Fit

ModelName = Literal[
    "ricker",
    "ricker-ar1",
    "beverton-holt",
    "hockey-stick",
    "ricker-walk",
    "state-space",
    "percentile",
    "draws",
]
StateSpaceCurve = Literal["ricker", "beverton-holt", "ricker-walk"]

SYMBOLS = (
    "where S is the number of spawners in brood year y, R is the number of their recruits, α is productivity "
    "and β is density dependence"
)
INDEPENDENT = "The errors ε were taken as independent and normal, with standard deviation σ"
AUTOREGRESSIVE = (
    "Each residual ω carried a share φ of the one before,\n$ω_y = φω_[y−1] + ε_y,$\n"
    "where the errors ε are independent and normal, with standard deviation σ"
)
AGENCY = "Alaska Department of Fish and Game"


@dataclass(frozen=True, order=True)
class Work:
    """A publication that a report may cite."""

    authors: str
    """As the text names them, such as "Clark and others"."""
    year: int
    entry: str
    """As the list of references gives it."""


@dataclass(frozen=True)
class InStateSpace:
    """How a curve is offered and described as the curve of the state-space model."""

    label: str
    methods: str
    """Part of a sentence for the report. `{span}` stands for the broods whose productivity gives the goal."""


@dataclass(frozen=True, kw_only=True)
class Model:
    """A way to get a goal from the data: its label, its fit, its traits, and its words for the report."""

    name: ModelName
    label: str
    least_broods: int
    """The fewest brood years that it can be fitted to. For a model with no curve, years of escapement."""
    methods: str
    """The report's account of it, a paragraph to a line. A line between dollar signs is an equation, and the
    report fills in the names that stand in braces."""
    references: tuple[Work, ...]
    fit: "Callable[..., Fit] | None" = None
    """Fits it straight to the brood table, given the broods and a seed. One that varies in time also takes
    the span of years whose productivity gives the goal, and one that has φ takes the bound on it."""
    has_curve: bool = True
    needs_sampler: bool = False
    is_fitted_here: bool = True
    """False where the curve is given, so that no choice of years or counts can change it."""
    varies_in_time: bool = False
    has_phi: bool = False
    """Its residuals are autoregressive."""
    takes_covariates: bool = False
    has_aicc: bool = False
    """Its likelihood can be compared with that of the other models that have one."""
    is_linear_regression: bool = False
    """It is fitted by ordinary least squares, and so has the usual table of coefficients and tests."""
    in_state_space: InStateSpace | None = None
