"""The one callback that draws, so that the headline and the open page always belong to the same settings."""

import logging
import secrets
from functools import partial
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, set_props

from components.shell import fit_progress, guest_notice, headline, next_step, rail
from components.shell.loop.rail_values import Drawing, RailValues, apply_rail
from components.shell.loop.screen import Screen, make_screen
from components.shell.loop.sending import SLOT, SLOT_OUTPUTS, Result
from components.shell.loop.slots import DRAWERS, PRESENTING, or_message
from components.shell.loop.visit import Data, expire_notice, working

log = logging.getLogger(__name__)

OUTPUTS = {
    "window": Output("window", "className"),
    **guest_notice.OUTPUTS,
    **next_step.OUTPUTS,
    **headline.OUTPUTS,
}

# Dash drops a call for a later one only if no output is a pattern. So `draw` answers to a store, and
# this puts the answer in place. Otherwise a late answer could overwrite a newer one.
clientside_callback(
    ClientsideFunction("result", "show"),
    [Output("drawing", "data"), *OUTPUTS.values(), *SLOT_OUTPUTS],
    Input("result", "data"),
    prevent_initial_call=True,
)


@callback(
    output=Output("result", "data"),
    inputs={
        "visit": Input("visit", "data"),
        "slots": Input(SLOT.all, "id"),
        "values": {name: Input(*place) for name, place in rail.CONTROLS.items()},
        "checked": Input(rail.YEAR.all, "checked"),
    },
    state={
        "shown": State(SLOT.all, "data-digest"),
        "drawing": State("drawing", "data"),
        "clicks": State("rail", "n_clicks"),
        "stock": State("stock", "value"),
    },
)
def draw(
    visit: Data,
    slots: list[Data],
    values: Data,
    checked: list[bool],
    shown: list[str | None],
    drawing: Data | None,
    clicks: int | None,
    stock: str | None,
) -> Data:
    names = [slot["name"] for slot in slots]
    last = Drawing.parse(drawing) if drawing else None
    held = rail.held_values(values, ctx.args_grouping.checked) if last else None
    with working(visit) as session:
        place = str(hash((*names, *session.options.items())))
        session.present(any(name in PRESENTING for name in names))
        guest_notice.note_as_told(session)
        if last and held and apply_rail(session, held, last, clicks or 0):
            expire_notice(session.tab)
            session.tab.mark_changed()
        elif last and last.place != place and last.revision == session.visit.revision:
            # The user has moved on. After a change, the notice is about that change, and stays.
            expire_notice(session.tab)
    try:
        screen = make_screen(session)
        contents = [or_message(partial(DRAWERS[name], screen)) for name in names]
        frame = draw_frame(screen)
    except Exception:
        log.exception("The review failed")
        return _broken(names).data

    if session.tab.change_to_tell(session.services.tabs.count(session.key)):
        set_props("changed", {"data": secrets.token_hex(6)})

    result = Result(last.digests if last else {}, session.visit.revision)
    for name, content, digest in zip(names, contents, shown, strict=True):
        result.put_slot(name, content, digest)
    # The headline takes the place of any report of a failure. And a poll may have stopped the polling,
    # which nothing else would restart.
    changed = {"stats", *(fit_progress.OUTPUTS if frame["fits"] else ())}
    for name in frame.keys() - changed:
        if result.is_new(name, frame[name], refresh=name not in rail.OPTION_LISTS):
            changed.add(name)
    now = _record(screen, result.digests, place, last, held)
    result.put("drawing", "data", now.model_dump())
    _put_outputs(result, {name: frame[name] for name in changed & OUTPUTS.keys()})
    for update in rail.control_updates(frame, changed, now):
        result.set_control(*update)
    if stock != session.opened.id:
        result.set_control("stock", "value", session.opened.id)
    return result.data


def _record(
    screen: Screen, digests: dict[str, str], place: str, last: Drawing | None, held: RailValues | None
) -> Drawing:
    session, in_force = screen.session, RailValues.of(screen.live.review)
    kept = dict(held) if held and last and last.review == session.opened.id else {}
    return Drawing(
        serial=secrets.token_hex(6),
        review=session.opened.id,
        rail=in_force,
        moved=tuple(name for name, value in in_force if kept.get(name) != value),
        place=place,
        revision=session.visit.revision,
        digests=digests,
    )


def draw_frame(screen: Screen) -> dict[str, Any]:
    """The parts of the frame.

    They are drawn after the page's slots, since this asks for the state-space fits that those lacked.
    """
    options, page_fits = screen.session.options, len(screen.session.fits_lacking)
    looks = {
        "presenting": screen.session.presenting,
        "stale": screen.stale,
        "drawer-open": options.get("drawer"),
        "rail-open": options.get("rail"),
    }
    return {
        "window": " ".join(["window", *(look for look, applies in looks.items() if applies)]),
        **guest_notice.parts(screen.session),
        **headline.parts(screen),
        **next_step.parts(screen),
        **rail.parts(screen),
        **fit_progress.parts(screen, page_fits),
    }


def _put_outputs(result: Result, parts: Data) -> None:
    for name, part in parts.items():
        result.put(OUTPUTS[name].component_id, OUTPUTS[name].component_property, part)


def _broken(slots: list[str]) -> Result:
    result = Result({}, "")
    result.put("drawing", "data", None)
    for name in slots:
        result.put_slot(name, None, None)
    _put_outputs(result, {"window": "window", **headline.broken()})
    return result
