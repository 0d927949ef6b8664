"""Time and memory at 30 seasons, and at ten times that."""

import tracemalloc
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from analysis import Settings, Stock, review
from analysis.reading import load_sheets, read_sheets
from analysis.what_if.holdout import holdout_scores
from analysis.what_if.variants import robustness
from benchmarks.pipeline import clear_caches, everything, median_ms
from components.services.sampling import SamplerService
from components.services.storage.database import Database
from components.services.storage.library import Library
from components.shell.edits.setting_edits import toggle_year
from components.shell.loop.session import Services
from tests.support.stocks import simulated_files
from tests.support.visitor import Visitor

SIZES = (30, 300)


def peak_megabytes(work: Callable[[], object]) -> float:
    clear_caches()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(seasons: int, services: Services) -> dict[str, tuple[float, float]]:
    files = simulated_files(1, seasons)

    def read() -> Stock:
        sheets = [sheet for name, text in files.items() for sheet in load_sheets(name, text.encode())]
        return Stock("Simulated", tuple(read_sheets(sheets)))

    stock, visitor = read(), Visitor(services).upload(files).go("")
    passage = review(stock).passage
    assert passage
    jobs: dict[str, Callable[[], object]] = {
        "Read three files": read,
        "Daily counts to profiles": lambda: everything(stock, Settings()),
        "Robustness": lambda: robustness(review(stock)),
        "Weir dates": lambda: holdout_scores(passage.expansions),
    }
    found = {name: (median_ms(job, repeats=3), peak_megabytes(job)) for name, job in jobs.items()}

    def click() -> None:
        visitor.do(toggle_year, 1905)

    found["The server's answer to a click"] = (
        median_ms(click, visitor.do, 5),
        peak_megabytes(click),
    )
    return found


def main() -> None:
    with TemporaryDirectory() as home:
        services = Services(Library(Database(Path(home) / "reviews.sqlite")), SamplerService())
        small, large = (measure(seasons, services) for seasons in SIZES)
        services.close()
    print(
        "| Work | 30 seasons (ms) | 300 (ms) | Growth | 30 seasons (MB) | 300 (MB) | Growth |\n"
        + "| --- " * 7
        + "|"
    )
    for name, (ms, megabytes) in small.items():
        more_ms, more_megabytes = large[name]
        print(
            f"| {name} | {ms:,.0f} | {more_ms:,.0f} | {more_ms / ms:.1f} "
            f"| {megabytes:.1f} | {more_megabytes:.1f} | {more_megabytes / megabytes:.1f} |"
        )


if __name__ == "__main__":
    main()
