"""Every page fits both screens, passes axe, and works from the keyboard."""

import re
from dataclasses import replace
from itertools import combinations

import pytest
from axe_playwright_python.sync_playwright import Axe

from analysis import open_study
from benchmarks.simulated_stock import FIVE_AGES, brood_stock, simulate
from components.exhibits.tables import TABLES
from components.exhibits.view import View

PAGES = [
    "Review",
    "Data",
    "Run",
    "Escapement",
    "Field estimates",
    "Checks",
    "What if",
    "Goal",
    "Update",
    "Region",
    "Help",
]
"""Each can be reached from the one before."""
OVERFLOWING = """() => [...document.querySelectorAll("html, .page, .top-bar, .stats, .stat, .slide")]
    .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1)
    .map((box) => box.className || "the window")"""
VIOLATIONS = """async ([context, options]) => (await axe.run(context, options)).violations
    .flatMap((rule) => rule.nodes.map((node) => `${rule.help}: ${node.html}`))"""


def violations(dashboard, within="html", with_contrast=True):
    # A figure is one labelled image to a screen reader, so axe need not walk its marks.
    context = {"include": [within], "exclude": [".plot svg"]}
    options = {"resultTypes": ["violations"], "rules": {"color-contrast": {"enabled": with_contrast}}}
    # Axe.run would load the script again for each call, and send back every check that passed.
    if not dashboard.page.evaluate("'axe' in window"):
        dashboard.page.evaluate(Axe().axe_script)
    return "\n".join(dashboard.page.evaluate(VIOLATIONS, [context, options]))


def test_each_tab_fits_both_screens_and_passes_axe(dashboard):
    dashboard.pick("1991")
    dashboard.press("More settings")
    assert not violations(dashboard)
    dashboard.page.evaluate("document.querySelector('.top-bar').append(new Image(9, 9))")
    assert "alternative text" in violations(dashboard, ".top-bar")
    dashboard.page.evaluate("document.querySelector('.top-bar > img:last-child').remove()")
    for page in PAGES:
        dashboard.go(page)
        tabs = dashboard.page.locator(":is(.page, .page-head) > .tabs [role=tab]").all_inner_texts()
        for at, tab in enumerate(tabs or [None]):
            if at:
                dashboard.tab(tab)
            # Contrast is most of axe's work, and a page's tabs share their colours.
            faults = violations(dashboard, ".page", with_contrast=not at)
            assert (dashboard.page.evaluate(OVERFLOWING), faults) == ([], ""), (page, tab)
    dashboard.page.set_viewport_size({"width": 1920, "height": 1080})
    for page in PAGES:
        dashboard.go(page)
        assert dashboard.page.evaluate(OVERFLOWING) == [], page


def test_the_presentation_fits_and_passes_axe(open_page):
    dashboard = open_page("present")
    dashboard.press("What if (W)")
    dashboard.pick("1991")
    for _ in range(7):
        dashboard.press("Next")
        assert dashboard.page.evaluate(OVERFLOWING) == []
    assert not violations(dashboard)


def test_the_review_is_worked_from_the_keyboard_and_focus_stays_put(dashboard):
    def tab_to(text):
        for _ in range(60):
            dashboard.page.keyboard.press("Tab")
            if focused() == text:
                return
        pytest.fail(f"The Tab key never reached {text}")

    def focused():
        return dashboard.page.evaluate(
            "(at => at.ariaLabel || (at.labels?.[0] ?? at).textContent)(document.activeElement)"
        )

    def press(key):
        dashboard.page.keyboard.press(key)
        dashboard.settle()

    # Listening early, because Playwright takes a moment to start catching file dialogs.
    dashboard.page.on("filechooser", lambda chooser: None)
    tab_to("Expansion")
    tip = dashboard.page.evaluate("getComputedStyle(document.activeElement, '::after').content")
    assert "before the weir went in" in tip
    tab_to("Blend")
    for _ in range(3):
        press("ArrowUp")
    assert (dashboard.text("#s-msy-value"), focused()) == ("7,400", "Run timing★")
    tab_to("1991")
    press("Space")
    assert (dashboard.text("#s-msy-value"), focused()) == ("7,860", "1991")
    tab_to("Bias correction")
    tab_to("Bias correction")
    press("Space")
    assert dashboard.text("#s-msy-value") != "7,860"
    tab_to("Data")
    press("Enter")
    tab_to("Drop your files here, or click to chooseCSV, a workbook or a saved review, several at once")
    with dashboard.page.expect_file_chooser():
        dashboard.page.keyboard.press("Enter")


