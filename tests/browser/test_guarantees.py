"""What the page promises however it is used: quickly, in two tabs, or while the server fails."""

import json
import socket
import sqlite3
import sys
from contextlib import closing

import pytest

from components.exhibits.wording import about
from tests.support.browser import Dashboard
from tests.support.server import ROOT, Server
from tests.support.stocks import DATA, example

QUICK_CLICKS = """async ([values, pause]) => {
    const seen = [], graph = document.querySelector("#figure-stock-recruit .js-plotly-plot");
    const look = () => {
        const dropped = graph.data.find((t) => t.name === "Dropped");
        seen.push([document.querySelector("#s-msy-value").textContent, dropped?.customdata ?? []]);
    };
    graph.on("plotly_afterplot", look);
    for (const [i, value] of values.entries()) {
        document.querySelector(`.rail input[value="${value}"]`).click();
        await new Promise((done) => setTimeout(done, pause * (i % 4)));
    }
    return seen;
}"""


def s_msy(**changes):
    return about(example("speel-2003", **changes).yields.point("s_msy"))


def dropped(dashboard):
    return next(trace for trace in dashboard.traces("stock-recruit") if trace.get("name") == "Dropped")[
        "customdata"
    ]


@pytest.mark.parametrize("pause_ms", [0, 15, 45])
def test_twenty_quick_clicks_end_on_the_last_ones_result(dashboard, pause_ms):
    years = [1984, 1985, 1986, 1984, 1988, 1990, 1985, 1992, 1993, 1990]
    values = [value for i, year in enumerate(years) for value in (year, "timing" if i % 2 else "none")]
    dashboard.page.evaluate(QUICK_CLICKS, [values, pause_ms])
    dashboard.settle()
    omit = [1986, 1988, 1992, 1993]
    assert (dashboard.text("#s-msy-value"), dropped(dashboard)) == (
        s_msy(expansion="timing", omit=omit),
        omit,
    )
    dashboard.page.reload()
    dashboard.settle()
    assert dropped(dashboard) == omit


def test_the_headline_and_the_figure_belong_to_the_same_settings_at_every_drawing(dashboard):
    seen = dashboard.page.evaluate(
        QUICK_CLICKS, [[1984, 1991, 1986, 1987, 1984, 1992, 1991, 1995, 1986, 1985] * 2, 150]
    )
    assert len(seen) > 1
    assert [number for number, _ in seen] == [s_msy(omit=years) for _, years in seen]


@pytest.mark.parametrize(
    ("page", "label"),
    [
        ("Goal", "Reasons, for the slides and the report"),
        ("Goal", "Lower bound"),
        ("Data", "Name of this stock"),
    ],
)
def test_typing_is_not_interrupted_by_a_drawing(open_page, page, label):
    dashboard = open_page("data")
    dashboard.press("Work on a copy of this example")
    dashboard.go(page)
    box = dashboard.page.get_by_label(label, exact=True)
    box.fill("")
    box.press_sequentially("50")
    dashboard.page.evaluate("""document.querySelector('.rail input[value="1991"]').click()""")
    dashboard.settle()
    dashboard.page.keyboard.type("00")
    assert (box.input_value(), dashboard.text("#s-msy-value")) == ("5000", "8,330")


def test_an_oversize_file_is_named_and_refused(open_page, tmp_path):
    dashboard = open_page("data")
    (huge := tmp_path / "huge.csv").write_bytes(b"1,2\n" * (5 * 2**20 + 1))
    dashboard.upload(huge)
    assert "huge.csv is larger than the limit of 20 MB" in dashboard.text("#alarm")
    assert dashboard.text("#s-msy-value") == "7,770"


def test_the_stock_box_names_the_open_review(dashboard):
    for name in ("First Creek", "Second Creek"):
        dashboard.press("New review from my files")
        dashboard.upload(*(DATA / "speel-2003" / f"{table}.csv" for table in ("weir", "harvest")))
        dashboard.type("Name of this stock", name)
    for name in ("First Creek", "Second Creek"):
        dashboard.choose("Stock", name)
        dashboard.pick("1991")
        boxes = (dashboard.page.locator(box) for box in ("#stock", "#stock-name"))
        assert [box.input_value() for box in boxes] == [name, name]


def test_ctrl_z_undoes_and_ctrl_y_redoes(dashboard):
    dashboard.pick("1991")
    dashboard.pick("timing")
    walk = []
    for key in ("Control+z", "Control+z", "Control+y", "Control+Shift+z"):
        dashboard.page.keyboard.press(key)
        dashboard.settle()
        walk.append(dashboard.text("#s-msy-value"))
    assert walk == ["8,330", "7,770", "8,330", "7,860"]


