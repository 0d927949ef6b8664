"""From files to a live goal range."""

import struct

from playwright.sync_api import expect

from analysis import open_study, review
from components.exhibits.wording import about
from tests.support.browser import Dashboard
from tests.support.stocks import DATA, example


def s_msy(name="speel-2003", **changes):
    return about(example(name, **changes).yields.point("s_msy"))


def test_switching_the_method_and_clicking_a_point_move_the_goal(dashboard):
    assert (dashboard.text("#goal-value"), dashboard.text("#s-msy-value")) == ("4,000–13,000", "7,770")
    dashboard.pick("rainfall")
    assert (dashboard.text("#goal-value"), dashboard.text("#s-msy-value")) == ("6,000–21,000", "12,400")
    assert (dashboard.text("#goal-change"), dashboard.text("#s-msy-change")) == (
        "was 4,000–13,000",
        "▲ 4,630",
    )

    dashboard.click_year("stock-recruit", 1989)
    assert dashboard.text("#s-msy-value") == s_msy(expansion="rainfall", omit=[1989]) != "12,400"
    traces = {trace.get("name"): trace for trace in dashboard.traces("stock-recruit")}
    assert (traces["Dropped"]["customdata"], traces["Baseline"]["line"]["dash"]) == ([1989], "dash")
    dashboard.click_year("stock-recruit", 1989)
    assert dashboard.text("#s-msy-value") == "12,400"
    dashboard.press("Reset")
    assert dashboard.text("#s-msy-value") == "7,770"


def test_three_files_alone_give_a_goal_that_survives_a_refresh_and_stays_private(open_page, browser, server):
    dashboard = open_page("data")
    dashboard.upload(*(DATA / "speel-2003" / f"{name}.csv" for name in ("weir", "rainfall", "harvest")))
    dashboard.type("Name of this stock", "Private Creek")
    dashboard.go("Review")
    dashboard.pick("1991")
    headline = dashboard.text("#headline")
    assert "Goal range for 90% of MSY" in headline
    dashboard.page.reload()
    dashboard.settle()
    assert dashboard.text("#headline") == headline

    other = Dashboard(browser, server.url)
    assert other.text("#s-msy-value") == "7,770"
    assert "Private Creek" not in other.page.content()
    other.context.close()


def test_no_goal_replaces_the_numbers_with_the_reason(dashboard):
    dashboard.choose("Model", "Beverton-Holt")
    assert "flat line" in dashboard.text("#no-goal")
    assert "flat line" in dashboard.text("#figure-expected-yield")
    assert "7,770" not in dashboard.text("#main")


def test_an_override_is_typed_in_the_table_and_a_refused_setting_is_put_back(open_page):
    dashboard = open_page("escapement")
    dashboard.type("Base years", "the good ones")
    assert "is not a list of years" in dashboard.text("#notice")
    assert dashboard.page.get_by_label("Base years").input_value() == "1983, 1995, 2002"
    dashboard.tab("Table and overrides")
    dashboard.edit_cell(4, "passage", "many")
    assert "not a number of fish" in dashboard.text("#notice")
    assert dashboard.text('.ag-row[row-index="4"] [col-id="passage"]') == ""
    dashboard.edit_cell(4, "passage", "15000")
    overrides = [{"year": 1987, "passage": 15_000}, {"year": 2001, "method": "timing"}]
    assert dashboard.text("#s-msy-value") == s_msy(overrides=overrides)
    assert "Overridden" in dashboard.text("#table-expansions")


def test_a_figure_downloads_with_its_stock_and_years(dashboard):
    svg = dashboard.download("Download Expected yield as SVG").path().read_text(encoding="utf-8")
    assert "Speel Lake sockeye (2003): Expected yield" in svg
    assert "Brood years 1983–1996" in svg
    png = dashboard.download("Download Expected yield as PNG").path().read_bytes()
    assert struct.unpack(">II", png[16:24]) == (2200, 1280)


def test_the_state_space_model_shows_progress_and_ends_on_the_latest_settings(dashboard, sampler_service):
    study = open_study(["speel-2014"])
    dashboard.choose("Stock", "2014")
    dashboard.choose("Model", "Ricker")
    dashboard.press("More settings")
    dashboard.type("Seed", "11")
    dashboard.page.get_by_role("combobox", name="Model").click()
    dashboard.page.get_by_role("option", name="State-space").click()
    dashboard.page.wait_for_selector("#fit-progress progress")
    # The page is read and clicked in one script, so the year is dropped while the first fit shows progress.
    seen = dashboard.page.evaluate(
        """() => {
            document.querySelector('.years [value="1990"]').click();
            const places = ["#headline", ".card.preview h2"];
            return places.map((place) => document.querySelector(place).textContent);
        }"""
    )
    assert "No result yet" in seen[0]
    assert seen[1].startswith("Preview: ")
    dashboard.settle()
    # The first fit may end, and hide the bar for a moment, before the second is asked for.
    dashboard.page.locator("#year-count", has_text="24 of 25").wait_for()
    dashboard.page.wait_for_selector("#fit-progress", state="hidden", timeout=180_000)
    dashboard.settle()
    settings = study.plan.settings.replace(omit=[1990], seed=11)
    expected = review(study.stock, settings, lambda inputs: sampler_service.wait("test", inputs))
    assert dashboard.text("#s-msy-value") == about(expected.yields.point("s_msy"))
    assert not dashboard.page.locator(".stale, .card.preview").count()
    # Each other expansion's own S_MSY arrives by itself.
    expect(dashboard.page.locator("#previews")).not_to_contain_text("…", timeout=180_000)
    assert min(int(fish.replace(",", "")) for fish in dashboard.text("#previews").split()) < 4500


def test_the_brood_table_downloads_and_a_diagnostic_drops_a_year(open_page):
    dashboard = open_page("brood")
    assert "\n1991,358" in dashboard.download("Download Brood table as CSV").path().read_text(
        encoding="utf-8-sig"
    )
    dashboard.go("Checks")
    dashboard.click_year("productivity", 1991)
    assert dashboard.text("#s-msy-value") == "8,330"
    dashboard.tab("Reference points and parameters")
    assert "Ljung-Box" in dashboard.text("#table-fit-statistics")


def test_a_pasted_table_gives_a_goal_and_a_season_is_chosen_from_its_figure(open_page):
    dashboard = open_page("escapement")
    dashboard.click_year("expansions", 1990)
    assert "Counted in 1990" in dashboard.text("#figure-season")
    dashboard.go("Data")
    dashboard.tab("Paste a table")
    dashboard.page.locator("#pasted").fill(
        "year\tescapement\n" + "".join(f"200{n}\t{n}00\n" for n in range(1, 6))
    )
    dashboard.press("Read this table")
    assert dashboard.text("#goal-value") == "120–360"
