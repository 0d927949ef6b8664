"""What a report or workbook says of each figure and table, where the page's caption would not do."""

from analysis.models.registry import MODELS, USUAL_MODEL, models_with_aicc
from analysis.what_if.variants import robustness
from components.exports.methods_counts import DIRECT_BROODS
from components.exports.text import listed
from components.figures import Figure
from components.figures.marks import last_curve, years_last_review_had
from components.tables import TableSpec
from components.viewing.view import View, model_name
from components.viewing.what_ifs import what_if
from components.viewing.wording import about

SCENARIOS = ("scenarios", "scenario-profiles")
OWN_BASIS = {
    "every-method": "Each method with its own years",
    "risks": "Risk analysis of the escapements",
    "yield-table": "The brood table, with no curve",
    "changing-productivity": "The brood table · Ricker, changing productivity",
}
COMPARISONS = ("change-stages", "change-parts", "side-by-side")
TABLE_CAPTIONS = {
    "scenarios": "Each scenario's result, and how its settings differ from those of this review.",
    "models": (
        "The lowest AICc fits best for its number of parameters. A difference under 2 is no evidence either "
        "way."
    ),
    "parameters": "Estimates for the fitted curve, with their intervals.",
    "reference-points": "Exact solutions, with their intervals.",
    "retrospective": "Each row uses the years up to the one named, with the counts as they now stand.",
}
WITH_LAST_REVIEW = ("stock-recruit", "expected-yield")
HOLLOW = " Hollow points are the broods that it had too."
APPROXIMATIONS = (
    "The rows named for Hilborn–Walters and Peterman are approximations to S_MSY, given for comparison with "
    "reports that used them. The goal rests on the exact value."
)


def title_of(spec: Figure | TableSpec, view: View) -> str:
    return "Chances of yield and of overfishing" if _lacks_its_goal(spec, view) else spec.title


def caption_of(spec: Figure | TableSpec, view: View, words: str = "") -> str:
    """`words` are those in the exhibit itself."""
    caption = TABLE_CAPTIONS.get(spec.name, spec.caption) if isinstance(spec, TableSpec) else spec.caption
    if _lacks_its_goal(spec, view):
        caption = "The chance of near-maximum yield, and of overfishing, at each escapement."
    return f"{caption} {APPROXIMATIONS if 'S_MSY by' in words else _remark(spec.name, view)}".strip()


def _lacks_its_goal(spec: Figure | TableSpec, view: View) -> bool:
    return spec.name == "goal-chances" and view.review.proposed is None


def _remark(name: str, view: View) -> str:
    review = view.review
    if name in WITH_LAST_REVIEW and last_curve(view):
        return "The dashed line is the last review's." + HOLLOW * bool(years_last_review_had(view))
    if not review.uses_sampler:
        used = f"Each curve has its own S_MSY. This review uses the {MODELS[review.model].label} curve."
        return used if name == "models" and review.fit else ""
    own = f" ({about(review.yields.point('s_msy'))})" if review.yields else ""
    if name == "propagation":
        return f"These reruns use the Ricker curve, whose S_MSY differs from the state-space model's{own}."
    if name == "models":
        return (
            "These curves take the brood table as exact, so their S_MSY differs from that of the state-space "
            f"model{own}, which has no AICc."
        )
    return DIRECT_BROODS if name == "brood" else ""


def basis_of(name: str, view: View) -> str:
    """The years and methods that the figure or table of this name was really made with."""
    if name in SCENARIOS:
        return "Each scenario with its own years and methods"
    if name in OWN_BASIS:
        return OWN_BASIS[name]
    if name in COMPARISONS:
        return "Each review with its own years and methods"
    if name not in ("robustness", "propagation", "models"):
        return view.basis
    direct = (
        view if name == "robustness" else view.with_settings(view.review.settings.replace(model=USUAL_MODEL))
    )
    basis, model = direct.basis, model_name(direct.review)
    if name == "models":
        return basis.replace(model, listed([each.label for each in models_with_aicc()]))
    if name == "robustness" and len(what_if(robustness, view).methods) > 1:
        return f"{basis.partition(model)[0]}{model} · Each expansion method"
    return basis
