"""The one callback that draws, so that the headline and the open page always belong to the same settings."""

import logging
import secrets
from functools import partial
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, no_update, set_props

from components.dashboard import fit_progress, headline, rail
from components.dashboard.regions import DRAWERS, PRESENTING, REGION, or_message
from components.dashboard.screen import Screen, make_screen
from components.dashboard.sending import GRAPH, RegionUpdates, digest
from components.dashboard.visit import Data, expire_notice, working
from components.editing.rail import Drawing, RailValues, apply_rail

log = logging.getLogger(__name__)

FRAME = {
    "window": Output("window", "className"),
    **headline.OUTPUTS,
    **rail.OUTPUTS,
}
SURROUNDINGS = {name: output for name, output in FRAME.items() if name != "stats"}

# Dash drops a call for a later one only if no output is a pattern. So `draw` sends the headline and
# the regions to a store, and this puts them in place. Otherwise a late answer could overwrite a newer one.
clientside_callback(
    ClientsideFunction("result", "show"),
    FRAME["stats"],
    Output(REGION.all, "children"),
    Output(REGION.all, "data-digest"),
    Output(GRAPH.all, "figure"),
    Input("result", "data"),
    State(REGION.all, "id"),
    State(GRAPH.all, "id"),
    prevent_initial_call=True,
)


@callback(
    output={
        "result": Output("result", "data"),
        "frame": SURROUNDINGS,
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
        "stock": State("stock", "value"),
    },
)
def draw(
    visit: Data,
    regions: list[Data],
    values: Data,
    shown: list[str | None],
    drawing: Data | None,
    clicks: int | None,
    stock: str | None,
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
        contents = [or_message(partial(DRAWERS[name], screen)) for name in names]
        frame = draw_frame(screen)
    except Exception:
        log.exception("The review failed")
        return _broken(names)

    if session.tab.change_to_tell(session.services.tabs.count(session.key)):
        set_props("changed", {"data": secrets.token_hex(6)})

    # The headline is always sent, since it takes the place of any report of a failure.
    stats, updates = frame.pop("stats"), RegionUpdates()
    now = _record(screen, frame, place, last, held)
    for name, content, digests in zip(names, contents, shown, strict=True):
        updates.add(name, content, digests, session.visit.revision)
    unchanged = {name for name, mark in now.digests.items() if last and last.digests.get(name) == mark}
    # A drawing that crossed with this request may have stopped the polling, which nothing else would restart.
    unchanged -= fit_progress.OUTPUTS.keys() if frame["fits"] else set()
    return {
        "result": _result(stats, updates, None if stock == session.opened.id else session.opened.id),
        "frame": {name: no_update if name in unchanged else part for name, part in frame.items()},
        # A control that already holds the right value is left alone, for the user may be clicking on.
        "values": {
            name: rail.control_value(name, value) if name in now.moved else no_update
            for name, value in now.rail
        },
        "drawing": now.model_dump(),
    }


def _record(
    screen: Screen, frame: Data, place: str, last: Drawing | None, held: RailValues | None
) -> Drawing:
    session, in_force = screen.session, RailValues.of(screen.live.review)
    kept = dict(held) if held and last and last.review == session.opened.id else {}
    return Drawing(
        serial=secrets.token_hex(6),
        review=session.opened.id,
        rail=in_force,
        moved=tuple(name for name, value in in_force if kept.get(name) != value),
        place=place,
        digests={
            name: digest(part, "" if name in rail.OPTION_LISTS else session.visit.revision)
            for name, part in frame.items()
        },
    )


def draw_frame(screen: Screen) -> dict[str, Any]:
    """After the page's regions, since this asks for the state-space fits that they lacked."""
    options, page_fits = screen.session.options, len(screen.session.fits_lacking)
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
        **fit_progress.parts(screen, page_fits),
    }


def _result(stats: Any, updates: RegionUpdates, stock: str | None = None) -> Data:
    """For assets/result.js. `stock` is given when the Stock box names another review."""
    return {"stats": stats, "stock": stock, **vars(updates)}


def _broken(regions: list[str]) -> Data:
    parts = headline.broken()
    return {
        "result": _result(
            parts.pop("stats"), RegionUpdates(dict.fromkeys(regions), dict.fromkeys(regions, ""))
        ),
        "frame": dict.fromkeys(SURROUNDINGS, no_update) | {"window": "window", **parts},
        "values": dict.fromkeys(rail.CONTROLS, no_update),
        "drawing": None,
    }
