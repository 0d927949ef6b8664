"""The parts of a page's layout that are drawn from the open review."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from dash import dcc, get_relative_path, html
from dash.development.base_component import Component

from analysis import InputError
from components.shell.loop.screen import Screen
from components.shell.loop.sending import SLOT
from components.shell.navigation import with_page_links
from components.shell.widgets import message

log = logging.getLogger(__name__)
Draw = Callable[[Screen], Any]
DRAWERS: dict[str, Draw] = {}
PRESENTING: set[str] = set()


def slot(draw: Draw, look: str = "slot", presenting: bool = False) -> Component:
    """An empty place, which the drawing callback fills with `draw(screen)` after every change."""
    name = f"{draw.__module__}.{draw.__name__}"
    DRAWERS[name] = draw
    if presenting:
        PRESENTING.add(name)
    return html.Div(id=SLOT(name), className=look, disable_n_clicks=True)


def page(draw: Draw, shows_fit: bool = True, path: str = "") -> Component:
    """The usual layout, of one slot. One that shows the fit is dimmed while that is out of date.

    A page that shares its place in the top bar with others gives its `path`.
    """

    @wraps(draw)
    def with_links(screen: Screen) -> Any:
        parts = or_message(lambda: draw(screen))
        return with_page_links(path, screen.live.review, parts if isinstance(parts, list) else [parts])

    return slot(with_links if path else draw, "page shows-fit" if shows_fit else "page")


def or_message(build: Callable[[], Any]) -> Any:
    """What `build` makes, or the reason that it cannot. Never a blank, and never a traceback."""
    try:
        return build()
    except InputError as reason:
        return message(str(reason), "empty")
    except Exception:
        log.exception("Part of the page failed")
        return message("This could not be drawn for these data and settings. Your work is safe.", "empty")


def no_data() -> list[Component]:
    link = dcc.Link("Go to the Data page", href=get_relative_path("/data"), className="button primary")
    text = message("This review has no escapements yet. Add your files to see a goal.")
    return [html.Div([text, link], className="empty")]
