"""What the user has said about how to read a sheet."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field

from analysis.choices import Choices
from analysis.reading.limits import MAX_COLUMNS
from analysis.reading.reading_result import Question
from analysis.stock import Kind

_FROM_MAPPING = BeforeValidator(lambda value: tuple(value.items()) if isinstance(value, Mapping) else value)
_LAST_OF_EACH_KEY = AfterValidator(lambda pairs: tuple(sorted(dict(pairs).items())))
_ColumnIndex = Annotated[int, Field(ge=0, lt=MAX_COLUMNS)]


class ReadOptions(Choices):
    """Corrections to what the reader would decide. A dict is accepted for either set of pairs."""

    kind: Kind | None = None
    roles: Annotated[tuple[tuple[_ColumnIndex, str], ...], _FROM_MAPPING, _LAST_OF_EACH_KEY] = ()
    """(column index from 0, role or "ignore") pairs."""
    answers: Annotated[tuple[tuple[str, str], ...], _FROM_MAPPING, _LAST_OF_EACH_KEY] = ()
    """(question key, choice value) pairs."""
    cells: Annotated[str, Field(max_length=40)] = ""
    """The only block to read, with its headings, as A4:F20."""
    sheets: tuple[str, ...] = ()
    """The only sheets of a workbook to read."""
    file: str = ""
    """Among several files, the one that `kind`, `roles` and `cells` are for."""

    def with_role(self, column: int, role: str) -> Self:
        return self.replace(roles=(*self.roles, (column, role)))

    def with_answer(self, key: str, value: str) -> Self:
        return self.replace(answers=(*self.answers, (key, value)))

    def with_first_choices(self, questions: Iterable[Question]) -> Self:
        return self.replace(answers=(*self.answers, *((q.key, q.choices[0][0]) for q in questions)))


NO_OPTIONS = ReadOptions()
