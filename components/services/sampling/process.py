"""The server's handle on one worker process."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from analysis.models.posterior import Cancelled, Posterior
from analysis.notes import InputError
from analysis.state_space.inputs import ModelInput
from analysis.state_space.shapes import Shape, shape_of
from components.services.sampling.messages import MessageKind, receive, send

MAX_SHAPES = 5
POLL_SECONDS = 0.05
MAX_SILENT_SECONDS = 300


class WorkerDied(Exception):
    """The worker ended, or stopped answering, in the middle of a fit."""


class WorkerProcess:
    """One thread calls `fit`. Any thread may call `stop`."""

    def __init__(self) -> None:
        root = str(Path(__file__).resolve().parents[3])
        search_path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.BELOW_NORMAL_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
        # -P keeps a folder of the user's that happens to be called "analysis" off the search path.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "components.services.sampling.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": search_path},
            creationflags=flags,
        )
        self._shapes: set[Shape] = set()
        self._replies: SimpleQueue[tuple[MessageKind, bytes] | None] = SimpleQueue()
        threading.Thread(target=self._listen, name="sampler replies", daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def has_room_for(self, shape: Shape) -> bool:
        """Compiling for a new shape of data takes memory that only the end of the process gives back."""
        return len(self._shapes | {shape}) <= MAX_SHAPES

    def fit(
        self, model_input: ModelInput, progress: Callable[[float, str], None], cancelled: Callable[[], bool]
    ) -> Posterior:
        """Fit one input in the worker. Like `sampler.sample`, but it may also raise WorkerDied."""
        self._shapes.add(shape_of(model_input))
        self._send(MessageKind.FIT, model_input.to_bytes())
        return Posterior.from_bytes(self._answer(progress, cancelled))

    def prepare(self, model_input: ModelInput, more_years: int) -> None:
        self._shapes.add(shape_of(model_input, more_years))
        self._send(MessageKind.PREPARE, bytes([more_years]) + model_input.to_bytes())
        self._answer(lambda fraction, text: None, lambda: False)

    def _answer(self, progress: Callable[[float, str], None], cancelled: Callable[[], bool]) -> bytes:
        # Silence is counted in polls and not by the clock, which runs on while a laptop sleeps.
        silent_polls, told_to_stop = 0, False
        while silent_polls * POLL_SECONDS < MAX_SILENT_SECONDS:
            if not told_to_stop and cancelled():
                self._send(MessageKind.CANCEL)
                told_to_stop = True
            try:
                reply = self._replies.get(timeout=POLL_SECONDS)
            except Empty:
                silent_polls += 1
                continue
            silent_polls = 0
            match reply:
                case (MessageKind.PROGRESS, content):
                    progress(*json.loads(content))
                case (MessageKind.DONE, content):
                    return content
                case (MessageKind.FAILED, content):
                    raise InputError(content.decode())
                case (MessageKind.CANCELLED, _):
                    raise Cancelled
                case _:
                    break
        raise WorkerDied

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _send(self, kind: MessageKind, content: bytes = b"") -> None:
        assert self._process.stdin
        try:
            send(self._process.stdin, kind, content)
        except (OSError, ValueError) as error:
            raise WorkerDied from error

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, suppress(OSError, ValueError):
            while reply := receive(pipe):
                self._replies.put(reply)
        self._replies.put(None)
