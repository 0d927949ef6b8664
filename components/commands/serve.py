"""Serve the dashboard."""

import argparse
import errno
import gc
import logging
import signal
import socket
import sys
import threading
import webbrowser

from analysis import InputError

DEFAULT_PORT = 8050
THREADS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: this computer only)"
    )
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, help=f"default {DEFAULT_PORT}; 0 takes any free port"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--debug", action="store_true", help="for developers: Dash's dev tools, with reloading"
    )


def run(args: argparse.Namespace) -> int:
    if args.debug:
        return _debug(args.host, args.port)
    listener = _listen(args.host, args.port)
    # Imported here, so that the other commands and a busy port do not wait for Dash.
    import waitress

    from components.dashboard.application import dashboard
    from components.dashboard.guards import MAX_REQUEST_BYTES
    from components.dashboard.own_browsers import welcome

    app = dashboard()
    server, services = app.server, app.server.config["SERVICES"]
    everywhere = args.host in ("0.0.0.0", "::")
    server.config["HOST_NAMES"] |= {socket.gethostname().lower() if everywhere else args.host.lower()}
    server.config["ANY_ADDRESS"] = everywhere
    host = "localhost" if everywhere else f"[{args.host}]" if ":" in args.host else args.host
    address = f"http://{host}:{listener.getsockname()[1]}/"

    # A short wait in the queue is normal, and no news to a user.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    web = waitress.create_server(
        server,
        sockets=[listener],
        threads=THREADS,
        max_request_body_size=MAX_REQUEST_BYTES,
        connection_limit=400,
    )
    # The libraries' objects never die, so the collector need not pause a click to look at them.
    gc.freeze()
    gc.set_threshold(20_000)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    print(f"Escapement Goal Review is running at {address}", flush=True)
    print("Leave this window open while you work. Press Ctrl+C to stop.", flush=True)
    address = welcome(services.account, args.host, address, opens_browser=not args.no_browser)
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    try:
        web.run()
    finally:
        services.close()
    return 0


def _debug(host: str, port: int) -> int:
    from components.dashboard.application import dashboard

    dashboard().run(host, port, debug=True, dev_tools_disable_version_check=True)
    return 0


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            raise InputError(
                f"Port {port} is busy. If the dashboard is already running, open http://{host}:{port}/ . "
                f"Otherwise choose another port, as in --port {port + 1}."
            ) from None
        raise InputError(
            f"The dashboard cannot listen on {host}, port {port}: {error}. Check --host and --port."
        ) from None
