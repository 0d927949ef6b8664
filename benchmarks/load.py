"""Twenty visitors with their own stocks, clicking at once on loopback while two state-space fits run."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from tests.support.remote import RemoteVisitor
from tests.support.server import Server
from tests.support.stocks import simulated_files

VISITORS, CLICKS = 20, 15
LONG_RUN = {"type": "switch", "name": "state_space.long_run"}


def clicks(visitor: RemoteVisitor, seed: int, pause_seconds: float) -> list[float]:
    generator, times = random.Random(seed), []
    for _ in range(CLICKS):
        time.sleep(generator.uniform(0, 2 * pause_seconds))
        start = time.perf_counter()
        visitor.toggle_year(generator.randrange(1900, 1910))
        times.append(1000 * (time.perf_counter() - start))
        assert not visitor.refused and visitor.text("goal-value")
    return times


def crowd(server: Server, visitors: list[RemoteVisitor], pause_seconds: float) -> list[float]:
    fitters = [
        RemoteVisitor(server.url, review="speel-2014").set(LONG_RUN, "checked", True) for _ in range(2)
    ]
    seeds = iter(range(int(1000 * pause_seconds), 10**6))
    for fitter in fitters:
        fitter.type("seed", next(seeds) + 2)
    with ThreadPoolExecutor(VISITORS) as pool:
        clicking = [pool.submit(clicks, visitor, next(seeds), pause_seconds) for visitor in visitors]
        while not all(future.done() for future in clicking):
            # Each fit that ends is followed by another.
            for fitter in fitters:
                if not fitter.poll().fitting:
                    fitter.type("seed", next(seeds) + 2)
            time.sleep(0.2)
    for fitter in fitters:
        fitter.click("cancel-fit")
    return [ms for future in clicking for ms in future.result()]


def main() -> None:
    with TemporaryDirectory() as home:
        server = Server(home)
        try:
            visitors = [
                RemoteVisitor(server.url).upload(simulated_files(seed, 30)) for seed in range(VISITORS)
            ]
            times = {"One visitor alone": clicks(visitors[0], 0, 0)}
            process, memory = psutil.Process(server.process.pid), []
            for name, pause_seconds in (
                ("Twenty, each clicking every 2 s", 2.0),
                ("Twenty, with no pause", 0.0),
            ):
                times[name] = crowd(server, visitors, pause_seconds)
                memory.append(f"{process.memory_info().rss / 1e6:.0f}")
        finally:
            server.stop()
        assert "Traceback" not in server.errors()
    alone = np.percentile(times["One visitor alone"], 95)
    print("| Load | Clicks | Median (ms) | 95th percentile | Times one visitor's |\n" + "| --- " * 5 + "|")
    for name, ms in times.items():
        median, high = np.percentile(ms, [50, 95])
        print(f"| {name} | {len(ms)} | {median:,.0f} | {high:,.0f} | {high / alone:.1f} |")
    print(f"\nNo errors. The server's memory after each crowd: {' and '.join(memory)} MB.")


if __name__ == "__main__":
    main()