def test_a_control_that_changed_while_it_was_folded_away_shows_its_present_value(dashboard):
    fraction = dashboard.page.locator("#yield-fraction input:checked")
    dashboard.pick("0.9")
    dashboard.choose("Model", "Percentile")
    assert not fraction.count()
    dashboard.press("Reset")
    assert (fraction.input_value(), dashboard.text("#goal-value")) == ("0.8", "4,000–13,000")
    dashboard.pick("0.9")
    assert dashboard.text("#goal-value") == str(example("speel-2003", yield_fraction=0.9).goal)


def test_two_tabs_on_one_review_agree(dashboard):
    other = dashboard.another_tab()
    dashboard.pick("1991")
    other.page.locator("#s-msy-value", has_text="8,330").wait_for()
    other.pick("1987")
    dashboard.page.locator("#s-msy-value", has_text=s_msy(omit=[1987, 1991])).wait_for()
    dashboard.settle()
    assert dropped(dashboard) == dropped(other) == [1987, 1991]


def test_a_browser_that_used_release_1_finds_its_review_from_an_old_link(browser, tmp_path):
    with closing(sqlite3.connect(tmp_path / "reviews.sqlite")) as db:
        db.executescript((ROOT / "tests" / "fixtures" / "store-version-1.sql").read_text(encoding="utf-8"))
    server = Server(tmp_path)
    user = Dashboard(browser, server.url)
    try:
        user.page.evaluate(
            f"localStorage.setItem('key', '{'k' * 43}'); localStorage.setItem('review', "
            "'01316b9d3fc922de6c81a7f8'); sessionStorage.clear()"
        )
        user.page.goto("about:blank")
        user.page.goto(f"{server.url}#data")
        user.settle()
        assert (user.page.url, user.text("#goal-value")) == (f"{server.url}data", "170–390")
        assert "counts.csv" in user.text("#sources")
    finally:
        user.context.close()
        server.stop()


FAULTY = """
import sys
sys.path.insert(0, sys.argv.pop(1))
from components.commands.main import main
from components.shell.edits import setting_edits
setting_edits.reset = lambda session: 1 / 0
main()
"""


def test_a_server_error_is_reported_as_one_and_once(browser, tmp_path):
    server = Server(tmp_path, command=(sys.executable, "-c", FAULTY, str(ROOT)))
    user = Dashboard(browser, server.url)
    try:
        user.pick("1991")
        user.press("Reset")
        user.page.wait_for_timeout(2000)
        assert "Something went wrong" in user.text("#notice")
        assert user.page.locator("#offline").is_hidden()
        assert server.errors().count("ZeroDivisionError") == 1
        user.pick("1991")
        assert user.text("#s-msy-value") == "7,770"
    finally:
        user.context.close()
        server.stop()


def test_debug_mode_finds_nothing_to_complain_of(browser, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = Server(tmp_path, port, (sys.executable, str(ROOT / "app.py"), "--debug"))
    user = Dashboard(browser, server.url)
    try:
        user.pick("1991")
        user.go(
            "Data", "Run", "Escapement", "Field estimates", "Checks", "What if", "Goal", "Help", "Present"
        )
        assert user.page.locator(".dash-debug-menu__outer").count()
        assert not user.page.locator(".dash-fe-error-item").count()
        assert (user.problems, "Traceback" in server.errors()) == ([], False)
    finally:
        user.context.close()
        server.stop()


def test_a_click_restyles_only_part_of_the_page(dashboard):
    page, browser = dashboard.page, dashboard.context.browser
    browser.start_tracing(page=page, categories=["devtools.timeline"])
    dashboard.pick("timing")
    events = json.loads(browser.stop_tracing())["traceEvents"]
    restyled = [one["args"].get("elementCount", 0) for one in events if one["name"] == "UpdateLayoutTree"]
    assert 0 < max(restyled) < page.locator("body *").count() / 2


@pytest.mark.parametrize("late_one", [0, 1])
@pytest.mark.parametrize("then", ["restore the year", "open another stock"])
def test_an_earlier_drawing_never_outlasts_a_later_one(dashboard, then, late_one):
    page, answers = dashboard.page, []

    def shown():
        stock = page.get_by_role("combobox", name="Stock", exact=True).input_value()
        return stock, dashboard.text("#headline"), dashboard.traces("stock-recruit")

    def act(action):
        count = len(answers)
        with page.expect_request("**/_dash-update-component*"):
            action()
        while len(answers) == count:
            page.wait_for_timeout(20)

    def open_redoubt():
        page.get_by_role("combobox", name="Stock", exact=True).click()
        page.get_by_role("option", name="Redoubt").click()

    page.route("**/_dash-update-component*", lambda route: answers.append((route, route.fetch())))
    act(dashboard.label_of("1991").click)
    act(dashboard.label_of("1991").click if then == "restore the year" else open_redoubt)
    for route, answer in (answers[1 - late_one], answers[late_one]):
        with page.expect_request_finished():
            route.fulfill(response=answer)
        page.evaluate("new Promise((done) => setTimeout(done, 200))")
    page.unroute("**/_dash-update-component*")
    dashboard.settle()
    ended_on = shown()
    page.reload()
    dashboard.settle()
    assert ended_on == shown()
