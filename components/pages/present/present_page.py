"""Present: the review as a full-screen sequence, with a drawer for the Board's what-ifs."""

from dataclasses import replace
from typing import Any

import dash
from dash import (
    ClientsideFunction,
    Input,
    State,
    callback,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
)
from dash.development.base_component import Component

from analysis.stock import stock_name
from components.exhibits.catalogue import steps
from components.exhibits.findings import recommendation_points
from components.exhibits.view import View
from components.exports.text import in_pieces, paragraphs, wrap
from components.pages.present import floor_question
from components.shell.cards import graph, year_graph
from components.shell.edits import setting_edits
from components.shell.loop.ids import Family
from components.shell.loop.screen import Screen
from components.shell.loop.slots import or_message, slot
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.view_options import TOGGLE
from components.shell.widgets import attributes, bullets, button, message, rich

dash.register_page(__name__, path="/present", name="Present")

MOVE = Family("move-slide")
TYPE_PER_SCREEN = 38
MAX_CAUTIONS = 3
SIDE_LETTERS, PROSE_EM, PROSE_LINES = 240, 36, 14
"""The room for reasons beside the recommendation, and on a slide of their own."""


def _leave() -> Component:
    link = dcc.Link("Exit", href=get_relative_path("/"), className="tool", title="Esc")
    return html.Span(link, className="leave", **attributes(data_keys="escape"))


def draw(screen: Screen) -> list[Component]:
    session, view = screen.session, replace(screen.view, is_on_slide=True)
    if not (sequence := steps(view) if view.review.run else []):
        cure = (
            "Choose some sections under Export, Slide options" if view.review.run else "Add your files first"
        )
        return [html.Div([message(f"There is nothing to present yet. {cure}."), _leave()], className="empty")]
    asked = session.options.get("slide", "")
    reasons = _pages_of_reasons(view) if sequence[-1].name == "recommendation" else []
    count = len(sequence) + len(reasons)
    place = min(int(asked) if asked.isdecimal() else 0, count - 1)
    step = sequence[min(place, len(sequence) - 1)]
    font_px = max(14, round(session.visit.screen_height / TYPE_PER_SCREEN))
    graph_id = year_graph("slide") if step.name in ("curve", "percentiles") else None
    figure = or_message(
        lambda: graph(step.figure.draw(view), font_px, step.figure.caption, graph_id, bool(graph_id))
    )
    # A question from the floor must not read as the department's advice.
    is_what_if = step.name == "recommendation" and session.floor_question is not None
    headline = floor_question.headline(view) if is_what_if else step.headline(view)
    stage = [html.Div(figure, className="picture"), _facts(view) if step.name == "recommendation" else None]
    if place >= len(sequence):
        headline = "The reasons for this goal"
        stage = [html.Div([message(text) for text in reasons[place - len(sequence)]], className="prose")]
    controls = [
        button(
            "‹",
            MOVE(-1, count),
            "tool move",
            data_keys="arrowleft arrowup pageup",
            aria_label="Previous",
        ),
        html.Span(f"{place + 1} of {count}", id="step-number"),
        button(
            "›",
            MOVE(1, count),
            "tool move",
            data_keys="arrowright arrowdown pagedown space",
            aria_label="Next",
        ),
        button(
            "What if (W)",
            TOGGLE("drawer"),
            "tool",
            data_keys="w",
            aria_expanded=bool(session.options.get("drawer")),
        ),
        _leave(),
    ]
    slide = [
        html.Div(
            [
                message(f"{stock_name(view.study.stock.name)} · {step.slide.topic}", "topic"),
                html.Div(_what_if_badge(screen)),
            ],
            className="kicker",
        ),
        html.H1(rich(headline), id="slide-headline", **attributes(aria_live="polite")),
        html.Div(stage, className="stage"),
        html.Footer([message(view.basis, "basis"), html.Div(controls, className="tools")]),
    ]
    look = "slide what-if" if session.floor_question else "slide"
    return [html.Div(slide, className=look)]


def _what_if_badge(screen: Screen) -> Any:
    if screen.session.floor_question is None:
        return None
    back = button("Back to the prepared review (R)", "back-to-prepared", "tool", data_keys="r")
    return html.Div(
        [html.Strong("What if"), html.Span(floor_question.before_and_after(screen.live)), back],
        className="badge",
        id="what-if-badge",
    )


def _pages_of_reasons(view: View) -> list[list[str]]:
    """Reasons that are too long to stand beside the recommendation, as the paragraphs of further slides."""
    written, pages, used = paragraphs(view.review.settings.proposal.reasons), list[list[str]](), PROSE_LINES
    if sum(len(text) + SIDE_LETTERS // 6 for text in written) <= SIDE_LETTERS:
        return []
    for piece in (piece for text in written for piece in in_pieces(text, PROSE_EM, 1, PROSE_LINES - 1)):
        lines = len(wrap(piece, PROSE_EM, 1)) + 1
        if used + lines > PROSE_LINES:
            pages, used = [*pages, []], 0
        pages[-1].append(piece)
        used += lines
    return pages


def _facts(view: View) -> Component:
    review = view.review
    facts: list[Any] = [
        html.Div([html.Span(name), html.Strong(value)], className="fact")
        for name, value in recommendation_points(view)
    ]
    if reasons := (not _pages_of_reasons(view) and review.settings.proposal.reasons) or review.problem:
        facts.append(message(reasons, "reasons"))
    cautions = [(note.text, True) for note in review.warnings]
    if len(cautions) > MAX_CAUTIONS:
        cautions[MAX_CAUTIONS:] = [(f"The report lists {len(cautions) - MAX_CAUTIONS} more.", False)]
    return html.Div([*facts, bullets(cautions)], className="facts", tabIndex=0)


layout = slot(draw, "presentation", presenting=True)

clientside_callback(
    ClientsideFunction("visit", "moveSlide"),
    Input(MOVE.match, "n_clicks"),
    State(MOVE.match, "id"),
    VISIT,
    prevent_initial_call=True,
)


@callback(Input("back-to-prepared", "n_clicks"), VISIT, prevent_initial_call=True)
def back_to_prepared(_: int, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.reset(session)
