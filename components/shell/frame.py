"""The window around every page: top bar, left rail, headline strip, notices and the browser's stores."""

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from components.exhibits.theme import BLUE, FONT
from components.shell import (
    export_figures,
    export_menu,
    guest_notice,
    headline,
    history_buttons,
    navigation,
    not_saved,
    rail,
)
from components.shell.data_controls import FILES
from components.shell.edits import downloads
from components.shell.loop.visit import VISIT, Data, working
from components.shell.view_options import TOGGLE
from components.shell.widgets import attributes, button, fold, upload

SHADES = [
    "#e8f4fb",
    "#d1e8f6",
    "#a3d0ec",
    "#72b7e2",
    "#4aa1d8",
    "#1f89c7",
    BLUE,
    "#00629a",
    "#005382",
    "#00436a",
]
THEME = {
    "fontFamily": FONT,
    "primaryColor": "sea",
    "colors": {"sea": SHADES},
    "defaultRadius": "sm",
    "fontSizes": {"xs": "0.93rem"},
}
STORES = ("visit", "drawing", "result", "changed", "picture", "latest-edits")
OFFLINE = (
    "The connection to the dashboard is lost, so these numbers may be out of date, and new changes are "
    "not saved. Your stored work is safe. "
    "If its window was closed, start it again: this page will carry on by itself."
)


def layout() -> Component:
    main = html.Main(
        [guest_notice.layout(), headline.layout(), dash.page_container],
        id="main",
        tabIndex=-1,
        disable_n_clicks=True,
    )
    window = html.Div(
        [_top_bar(), rail.layout(), main], id="window", className="window", disable_n_clicks=True
    )
    unseen = [
        # Never opened. A store works without being mounted, and a mounted one updates the page twice.
        fold([*map(dcc.Store, STORES), *export_figures.layout()], "stores"),
        dcc.Location(id="address", refresh="callback-nav"),
        dcc.Download(id="download"),
        # assets/uploads.js hands this the files that are dropped outside any drop zone.
        html.Div(upload("Add files", FILES("anywhere")), id="drop-anywhere", hidden=True),
    ]
    return dmc.MantineProvider([window, _notices(), *unseen], theme=THEME, forceColorScheme="light")


def _top_bar() -> Component:
    *places, manual = navigation.top_links()
    links = [*places, html.Span(id="next-step"), manual]
    return html.Header(
        [
            html.A("Skip to the result", href="#main", className="skip"),
            html.H1("Escapement Goal Review"),
            html.Nav(links, **attributes(aria_label="Pages")),
            html.Div(
                [
                    history_buttons.layout(),
                    button("Settings", TOGGLE("rail"), "button narrow-only"),
                    export_menu.layout(),
                    button("Save review", "save"),
                ],
                className="row",
            ),
        ],
        className="top-bar",
    )


def _notices() -> Component:
    def notice(name: str, look: str, *more: Component) -> Component:
        close = button("×", f"{name}-close", "close", aria_label="Dismiss")
        return fold([html.P(id=f"{name}-text"), *more, close], name, look)

    return html.Div(
        [
            html.P("Reading…", id="reading", className="notice", hidden=True),
            notice("notice", "notice", button("Undo", "notice-undo", aria_label="Undo this change")),
            # What stays until it is dismissed: a file that is too large, a lost answer, a damaged store.
            notice("alarm", "notice error"),
            not_saved.layout(),
            html.P(OFFLINE, id="offline", className="notice error"),
        ],
        className="notices",
        role="alert",
    )


clientside_callback(ClientsideFunction("visit", "start"), Output("visit", "data"), Input("window", "id"))
clientside_callback(
    ClientsideFunction("visit", "remember"), Input("visit", "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("visit", "tellOtherTabs"), Input("changed", "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("pictures", "download"), Input("picture", "data"), prevent_initial_call=True
)
for _notice, _buttons in (("notice", ("notice-close", "notice-undo")), ("alarm", ("alarm-close",))):
    clientside_callback(
        "() => false",
        Output(_notice, "opened"),
        *(Input(name, "n_clicks") for name in _buttons),
        prevent_initial_call=True,
    )


@callback(Input("save", "n_clicks"), VISIT, prevent_initial_call=True)
def save(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.save(session)
