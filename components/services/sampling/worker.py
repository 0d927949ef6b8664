"""The worker process: it fits one input after another, and lives exactly as long as its input pipe."""

import gc
import json
import os
import signal
import sys
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from analysis.models.posterior import Cancelled
from analysis.notes import InputError
from analysis.state_space.inputs import ModelInput
from analysis.state_space.requirements import load_sampler
from components.services.sampling.messages import MessageKind, receive, send

Requests = SimpleQueue[tuple[MessageKind, bytes, threading.Event]]


def main() -> None:
    # Ctrl+C reaches every process of a console. The server decides when the worker stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(10)
    incoming, outgoing = _private_pipes()
    requests: Requests = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()

    # JAX loads last, so that its threads get the low priority and the worker can exit meanwhile.
    # What the libraries make as they load never dies, so the collector need not keep looking at it.
    gc.disable()
    with suppress(InputError):  # Each fit then says why.
        load_sampler()
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()

    def reply(kind: MessageKind, content: bytes = b"") -> None:
        try:
            send(outgoing, kind, content)
        except OSError:
            os._exit(0)

    def progress(fraction: float, text: str) -> None:
        reply(MessageKind.PROGRESS, json.dumps([fraction, text]).encode())

    while True:
        kind, content, cancelled = requests.get()
        try:
            sampler = load_sampler()
            if kind == MessageKind.PREPARE:
                sampler.prepare(ModelInput.from_bytes(content[1:]), more_years=content[0])
                reply(MessageKind.DONE)
            else:
                posterior = sampler.sample(ModelInput.from_bytes(content), progress, cancelled.is_set)
                reply(MessageKind.DONE, posterior.to_bytes())
        except Cancelled:
            reply(MessageKind.CANCELLED)
        except InputError as error:
            reply(MessageKind.FAILED, str(error).encode())
        except Exception as error:
            traceback.print_exc()
            text = f"The state-space fit failed ({type(error).__name__}). Try again, or choose another model."
            reply(MessageKind.FAILED, text.encode())


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off the standard streams.

    A library's stray print would garble a message, and on Windows a thread that waits on standard input
    can block another from loading a library.
    """
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return incoming, outgoing


def _listen(incoming: IO[bytes], requests: Requests) -> None:
    cancelled = threading.Event()
    try:
        while message := receive(incoming):
            kind, content = message
            if kind != MessageKind.CANCEL:
                cancelled = threading.Event()
                requests.put((kind, content, cancelled))
            else:
                cancelled.set()
    finally:
        # The system closes the pipe however the server ends, so no worker outlives it, even mid-fit.
        os._exit(0)


if __name__ == "__main__":
    main()
