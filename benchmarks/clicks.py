"""From a click to redrawn figures in Chromium, beside a bare Dash app that returns the same figures."""

import json
import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from tests.support.browser import Dashboard, launch
from tests.support.remote import RemoteVisitor
from tests.support.server import Server

ROUNDS, WARM_UP = 60, 5
YEARS = (1984, 1985, 1986, 1989, 1992, 1995)
METHODS = ("timing", "rainfall", "regression", "none", "blend")
# The clock stops at the first paint after Plotly's last redraw.
TIMED_CLICK = """(selector) => new Promise((done) => {
    const graphs = [...document.querySelectorAll(".js-plotly-plot")];
    let end, quiet;
    const drawn = () => {
        requestAnimationFrame(() => setTimeout(() => { end = performance.now(); }));
        clearTimeout(quiet);
        quiet = setTimeout(() => {
            graphs.forEach((graph) => graph.removeListener("plotly_afterplot", drawn));
            done(end - start);
        }, 300);
    };
    graphs.forEach((graph) => graph.on("plotly_afterplot", drawn));
    const start = performance.now();
    document.querySelector(selector).click();
})"""
SIZES = "[...document.querySelectorAll('.plot')].map((p) => ({width: p.clientWidth, height: p.clientHeight}))"


def clicks() -> list[tuple[str, str]]:
    """Years and methods in turn. The years follow a Gray code, so that no set of them comes twice."""
    sequence = []
    for turn in range(1, ROUNDS + 1):
        sequence.append(("years", str(YEARS[(turn & -turn).bit_length() - 1])))
        sequence.append(("expansion", METHODS[(turn - 1) % len(METHODS)]))
    return sequence


def recorded_figures(home: Path) -> list[list[Any]]:
    """From a server of their own, so that the timed one has nothing cached."""
    server = Server(home)
    try:
        visitor = RemoteVisitor(server.url)
        graphs = [visitor.find(className="graph")]
        for control, value in clicks():
            clicked = visitor.toggle_year(value) if control == "years" else visitor.choose(control, value)
            graphs.append(clicked.find(className="graph"))
        return [[graph["figure"] for graph in drawn] for drawn in graphs]
    finally:
        server.stop()


def main() -> None:
    times: dict[str, list[tuple[float, float]]] = {"years": [], "expansion": []}
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, browser = Path(scratch), launch(playwright)
        figures, product = recorded_figures(folder / "recorder"), Server(folder / "product")
        dashboard = Dashboard(browser, product.url)
        recording = folder / "figures.json"
        recording.write_text(
            json.dumps({"figures": figures, "sizes": dashboard.page.evaluate(SIZES)}), encoding="utf-8"
        )
        floor = Server(
            folder / "floor",
            command=[sys.executable, str(Path(__file__).with_name("floor.py")), str(recording)],
        )
        try:
            bare = browser.new_page(viewport={"width": 1366, "height": 768})
            bare.goto(floor.url)
            bare.wait_for_function("document.querySelectorAll('.js-plotly-plot .cartesianlayer').length == 4")
            for control, value in clicks():
                ours = dashboard.page.evaluate(TIMED_CLICK, f'.rail input[value="{value}"]')
                times[control].append((ours, bare.evaluate(TIMED_CLICK, "#next")))
        finally:
            browser.close()
            product.stop()
            floor.stop()
    print(
        "| Click | Median (ms) | 95th percentile | Floor's median | Times the floor |\n" + "| --- " * 5 + "|"
    )
    for name, pairs in zip(("Drop or restore a year", "Switch the method"), times.values(), strict=True):
        own, least = zip(*pairs[WARM_UP:], strict=True)
        median, floor_median = statistics.median(own), statistics.median(least)
        print(
            f"| {name} | {median:.0f} | {np.percentile(own, 95):.0f} | {floor_median:.0f} | "
            f"{median / floor_median:.2f} |"
        )


if __name__ == "__main__":
    main()
