"""What a figure or table is signed with when it is not drawn from the review's own fit."""

from analysis.models.registry import USUAL_MODEL, models_with_aicc
from analysis.notes import listed
from analysis.what_if.variants import robustness
from components.exhibits.view import View
from components.exhibits.what_if_cache import what_if

EACH_SCENARIO = "Each scenario with its own years and methods"
EACH_REVIEW = "Each review with its own years and methods"
EACH_METHOD = "Each method with its own years"
RISK_ANALYSIS = "Risk analysis of the escapements"
NO_CURVE = "The brood table, with no curve"


def of_recent_productivity(view: View) -> str:
    return f"{view.basis} · Recent from a Ricker curve with changing productivity"


def of_outlook(view: View) -> str:
    return f"{view.basis} · Drifting productivity"


def _with_usual_model(view: View) -> View:
    return view.with_settings(view.review.settings.replace(model=USUAL_MODEL))


def of_usual_model(view: View) -> str:
    return _with_usual_model(view).basis


def of_each_model(view: View) -> str:
    return _with_usual_model(view).basis_naming(model=listed([model.label for model in models_with_aicc()]))


def of_each_expansion(view: View) -> str:
    has_several = len(what_if(robustness, view).methods) > 1
    return view.basis_naming(expansion="Each expansion method") if has_several else view.basis
