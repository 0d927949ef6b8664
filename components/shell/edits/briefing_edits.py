"""The slide options: who presents which sections, kept with the review, and the user's template."""

from collections.abc import Iterable, Mapping

from analysis import InputError
from components.exhibits.wording import one_line
from components.exports.slides.sections import SECTIONS, sections_named
from components.exports.slides.template import Template, read_template
from components.shell.edits.uploads import File
from components.shell.loop.session import Session

TEMPLATE_DRAFT = "slide-template"
# Name and content share one draft, so that neither is ever stored without the other.
AFTER_NAME = b"\0"


def sections_shown(session: Session) -> list[str]:
    return [name for name in SECTIONS if name not in session.plan.briefing.left_out]


def set_briefing(session: Session, captions: Mapping[str, str | None], shown: Iterable[str]) -> None:
    kept = sections_named(shown)
    briefing = session.plan.briefing.replace(
        **{name: one_line(text or "") for name, text in captions.items()},
        left_out=tuple(name for name in SECTIONS if name not in kept),
    )
    session.change_plan("changing the slide options", briefing=briefing)
    session.tell("The slide options are kept with this review.")


def template_of(session: Session) -> Template | None:
    stored = session.work.draft(TEMPLATE_DRAFT)
    if not stored:
        return None
    name, _, content = stored.partition(AFTER_NAME)
    return Template(name.decode(), content)


def set_template(session: Session, files: list[File]) -> None:
    if len(files) != 1:
        raise InputError("Choose one file as the slide template.")
    template = read_template(*files[0])
    content = template.file.encode() + AFTER_NAME + template.content
    session.put_draft(TEMPLATE_DRAFT, content, "choosing a slide template")
    session.tell(f"Your slides will use {template.file}.")


def remove_template(session: Session) -> None:
    session.put_draft(TEMPLATE_DRAFT, b"", "removing the slide template")
    session.tell("The template is removed. Slides will have the standard look.")
