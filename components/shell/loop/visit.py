"""What every callback shares: from the browser's `visit` store to a Session, and back."""

import hashlib
import logging
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dash import Output, Patch, State, dcc, get_relative_path, set_props
from flask import current_app, g, request

from analysis import InputError
from components.services.storage.library import example
from components.services.storage.queries import Receipt
from components.shell import private_link
from components.shell.loop.session import Notice, Services, Session, Visit
from components.shell.loop.tabs import Tab
from components.shell.widgets import rich

log = logging.getLogger(__name__)
VISIT = State("visit", "data")
READING = [(Output("reading", "hidden"), False, True)]
"""For `running=`, on a callback that may take seconds."""
UNEXPECTED = "Something went wrong in the dashboard, and that change was not made. Your stored work is safe."
# Leaving a box and clicking a button come together, and the click must not wipe the box's refusal.
NOTICE_SECONDS = 1.0
THIS_START = secrets.token_hex(6)
"""Tells this run of the server from an earlier one, whose unsaved changes went with it."""

Data = dict[str, Any]


def services() -> Services:
    found: Services = current_app.config["SERVICES"]
    return found


class RepeatedRequest(Exception):
    """The browser has sent again a request that was applied, but whose answer it never got."""

    def __init__(self, receipt: Receipt) -> None:
        self.receipt = receipt


@contextmanager
def working(data: Data, request_id: str = "") -> Iterator[Session]:
    """A session whose changes are one step. A refusal becomes a notice, and the browser is sent the rest."""
    visit, account = Visit.parse(data), services().account
    private_link.join_account(services(), visit)
    with services().turn(key := services().key_of(visit)):
        if request_id and (receipt := services().library.database.receipt_of(key, request_id)):
            raise RepeatedRequest(receipt)
        session = Session(services(), visit, request_id, private_link.refusal_for(account, visit))
        with session.one_step():
            yield session
        _send(session)


@contextmanager
def changing(data: Data) -> Iterator[Session]:
    """The same, but only once for a request. The page is then drawn again, here and in the other tabs."""
    try:
        with working(data, _request_id()) as session:
            tab, before = session.tab, (session.opened.id, session.settings)
            yield session
            # A box that a drawing has filled reports its value too, and that must not wipe the notice.
            if session.work.changed_ids or before != (session.opened.id, session.settings):
                expire_notice(tab)
        session.tab.mark_changed()
    finally:
        redraw()


def _request_id() -> str:
    """assets/connection.js sends the same id with each try. Without one, the body stands for it."""
    return request.headers.get("X-Request-Id") or hashlib.sha256(request.get_data()).hexdigest()


def redraw() -> None:
    _patch_visit()["revision"] = secrets.token_hex(6)


def expire_notice(tab: Tab) -> None:
    if (since := tab.notice_at) is not None and time.monotonic() - since > NOTICE_SECONDS:
        tab.notice_at = None
        set_props("notice", {"opened": False})


def report_error(error: Exception) -> None:
    """The app's `on_error`. The callback's outputs stay as they were."""
    if isinstance(error, RepeatedRequest):
        if error.receipt.review:
            _patch_visit()["review"] = error.receipt.review
        _show(Notice(error.receipt.report))
        return
    if not isinstance(error, InputError):
        log.error("A callback failed", exc_info=error)
    _show(Notice(str(error) if isinstance(error, InputError) else UNEXPECTED, error=True))


def _send(session: Session) -> None:
    visit = session.visit
    if session.opened.id != (visit.review or example().id):
        _patch_visit()["review"] = session.opened.id
    if session.presenting != visit.presenting:
        _patch_visit()["presenting"] = session.presenting
    for name in visit.options.keys() | session.options.keys():
        if visit.options.get(name, "") != session.options.get(name, ""):
            _patch_visit()["options"][name] = session.options.get(name, "")
    if session.notice:
        session.tab.notice_at = time.monotonic()
        _show(session.notice)
    _send_state_of_store(session)
    if session.file:
        set_props("download", {"data": dcc.send_bytes(session.file[1], session.file[0])})
    if session.image:
        set_props("picture", {"data": session.image})
    if session.next_page:
        set_props("address", {"href": get_relative_path(f"/{session.next_page}")})


def _send_state_of_store(session: Session) -> None:
    """Unlike a notice, these stay: until the changes are saved, and until the news is dismissed."""
    database = session.services.library.database
    if why := database.why_not_saved(session.key):
        set_props("not-saved", {"opened": True})
        set_props("not-saved-why", {"children": why})
        set_props("not-saved-by", {"data": THIS_START})
        set_props("not-saved-poll", {"disabled": False})
    if news := database.pop_messages(session.key):
        raise_alarm(" ".join(news))


def raise_alarm(text: str) -> None:
    set_props("alarm-text", {"children": text})
    set_props("alarm", {"opened": True})


def _patch_visit() -> Patch:
    """A patch, so that what the user has picked since this callback began is kept."""
    if "visit_patch" not in g:
        g.visit_patch = Patch()
        set_props("visit", {"data": g.visit_patch})
    patch: Patch = g.visit_patch
    return patch


def _show(notice: Notice) -> None:
    set_props("notice", {"opened": True, "className": "notice error" if notice.error else "notice"})
    set_props("notice-text", {"children": rich(notice.text)})
    set_props("notice-undo", {"hidden": not notice.offers_undo})
