"""The one callback that draws, so that the headline and the open page always belong to the same settings."""

import logging
import pickle
import secrets
from functools import partial
from typing import Any

from dash import Input, Output, State, callback, no_update

from components.dashboard import headline, rail
from components.dashboard.regions import DRAWERS, PRESENTING, REGION, or_message
from components.dashboard.screen import Screen, make_screen
from components.dashboard.visit import Data, expire_notice, working
from components.editing.rail import Drawing, RailValues, apply_rail
from components.editing.session import Session

log = logging.getLogger(__name__)

FRAME = {
    "window": Output("window", "className"),
    **headline.OUTPUTS,
    **rail.OUTPUTS,
}


@callback(
    output={
        "regions": Output(REGION.all, "children"),
        "digests": Output(REGION.all, "data-digest"),
        "frame": FRAME,
        "values": {name: Output(*place) for name, place in rail.CONTROLS.items()},
        "drawing": Output("drawing", "data"),
    },
    inputs={
        "visit": Input("visit", "data"),
        "regions": Input(REGION.all, "id"),
        "values": {name: Input(*place) for name, place in rail.CONTROLS.items()},
    },
    state={
        "shown": State(REGION.all, "data-digest"),
        "drawing": State("drawing", "data"),
        "clicks": State("rail", "n_clicks"),
    },
)
def draw(
    visit: Data,
    regions: list[Data],
    values: Data,
    shown: list[str | None],
    drawing: Data | None,
    clicks: int | None,
) -> Data:
    names = [region["name"] for region in regions]
    last = Drawing.parse(drawing) if drawing else None
    held = RailValues.parse(values) if last else None
    with working(visit) as session:
        place = str(hash((*names, *session.options.items())))
        session.present(any(name in PRESENTING for name in names))
        if last and held and apply_rail(session, held, last, clicks or 0):
            expire_notice(session)
            session.tab.mark_changed()
        elif last and last.place != place:
            expire_notice(session)
    try:
        screen = make_screen(session)
        frame = draw_frame(screen)
    except Exception:
        log.exception("The review failed")
        return _broken(names)

    in_force = RailValues.of(screen.live.review)
    digests = {name: _digest(session, part) for name, part in frame.items() if name != "stats"}
    same_review = held if last and last.review == session.opened.id else None
    moved = tuple(
        name for name, value in in_force if not (same_review and getattr(same_review, name) == value)
    )
    now = Drawing(
        serial=secrets.token_hex(6),
        review=session.opened.id,
        rail=in_force,
        moved=moved,
        place=place,
        last_change=session.tab.last_change,
        digests=digests,
    )
    unchanged = {name for name, digest in digests.items() if last and last.digests.get(name) == digest}
    contents = [or_message(partial(DRAWERS[name], screen)) for name in names]
    marks = [_digest(session, content) for content in contents]
    return {
        "regions": [
            no_update if mark == old else new for new, mark, old in zip(contents, marks, shown, strict=True)
        ],
        "digests": [no_update if mark == old else mark for mark, old in zip(marks, shown, strict=True)],
        "frame": {name: no_update if name in unchanged else part for name, part in frame.items()},
        # A control that already holds the right value is left alone, for the user may be clicking on.
        "values": {
            name: rail.control_value(name, value) if name in moved else no_update for name, value in in_force
        },
        "drawing": now.model_dump(),
    }


def draw_frame(screen: Screen) -> dict[str, Any]:
    options = screen.session.options
    looks = {
        "presenting": screen.session.tab.presenting,
        "stale": screen.stale,
        "drawer-open": options.get("drawer"),
        "rail-open": options.get("rail"),
    }
    return {
        "window": " ".join(["window", *(look for look, applies in looks.items() if applies)]),
        **headline.parts(screen),
        **rail.parts(screen),
    }


def _digest(session: Session, part: object) -> str:
    """After a change that came from outside the rail, every part is sent, so a refused value is put back."""
    return str(hash((pickle.dumps(part), session.visit.revision)))


def _broken(names: list[str]) -> Data:
    return {
        "regions": [None] * len(names),
        "digests": [""] * len(names),
        "frame": dict.fromkeys(FRAME, no_update) | {"window": "window", **headline.broken()},
        "values": dict.fromkeys(rail.CONTROLS, no_update),
        "drawing": None,
    }
