"""The science of an escapement goal review, with no Dash or Plotly.

>>> from analysis import open_study, review
>>> study = open_study(["speel-2003"])
>>> review(study.stock, study.plan.settings.replace(omit=[1991]))
<Review of Speel Lake sockeye (2003): Ricker, 13 years, goal 4,000–14,000, 2 warnings>
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "InputError",
    "Kind",
    "Note",
    "Plan",
    "Review",
    "Scenario",
    "Settings",
    "Stock",
    "Study",
    "Table",
    "open_study",
    "review",
]

if TYPE_CHECKING:
    from analysis.notes import InputError, Note
    from analysis.pipeline import review
    from analysis.result import Review
    from analysis.settings import Settings
    from analysis.sources import open_study
    from analysis.stock import Kind, Stock, Table
    from analysis.study import Plan, Scenario, Study
else:

    def __getattr__(name: str) -> object:
        """Import the public names.

        They load on first use, so that the sampler's worker does not wait for pandas.
        """
        for home in ("notes", "pipeline", "result", "settings", "sources", "stock", "study"):
            names = vars(import_module(f"analysis.{home}"))
            globals().update({public: names[public] for public in __all__ if public in names})
        if name not in globals():
            raise AttributeError(f"module 'analysis' has no attribute {name!r}")
        return globals()[name]
