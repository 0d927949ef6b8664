"""The base of every group of settings, and the kinds of value that several of them hold."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from analysis.notes import InputError

Year = Annotated[int, Field(ge=1000, le=2999)]
Fish = Annotated[float, Field(ge=0, le=1e10)]
Caption = Annotated[str, Field(max_length=200)]
Text = Annotated[str, Field(max_length=2_000)]
Line = Literal["odd", "even"]
LIMITS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


class Choices(BaseModel):
    """Frozen, hashable and strict about unknown names."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """Only the values that differ from their defaults."""
        fields = type(self).model_fields
        return ((name, value) for name, value in self if value != fields[name].default)

    @classmethod
    def parse(cls, values: object) -> Self:
        """Validate plain data, with a message for people in place of pydantic's."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(_in_words(cls, error.errors()[0])) from None

    def replace(self, **changes: object) -> Self:
        """A validated copy with some values changed."""
        return self.parse({**dict(self), **changes})

    def value_at(self, path: str) -> Any:
        """A value by its dotted path, such as "weir.base_years"."""
        name, _, rest = path.partition(".")
        return getattr(self, name).value_at(rest) if rest else getattr(self, name)

    def with_value(self, path: str, value: object) -> Self:
        name, _, rest = path.partition(".")
        return self.replace(**{name: getattr(self, name).with_value(rest, value) if rest else value})


def _in_words(holder: type[Choices], error: ErrorDetails) -> str:
    """A validation error, under the label that the page gives its field."""
    label, is_share = "", False
    for name in (part for part in error["loc"] if isinstance(part, str)):
        field = holder.model_fields.get(name)
        setting = next((part for part in field.metadata if hasattr(part, "form")), None) if field else None
        label = (
            setting.label if setting else (field and field.title) or name.replace("_", " ")[:40].capitalize()
        )
        is_share = bool(setting and setting.is_share)
        holder = next(_holders_in(field.annotation), holder) if field else holder
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    for limit, words in LIMITS.items():
        if limit in (found := error.get("ctx", {})):
            value = f"{100 * found[limit]:g}%" if is_share else f"{found[limit]:.12g}"
            cause = f"it should be {words} {value}"
    cause = re.sub(r"^(String|Tuple) should", "it should", cause).partition(", unable to parse")[0]
    name = label[0].lower() + label[1:] if label[1:2].islower() else label
    return f"{f'The setting “{name}”' if name else 'These settings'} cannot be used: {cause}."


def _holders_in(annotation: object) -> Iterator[type[Choices]]:
    if isinstance(annotation, type) and issubclass(annotation, Choices):
        yield annotation
    for part in get_args(annotation):
        yield from _holders_in(part)
