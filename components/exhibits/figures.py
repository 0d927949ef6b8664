"""Every figure, by name. Importing a module registers its figures."""

from components.exhibits.counts import (  # noqa: F401
    coverage_figure,
    expansion_figures,
    holdout_figure,
    run_figures,
    series_figure,
    timing_figures,
)
from components.exhibits.curve import covariate_exhibits, curve_figures, residual_figures, state_figures  # noqa: F401
from components.exhibits.figure import FIGURES, Figure, Plot, render, standalone
from components.exhibits.goal import (  # noqa: F401
    history_figures,
    methods_figure,
    outlook_exhibits,
    profile_figures,
    risk_figure,
    simulation_figure,
    status_figure,
    yield_table_figure,
)
from components.exhibits.sensitivity import comparison_figures, rerun_figures  # noqa: F401
from components.exhibits.update import update_figure  # noqa: F401

__all__ = ["FIGURES", "Figure", "Plot", "render", "standalone"]
