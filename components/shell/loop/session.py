"""One visitor's review while a callback works on it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import Field

from analysis import InputError, Kind, Plan, Settings, Study, Table
from analysis.choices import Choices
from analysis.models import imported_draws
from analysis.models.posterior import Posterior
from analysis.models.registry import USUAL_MODEL
from analysis.settings.describe import change_in_words
from analysis.state_space.inputs import ModelInput
from components.exhibits.view import View
from components.services.jobs import Jobs
from components.services.region_state import RegionStates
from components.services.sampling import SamplerService
from components.services.storage.database import Database, StorageError, default_path
from components.services.storage.dataset import Dataset, Source
from components.services.storage.errors import UnavailableError
from components.services.storage.library import Library, Opened, example, examples
from components.services.storage.owner_account import Account
from components.services.storage.queries import ACCOUNT
from components.services.storage.workspace import Workspace
from components.shell.loop.tabs import Tab, Tabs

Token = Annotated[str, Field(pattern=r"^[\w-]{32,64}$")]
Short = Annotated[str, Field(max_length=300)]
GONE = "That review is not stored for this browser, so an example is open instead."


class Visit(Choices):
    """What the browser holds, and sends with every callback. None of it is trusted."""

    key: Token
    """Unguessable, and the only proof of which reviews are a visitor's."""
    account: Short = ""
    """The secret of the account that runs the dashboard, in that account's own browsers."""
    tab: Token
    review: Short = ""
    options: Annotated[dict[Short, Short], Field(max_length=200)] = Field(default_factory=dict)
    """What is being looked at, such as the open tab of a page. These change no result."""
    presenting: bool = False
    """Kept here, so that a restart of the server cannot turn a what-if into a stored change."""
    screen_height: Annotated[int, Field(ge=0, le=20_000)] = 768
    is_narrow: bool = False
    """A tablet or a phone."""
    revision: Short = ""
    """New after every change, which is what redraws the page."""


@dataclass(frozen=True)
class Notice:
    text: str
    error: bool = False
    offers_undo: bool = False


@dataclass(frozen=True)
class Services:
    library: Library
    sampler: SamplerService
    exports: Jobs = field(default_factory=Jobs)
    tabs: Tabs = field(default_factory=Tabs)
    account: Account = field(default_factory=Account)
    regions: RegionStates = field(default_factory=RegionStates)

    @classmethod
    def default(cls) -> "Services":
        path = default_path()
        return cls(Library(Database(path)), SamplerService(), account=Account(path.parent))

    def key_of(self, visit: Visit) -> str:
        """Whose work the browser sees."""
        return ACCOUNT if self.account.admits(visit.account) else visit.key

    @contextmanager
    def turn(self, key: str) -> Iterator[None]:
        """No other thread or process changes this key's work meanwhile."""
        with self.tabs.turn(key), self.library.database.turn(key):
            yield

    def close(self) -> None:
        self.regions.close()
        self.exports.close()
        self.sampler.close()
        self.library.database.close()


