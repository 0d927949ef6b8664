"""From dropping a region's two files to its drawn table, against one of its stocks through the pipeline."""

import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, expect, sync_playwright

from analysis import Stock, review
from analysis.reading import load_sheets, read_sheets
from benchmarks.pipeline import median_ms
from tests.support.browser import Dashboard, launch
from tests.support.regions import simulated_region, written
from tests.support.server import Server

REPEATS = {50: 3, 500: 1, 1000: 1}
PATIENCE_MS = 600_000


def one_stock_ms() -> float:
    """Its file is read and its goal computed, with nothing cached."""
    content = simulated_region(1)["counts.csv"].encode()

    def work() -> None:
        assert review(Stock("One", tuple(read_sheets(load_sheets("counts.csv", content))))).goal

    return median_ms(work)


def on_page_ms(browser: Browser, url: str, folder: Path, stocks: int, seed: int) -> tuple[float, float]:
    """To the table, and then to the table again from another tab. Each seed gives new stocks."""
    dashboard = Dashboard(browser, url)
    dashboard.go("Region")
    page, files = dashboard.page, written(folder, simulated_region(stocks, seed=seed))
    start = time.perf_counter()
    page.locator("main .upload input[type=file]").set_input_files(files)
    page.wait_for_selector(".stocks .ag-cell", timeout=PATIENCE_MS)
    first = time.perf_counter() - start
    expect(page.locator("#region-headline")).to_contain_text(f"of {stocks:,} rated stocks")
    dashboard.tab("Where the work is")
    start = time.perf_counter()
    page.get_by_role("tab", name="Stocks").click()
    page.wait_for_selector(".stocks .ag-cell", timeout=PATIENCE_MS)
    again = time.perf_counter() - start
    dashboard.context.close()
    return 1000 * first, 1000 * again


def main() -> None:
    with TemporaryDirectory() as home, sync_playwright() as playwright:
        server, browser = Server(home), launch(playwright)
        try:
            on_page_ms(browser, server.url, Path(home), 5, 0)
            one = one_stock_ms()
            found = {
                stocks: [
                    on_page_ms(browser, server.url, Path(home), stocks, stocks + at) for at in range(repeats)
                ]
                for stocks, repeats in REPEATS.items()
            }
        finally:
            browser.close()
            server.stop()
    times = {
        stocks: [statistics.median(part) for part in zip(*runs, strict=True)]
        for stocks, runs in found.items()
    }
    print(
        "| Stocks | To the table (ms) | Times one stock | Times 50 stocks | Drawn again (ms) |\n"
        + "| --- " * 5
        + "|"
    )
    print(f"| One, read and reviewed | {one:,.0f} | 1 | | |")
    for stocks, (first, again) in times.items():
        print(
            f"| {stocks:,} | {first:,.0f} | {first / one:,.0f} | {first / times[50][0]:.1f} | {again:,.0f} |"
        )


if __name__ == "__main__":
    main()
