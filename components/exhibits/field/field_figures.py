"""The figures of a field estimate. They follow its detail, since one method may hand a table to another."""

from collections.abc import Callable
from typing import Any

from analysis.field import Estimate
from analysis.field.methods.age_sex_length import CompositionDetail
from analysis.field.methods.apportion import ApportionDetail
from analysis.field.methods.creel import CreelDetail
from analysis.field.methods.darroch import DarrochDetail
from analysis.field.methods.hatchery_marks import MarksDetail
from analysis.field.methods.hatchery_returns import ReturnsDetail
from analysis.field.methods.jolly_seber import JollySeberDetail
from analysis.field.methods.lengths import LengthDetail
from analysis.field.methods.mark_recapture import MarkRecaptureDetail
from components.exhibits.field import harvest_figures, mark_recapture_figures, sample_figures, stream_figures
from components.exhibits.field.field_marks import FieldFigure

_DRAWERS: dict[type, Callable[[Estimate, Any], list[FieldFigure]]] = {
    MarkRecaptureDetail: mark_recapture_figures.mark_recapture,
    DarrochDetail: mark_recapture_figures.darroch,
    LengthDetail: mark_recapture_figures.lengths,
    JollySeberDetail: stream_figures.jolly_seber,
    CreelDetail: harvest_figures.creel,
    ApportionDetail: harvest_figures.apportion,
    CompositionDetail: sample_figures.composition,
    MarksDetail: sample_figures.hatchery_marks,
    ReturnsDetail: sample_figures.hatchery_returns,
}


def figures_of(estimate: Estimate) -> list[FieldFigure]:
    return _DRAWERS[type(estimate.detail)](estimate, estimate.detail)


__all__ = ["FieldFigure", "figures_of"]
