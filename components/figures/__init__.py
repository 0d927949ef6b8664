"""Every figure, by name. Importing a module registers its figures."""

from components.figures import (  # noqa: F401
    appraisal,
    comparison,
    coverage,
    curve,
    diagnostics,
    expansions,
    history,
    holdout,
    profiles,
    run,
    sensitivity,
    series,
    states,
    timing,
    update,
)
from components.figures.spec import FIGURES, Figure, Plot, render, standalone

__all__ = ["FIGURES", "Figure", "Plot", "render", "standalone"]
