"""What must be asked about a review's files, all in one place."""

from typing import Any

from dash import Input, callback, html
from dash.development.base_component import Component

from components.exhibits.wording import counted
from components.pages.data import sheet_edits
from components.pages.data.merge_questions import merge_questions
from components.services.storage.dataset import Dataset, Source
from components.shell.cards import card
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.sheets.corrections import OpenSheet
from components.shell.sheets.reading_panel import reading_panel
from components.shell.widgets import button, message

USE, NO_MORE = Family("use-sheet"), Family("no-more-sheets")


def questions_card(dataset: Dataset, unsure: OpenSheet | None) -> Component | None:
    """`unsure` is the first sheet that waits for answers, which is shown beside this."""
    workbooks: dict[str | None, list[Source]] = {}
    for source in dataset.sources:
        if source.waits_to_be_picked:
            workbooks.setdefault(source.problem, []).append(source)
    parts: list[Any] = [_which_sheet(dataset, sheets) for sheets in workbooks.values()]
    parts += merge_questions(dataset)
    if unsure:
        parts += [html.H3(unsure.sheet.place), *reading_panel(unsure)]
    others = sum(bool(source.open_questions) for source in dataset.sources) - 1
    waiting = [message(f"{counted(others, 'more sheet')} after this", "hint")] if others > 0 else []
    return (
        card("Questions about your files", parts, waiting, look="panel questions", name="questions")
        if parts
        else None
    )


def _which_sheet(dataset: Dataset, sheets: list[Source]) -> Component:
    file = sheets[0].sheet.file
    has_one = any(
        s.place.startswith(f"{file}, sheet ") and not (s.waits_to_be_picked or s.spare)
        for s in dataset.sources
    )
    text = (
        "Is any other sheet this stock's?"
        if has_one
        else "Several sheets hold the same kind of table. Which is this stock's?"
    )
    names = [
        button(source.place.removeprefix(f"{file}, sheet "), USE(source.id), "button") for source in sheets
    ]
    none = [button("No others", NO_MORE(sheets[0].id), "button primary")] if has_one else []
    return html.Div(
        [html.H3(file), message(text), html.Div([*none, *names], className="answers")], className="question"
    )


@callback(Input(USE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def use_sheet(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.use_sheet(session, triggered_name())


@callback(Input(NO_MORE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def use_no_more_sheets(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.use_no_more_sheets(session, triggered_name())