@pytest.mark.parametrize("size", [(1024, 768), (768, 1024), (390, 844)], ids=["tablet", "upright", "phone"])
def test_review_and_present_work_on_a_small_screen(dashboard, size):
    def too_wide():
        return dashboard.page.evaluate("document.documentElement.scrollWidth > innerWidth")

    dashboard.page.set_viewport_size({"width": size[0], "height": size[1]})
    dashboard.settle()
    assert not too_wide()
    assert dashboard.page.locator("#review-name:visible").inner_text() == "Speel Lake sockeye (2003)"
    assert all(plot.bounding_box()["width"] > 330 for plot in dashboard.page.locator(".plot").all())
    dashboard.press("Settings")
    dashboard.pick("1991")
    assert (dashboard.text("#s-msy-value"), too_wide()) == ("8,330", False)
    dashboard.go("Present")
    finger = dashboard.page.get_by_role("button", name="Next", exact=True).bounding_box()
    assert min(finger["width"], finger["height"]) >= 44
    for _ in range(7):
        dashboard.press("Next")
        assert (dashboard.page.evaluate(OVERFLOWING), too_wide()) == ([], False)


def test_the_review_prints_on_one_page_and_a_long_table_prints_whole(dashboard):
    assert len(re.findall(rb"/Type\s*/Page\b", dashboard.page.pdf(format="Letter"))) == 1
    dashboard.go("Checks")
    dashboard.tab("Profiles table")
    rows = len(TABLES["profiles"].build(View(open_study(["speel-2003"]))).cells)
    assert dashboard.page.locator(".ag-cell[col-id=c0]").count() < rows
    dashboard.page.emulate_media(media="print")
    dashboard.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert dashboard.page.locator(".grid tbody tr:visible").count() == rows
    assert dashboard.text("#review-name").startswith("Speel Lake")
    assert dashboard.page.locator(".rail").is_hidden()


def test_the_handouts_figures_have_readable_type_from_a_wide_screen_which_is_left_as_it_was(dashboard):
    page = dashboard.page
    page.set_viewport_size({"width": 1920, "height": 1080})
    dashboard.choose("Stock", "Redoubt")
    on_screen = dashboard.traces("stock-recruit")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 725, "height": 965})
    sizes = page.locator(".on-paper .xtick:first-child text").evaluate_all(
        "(ticks) => ticks.map((tick) => parseFloat(tick.style.fontSize) * tick.getScreenCTM().a)"
    )
    assert len(sizes) == 4 and min(sizes) > 9
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    dashboard.settle()
    assert dashboard.traces("stock-recruit") == on_screen


def test_most_of_fifty_broods_are_labelled_and_no_label_covers_another(open_page, tmp_path):
    dashboard = open_page("data")
    table = brood_stock(simulate(replace(FIVE_AGES, years=57), seed=4)).tables[0].frame.dropna()
    table.assign(year=table["year"] + 260).round(1).to_csv(tmp_path / "broods.csv", index=False)
    dashboard.upload(tmp_path / "broods.csv")
    dashboard.go("Review")
    boxes = dashboard.page.locator("#figure-stock-recruit .textpoint text").evaluate_all(
        "(labels) => labels.map((label) => (label.firstElementChild ?? label).getBoundingClientRect())"
    )
    assert (len(table), len(boxes) >= 38) == (50, True)
    for one, other in combinations(boxes, 2):
        # A line of type is a fifth higher than its digits, above and below.
        apart = abs(one["top"] - other["top"]) > 0.6 * one["height"]
        assert apart or one["right"] <= other["left"] or other["right"] <= one["left"]


def test_the_manual_opens_from_the_top_bar_and_its_links_stay_on_the_page(dashboard):
    dashboard.go("Help")
    dashboard.page.get_by_role("heading", name="A first review").wait_for()
    dashboard.page.wait_for_function("document.querySelector('article img').naturalWidth > 0")
    dashboard.page.locator("article a[href*='keeping-work']").first.click()
    dashboard.page.get_by_role("heading", name="Keeping work").wait_for()
