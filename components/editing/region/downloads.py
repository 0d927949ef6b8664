"""What a visitor takes away from a region: its saved file, and the exports."""

from analysis import InputError
from analysis.region.saved_region import save_region
from analysis.region.screening import screen
from components.editing.briefing import template_of
from components.editing.region.overview import assess_all, finished_fits, region_in, start, store_of
from components.editing.region.tasks import Outcome, Task
from components.editing.session import Session
from components.exports.progress import between
from components.exports.region.formats import REGION_FORMATS, export_region
from components.storage.region_store import RegionStore
from components.viewing.wording import file_stem

CHANGED = "A review changed while the export was being made, so the file was not downloaded. Export again."


def save(session: Session) -> None:
    services, store = session.services, _with_stocks(session)

    def work(task: Task) -> Outcome:
        region = region_in(store, between(task.report, 0, 0.3))
        content = save_region(region, finished_fits(services), between(task.report, 0.3, 1))
        name = f"{file_stem(region.settings.name).removesuffix('-region')}-region.zip"
        text = f"Saved to your downloads as {name}. To open it on any computer, drop it on the Region page."
        return Outcome(text, file=(name, content))

    start(session, "Saving the region", work)


def export(session: Session, suffix: str) -> None:
    services, store = session.services, _with_stocks(session)
    if suffix not in REGION_FORMATS:
        raise InputError("There is no such export. Reload the page.")
    template = template_of(session) if suffix == "pptx" else None

    def work(task: Task) -> Outcome:
        marks = [store.mark(id) for id in store.members]
        entries = assess_all(services, store, between(task.report, 0, 0.1), task)
        region = region_in(store, between(task.report, 0.1, 0.15))
        screening = screen(entries, region.settings, region.unread)
        content = export_region(suffix, region, screening, between(task.report, 0.15, 1), template)
        if marks != [store.mark(id) for id in store.members]:
            raise InputError(CHANGED)
        name = f"{file_stem(region.settings.name)}.{suffix}"
        return Outcome(f"Saved to your downloads as {name}.", file=(name, content))

    start(session, REGION_FORMATS[suffix].label, work)


def _with_stocks(session: Session) -> RegionStore:
    if not (store := store_of(session)).members:
        raise InputError("The region has no stocks yet. Add your files first.")
    return store
