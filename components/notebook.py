"""Any figure or table of the dashboard, by name, for a notebook or a script.

>>> from analysis import open_study, review
>>> from components import notebook
>>> study = open_study(["redoubt-2003"])
>>> result = review(study.stock, study.plan.settings)
>>> notebook.figure(result, "stock-recruit").layout.title.subtitle.text
'Brood years 1982–1996 · Ricker'
"""

from collections.abc import Mapping
from typing import TypeVar

import pandas as pd
import plotly.graph_objects as go

from analysis import InputError, Plan, Review, Study
from components.exhibits.captioned import OfReview
from components.exhibits.figure import BASE_FONT_PX
from components.exhibits.figures import FIGURES, standalone
from components.exhibits.tables import TABLES
from components.exhibits.view import View

__all__ = ["figure", "figure_names", "table", "table_names"]
Spec = TypeVar("Spec", bound=OfReview)


def figure(source: Review | Study, name: str) -> go.Figure:
    """A Plotly figure, titled with its stock, years and methods.

    Args:
        source: A review, or a study if its scenarios, baseline or last review are wanted.
        name: One of `figure_names(source)`.

    Raises:
        InputError: If this review has no such figure. The message lists those that it has.

    >>> from analysis import open_study
    >>> figure(open_study(["klawock-2008"]), "percentiles").layout.yaxis.title.text
    'Spawners'
    """
    view = _view(source)
    return go.Figure(standalone(_named(FIGURES, name, view), view, BASE_FONT_PX))


def table(source: Review | Study, name: str) -> pd.DataFrame:
    """A table as the page has it, but with unrounded numbers. The arguments are those of `figure`.

    >>> from analysis import open_study
    >>> table(open_study(["redoubt-2003"]), "regression").columns.tolist()
    ['Term', 'Estimate', 'SE', 't', 'p']
    """
    view = _view(source)
    rows = _named(TABLES, name, view).build(view)
    values = [[cell.value for cell in cells] for cells in rows.cells]
    return pd.DataFrame(values, columns=[column.label for column in rows.columns])


def figure_names(source: Review | Study) -> dict[str, str]:
    """The title of each figure that suits this stock and model, by its name.

    >>> from analysis import open_study
    >>> figure_names(open_study(["redoubt-2003"]))["expected-yield"]
    'Expected yield'
    """
    return _titles(FIGURES, _view(source))


def table_names(source: Review | Study) -> dict[str, str]:
    """The title of each table that suits this stock and model, by its name.

    >>> from analysis import open_study
    >>> table_names(open_study(["redoubt-2003"]))["brood"]
    'Brood table'
    """
    return _titles(TABLES, _view(source))


def _view(source: Review | Study) -> View:
    if isinstance(source, Study):
        return View(source)
    return View(Study(source.stock, Plan(settings=source.settings, baseline=source.settings)), source.sampler)


def _titles(specs: Mapping[str, OfReview], view: View) -> dict[str, str]:
    return {name: specs[name].title for name in sorted(specs) if specs[name].applies(view)}


def _named(specs: Mapping[str, Spec], name: str, view: View) -> Spec:
    if name not in specs or not specs[name].applies(view):
        raise InputError(
            f"This review has nothing called “{name}”.", f"Choose from {', '.join(_titles(specs, view))}."
        )
    return specs[name]
