"""The server's memory over thousands of varied clicks, on the examples and on a stock of its own."""

import random
import sys
from tempfile import TemporaryDirectory

import psutil

from tests.support.remote import RemoteVisitor
from tests.support.server import Server
from tests.support.stocks import simulated_files

CLICKS, READINGS = 6000, 10
CHOICES = {
    "model": ("ricker", "ricker-ar1", "beverton-holt", "hockey-stick"),
    "expansion": ("none", "timing", "rainfall", "regression", "blend"),
    "yield-fraction": ("0.7", "0.8", "0.9"),
}


def click(visitor: RemoteVisitor, generator: random.Random) -> None:
    """Years are restored as often as they are dropped, so that most clicks give a goal."""
    if generator.random() < 0.4 or not visitor.years:
        control = generator.choice(list(CHOICES))
        visitor.choose(control, generator.choice(CHOICES[control]))
        return
    years = [int(chip["name"]) for chip in visitor.years]
    dropped = [year for year in years if not visitor.is_used(year)]
    visitor.toggle_year(generator.choice(dropped if len(dropped) > 3 else years))


def main(clicks: int = CLICKS) -> None:
    generator = random.Random(1)
    with TemporaryDirectory() as home:
        server = Server(home)
        try:
            visitors = [RemoteVisitor(server.url, review=name) for name in ("speel-2003", "redoubt-2003")]
            visitors.append(RemoteVisitor(server.url).upload(simulated_files(1, 30)))
            print("| Clicks | Memory (MB) |\n| --- | --- |")
            for done in range(clicks + 1):
                if done % (clicks // READINGS) == 0:
                    used = psutil.Process(server.process.pid).memory_info().rss
                    print(f"| {done:,} | {used / 1e6:.0f} |", flush=True)
                click(generator.choice(visitors), generator)
        finally:
            server.stop()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
