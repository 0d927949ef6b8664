"""Escapement Goal Review. `python app.py` serves the dashboard, and `app:server` is its WSGI application."""

import sys

from components.commands.main import main

if __name__ == "__main__":
    # Before Dash is imported, which most commands do not need.
    sys.exit(main())

from components.shell.application import dashboard

app = dashboard()
server = app.server
