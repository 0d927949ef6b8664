"""For an address that is no page."""

import dash
from dash import dcc, html

from components.shell.loop.slots import slot
from components.shell.widgets import message

dash.register_page(__name__)

_back = dcc.Link("Go to the review", href="/", className="button primary")
layout = html.Div([message("There is no such page."), _back, slot(lambda screen: None)], className="empty")
