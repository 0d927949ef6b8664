"""The Dash app."""

from functools import cache
from pathlib import Path

import dash_ag_grid  # noqa: F401  (Dash serves the scripts of the component libraries that are imported.)
import PIL.Image  # noqa: F401  (Plotly's JSON encoder fails on it while an export's thread is importing it.)
import plotly.io as pio
from dash import Dash, _dash_renderer

from components.shell import frame
from components.shell.export_figures import serve_plotly
from components.shell.guards import guard
from components.shell.loop import drawing  # noqa: F401  (Importing it registers its callback.)
from components.shell.loop.session import Services
from components.shell.loop.visit import report_error

ASSETS = Path(__file__).resolve().parents[2] / "assets"


@cache
def dashboard() -> Dash:
    """One for each process, because Dash Pages and `dash.callback` keep their registers in the process."""
    # Mantine needs React 19, and this is how its docs say to choose React's version.
    _dash_renderer._set_react_version("19.2.4")
    # orjson cannot write components, so Plotly would first walk every number of a drawing in Python.
    pio.json.config.default_engine = "json"
    app = Dash(
        "components",
        use_pages=True,
        assets_folder=str(ASSETS),
        title="Escapement Goal Review",
        update_title=None,
        include_pages_meta=False,
        # Most controls are drawn by a callback, so they are not in the first layout.
        suppress_callback_exceptions=True,
        on_error=report_error,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    app.layout = frame.layout()
    app.server.config["SERVICES"] = Services.default()
    serve_plotly(app)
    guard(app.server)
    return app
