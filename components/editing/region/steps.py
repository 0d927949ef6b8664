"""Change many reviews as one step, which is made wholly or not at all, and can be undone."""

from collections.abc import Iterator
from contextlib import contextmanager

from analysis import InputError, Plan
from analysis.reading.text.cells import listed
from components.editing.region.overview import desk_of, start, store_of
from components.editing.region.tasks import Outcome, Task
from components.editing.session import Services, Session
from components.exports.progress import Progress, silent
from components.storage.dataset import Dataset
from components.storage.library import Opened, examples
from components.storage.region_store import RegionStore, Step


class Writer:
    def __init__(self, services: Services, store: RegionStore, label: str) -> None:
        self.services, self.store = services, store
        self.step = Step(label=label, before=store.region)

    def create(self, dataset: Dataset, plan: Plan) -> str:
        review_id = self.store.library.store(self.store.key, None, dataset, plan).id
        self.step.created[review_id] = self.store.mark(review_id)
        return review_id

    def revise(self, opened: Opened, dataset: Dataset) -> str:
        """An example's own tables never change, so it becomes a review of the user's."""
        if opened.id in examples():
            return self.create(dataset, opened.plan)
        self.store.library.store(self.store.key, opened.id, dataset, opened.plan, opened)
        self.step.revised[opened.id] = self.store.mark(opened.id, with_plan=False)
        return opened.id

    def replan(self, opened: Opened, plan: Plan) -> None:
        self.store.library.store_plan(self.store.key, opened, plan)
        self.step.replanned[opened.id] = self.store.mark(opened.id), opened.plan.model_dump_json()


@contextmanager
def one_step(services: Services, store: RegionStore, label: str) -> Iterator[Writer]:
    writer = Writer(services, store, label)
    try:
        yield writer
    except BaseException:
        _revert(services, store, writer.step, silent)
        raise
    step = writer.step.replace(changed_settings=store.region.settings != writer.step.before.settings)
    store.put_steps([*store.steps, step])


def undo(session: Session) -> None:
    services, store = session.services, store_of(session)
    if not (steps := store.steps):
        raise InputError("There is no change of the region to undo.")

    def work(task: Task) -> Outcome:
        def progress(share: float, text: str) -> None:
            """Half an undo would be worse than either state, so it does not stop."""
            task.status = (share, text)

        kept = _revert(services, store, steps[-1], progress)
        store.put_steps(steps[:-1])
        since = f" These have been changed since, and stay as they are: {listed(kept)}." if kept else ""
        return Outcome(f"Undone: {steps[-1].label}.{since}", error=bool(kept))

    start(session, "Undoing", work, changes_reviews=True)
    desk_of(session).pending = None


def _revert(services: Services, store: RegionStore, step: Step, progress: Progress) -> list[str]:
    """Returns the names of the reviews that have been worked on since, which lose nothing."""
    library, key, kept = store.library, store.key, list[str]()
    marks = step.created | step.revised | {id: mark for id, (mark, _) in step.replanned.items()}
    for done, (review_id, mark) in enumerate(marks.items()):
        progress(done / len(marks), store.name_of(review_id))
        with services.turn(key):
            if store.mark(review_id, with_plan=review_id not in step.revised) != mark:
                kept += filter(None, [store.name_of(review_id)])
            elif review_id in step.created:
                library.database.delete(key, review_id)
            elif review_id in step.revised:
                library.database.undo(key, review_id)
            else:
                library.database.update_plan(key, review_id, step.replanned[review_id][1])
    settings = step.before.settings if step.changed_settings else store.region.settings
    still_there = {review.id for review in library.recent(key)} & step.created.keys()
    store.put(step.before.replace(settings=settings, left_out=(*step.before.left_out, *still_there)))
    return kept
