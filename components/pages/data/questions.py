"""What the reader must ask about the files, all in one place, with the likeliest answer one click away."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, html
from dash.development.base_component import Component

from analysis.reading import Question
from analysis.reading.reading_result import AND
from components.pages.data import sheet_edits
from components.pages.data.merge_questions import merge_questions
from components.services.storage.dataset import Dataset, Source
from components.shell.cards import card
from components.shell.loop.ids import Family, triggered_name, triggered_pair
from components.shell.loop.visit import READING, VISIT, Data, changing
from components.shell.widgets import button, message, select, select_data

ANSWER, FIRST_CHOICE, SEVERAL = Family("sheet-answer"), Family("first-choice"), Family("several-answers")
ADD_UP, USE, NO_MORE = Family("add-up"), Family("use-sheet"), Family("no-more-sheets")
MOST_SHEETS_ASKED = 6
MOST_UNSEARCHED = 12


def questions_card(dataset: Dataset) -> Component | None:
    workbooks: dict[str | None, list[Source]] = {}
    for source in dataset.sources:
        if source.waits_to_be_picked:
            workbooks.setdefault(source.problem, []).append(source)
    parts: list[Any] = [_which_sheet(dataset, sheets) for sheets in workbooks.values()]
    parts += merge_questions(dataset)
    for source in [source for source in dataset.sources if source.open_questions][:MOST_SHEETS_ASKED]:
        parts += [html.H3(source.place), *(open_question(source, asked) for asked in source.open_questions)]
    hint = message("The likeliest answer comes first", "hint")
    return (
        card("Questions about your files", parts, [hint], look="panel questions", name="questions")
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


def open_question(source: Source, question: Question) -> Component:
    likeliest = button(question.choices[0][1], FIRST_CHOICE(source.id, question.key), "button")
    others = [_choices(source, question, hide_label=True, placeholder="Another answer…")]
    answers = [likeliest, *(others if len(question.choices) > 1 else ()), _several(source, question)]
    return html.Div([message(question.text), html.Div(answers, className="answers")], className="question")


def settled_question(source: Source, question: Question) -> Component:
    return html.Div([_choices(source, question), _several(source, question)], className="question")


def _choices(source: Source, question: Question, **more: Any) -> Component:
    choices = dict(question.choices)
    if question.answer and question.answer not in choices:
        choices[question.answer] = AND.join(choices.get(part, part) for part in question.answer.split(AND))
    id, is_long = ANSWER(source.id, question.key), len(choices) > MOST_UNSEARCHED
    return select(question.text, id, question.answer, choices.items(), searchable=is_long, limit=200, **more)


def _several(source: Source, question: Question) -> Component | None:
    if len(question.parts) < 3:
        return None
    labels = dict(question.choices)
    chooser = dmc.MultiSelect(
        id=SEVERAL(source.id, question.key),
        data=select_data((part, labels.get(part, part).removeprefix("Only ")) for part in question.parts),
        placeholder="Or pick several…",
        size="xs",
        searchable=True,
        limit=200,
        comboboxProps={"keepMounted": False, "shadow": "md"},
        **{"aria-label": f"Pick several. {question.text}"},
    )
    return html.Div([chooser, button("Add up", ADD_UP(source.id, question.key), "tool")], className="several")


@callback(Input(ANSWER.match, "value"), VISIT, prevent_initial_call=True, running=READING)
def answer(choice: str, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.answer(session, *triggered_pair(), choice)


@callback(
    Input(ADD_UP.match, "n_clicks"),
    State(SEVERAL.match, "value"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def answer_with_several(_: int, choices: list[str] | None, visit: Data) -> None:
    if choices:
        with changing(visit) as session:
            sheet_edits.answer(session, *triggered_pair(), AND.join(choices))


@callback(Input(FIRST_CHOICE.match, "n_clicks"), VISIT, prevent_initial_call=True, running=READING)
def take_first_choice(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.take_first_choice(session, *triggered_pair())


@callback(Input(USE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def use_sheet(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.use_sheet(session, triggered_name())


@callback(Input(NO_MORE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def use_no_more_sheets(_: int, visit: Data) -> None:
    with changing(visit) as session:
        sheet_edits.use_no_more_sheets(session, triggered_name())
