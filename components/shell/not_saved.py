"""The notice that stays while changes wait to be stored."""

from dash import State, dcc, html, set_props
from dash.development.base_component import Component

from components.shell.loop.visit import THIS_START, VISIT, Data, raise_alarm, working
from components.shell.polling import on_tick, stop_and_redraw
from components.shell.widgets import fold

POLL_MS = 1500
RESTARTED = (
    "The dashboard was stopped while some changes were not saved, so they may be lost. "
    "The page now shows what is stored: check your latest changes."
)


def layout() -> Component:
    text: list[Component | str] = [
        html.Strong("Not saved. "),
        "Your latest changes are waiting, because ",
        html.Span(id="not-saved-why"),
        " The dashboard keeps trying, so leave it running. Save review keeps a copy elsewhere.",
    ]
    parts = [
        html.P(text),
        dcc.Interval(id="not-saved-poll", interval=POLL_MS, disabled=True),
        dcc.Store(id="not-saved-by"),
    ]
    return fold(parts, "not-saved", "notice error")


@on_tick("not-saved-poll", State("not-saved-by", "data"), VISIT)
def poll(_: int, held_by: str | None, visit: Data) -> None:
    with working(visit) as session:
        if held_by != THIS_START:
            raise_alarm(RESTARTED)
        if not session.services.library.database.why_not_saved(session.key):
            set_props("not-saved", {"opened": False})
            if held_by == THIS_START:
                session.tell("Your changes are saved now.")
            stop_and_redraw("not-saved-poll")
