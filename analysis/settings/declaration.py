"""The record that declares a setting. It stands on the setting's pydantic field, and everything reads it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

from analysis.choices import Choices
from analysis.settings.text_forms import PERCENT, PLAIN, TextForm

if TYPE_CHECKING:
    from analysis.result import Review
    from analysis.settings import Settings

Cause = Literal["counts", "model", "range"]
"""The kinds of choice among which Update splits the change from the last review."""
SUGGESTED = "suggested"


def always(_: object) -> bool:
    return True


def elsewhere(_: object) -> bool:
    """Never. As `offered`, it says that the setting has a control of its own on some page."""
    return False


@dataclass(frozen=True)
class Flag:
    """A setting's option on the command line."""

    name: str
    metavar: str | None = None
    """None lists the values that the field allows."""
    help: str | None = None
    sets: str | None = None
    """For an option that takes no value, the text that it stands for."""
    repeats: bool = False
    """It may be given several times, and each value is then a line of the setting's text."""
    type: Callable[[str], object] | None = None
    """Reads the value in place of the setting's text form."""
    implies: tuple[tuple[str, str], ...] = ()
    """Other settings, by path and as text, that go with it unless their own options are given."""


@dataclass(frozen=True)
class Setting:
    """All that the page, the command line, the exports and Update know about one setting.

    On a field that holds a group of settings, it also speaks for the members of the group.
    """

    label: str
    form: TextForm = PLAIN
    help: str = ""
    flag: Flag | None = None

    cause: Cause | None = "model"
    """Its part in the change between two reviews. None if it cannot move the computed range."""
    is_analysis: bool = True
    """False for what is decided or tried once the analysis is done. That is left out of the record."""

    in_force: Callable[["Settings"], object] = always
    """Whether the other settings give it any effect."""
    applies: Callable[["Review"], object] = always
    """Whether it bears on this stock and model, and so belongs in the record of an export."""
    offered: Callable[["Review"], object] | None = None
    """Whether More settings has a box for it. By default it has, wherever the setting applies."""
    mentioned: Callable[["Settings"], object] = always
    """Whether a list of the settings includes it. One that is rarely used is mentioned only when it is."""

    recorded_as: str = ""
    """Its name in a list of the settings, if not its label. Settings that share one make one row."""
    words: Callable[[Any], str] | None = None
    """Its value in such a list, if not as its text form shows it."""
    group_words: Callable[[Any], str] | None = None
    """For a row that settings share: their values, from the group that holds them."""
    unset: str = SUGGESTED
    """What a blank means."""
    came_to: Callable[["Review"], str | None] | None = None
    """The value that a review used, in words, where a blank leaves it to the data."""

    section: str = ""
    """The heading that it stands under in More settings."""
    choices: tuple[str, ...] = ()
    """The values that it may take, if they can be listed. These are read from the field's type."""

    @property
    def row(self) -> str:
        return self.recorded_as or self.label

    @property
    def is_share(self) -> bool:
        return self.form is PERCENT

    def in_words(self, settings: "Settings", path: str) -> str:
        if self.group_words:
            group = path.rpartition(".")[0]
            return self.group_words(settings.value_at(group) if group else settings)
        value = settings.value_at(path)
        return self.unset if value is None else (self.words or self.form.show)(value)

    def is_offered(self, review: "Review") -> bool:
        return bool(self.in_force(review.settings) and (self.offered or self.applies)(review))

    def within(self, group: "Setting") -> "Setting":
        """The setting as a member of a group."""
        return replace(
            self,
            cause=group.cause,
            is_analysis=group.is_analysis,
            in_force=lambda settings: group.in_force(settings) and self.in_force(settings),
            applies=lambda review: group.applies(review) and self.applies(review),
            offered=self.offered or group.offered,
            mentioned=lambda settings: group.mentioned(settings) and self.mentioned(settings),
            section=self.section or group.section,
        )


def declared_settings(holder: type[Choices], group: Setting | None = None) -> Iterator[tuple[str, Setting]]:
    """Each setting with its dotted path, in the order of the fields. An undeclared one stops the program."""
    for name, field in holder.model_fields.items():
        setting = next((part for part in field.metadata if isinstance(part, Setting)), None)
        if setting is None:
            if group is None or group.is_analysis:
                raise TypeError(f"{holder.__name__}.{name} has no Setting, so no export would record it.")
            continue
        setting = setting.within(group) if group else setting
        if isinstance(field.default, Choices):
            for path, member in declared_settings(type(field.default), setting):
                yield f"{name}.{path}", member
        else:
            yield name, replace(setting, choices=_literals(field.annotation))


def _literals(annotation: object) -> tuple[str, ...]:
    if get_origin(annotation) is Literal:
        return tuple(map(str, get_args(annotation)))
    return tuple(value for part in get_args(annotation) for value in _literals(part))
