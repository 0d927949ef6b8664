"""For an address that is no page."""

import dash
from dash import dcc, html

from components.dashboard.regions import region
from components.dashboard.widgets import message

dash.register_page(__name__)

_back = dcc.Link("Go to the review", href="/", className="button primary")
layout = html.Div([message("There is no such page."), _back, region(lambda screen: None)], className="empty")
