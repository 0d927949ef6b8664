"""A method with the table and options that a browser has given it, and the estimate that follows."""

import contextlib
import logging
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from analysis import InputError
from analysis.field import METHODS, Estimate, Example, Method
from analysis.field.method import StudySheet
from analysis.reading import Reading, ReadOptions, Sheet
from analysis.reading.read_options import NO_OPTIONS
from components.pages.field.edits.drafts import OWN, Draft, Options, pack, unpack
from components.services.storage.database import StorageError
from components.shell.loop.session import Session

log = logging.getLogger(__name__)
METHOD_TAB, VIEW_TAB, HELD = "tab:field", "tab:field-view", "held"
LAST_METHOD = "field"
OptionPairs = tuple[tuple[str, float | str], ...]
NOT_UNDERSTOOD = "That is not one of the choices. Reload the page."


@dataclass(frozen=True)
class Attempt:
    """A method's estimate or refusal, how it read the sheet, and the columns that it looked for."""

    outcome: Estimate | str
    reading: Reading
    fields: tuple[str, ...]


@dataclass(frozen=True)
class Work:
    method: Method
    draft: Draft

    @property
    def example(self) -> Example | None:
        """The example on show. None when the user's own table is showing."""
        if self.draft.showing == OWN:
            return None
        examples = self.method.examples
        return next((example for example in examples if example.file == self.draft.showing), examples[0])

    @property
    def showing(self) -> str:
        return self.example.file if self.example else OWN

    @property
    def sheet(self) -> Sheet:
        if self.example:
            return _example_sheets(self.method.name)[self.example.file]
        return self.draft.sheets[self.draft.chosen]

    @property
    def options(self) -> Options:
        preset = self.example.options if self.example else {}
        return self.draft.options.get(self.showing, preset)  # type: ignore[arg-type]

    @property
    def example_label(self) -> str:
        """What to call a table that is not the user's own study. Empty for one that is."""
        return "Worked example" if self.example else "Edited example" if self.draft.from_example else ""

    @property
    def title(self) -> str:
        return self.example.title if self.example else self.sheet.place

    @property
    def corrections(self) -> ReadOptions:
        return NO_OPTIONS if self.example else self.draft.corrections

    def attempt(self, corrections: ReadOptions) -> Attempt:
        return _attempt(self.method.name, self.sheet, tuple(sorted(self.options.items())), corrections)

    @cached_property
    def outcome(self) -> Estimate | str:
        """The estimate, or why there is none."""
        return self.attempt(self.corrections).outcome

    @property
    def estimate(self) -> Estimate | None:
        return self.outcome if isinstance(self.outcome, Estimate) else None

    def need_estimate(self) -> Estimate:
        if isinstance(self.outcome, str):
            raise InputError(self.outcome)
        return self.outcome


def open_tab(session: Session) -> str:
    """A method's name, or HELD. After a refresh it is the method that was last chosen."""
    name = session.options.get(METHOD_TAB, "")
    if not name:
        with contextlib.suppress(StorageError):
            name = (session.work.draft(LAST_METHOD) or b"").decode()
    return name if name in METHODS or name == HELD else next(iter(METHODS))


def work_on(session: Session, name: str) -> Work:
    if (method := METHODS.get(name)) is None:
        raise InputError("There is no such field method. Reload the page.")
    try:
        packed = session.work.draft(f"field:{name}")
        return Work(method, unpack(packed) if packed else Draft())
    except StorageError as error:
        # The worked examples need no store.
        session.tell(str(error), error=True)
        return Work(method, Draft())


def store(session: Session, work: Work, **changes: object) -> None:
    if (draft := work.draft.replace(**changes)) != work.draft:
        what = "table" if "sheets" in changes or "showing" in changes else "options"
        label = f"changing the {what} of the field study “{work.method.short_label}”"
        session.put_draft(f"field:{work.method.name}", pack(draft), label)


@cache
def _example_sheets(method: str) -> dict[str, Sheet]:
    return {example.file: example.sheet() for example in METHODS[method].examples}


@lru_cache(maxsize=32)
def _attempt(name: str, sheet: Sheet, options: OptionPairs, corrections: ReadOptions) -> Attempt:
    study = StudySheet(**dict(sheet), options=corrections)
    outcome = _outcome(name, study, options)
    return Attempt(outcome, study.readings[-1] if study.readings else Reading(), tuple(study.fields))


def _outcome(name: str, sheet: Sheet, options: OptionPairs) -> Estimate | str:
    method = METHODS[name]
    try:
        return method.run(sheet, method.options.parse(dict(options)))
    except InputError as error:
        return str(error)
    except Exception:
        # The table is stored, so a page that failed here would fail for good.
        log.exception("The field method %r failed", name)
        return f"{sheet.place} could not be worked up. Compare it with the template, or undo the last change."
