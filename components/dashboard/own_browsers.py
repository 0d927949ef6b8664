"""Telling the browsers of the account that runs the dashboard from everyone else's."""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import psutil

from components.dashboard.guards import LOOPBACK_NAMES
from components.editing.session import Services, Visit
from components.storage.account import Account
from components.storage.errors import UnavailableError

BROWSERS = re.compile(
    r"\b(chrome|chromium|msedge|microsoft edge|firefox|safari|webkit|brave|opera|vivaldi|headless_shell)\b",
    re.IGNORECASE,
)


def welcome(account: Account, host: str, address: str, opens_browser: bool) -> str:
    """Print the account's private link, and return the address for its browser to open."""
    if account.is_shared:
        # What an office's server prints goes to its logs.
        return address
    account.is_shared = host not in LOOPBACK_NAMES
    account.recognises_browsers = opens_browser and not account.is_shared
    link = f"{address}#account={account.secret}"
    print(f"If a browser does not list your reviews, open this private link in it: {link}", flush=True)
    # Elsewhere, every account can read the command that opens a browser.
    return link if sys.platform in ("win32", "darwin") and "BROWSER" not in os.environ else address


def greeted(services: Services, visit: Visit, request: Mapping[str, Any]) -> Visit:
    """The visit, with the account's secret if it comes from one of the account's own browsers."""
    account, database = services.account, services.library.database
    page = services.tabs.page_load(visit.key, visit.tab)
    if account.admits(visit.account):
        page.is_own = True
    elif page.is_own is None:
        page.is_own = account.recognises_browsers and is_own_browser(request)
    if not page.is_recorded:
        with suppress(UnavailableError):
            if page.is_own:
                database.join_account(visit.key)
            # Without the link, the account's own browser stays within its reach. Nobody else's does.
            elif account.is_shared or account.recognises_browsers or not is_own_browser(request):
                database.mark_visitor(visit.key)
            page.is_recorded = True
    return visit.replace(account=account.secret) if page.is_own else visit


def is_own_browser(request: Mapping[str, Any]) -> bool:
    """Whether the other end of a WSGI request's connection is a browser that this account is running.

    Loopback proves nothing, since other accounts reach it, and so does a proxy or a tunnel for anyone.
    """
    ends = request.get("REMOTE_ADDR"), request.get("REMOTE_PORT"), request.get("SERVER_PORT")
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if BROWSERS.search(process.name()) and process.username() == psutil.Process().username():
                connections = [one for one in process.net_connections("tcp") if one.raddr]
                if any((c.laddr.ip, str(c.laddr.port), str(c.raddr.port)) == ends for c in connections):
                    return True
    return False
