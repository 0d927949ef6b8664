"""The base of every group of settings, and the kinds of value that several of them hold."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from analysis.notes import InputError

Year = Annotated[int, Field(ge=1000, le=2999)]
Fish = Annotated[float, Field(ge=0, le=1e10)]
Caption = Annotated[str, Field(max_length=200)]
Text = Annotated[str, Field(max_length=2_000)]
Line = Literal["odd", "even"]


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
            first = error.errors()[0]
            names = [str(part).replace("_", " ")[:40] for part in first["loc"] if isinstance(part, str)]
            cause = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
            subject = f"The setting “{', '.join(names)}”" if names else "These settings"
            raise InputError(f"{subject} cannot be used: {cause}.") from None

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