class Session:
    """The review is read from the store afresh, so every tab works on the same one.

    Its changes are stored together, as one step of the history, when `one_step` ends.
    """

    def __init__(self, services: Services, visit: Visit, request: str = "", refusal: str = "") -> None:
        self.services, self.visit, self.key = services, visit, services.key_of(visit)
        self.work = Workspace(services.library, self.key, request, refusal)
        self.label = ""
        """What Undo will call its changes."""
        self.is_typing = False
        self.options, self.presenting = dict(visit.options), visit.presenting
        self.notice: Notice | None = None
        self.next_page: str | None = None
        self.file: tuple[str, bytes] | None = None
        self.image: dict[str, Any] | None = None
        """A figure for the browser to draw and download."""
        self.fits_lacking: dict[ModelInput, None] = {}
        """The state-space fits that its views have looked for in vain, in that order."""

        wanted = visit.review or example().id
        copied = services.tabs.of(self.key, visit.tab, wanted).copied
        opened = None
        try:
            opened = self.work.open(copied[1] if copied and copied[0] == visit.revision else wanted)
            if opened is None:
                self.tell(GONE, error=True)
        except StorageError as error:
            self.tell(str(error), error=True)
        if opened:
            self._take(opened)
        else:
            self.show_example()
            self.options, self._stands_in = dict(visit.options), True

    @contextmanager
    def one_step(self) -> Iterator[None]:
        """Store what is changed inside it. After a refusal, which becomes the notice, nothing is changed."""
        before, options, copied = self.opened, dict(self.options), self.tab.copied
        try:
            yield
            opened = before.id, self.opened.id
            shown = opened if self.work.changed_ids & set(opened) else ("", "")
            if self.work.commit(self.label, shown, self.is_typing) and self.label:
                self.reload()
                if self.notice and not self.notice.error:
                    self.notice = replace(self.notice, offers_undo=True)
        except InputError as error:
            if self.work.changed_ids:
                self.work.discard()
                self._take(before)
                self.options, self.tab.copied, self.next_page = options, copied, None
            self.tell(str(error), error=True)

    def _take(self, opened: Opened) -> None:
        self.opened = opened
        self.tab: Tab = self.services.tabs.of(self.key, self.visit.tab, opened.id)
        self.plan: Plan = opened.plan
        self._stands_in = False

    def _refuse_if_standing_in(self) -> None:
        """A change that was meant for a review which cannot be opened must not land on the example."""
        if self._stands_in and self.notice:
            raise InputError(f"That change was not made. {self.notice.text}")

    @property
    def dataset(self) -> Dataset:
        return self.opened.dataset

    @property
    def is_example(self) -> bool:
        return self.opened.id in examples()

    @property
    def settings(self) -> Settings:
        return self.floor_question or self.plan.settings

    @property
    def floor_question(self) -> Settings | None:
        """The what-if of a presentation, which is never stored."""
        return self.tab.floor_question if self.presenting else None

    @property
    def study(self) -> Study:
        """The open study. In a presentation, changes are measured from the prepared review."""
        plan = self.plan
        if self.presenting:
            plan = plan.replace(settings=self.settings, baseline=plan.settings)
        return self.dataset.study(plan, self.opened.id)

    def view(self) -> View:
        view = View(self.study, self._finished_fit, self.options)
        return _as_what_if(view) if self.floor_question else view

    def _finished_fit(self, inputs: ModelInput) -> Posterior | None:
        posterior = self.services.sampler.result(inputs.key)
        return posterior or self.fits_lacking.setdefault(inputs)

    def present(self, presenting: bool) -> None:
        self.presenting = presenting
        if not presenting:
            self.tab.floor_question = None
            self.options.pop("slide", None)

    def tell(self, text: str, error: bool = False) -> None:
        # An error is never covered up by later good news.
        if error or not (self.notice and self.notice.error):
            self.notice = Notice(text[:5000], error)

    def download(self, name: str, content: bytes) -> None:
        self.file = name, content

    def download_csv(self, stem: str, text: str) -> None:
        # Excel needs the byte-order mark to read Greek letters.
        self.download(f"{stem}.csv", text.encode("utf-8-sig"))

    def download_image(self, stem: str, kind: str, figure: dict[str, Any]) -> None:
        """Have the browser download a figure. `kind` is "png" or "svg"."""
        self.image = {"name": stem, "format": kind, "figure": figure}

    def change_settings(self, settings: Settings, label: str = "") -> None:
        if self.presenting:
            self.tab.floor_question = None if settings == self.plan.settings else settings
        elif settings != self.plan.settings:
            self.change_plan(label or change_in_words(self.plan.settings, settings), settings=settings)

    def change_plan(self, label: str, **changes: object) -> None:
        if (plan := self.plan.replace(**changes)) != self.plan:
            self._refuse_if_standing_in()
            self._take(self.work.change(self.opened, plan=plan))
            self.label = label

    def change_data(self, dataset: Dataset, label: str) -> None:
        """An example's own tables never change: the first edit makes a copy."""
        self._refuse_if_standing_in()
        opened, tab = self.opened, self.tab
        changed = (_in_use(dataset), dataset.previous) != (_in_use(opened.dataset), opened.dataset.previous)
        if self.is_example and changed:
            self.copy()
            tab.copied = self.visit.revision, self.opened.id
            dataset = replace(dataset, name=self.dataset.name)
        if dataset is not self.dataset:
            earlier = self.dataset.stock.table(Kind.DRAWS)
            self._take(self.work.change(self.opened, dataset))
            self._follow_draws(earlier)
        self.label = label

    def _follow_draws(self, earlier: Table | None) -> None:
        """New posterior draws are used at once, and when they are removed the curve is fitted again."""
        draws, settings = self.dataset.stock.table(Kind.DRAWS), self.settings
        if draws and draws != earlier:
            self.change_settings(settings.replace(model=imported_draws.MODEL.name, draws_unit=None))
        elif earlier and not draws and settings.model == imported_draws.MODEL.name:
            self.change_settings(settings.replace(model=USUAL_MODEL))

    def put_draft(self, name: str, content: bytes, label: str) -> None:
        self.work.put_draft(name, content)
        self.label = label

    def copy(self) -> None:
        copy = replace(self.dataset, name=f"{self.dataset.name}, copy")
        self.start(copy, self.plan, "copying the example", keep_options=True)

    def start(
        self, dataset: Dataset, plan: Plan, label: str, keep_options: bool = False, wanted_id: str = ""
    ) -> None:
        options = dict(self.options)
        self.show(self.work.create(dataset, plan, wanted_id))
        self.label = label
        if keep_options:
            self.options.update(options)

    def show(self, opened: Opened) -> None:
        self._take(opened)
        self.options = {name: value for name, value in self.options.items() if name.startswith("tab:")}

    def show_example(self, name: str = "") -> None:
        """Open an example, with the user's changes to it, if they can be read."""
        opened = example(name)
        with suppress(StorageError):
            opened = self.work.open(opened.id) or opened
        self.show(opened)

    def reload(self) -> None:
        """Read the review again. If it is gone, an example takes its place."""
        with suppress(UnavailableError):
            if opened := self.work.open(self.opened.id):
                self._take(opened)
            else:
                self.show_example()


def _as_what_if(view: View) -> View:
    """A question from the floor leaves the prepared proposal where it was, unless it is about the goal."""
    settings, prepared = view.study.plan.settings, view.study.plan.baseline
    view, goal = replace(view, baseline_name="Prepared"), view.review_of(prepared).proposed
    if settings.proposal != prepared.proposal or goal is None:
        return replace(view, passing_role="What-if")
    if prepared.proposal.decision:
        return view
    return view.with_settings(settings.replace(proposal=prepared.proposal.fixed_at(goal)))


def _in_use(dataset: Dataset) -> list[Source]:
    return [source for source in dataset.sources if source.tables]
