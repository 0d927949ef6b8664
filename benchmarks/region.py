"""From dropping a region's two files to its drawn table, against one stock's pipeline."""

import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, expect, sync_playwright

from analysis import Settings, Stock, open_study, review
from analysis.reading import load_sheets, read_sheets
from benchmarks.pipeline import everything, median_ms
from tests.support.browser import Dashboard, launch
from tests.support.regions import simulated_region, written
from tests.support.server import Server

KINDS = {"escapements": False, "brood tables": True}
REPEATS = {"escapements": {50: 3, 500: 1, 1000: 1}, "brood tables": {50: 3, 500: 1}}
PATIENCE_MS = 600_000


def one_stock_ms(recruits: bool) -> float:
    """One of the region's own, from its file to all that its Review page shows, with nothing cached."""
    content = simulated_region(1, recruits=recruits)["counts.csv"].encode()

    def work() -> None:
        stock = Stock("One", tuple(read_sheets(load_sheets("counts.csv", content))))
        assert (everything if recruits else review)(stock, Settings()).goal

    return median_ms(work)


def on_page_ms(browser: Browser, url: str, files: list[Path], stocks: int) -> float:
    dashboard = Dashboard(browser, url)
    dashboard.go("Region")
    page, start = dashboard.page, time.perf_counter()
    page.locator("main .upload input[type=file]").set_input_files(files)
    page.wait_for_function("document.querySelector('.stocks .ag-cell')", timeout=PATIENCE_MS)
    seconds = time.perf_counter() - start
    expect(page.locator("#region-headline")).to_contain_text(f"of {stocks:,} rated stocks")
    dashboard.context.close()
    return 1000 * seconds


def main() -> None:
    study = open_study(["speel-2003"])
    print("| Stocks | To the table (ms) | Times speel-2003 | Times one of its own | Times 50 stocks |")
    print("| --- " * 5 + "|")
    with TemporaryDirectory() as home, sync_playwright() as playwright:
        server, browser = Server(home), launch(playwright)

        def timed(stocks: int, recruits: bool, repeat: int) -> float:
            """Each seed gives stocks that the server has not seen."""
            files = written(Path(home), simulated_region(stocks, seed=stocks + repeat, recruits=recruits))
            return on_page_ms(browser, server.url, files, stocks)

        try:
            timed(5, True, 0)
            pipeline = median_ms(lambda: everything(study.stock, study.plan.settings))
            print(f"| speel-2003's pipeline | {pipeline:,.0f} | 1 | | |")
            for kind, recruits in KINDS.items():
                one, times = one_stock_ms(recruits), {}
                print(f"| One, of {kind} | {one:,.0f} | | 1 | |")
                for stocks, repeats in REPEATS[kind].items():
                    times[stocks] = ms = statistics.median(
                        timed(stocks, recruits, at) for at in range(repeats)
                    )
                    ratios = f"{ms / pipeline:,.0f} | {ms / one:,.0f} | {ms / times[50]:.1f}"
                    print(f"| {stocks:,}, of {kind} | {ms:,.0f} | {ratios} |", flush=True)
        finally:
            browser.close()
            server.stop()


if __name__ == "__main__":
    main()
