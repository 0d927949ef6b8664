"""From what was typed for a method's option to its value."""

from pydantic.fields import FieldInfo

from analysis import InputError
from analysis.settings.text_forms import NUMBER
from components.pages.field.edits.work import NOT_UNDERSTOOD, store, work_on
from components.shell.loop.session import Session


def set_option(session: Session, method: str, name: str, text: str) -> None:
    work = work_on(session, method)
    if (field := work.method.options.model_fields.get(name)) is None:
        raise InputError(NOT_UNDERSTOOD)
    options = {other: value for other, value in work.options.items() if other != name}
    if text:
        options[name] = text if isinstance(field.default, str) else _number(name, field, text)
    work.method.options.parse(options)
    store(session, work, options={**work.draft.options, work.showing: options})


def _number(name: str, field: FieldInfo, text: str) -> float:
    percent = "%" in text
    try:
        if percent and not name.endswith("_cv"):
            raise ValueError
        number: float = NUMBER.parse(text)
    except ValueError:
        raise InputError(f"{field.title}: “{text[:60]}” is not a number. Nothing was changed.") from None
    return number / 100 if percent else number
