"""Serve the dashboard."""

import argparse
import errno
import gc
import logging
import os
import signal
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress

from analysis import InputError
from analysis.notes import printable
from analysis.version import VERSION
from components.commands.running import Running, announced, find_running
from components.services.storage.folder import default_path, warning_if_synchronised
from components.services.storage.owner_account import Account

DEFAULT_PORT = 8050
SPARE_PORTS = 9
EVERYWHERE = ("0.0.0.0", "::")
THREADS = 4
STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")
"""A request to stop, and the closing of the server's window on POSIX and on Windows."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: this computer only)"
    )
    parser.add_argument("--port", type=int, help=f"default {DEFAULT_PORT}; 0 takes any free port")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--debug", action="store_true", help="for developers: Dash's dev tools, with reloading"
    )


class PortBusy(InputError):
    """Another program, or another account's dashboard, has the port."""


def run(args: argparse.Namespace) -> int:
    port = DEFAULT_PORT if args.port is None else args.port
    if args.debug:
        return _debug(args.host, port)
    if running := find_running(args.host, args.port):
        return _open_running(running, args)
    try:
        listener = _listen(args.host, port)
    except PortBusy:
        # Of two starts at one moment, the other has the port and is about to say so.
        time.sleep(0.5)
        if running := find_running(args.host, args.port):
            return _open_running(running, args)
        # Someone who names a port, or opens the page by other means, counts on that port.
        if args.port is not None or args.no_browser:
            raise
        listener = _listen_on_a_spare_port(args.host)
    with listener, announced(Running(args.host, listener.getsockname()[1])):
        return _serve(listener, args)


def _address(host: str, port: int) -> str:
    name = "localhost" if host in EVERYWHERE else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/"


def _open_running(running: Running, args: argparse.Namespace) -> int:
    from components.shell.private_link import welcome

    address = _address(running.host, running.port)
    if running.version != VERSION:
        raise InputError(
            f"Version {running.version} is running at {address} . Close its window to start {VERSION}."
        )
    print(f"Escapement Goal Review is already running at {address}", flush=True)
    address = welcome(Account(default_path().parent), args.host, address, opens_browser=not args.no_browser)
    if not args.no_browser:
        webbrowser.open(address)
    return 0


def _serve(listener: socket.socket, args: argparse.Namespace) -> int:
    # Imported here, so that the other commands and a busy port do not wait for Dash.
    import waitress

    from components.shell.application import dashboard
    from components.shell.guards import MAX_REQUEST_BYTES
    from components.shell.private_link import welcome

    app = dashboard()
    server, services = app.server, app.server.config["SERVICES"]
    everywhere = args.host in EVERYWHERE
    server.config["HOST_NAMES"] |= {socket.gethostname().lower() if everywhere else args.host.lower()}
    server.config["ANY_ADDRESS"] = everywhere
    address = _address(args.host, listener.getsockname()[1])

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
    for name in STOP_SIGNALS:
        # One that is ignored, as under nohup, stays ignored.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: sys.exit(0))
    print(f"Escapement Goal Review is running at {address}", flush=True)
    print(f"Reviews are kept in {printable(os.path.realpath(default_path().parent))}", flush=True)
    if warning := warning_if_synchronised(default_path().parent):
        print(warning, flush=True)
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
    from components.shell.application import dashboard

    dashboard().run(host, port, debug=True, dev_tools_disable_version_check=True)
    return 0


def _listen_on_a_spare_port(host: str) -> socket.socket:
    """The same one each time where it can be, for the sake of bookmarks."""
    for port in range(DEFAULT_PORT + 1, DEFAULT_PORT + 1 + SPARE_PORTS):
        with suppress(PortBusy):
            return _listen(host, port)
    return _listen(host, 0)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            raise PortBusy(
                f"Port {port} is busy with another program, or a dashboard for other reviews. "
                f"Choose another port, as in --port {port + 1}."
            ) from None
        raise InputError(
            f"The dashboard cannot listen on {host}, port {port}: {error}. Check --host and --port."
        ) from None
