"""The next step towards a decided goal and its export, and the one question that a new review asks."""

from dash import Input, Output, callback, dcc, get_relative_path, html
from dash.development.base_component import Component

from components.shell.edits import downloads, setting_edits
from components.shell.edits.review_edits import NEW_NAME
from components.shell.export_menu import EXPORT
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button

OUTPUTS = {"next_step": Output("next-step", "children"), "conventions": Output("conventions", "children")}
CONVENTIONS = Family("conventions")
CHOICES = {
    "department": ("The department's", "median recruitment, 90% intervals"),
    "reports": ("The published reports'", "mean recruitment, 95% intervals"),
}


def parts(screen: Screen) -> dict[str, Component | list[Component] | None]:
    asks = screen.session.plan.asks_conventions and screen.live.review.fit and not screen.session.presenting
    return {"next_step": _next_step(screen, bool(asks)), "conventions": _question() if asks else None}


def _link(text: str, page: str) -> Component:
    return dcc.Link(f"Next: {text}", href=get_relative_path(f"/{page}"))


def _next_step(screen: Screen, asks_conventions: bool) -> Component | None:
    session, review = screen.session, screen.live.review
    is_new_user = not session.options.get(downloads.EXPORTED)
    if session.is_example:
        return _link("add your own files", "data") if is_new_user else None
    if any(source.open_questions for source in session.dataset.sources):
        return _link("answer the questions", "data")
    if review.pending:
        return None
    if not (review.proposed or review.proposal.remove):
        if review.run is None or (review.uses_curve and review.brood is None):
            return _link("add harvests and ages" if review.run else "add your counts", "data")
        return _link("see why there is no goal", "")
    if asks_conventions:
        return html.Span("Next: choose the conventions, below")
    if session.dataset.name == NEW_NAME:
        return _link("name the stock", "data")
    if not review.is_decided or review.out_of_date:
        return _link("check the goal and adopt it", "goal")
    return button("Next: export the slides", EXPORT("pptx", "next-step"), "") if is_new_user else None


def _question() -> list[Component]:
    answers = [
        button([html.Strong(label), f": {meaning}"], CONVENTIONS(name), aria_label=label)
        for name, (label, meaning) in CHOICES.items()
    ]
    return [html.Strong("Whose conventions does this review follow?"), *answers]


@callback(Input(CONVENTIONS.match, "n_clicks"), VISIT, prevent_initial_call=True)
def choose_conventions(_: int, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.choose_conventions(session, triggered_name() == "department")
