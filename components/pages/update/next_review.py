"""The Update page's question of what the Board adopted, from which the next review starts."""

import dash_mantine_components as dmc
from dash import Input, State, callback, ctx, html
from dash.development.base_component import Component

from analysis import Review
from analysis.goal_range import GOAL_TYPES
from components.exhibits.findings import for_line
from components.pages.update import update_edits
from components.shell.cards import card
from components.shell.loop.ids import Family
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button, kept_while, message, select, text_input

BOARD = Family("board-action")
"""Named for the line's place in the list, and a field of BoardAction."""


def next_review_card(screen: Screen) -> Component:
    reviews = update_edits.lines_under_review(screen.live)
    parts = [
        message(
            "This review is frozen with its data, settings and result. The next one starts from them, with "
            "the Board's goal as its current goal, and shows what your new years and choices change."
        ),
        *(_question(screen, at, review) for at, review in enumerate(reviews) if review.run),
        html.Div(button("Start the next review", "next-review", "button primary")),
    ]
    return card("The next review", parts, look="panel", name="next-review-card")


def _question(screen: Screen, at: int, review: Review) -> Component:
    choices, current = update_edits.board_choices(review), review.history.current
    kept = kept_while(f"{screen.session.opened.id} {choices}")
    answers = dmc.RadioGroup(
        html.Div([dmc.Radio(label=text, value=key) for key, text in choices.items()], className="stack"),
        id=BOARD(at, "choice"),
        label=f"What did the Board adopt{for_line(review)}?",
        value=update_edits.likely_choice(review),
        size="xs",
        **kept,
    )
    kind = current.kind if current and current.kind in GOAL_TYPES else None
    other_goal = [
        text_input("Its lower bound", BOARD(at, "lower"), "", debounce=False, **kept),
        text_input("Its upper bound", BOARD(at, "upper"), "", debounce=False, placeholder="None", **kept),
        select("Its type", BOARD(at, "kind"), kind, [(name, name) for name in GOAL_TYPES], **kept),
    ]
    year = str(update_edits.first_free_year(review))
    return html.Div(
        [
            answers,
            html.Div(other_goal, className="form other-goal"),
            text_input("A change applies from", BOARD(at, "year"), year, debounce=False, w="11rem", **kept),
        ],
        className="stack board-action",
    )


@callback(Input("next-review", "n_clicks"), State(BOARD.all, "value"), VISIT, prevent_initial_call=True)
def start_next(_: int, __: list[str | None], visit: Data) -> None:
    answers: dict[str, dict[str, str]] = {}
    for control in ctx.states_list[0]:
        at, _bar, name = control["id"]["name"].partition("|")
        answers.setdefault(at, {})[name] = (control.get("value") or "").strip()
    with changing(visit) as session:
        update_edits.start_next(session, *(update_edits.BoardAction(**answers[at]) for at in sorted(answers)))
