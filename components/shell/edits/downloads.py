"""What a visitor takes away: the saved review, one figure or table, and the exports."""

import io
import zipfile
from dataclasses import replace

from analysis import InputError, Kind
from analysis.reading import table_to_csv
from analysis.saved_review import save_review
from analysis.sources import template
from analysis.stock import stock_name
from analysis.updating.recording import is_contradicted, record_of
from components.exhibits.curve.fit_tables import DRAWS
from components.exhibits.figures import FIGURES, standalone
from components.exhibits.tables import TABLES
from components.exhibits.view import View
from components.exhibits.wording import file_stem
from components.exports.formats import check, export, format_of
from components.services.jobs import Job, Outcome
from components.shell.edits.briefing_edits import template_of
from components.shell.loop.session import Session

AWAITED = "tab:export"
"""An option that the page keeps while it waits, so that an export cannot go missing unremarked."""
EXPORTED = "tab:exported"
"""An option that the browser keeps for good, once its user has exported a decision."""
CHANGED = Outcome(
    (
        "The review changed while its export was being made, so the file would be out of date and was not "
        "downloaded. Export again when you have finished your changes."
    ),
    error=True,
)
LOST = Outcome("The export was lost, perhaps because the dashboard was restarted. Export again.", error=True)


def save(session: Session) -> None:
    if not session.dataset.stock.tables:
        raise InputError("There is nothing to save yet. Add a table first.")
    view = session.view()
    session.download(f"{file_stem(session.dataset.name)}.zip", save_review(session.study, view.sampler))
    if is_contradicted(session.dataset.record, view.review):
        session.change_data(
            replace(session.dataset, record=record_of(view.review)), "recording this version's result"
        )
    unfinished = " It has no result yet, as the model is still running." if view.review.pending else ""
    session.tell(
        f"Saved to your downloads.{unfinished} To open it on any computer, drop the file on the Data page."
    )


def current_view(session: Session) -> View:
    """Nothing leaves the page while its result is out of date."""
    view = session.view()
    if view.review.pending:
        raise InputError("The model has not finished with these settings. Download again when it has.")
    return view


def figure(session: Session, name: str, kind: str) -> None:
    view, spec = current_view(session), FIGURES.get(name)
    if not (spec and spec.applies(view) and kind in ("png", "svg")):
        raise InputError("This review has no such figure.")
    session.download_image(file_stem(f"{session.dataset.name} {name}"), kind, standalone(spec, view))


def table(session: Session, name: str) -> None:
    view, spec = current_view(session), DRAWS if name == DRAWS.name else TABLES.get(name)
    if not (spec and spec.applies(view)):
        raise InputError("This review has no such table.")
    session.download_csv(file_stem(f"{session.dataset.name} {name}"), spec.build(view).to_csv())


def blank_template(session: Session, kind: str) -> None:
    if kind not in list(Kind):
        raise InputError("There is no such template.")
    session.download(f"{kind}.csv", template(kind).encode("utf-8"))


def tidy_tables(session: Session, source_id: str) -> None:
    """A sheet that gave several tables comes as one zip."""
    stem = file_stem(session.dataset.name)
    texts = {f"{stem}-{t.kind}": table_to_csv(t) for t in session.dataset.source(source_id).tables}
    if len(texts) == 1:
        session.download_csv(*texts.popitem())
    elif texts:
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name, text in texts.items():
                archive.writestr(f"{name}.csv", text.encode("utf-8-sig"))
        session.download(f"{stem}-tables.zip", content.getvalue())


def _owner(session: Session) -> tuple[str, str]:
    return session.key, session.visit.tab


def start_export(session: Session, suffix: str) -> None:
    if (kind := format_of(suffix)) is None:
        raise InputError("There is no such export. Reload the page.")
    study, services = session.study, session.services
    check(kind, study)
    look = template_of(session) if kind.takes_template else None
    options, name = dict(session.options), f"{file_stem(stock_name(study.stock.name))}.{kind.suffix}"

    def work(job: Job) -> Outcome:
        content = export(kind, study, job.sampler, job.report, job.visitor, options, look)
        return Outcome(f"Saved to your downloads as {name}.", file=(name, content))

    services.exports.start(_owner(session), Job(kind.label, work, services.sampler, subject=study))
    session.options[AWAITED], session.tab.export_ended = kind.suffix, False


def start_long_run(session: Session) -> None:
    session.change_settings(session.settings.with_value("state_space.long_run", True))
    session.tell("The long run is on. You can export now: the file will wait for it.")


def cancel_export(session: Session) -> None:
    session.services.exports.drop(_owner(session))
    if session.options.pop(AWAITED, None):
        session.tab.export_ended = True
        session.tell("The export was cancelled.")


def collect_export(session: Session) -> Job | None:
    """The tab's export while it runs. One that has ended is handed over, or the reason is given."""
    jobs = session.services.exports
    job = jobs.of(_owner(session))
    outcome = LOST if job is None else CHANGED if job.subject != session.study else job.outcome
    if outcome is None:
        return job
    jobs.drop(_owner(session))
    awaited = session.options.pop(AWAITED, None) and not session.tab.export_ended
    session.tab.export_ended = True
    if outcome.file:
        session.download(*outcome.file)
        if session.settings.proposal.decision:
            session.options[EXPORTED] = "yes"
    if job or awaited:
        session.tell(outcome.text, outcome.error)
    return None
