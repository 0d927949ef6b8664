"""The real dashboard, in a process of its own."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NO_BROWSER = f'"{Path(sys.executable).as_posix()}" -c "" %s'


class Server:
    def __init__(
        self, home, port=0, command=(sys.executable, str(ROOT / "app.py")), own=False, hosts="localhost"
    ):
        """An `own` server starts as on a user's computer. The browser that it opens does nothing.

        Any other is an office's server, whose browsers are all visitors, unless it has no `hosts`.
        """
        self.hosts = "" if own else hosts
        self.flags = [] if own else ["--no-browser"]
        self.home, self.port, self.command = Path(home), port, command
        self.log = self.home / "server.log"
        self.start()

    def start(self):
        self.home.mkdir(parents=True, exist_ok=True)
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*self.command, "--port", str(self.port), *self.flags],
                cwd=self.home,
                env={
                    **os.environ,
                    "ESCAPEMENT_REVIEW_HOME": str(self.home),
                    "ESCAPEMENT_REVIEW_HOSTS": self.hosts,
                    "BROWSER": NO_BROWSER,
                },
                stdout=subprocess.PIPE,
                stderr=log,
                encoding="utf-8",
            )
        found = re.search(r"http://\S+:(\d+)/", self.process.stdout.readline())
        assert found, self.errors()
        self.url, self.port = found[0], int(found[1])

    def private_link(self):
        return next(line.split()[-1] for line in self.process.stdout if "#account=" in line)

    def errors(self):
        return self.log.read_text(encoding="utf-8")

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            self.process.communicate(timeout=20)
