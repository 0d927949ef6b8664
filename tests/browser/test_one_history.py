"""Undo, typing, repeated requests and restarts, where the page and the server meet."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import Dashboard
from tests.support.regions import KEEPING, simulated_region, written
from tests.support.server import Server
from tests.support.stores import sql

COUNTS = "year,escapement\n" + "".join(f"{2001 + at},{100 * (at % 5 + 1)}\n" for at in range(12))
CALLBACK = "**/_dash-update-component*"


def press_keys(dashboard, keys, notice):
    dashboard.page.keyboard.press(keys)
    expect(dashboard.page.locator("#notice")).to_contain_text(notice)
    dashboard.settle()


def box(dashboard, label):
    return dashboard.page.get_by_label(label, exact=True)


def test_ctrl_z_takes_back_a_cell_and_not_the_year_before_it(open_page, tmp_path):
    dashboard = open_page("data")
    dashboard.upload(*written(tmp_path, {"counts.csv": COUNTS}))
    dashboard.pick("2003")
    dashboard.press("View counts.csv")
    cell = dashboard.page.locator('.ag-row[row-index="1"] [col-id="1"]')
    dashboard.edit_cell(1, "1", "9100")
    press_keys(dashboard, "ControlOrMeta+z", "Undone: editing cell B2 of counts.csv.")
    expect(cell).to_have_text("100")
    assert dashboard.text("#year-count") == "11 of 12"
    press_keys(dashboard, "ControlOrMeta+y", "Redone: editing cell B2")
    expect(cell).to_have_text("9100")
    press_keys(dashboard, "ControlOrMeta+z", "Undone: editing")
    press_keys(dashboard, "ControlOrMeta+z", "Undone: dropping 2003.")
    assert (dashboard.text("#year-count"), cell.inner_text()) == ("12 of 12", "100")


def test_ctrl_z_after_enter_takes_back_the_box_and_its_setting(open_page):
    dashboard = open_page("escapement")
    years, before = box(dashboard, "Base years"), dashboard.text("#s-msy-value")
    years.fill("1983, 2002")
    years.press("Enter")
    press_keys(dashboard, "ControlOrMeta+z", "Undone: setting base years to 1983, 2002.")
    assert (years.input_value(), dashboard.text("#s-msy-value")) == ("1983, 1995, 2002", before)

    # Typing that has not been applied is the box's own to take back.
    dashboard.pick("1991")
    years.press("End")
    years.press_sequentially("9")
    years.press("ControlOrMeta+z")
    dashboard.settle()
    assert (years.input_value(), dashboard.text("#s-msy-value")) == ("1983, 1995, 2002", "8,330")


def test_nothing_typed_is_lost_to_a_redraw(open_page):
    dashboard = open_page("goal")
    typed = {"Current lower bound": "6,000", "Current upper bound": "12000", "In force since": "1997"}
    for label, text in typed.items():
        box(dashboard, label).fill(text)
    dashboard.choose("Current type", "SEG")
    dashboard.type("Upper bound", "9,500")
    for _ in range(2):
        dashboard.page.locator("#lower-bound-only").click()
        dashboard.settle()
    assert {label: box(dashboard, label).input_value() for label in typed} == typed
    assert box(dashboard, "Upper bound").input_value() == "9,500"

    # A drawing that lands in the middle of the typing, as when a fit ends or another tab makes a change.
    lower = box(dashboard, "Lower bound")
    lower.fill("")
    lower.press_sequentially("45")
    other = dashboard.another_tab()
    other.pick("1991")
    other.page.close()
    expect(dashboard.page.locator("#s-msy-value")).to_have_text("8,330")
    dashboard.settle()
    dashboard.page.keyboard.type("00\n")
    expect(dashboard.page.locator("#goal-value")).to_have_text("4,500–9,500")
    dashboard.press("Save the current goal")
    assert "The current goal is 6,000–12,000, from 1997" in dashboard.text("#notice")
    assert "from 6,000–12,000 (SEG)" in dashboard.text("#finding")


def test_a_goal_is_adopted_goes_out_of_date_and_reaches_the_next_review_as_the_board_set_it(
    open_page, tmp_path
):
    dashboard = open_page("data")
    dashboard.upload(*written(tmp_path, {"counts.csv": COUNTS}))
    dashboard.go("Goal")
    assert dashboard.text("#standing") == "Draft"
    dashboard.page.get_by_role("button", name="Adopt this goal").dblclick(delay=250)
    dashboard.settle()
    assert dashboard.text("#standing") == "Decided"
    decided = dashboard.text("#goal-value")
    dashboard.go("Data")
    dashboard.upload(*written(tmp_path, {"new.csv": "year,escapement\n2013,60\n2014,70\n2015,80\n"}))
    assert (dashboard.text("#goal-value"), dashboard.text("#goal-change")) == (decided, "out of date")
    assert dashboard.text("#computed-value") != decided
    assert "through 2012, before 2015 was added" in dashboard.text("#notes .first")

    dashboard.go("Goal", "Update")
    dashboard.pick("other", "#next-review-card")
    box(dashboard, "Its lower bound").fill("150")
    dashboard.pick("2003")
    box(dashboard, "Its upper bound").fill("350")
    dashboard.press("Start the next review")
    expect(dashboard.page.locator("#notice")).to_contain_text("The current goal is 150–350.")


def test_a_request_whose_answer_is_lost_is_applied_once(dashboard):
    lost = []

    def lose_the_first_answer(route):
        if '"undo.n_clicks"' in route.request.post_data and not lost:
            lost.append(route.fetch())
            route.abort()
        else:
            route.continue_()

    dashboard.pick("1991")
    dashboard.pick("1987")
    dashboard.page.route(CALLBACK, lose_the_first_answer)
    dashboard.press("Undo")
    expect(dashboard.page.locator("#notice")).to_contain_text("Undone: dropping 1987.")
    dashboard.settle()
    assert (len(lost), dashboard.text("#s-msy-value")) == (1, "8,330")
    dashboard.problems[:] = [problem for problem in dashboard.problems if "ERR_FAILED" not in problem]


def test_a_regions_export_arrives_in_the_tab_that_asked(open_page):
    dashboard = open_page("region")
    dashboard.upload(KEEPING / "region-counts.csv", KEEPING / "region-goals.csv")
    expect(dashboard.page.locator("#region-headline")).to_contain_text("1 of 2 rated stocks")
    other, strays, held = dashboard.another_tab(), [], []
    other.page.on("download", strays.append)
    # The asking tab's polls are held back, so that the other tab is the first to find the export finished.
    dashboard.page.route(
        CALLBACK,
        lambda route: held.append(route) if "n_intervals" in route.request.post_data else route.continue_(),
    )
    with dashboard.page.expect_download() as download:
        dashboard.page.get_by_text("Export region").click()
        dashboard.page.locator(".page").get_by_role("button", name="Excel workbook").click()
        expect(other.page.get_by_text("Finished for another tab")).to_be_visible(timeout=30_000)
        dashboard.page.unroute(CALLBACK)
    assert (download.value.suggested_filename[-5:], strays) == (".xlsx", [])


@pytest.fixture
def own_server(tmp_path):
    server = Server(tmp_path / "home")
    yield server
    server.stop()


def test_a_restart_keeps_no_what_if_and_no_half_of_a_regions_step(browser, own_server, tmp_path):
    user, store = Dashboard(browser, own_server.url), own_server.home / "reviews.sqlite"
    user.go("Present")
    user.press("What if (W)")
    user.pick("1991")
    own_server.kill()
    own_server.start()
    user.type("Lower bound", "6000")
    expect(user.page.locator("#what-if-badge")).to_contain_text("Goal: 6,000–13,000")
    user.go("Exit")
    assert (user.text("#goal-value"), sql(store, "SELECT * FROM items")) == ("4,000–13,000", [])

    user.go("Region")
    files = written(tmp_path, simulated_region(400))
    user.page.locator("main .upload input[type=file]").set_input_files(files)
    expect(user.page.locator("#region-stage")).to_contain_text("Reviewing Stream", timeout=60_000)
    own_server.kill()
    own_server.start()
    expect(user.page.locator("#alarm")).to_contain_text("either wholly or not at all", timeout=30_000)
    assert sql(store, "SELECT * FROM items") == []
    user.context.close()
