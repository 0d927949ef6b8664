"""From the command to the first answer, beside importing the libraries alone."""

import statistics
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

import psutil

from tests.support.remote import RemoteVisitor
from tests.support.server import Server

REPEATS = 5
LIBRARIES = "import dash, dash_ag_grid, dash_mantine_components, pandas, pydantic, scipy.special, waitress"
STATSMODELS = "import statsmodels.stats.outliers_influence, statsmodels.tsa.stattools"


def one_start() -> tuple[float, float, float, float]:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", LIBRARIES], check=True)
    floor = time.perf_counter() - start
    with TemporaryDirectory() as home:
        start = time.perf_counter()
        server = Server(home)
        try:
            listening = time.perf_counter() - start
            assert RemoteVisitor(server.url).text("goal-value")
            return (
                floor,
                listening,
                time.perf_counter() - start,
                psutil.Process(server.process.pid).memory_info().rss,
            )
        finally:
            server.stop()


def statsmodels_seconds() -> float:
    code = (
        f"{LIBRARIES}; import time; start = time.perf_counter(); {STATSMODELS}; print(time.perf_counter() - "
        "start)"
    )
    return statistics.median(
        float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(REPEATS)
    )


def main() -> None:
    floor, listening, answered, memory = map(
        statistics.median, zip(*(one_start() for _ in range(REPEATS)), strict=True)
    )
    print("| Until | Seconds | Times the imports |\n| --- | --- | --- |")
    for name, seconds in {
        "The libraries are imported": floor,
        "It listens": listening,
        "It has sent the first goal": answered,
        "(statsmodels, which is not loaded by then)": statsmodels_seconds(),
    }.items():
        print(f"| {name} | {seconds:.2f} | {seconds / floor:.2f} |")
    print(f"\nMemory then: {memory / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
