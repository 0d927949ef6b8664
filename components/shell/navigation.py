"""The places in the top bar, and the links between the pages that share one."""

from collections.abc import Callable
from dataclasses import dataclass

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, get_relative_path, html
from dash.development.base_component import Component

from analysis import Review
from components.shell.loop.ids import Family
from components.shell.widgets import attributes

PLACE = Family("place")


@dataclass(frozen=True)
class Page:
    path: str
    label: str = ""
    applies: Callable[[Review], object] = lambda review: True


def has_counts_to_show(review: Review) -> object:
    """Daily counts to expand, several series to scale, or values of the user's own to clear."""
    return review.passage or (review.run and review.run.indices) or review.settings.overrides_in_force


PLACES = {
    "Review": (Page("/"),),
    "Data": (Page("/data"),),
    "Run": (
        Page("/brood", "Runs and broods"),
        Page("/escapement", "Escapement", has_counts_to_show),
        Page("/field", "Field estimates"),
    ),
    "Checks": (Page("/diagnostics", "Diagnostics"), Page("/what-if", "What if")),
    "Goal": (Page("/goal", "Proposal"), Page("/update", "Update")),
    "Region": (Page("/region"),),
    "Present": (Page("/present"),),
    "Help": (Page("/help"),),
}


def top_links() -> list[Component]:
    return [
        dmc.NavLink(
            label=name,
            href=get_relative_path(pages[0].path),
            id=PLACE(" ".join(get_relative_path(page.path) for page in pages)),
        )
        for name, pages in PLACES.items()
    ]


def with_page_links(path: str, review: Review, parts: list[Component]) -> list[Component]:
    """A page's parts, with the links to the other pages of its place beside its tabs."""
    pages = next(pages for pages in PLACES.values() if any(page.path == path for page in pages))
    links = [
        html.Strong(page.label, **attributes(aria_current="page"))
        if page.path == path
        else dcc.Link(page.label, href=get_relative_path(page.path))
        for page in pages
        if page.path == path or page.applies(review)
    ]
    tabs = [part for part in parts if isinstance(part, dmc.Tabs)][:1]
    head = html.Div(
        [html.Nav(links, **attributes(aria_label="Pages of this place")), *tabs], className="page-head"
    )
    return [head, *(part for part in parts if not (tabs and part is tabs[0]))]


clientside_callback(
    ClientsideFunction("visit", "markPlace"),
    Output(PLACE.all, "active"),
    Input("address", "pathname"),
    State(PLACE.all, "id"),
)
