"""The kinds of export, and the one way to make any of them from a study."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

from analysis import InputError, Settings, Study, review
from analysis.models.posterior import Posterior
from analysis.state_space.inputs import ModelInput
from analysis.stock import stock_name
from components.exhibits.catalogue import EXHIBITS, steps
from components.exhibits.view import View
from components.exports.pictures.png_files import require_drawing
from components.exports.slides.template import Template
from components.services.progress import Progress, between, silent
from components.services.sampling import SamplerService

FITTING_SHARE = 0.5


@dataclass(frozen=True)
class Format:
    suffix: str
    label: str
    description: str
    module: str
    """Has `build(view, progress)`. It is imported on first use, because its library is slow to load."""
    needs_browser: bool = False
    is_presentation: bool = False
    """It shows only the exhibits that have a slide, and no scenarios."""
    takes_template: bool = False
    """Its `build` then has `template` as a third argument."""


FORMATS = {
    kind.suffix: kind
    for kind in (
        Format(
            "pptx",
            "PowerPoint slides",
            "The presentation, with speaker notes",
            "slides.presentation",
            needs_browser=True,
            is_presentation=True,
            takes_template=True,
        ),
        Format("docx", "Word report", "A draft review, with methods and references", "document.word", True),
        Format(
            "xlsx", "Excel workbook", "Every table, with the inputs and settings", "workbook.review_workbook"
        ),
        Format("html", "Web page", "The report with interactive figures; opens offline", "document.web_page"),
    )
}
R_SCRIPT = Format("R", "R script", "The data and the same model in JAGS, to check or extend", "r_script")
"""Not a document: it needs no fit, and only a state-space review has one."""


def format_of(suffix: str) -> Format | None:
    return R_SCRIPT if suffix.upper() == R_SCRIPT.suffix else FORMATS.get(suffix)


def is_quick_run(settings: Settings) -> bool:
    """Whether the sampler makes its quick run.

    That is good for exploring, but a final export should rest on the long run.
    """
    return settings.uses_sampler and not settings.state_space.long_run


def under_its_own_name(study: Study) -> Study:
    previous = study.previous and under_its_own_name(study.previous)
    return replace(study, stock=replace(study.stock, name=stock_name(study.stock.name)), previous=previous)


def check(kind: Format, study: Study) -> None:
    """Refuse now what would be refused after the wait."""
    result = review(study.stock, study.plan.settings, lambda inputs: None)
    if result.run is None:
        raise InputError(f"There is nothing to export yet. {result.problem}")
    if kind is R_SCRIPT and result.model_input is None:
        cause = result.problem if result.uses_sampler else "Choose that model first."
        raise InputError(f"The R script is of the state-space model. {cause}")


def export(
    kind: Format,
    study: Study,
    sampler: SamplerService,
    progress: Progress = silent,
    visitor: str = "export",
    options: Mapping[str, str] | None = None,
    template: Template | None = None,
) -> bytes:
    """The file's bytes, once every state-space fit that it shows has finished."""
    check(kind, study)
    study = under_its_own_name(study)
    if kind.needs_browser:
        require_drawing()
    # Fitted here and not inside the pipeline, which would report a failed fit as a stock without a goal.
    fits: dict[ModelInput, Posterior] = {}
    start = 0.0
    # Which reruns need a fit of their own is known only once the first fits are in.
    while kind is not R_SCRIPT and (wanted := _fits_lacking(kind, study, fits)):
        each = (FITTING_SHARE - start) / (len(wanted) + 2)
        for inputs in wanted:
            fits[inputs] = sampler.wait(visitor, inputs, _fitting(between(progress, start, start + each)))
            start += each
    progress(start, "Working out the results")
    builder = importlib.import_module(f"components.exports.{kind.module}")
    view = View(study, fits.get if kind is R_SCRIPT else fits.__getitem__, options or {})
    extras = [template] if kind.takes_template else []
    return bytes(builder.build(view, between(progress, start, 1), *extras))


def _fitting(progress: Progress) -> Progress:
    return lambda share, text: progress(share, "Fitting the model")


def _fits_lacking(kind: Format, study: Study, fits: Mapping[ModelInput, Posterior]) -> list[ModelInput]:
    lacking: dict[ModelInput, None] = {}

    def sampler(inputs: ModelInput) -> Posterior | None:
        return fits[inputs] if inputs in fits else lacking.setdefault(inputs)

    view = View(study, sampler)
    view.fits_shown(with_scenarios=not kind.is_presentation)
    if view.review.uses_sampler and not view.review.pending:
        shown = [step.exhibit for step in steps(view)] if kind.is_presentation else EXHIBITS.values()
        for rerun in (rerun for exhibit in shown for rerun in exhibit.reruns):
            rerun(view.review)
    return list(lacking)
