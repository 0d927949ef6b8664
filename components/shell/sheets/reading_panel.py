"""Beside a sheet: the likeliest reading to accept, the sums behind it, and the reader's questions."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, html
from dash.development.base_component import Component

from analysis.reading import Question
from analysis.reading.reading_result import AND
from analysis.reading.table_summary import sentence
from components.shell.loop.ids import Family, triggered_name, triggered_pair
from components.shell.loop.visit import READING, VISIT, Data, changing
from components.shell.sheets import corrections
from components.shell.sheets.corrections import OpenSheet
from components.shell.widgets import button, message, select, select_data, text_input

ACCEPT, BLOCK = Family("accept-reading"), Family("sheet-block")
ANSWER, SEVERAL, ADD_UP = Family("sheet-answer"), Family("several-answers"), Family("add-up")
MOST_UNSEARCHED, MOST_ASKED = 12, 40


def proposal(shown: OpenSheet) -> list[Any]:
    """While there are questions: what their likeliest answers give, a button to accept it, and each one."""
    if not shown.reading.open_questions:
        return []
    options, likeliest = shown.likeliest
    given, answers = set(shown.options.answers), dict(options.answers)
    # One answer may lead to another question, which the click would settle too.
    asked = {q.key: q for q in (*shown.reading.open_questions, *likeliest.questions)}
    guessed = [q for key, q in asked.items() if key in answers and (key, answers[key]) not in given]
    outcome: list[Component] = [html.Strong(sentence(table)) for table in likeliest.tables]
    outcome += [message(note.text, "caution") for note in likeliest.notes if note.warning][:2]
    if likeliest.error:
        outcome = [message(f"With these answers it cannot be read. {likeliest.error}", "problem")]
    accept = button("Accept this reading", ACCEPT(shown.id), "button primary", disabled=bool(likeliest.error))
    return [
        html.Div(
            [message("The likeliest reading is marked on the sheet.", "hint"), *outcome, accept],
            className="best-reading",
        ),
        *(_question(shown, question, answers[question.key]) for question in guessed[:MOST_ASKED]),
    ]


def sums(shown: OpenSheet) -> list[Any]:
    items = [
        html.Li(
            [html.Span("✓" if holds else "✗", title="Balances" if holds else "Does not balance"), text],
            className="holds" if holds else "fails",
        )
        for text, holds in shown.likeliest[1].sums
    ]
    return [html.H3("The sheet's own sums"), html.Ul(items, className="sums")] if items else []


def settled_questions(shown: OpenSheet) -> list[Component]:
    """Those that have an answer or a default, which can be changed."""
    return [
        _question(shown, q, q.answer)
        for q in shown.reading.questions
        if q.answer is not None and q.key != "kind"
    ]


def cells_box(shown: OpenSheet) -> Component:
    found = f"Found: {shown.reading.cells}" if shown.reading.cells else "Such as A4:F20"
    return text_input("Cells to read", BLOCK(shown.id), shown.options.cells, placeholder=found)


def reading_panel(shown: OpenSheet) -> list[Any]:
    """All of the parts, for a page that has nothing of its own to put among them."""
    error = [message(shown.reading.error, "problem")] if shown.reading.error else []
    return [*error, *proposal(shown), *sums(shown), *settled_questions(shown), cells_box(shown)]


def _question(shown: OpenSheet, question: Question, answer: str) -> Component:
    choices = dict(question.choices)
    if answer not in choices:
        choices[answer] = AND.join(choices.get(part, part) for part in answer.split(AND))
    id, is_long = ANSWER(shown.id, question.key), len(choices) > MOST_UNSEARCHED
    chooser = select(question.text, id, answer, choices.items(), searchable=is_long, limit=200)
    return html.Div([chooser, _several(shown, question)], className="question")


def _several(shown: OpenSheet, question: Question) -> Component | None:
    if len(question.parts) < 3:
        return None
    labels = dict(question.choices)
    chooser = dmc.MultiSelect(
        id=SEVERAL(shown.id, question.key),
        data=select_data((part, labels.get(part, part).removeprefix("Only ")) for part in question.parts),
        placeholder="Or pick several…",
        size="xs",
        searchable=True,
        limit=200,
        comboboxProps={"keepMounted": False, "shadow": "md"},
        **{"aria-label": f"Pick several. {question.text}"},
    )
    return html.Div([chooser, button("Add up", ADD_UP(shown.id, question.key), "tool")], className="several")


@callback(Input(ACCEPT.match, "n_clicks"), VISIT, prevent_initial_call=True, running=READING)
def accept(_: int, visit: Data) -> None:
    with changing(visit) as session:
        corrections.accept(session, triggered_name())


@callback(Input(ANSWER.match, "value"), VISIT, prevent_initial_call=True, running=READING)
def answer(choice: str, visit: Data) -> None:
    with changing(visit) as session:
        corrections.answer(session, *triggered_pair(), choice)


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
            corrections.answer(session, *triggered_pair(), AND.join(choices))


@callback(Input(BLOCK.match, "value"), VISIT, prevent_initial_call=True)
def correct_cells(cells: str, visit: Data) -> None:
    with changing(visit) as session:
        corrections.correct_cells(session, triggered_name(), cells)
