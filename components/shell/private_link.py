"""The private link, by which a browser shows that it is the account's, and what any other browser is told."""

import html
import json
import os
import sys
from contextlib import suppress
from urllib.parse import urlsplit

from components.services.storage.errors import UnavailableError
from components.services.storage.folder import make_private
from components.services.storage.owner_account import Account
from components.shell.guards import LOOPBACK_NAMES
from components.shell.loop.session import Services, Visit

GUEST = "tab:guest"
"""The option that holds what this tab knows of whose dashboard it is on: `told(…)` or `agreed(…)`."""
NOT_STORED = (
    "That change was not made, because this dashboard belongs to {name} and this browser has not opened its "
    "private link. Start the program again, or choose Carry on as a guest."
)


def welcome(account: Account, host: str, address: str, opens_browser: bool) -> str:
    """Print the account's private link, and return the address for its browser to open."""
    if os.environ.get("ESCAPEMENT_REVIEW_HOSTS"):
        # On an office's server everyone is a visitor, and what it prints goes to its logs.
        return address
    account.guests = "asked" if opens_browser and host in LOOPBACK_NAMES else "told"
    link = f"{address}#account={account.secret}"
    print(f"Your private link, which shows your reviews in any browser: {link}", flush=True)
    if not opens_browser or (sys.platform in ("win32", "darwin") and "BROWSER" not in os.environ):
        return link
    # Here every account can read the command that opens a browser, so the link goes in a private file.
    return _redirect_file(account, link) or address


def _redirect_file(account: Account, link: str) -> str | None:
    if account.folder is None:
        return None
    file = account.folder.resolve() / f"open-{urlsplit(link).port}.html"
    page = (
        f'<!DOCTYPE html><meta charset="utf-8"><script>location.replace({json.dumps(link)})</script>'
        f'<a href="{html.escape(link)}">Open Escapement Goal Review</a>'
    )
    try:
        make_private(file)
        file.write_text(page, encoding="utf-8")
    except OSError:
        return None
    return file.as_uri()


def join_account(services: Services, visit: Visit) -> None:
    """Join a browser to the account.

    If the browser holds the secret, whatever it stored without it becomes the account's.
    """
    if visit.tab not in services.tabs.joined and services.account.admits(visit.account):
        with suppress(UnavailableError):
            services.library.database.join_account(visit.key)
            services.tabs.joined.append(visit.tab)


def told(account: Account) -> str:
    return f"told {account.fingerprint}"


def agreed(account: Account) -> str:
    return f"agreed {account.fingerprint}"


def needs_notice(account: Account, visit: Visit) -> bool:
    is_guest = account.guests != "expected" and not account.admits(visit.account)
    return is_guest and visit.options.get(GUEST) != agreed(account)


def must_agree(account: Account, visit: Visit) -> bool:
    """A browser with another dashboard's secret has most likely come to the wrong one."""
    return account.guests == "asked" or bool(visit.account)


def refusal_for(account: Account, visit: Visit) -> str:
    """Why this browser may store nothing yet. Blank if it may."""
    is_told = visit.options.get(GUEST) == told(account) and not must_agree(account, visit)
    return NOT_STORED.format(name=account.name) if needs_notice(account, visit) and not is_told else ""
