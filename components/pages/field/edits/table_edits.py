"""Choosing a method and its table, and giving and editing the user's own."""

from collections.abc import Sequence

from analysis import InputError
from analysis.field import METHODS
from analysis.reading import ReadOptions, Sheet, load_path, load_sheets, paste_sheet
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.roles import IGNORE, LABELS
from analysis.saved_review import is_saved_review
from components.pages.field.edits.drafts import OWN, Draft
from components.pages.field.edits.work import (
    HELD,
    LAST_METHOD,
    METHOD_TAB,
    NOT_UNDERSTOOD,
    VIEW_TAB,
    Work,
    store,
    work_on,
)
from components.shell.edits.uploads import File
from components.shell.loop.session import Session
from components.shell.sheets.corrections import OWNERS, OpenSheet

TYPED = "Typed table"


def choose_method(session: Session, method: str) -> None:
    if method not in (*METHODS, HELD):
        raise InputError(NOT_UNDERSTOOD)
    session.options |= {METHOD_TAB: method, VIEW_TAB: "figures"}
    if method != HELD and not session.work.refusal:
        # With no label, since looking at another method is nothing to undo.
        session.put_draft(LAST_METHOD, method.encode(), "")


def choose_table(session: Session, method: str, showing: str) -> None:
    work = work_on(session, method)
    choices = [example.file for example in work.method.examples] + ([OWN] if work.draft.sheets else [])
    if showing not in choices:
        raise InputError(NOT_UNDERSTOOD)
    store(session, work, showing=showing)


def choose_sheet(session: Session, method: str, index: str) -> None:
    work = work_on(session, method)
    if index not in map(str, range(len(work.draft.sheets))):
        raise InputError(NOT_UNDERSTOOD)
    _adopt(session, work, work.draft.sheets, int(index), replaces=False)


def upload(session: Session, method: str, files: list[File]) -> None:
    work = work_on(session, method)
    if len(files) != 1:
        raise InputError("Choose one file, with the whole study in one table.")
    name, content = files[0]
    if is_saved_review(content):
        raise InputError(f"{name} is a saved review. Open it on the Data page.")
    sheets = [sheet for sheet in load_sheets(name, content) if any(map(any, sheet.cells))]
    if not sheets:
        raise InputError(f"{name} is empty. Choose a file with a table in it.")
    shown = [index for index, sheet in enumerate(sheets) if not sheet.hidden] or [0]
    usable = (i for i in shown if Work(work.method, Draft(showing=OWN, sheets=(sheets[i],))).estimate)
    _adopt(session, work, sheets, next(usable, shown[0]))


def paste(session: Session, method: str, text: str) -> None:
    work = work_on(session, method)
    if not text.strip():
        raise InputError("Paste a table first, with its headings.")
    _adopt(session, work, [paste_sheet(text)])


def start_from_template(session: Session, method: str) -> None:
    work = work_on(session, method)
    _adopt(session, work, [Sheet(file=TYPED, cells=load_path(work.method.template)[0].cells)])
    session.options[VIEW_TAB] = "input"


def _adopt(
    session: Session, work: Work, sheets: Sequence[Sheet], chosen: int = 0, replaces: bool = True
) -> None:
    """A new table starts with no options: another study's year or weir count would mislead."""
    earlier = work.draft
    options = {showing: values for showing, values in earlier.options.items() if showing != OWN}
    store(
        session,
        work,
        showing=OWN,
        sheets=sheets,
        chosen=chosen,
        from_example=False,
        options=options,
        corrections=NO_OPTIONS,
    )
    session.options[VIEW_TAB] = "figures"
    remarks = []
    if replaces and len(sheets) > 1:
        remarks.append(f"Sheet {sheets[chosen].name} is open. Choose another under Sheet.")
    if replaces and earlier.sheets:
        remarks.append(_replaced(earlier))
    if earlier.options.get(OWN):
        remarks.append("The options were cleared for the new table.")
    if remarks:
        session.tell(" ".join(remarks))


def _replaced(earlier: Draft) -> str:
    return f"This replaces your earlier table, {earlier.sheets[earlier.chosen].file}."


def study_sheet(session: Session, method: str) -> OpenSheet:
    work = work_on(session, method)
    attempt = work.attempt(work.corrections)
    roles = {name: name.replace("_", " ").capitalize() for name in attempt.fields} | {IGNORE: LABELS[IGNORE]}
    return OpenSheet(
        f"field:{method}",
        work.sheet,
        work.corrections,
        attempt.reading,
        roles,
        correct=lambda corrections, _: _keep_edit(session, work, work.sheet, corrections),
        edit=lambda sheet, _: _keep_edit(session, work, sheet, work.corrections),
        read=lambda corrections: work.attempt(corrections).reading,
        problem=attempt.outcome if isinstance(attempt.outcome, str) else "",
    )


OWNERS["field"] = study_sheet


def delete_row(session: Session, method: str, text: str) -> None:
    work = work_on(session, method)
    sheet, typed = work.sheet, text.replace(",", "")
    if not (typed.isdecimal() and len(typed) < 9 and 1 <= int(typed) <= len(sheet.cells)):
        raise InputError(f"Give the number of the row to delete, from 1 to {len(sheet.cells):,}.")
    if len(sheet.cells) == 1:
        raise InputError("The table's only row cannot be deleted. Type over it.")
    row = int(typed)
    parts = {"cells": sheet.cells, "row_lengths": sheet.row_lengths}
    rest = {name: rows[: row - 1] + rows[row:] for name, rows in parts.items()}
    session.tell(f"Deleted row {row:,}.")
    _keep_edit(session, work, sheet.model_copy(update=rest), work.corrections)


def _keep_edit(session: Session, work: Work, sheet: Sheet, corrections: ReadOptions) -> None:
    """A worked example never changes: editing it makes a copy, which is named as one."""
    draft = work.draft
    session.options[VIEW_TAB] = "input"
    if work.example is None:
        store(
            session,
            work,
            sheets=(*draft.sheets[: draft.chosen], sheet, *draft.sheets[draft.chosen + 1 :]),
            corrections=corrections,
        )
        return
    copy = sheet.model_copy(update={"file": f"Copy of {sheet.file}"})
    options = {**draft.options, OWN: work.options}
    store(
        session,
        work,
        showing=OWN,
        sheets=(copy,),
        chosen=0,
        from_example=True,
        options=options,
        corrections=corrections,
    )
    if draft.sheets:
        session.tell(f"You are editing a copy of the example. {_replaced(draft)}")
