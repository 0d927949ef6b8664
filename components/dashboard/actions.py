"""What the controls shared by every page do."""

from analysis import InputError, Plan
from analysis.describe import differences
from analysis.saved_review import save_review
from components.dashboard.session import Event, Notice, Session, action
from components.figures import FIGURES, standalone
from components.storage.dataset import Dataset
from components.tables import TABLES
from components.tables.fit import DRAWS
from components.typed_settings import with_text
from components.view import View
from components.wording import file_stem

NEW_REVIEW = "new"
NEW_NAME = "My stock"


@action("poll")
@action("dismiss")
def redraw(session: Session, event: Event) -> None:
    """Every request redraws the page, and any but a poll clears the notice."""


@action("page")
def open_page(session: Session, event: Event) -> None:
    session.page, session.trial = event.target, None
    session.options.pop("drawer", None)


@action("option")
def set_option(session: Session, event: Event) -> None:
    session.options[event.target] = event.text[:300]


@action("set")
def set_setting(session: Session, event: Event) -> None:
    session.change_settings(with_text(session.settings, event.target, event.text))
    baseline = session.plan.baseline
    if event.target == "run.fixed_ages" and not baseline.run.fixed_ages:
        # Without ages the baseline has no goal to compare with, or to return to.
        session.change_plan(baseline=with_text(baseline, event.target, event.text))


@action("toggle-year")
def toggle_year(session: Session, event: Event) -> None:
    if not event.text.isdecimal():
        raise InputError("That is not a year.")
    session.change_settings(session.settings.replace(omit=set(session.settings.omit) ^ {int(event.text)}))


@action("reset")
def reset(session: Session, event: Event) -> None:
    """The proposed goal and its reasons are a decision, not a what-if, so they stay."""
    before = session.settings
    session.change_settings(session.study.plan.baseline.with_decisions_of(session.plan.settings))
    if not session.presenting and (undone := differences(before, session.settings)):
        session.notice = Notice(text=f"Back to the baseline: {', '.join(undone).lower()}.", undo=before)


@action("cure")
def apply_cure(session: Session, event: Event) -> None:
    before = session.settings
    offered = (ranked.cure for ranked in session.view().review.ranked_warnings if ranked.cure)
    if (remedy := next((one for one in offered if one.label == event.target), None)) is None:
        raise InputError("That warning no longer applies.")
    session.change_settings(before.cured(remedy))
    if changed := differences(session.settings, before):
        what = "; ".join(f"{name}: {value}" for name, value in changed.items())
        session.notice = Notice(text=f"{what}.", undo=before)


@action("undo-reset")
def undo_reset(session: Session, event: Event) -> None:
    if session.undoable:
        session.change_settings(session.undoable)


@action("make-baseline")
def make_baseline(session: Session, event: Event) -> None:
    session.change_plan(baseline=session.settings)
    session.tell(
        "These settings are now the baseline. Changes are measured from them, and Reset returns to them."
    )


@action("open")
def open_review(session: Session, event: Event) -> None:
    review_id = event.target or event.text
    if review_id == NEW_REVIEW:
        session.start(Dataset(NEW_NAME), Plan())
        session.page = "data"
    elif opened := session.services.library.open(session.key, review_id):
        session.show(opened)
    else:
        raise InputError("That review is not stored for this browser.")


@action("cancel-fit")
def cancel_fit(session: Session, event: Event) -> None:
    session.services.sampler.cancel(session.tab)


@action("retry-fit")
def retry_fit(session: Session, event: Event) -> None:
    if inputs := session.view().review.model_input:
        session.services.sampler.retry(inputs.key)


@action("save")
def save(session: Session, event: Event) -> None:
    if not session.dataset.stock.tables:
        raise InputError("There is nothing to save yet. Add a table first.")
    session.download(f"{file_stem(session.dataset.name)}.zip", save_review(session.study))
    session.tell("Saved to your downloads. To open it on any computer, drop the file on the Data page.")


def current_view(session: Session) -> View:
    """Nothing leaves the page while its result is out of date."""
    view = session.view()
    if view.review.pending:
        raise InputError("The model has not finished with these settings. Download again when it has.")
    return view


@action("download-figure")
def download_figure(session: Session, event: Event) -> None:
    view, spec = current_view(session), FIGURES.get(event.target)
    if not (spec and spec.applies(view) and event.text in ("png", "svg")):
        raise InputError("This review has no such figure.")
    name = file_stem(f"{session.dataset.name} {spec.name}")
    session.download_image(name, event.text, standalone(spec, view))


@action("download-table")
def download_table(session: Session, event: Event) -> None:
    view, spec = current_view(session), DRAWS if event.target == DRAWS.name else TABLES.get(event.target)
    if not (spec and spec.applies(view)):
        raise InputError("This review has no such table.")
    name = file_stem(f"{session.dataset.name} {spec.name}")
    session.download_csv(name, spec.build(view).to_csv())
