"""Refuse requests that are not the page's own, before Dash sees them."""

import ipaddress
import mimetypes
import os
from urllib.parse import urlsplit

from flask import Flask, Response, request

LOOPBACK_NAMES = {"localhost", "127.0.0.1", "::1"}
MAX_REQUEST_BYTES = 100 * 2**20
# The page may load nothing from another host. Dash and Plotly need inline scripts and styles.
CONTENT_POLICY = (
    "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
)
# Python takes these from the Windows registry, where other programs change them. With "nosniff", a browser
# refuses a script or a style sheet of the wrong type.
FILE_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".ico": "image/x-icon",
    ".woff2": "font/woff2",
}


def guard(server: Flask) -> None:
    """Add to `server.config["HOST_NAMES"]` to answer to more names."""
    for ending, kind in FILE_TYPES.items():
        mimetypes.add_type(kind, ending)
    named = os.environ.get("ESCAPEMENT_REVIEW_HOSTS", "").lower().replace(",", " ").split()
    server.config.update(
        HOST_NAMES=LOOPBACK_NAMES | set(named), ANY_ADDRESS=False, MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES
    )

    def refuse_strangers() -> Response | None:
        if not _is_our_host(request.headers.get("Host", ""), server):
            return _refusal(
                "This dashboard does not answer to that name. Open it at the address that it printed."
            )
        # Another site cannot post JSON here without asking first, and is never told yes.
        if request.method == "POST" and not _is_callback():
            return _refusal("That request did not come from the page.")
        return None

    # Ahead of Dash's own set-up, which also runs before a request.
    server.before_request_funcs.setdefault(None, []).insert(0, refuse_strangers)

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = CONTENT_POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response


def _is_callback() -> bool:
    try:
        body = request.get_json(silent=True)
    except RecursionError:
        return False
    return isinstance(body, dict) and isinstance(body.get("output"), str) and "inputs" in body


def _is_our_host(header: str, server: Flask) -> bool:
    """Another site can point its own name at this machine, but cannot make the browser send ours."""
    try:
        name = urlsplit(f"//{header}").hostname or ""
        return name in server.config["HOST_NAMES"] or (
            server.config["ANY_ADDRESS"] and bool(ipaddress.ip_address(name))
        )
    except ValueError:
        return False


def _refusal(text: str) -> Response:
    return Response(text, 400, mimetype="text/plain")
