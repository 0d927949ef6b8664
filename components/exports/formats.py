"""The kinds of export, and the one way to make any of them from a study."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass

from analysis import InputError, Settings, Study, review
from analysis.state_space.inputs import ModelInput
from analysis.state_space.posterior import Posterior
from components.exports.pictures import require_drawing
from components.exports.progress import Progress, between, silent
from components.exports.template import Template
from components.sampling import SamplerService
from components.viewing.view import View

FITTING_SHARE = 0.5


@dataclass(frozen=True)
class Format:
    suffix: str
    label: str
    description: str
    module: str
    """Has `build(view, progress)`. It is imported on first use, because its library is slow to load."""
    needs_browser: bool = False
    shows_scenarios: bool = True
    takes_template: bool = False
    """Its `build` then has `template` as a third argument."""


FORMATS = {
    kind.suffix: kind
    for kind in (
        Format(
            "pptx",
            "PowerPoint slides",
            "The presentation, with speaker notes",
            "slides",
            needs_browser=True,
            shows_scenarios=False,
            takes_template=True,
        ),
        Format("docx", "Word report", "A draft review, with methods and references", "word", True),
        Format("xlsx", "Excel workbook", "Every table, with the inputs and settings", "workbook"),
        Format("html", "Web page", "The report with interactive figures; opens offline", "web_page"),
    )
}


def is_quick_run(settings: Settings) -> bool:
    """Good for exploring, but a final export should rest on the long run."""
    return settings.model == "state-space" and not settings.state_space.long_run


def check(kind: Format, study: Study) -> None:
    """Refuse now what would be refused after the wait."""
    result = review(study.stock, study.plan.settings, lambda inputs: None)
    if result.run is None:
        raise InputError(f"There is nothing to export yet. {result.problem}")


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
    if kind.needs_browser:
        require_drawing()
    wanted = _fits_needed(kind, study)
    start = FITTING_SHARE if wanted else 0.0
    # Fitted here and not inside the pipeline, which would report a failed fit as a stock without a goal.
    fits: dict[ModelInput, Posterior] = {}
    for done, inputs in enumerate(wanted):
        stage = between(progress, start * done / len(wanted), start * (done + 1) / len(wanted))
        fits[inputs] = sampler.wait(visitor, inputs, _fitting(stage))
    progress(start, "Working out the results")
    builder = importlib.import_module(f"components.exports.{kind.module}")
    view = View(study, fits.__getitem__, options or {})
    extras = [template] if kind.takes_template else []
    return bytes(builder.build(view, between(progress, start, 1), *extras))


def _fitting(progress: Progress) -> Progress:
    return lambda share, text: progress(share, "Fitting the model")


def _fits_needed(kind: Format, study: Study) -> list[ModelInput]:
    view, scenarios = View(study, lambda inputs: None), study.plan.scenarios if kind.shows_scenarios else ()
    results = [
        view.review,
        *(view.review_of(scenario.settings) for scenario in scenarios),
        *view.compared_fits,
    ]
    results += [view.other_line] if view.other_line else []
    return list(dict.fromkeys(result.model_input for result in results if result.model_input))
