"""What a visitor takes away from a region: its saved file, and the exports."""

from analysis import InputError
from analysis.reading.text.cells import listed
from analysis.region.saved_region import save_region
from analysis.region.screening import screen
from components.exhibits.wording import file_stem
from components.exports.region.region_formats import REGION_FORMATS, export_region
from components.pages.region.edits.overview import assess_all, finished_fits, region_in, start, store_for_job
from components.services.jobs import Job, Outcome
from components.services.progress import between
from components.services.storage.region_store import RegionStore
from components.services.storage.workspace import Workspace
from components.shell.edits.briefing_edits import template_of
from components.shell.loop.session import Session

CHANGED = "A review changed while the export was being made, so the file was not downloaded. Export again."


def save(session: Session) -> None:
    services, store = session.services, _with_stocks(session)

    def work(job: Job) -> Outcome:
        region = region_in(store, between(job.report, 0, 0.3))
        content = save_region(region, finished_fits(services), between(job.report, 0.3, 1))
        name = f"{file_stem(region.settings.name).removesuffix('-region')}-region.zip"
        text = f"Saved to your downloads as {name}. To open it on any computer, drop it on the Region page."
        if lacking := [one.name for one in region.unopened]:
            text += f" It lacks {listed(lacking)}, which could not be opened."
        return Outcome(text, error=bool(lacking), file=(name, content))

    start(session, "Saving the region", work)


def export(session: Session, suffix: str) -> None:
    services, store = session.services, _with_stocks(session)
    if suffix not in REGION_FORMATS:
        raise InputError("There is no such export. Reload the page.")
    template = template_of(session) if suffix == "pptx" else None

    def work(job: Job) -> Outcome:
        marks = store.marks
        entries = assess_all(services, store, between(job.report, 0, 0.1), job)
        region = region_in(store, between(job.report, 0.1, 0.15))
        screening = screen(entries, region.settings, store.region.unread)
        content = export_region(suffix, region, screening, between(job.report, 0.15, 1), template)
        if marks != RegionStore(Workspace(services.library, session.key)).marks:
            raise InputError(CHANGED)
        name = f"{file_stem(region.settings.name)}.{suffix}"
        return Outcome(f"Saved to your downloads as {name}.", file=(name, content))

    start(session, REGION_FORMATS[suffix].label, work)


def _with_stocks(session: Session) -> RegionStore:
    if not (store := store_for_job(session)).members:
        raise InputError("The region has no stocks yet. Add your files first.")
    return store
