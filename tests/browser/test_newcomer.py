"""The page as somebody meets it for the first time: its places, its next steps, its manual and its slides."""

from pptx import Presentation

from tests.support.stocks import DATA

FILES = [DATA / "speel-2003" / f"{name}.csv" for name in ("weir", "rainfall", "harvest")]


def follow(dashboard, step):
    assert dashboard.text("#next-step") == f"Next: {step}"
    dashboard.page.locator("#next-step > *").click()
    dashboard.settle()


def test_the_next_steps_lead_from_three_files_to_slides(dashboard):
    follow(dashboard, "add your own files")
    dashboard.upload(*FILES)
    assert "choose the conventions" in dashboard.text("#next-step")
    dashboard.press("The department's")
    assert "90%:" in dashboard.text(".stat.s-msy") and not dashboard.text("#conventions")
    follow(dashboard, "name the stock")
    dashboard.type("Name of this stock", "Otter Lake sockeye")

    dashboard.tab("About this stock")
    dashboard.page.get_by_label("The stock", exact=True).fill("A clear lake.")
    dashboard.page.get_by_label("The fisheries", exact=True).press_sequentially("Gillnets take it.", delay=40)
    follow(dashboard, "check the goal and adopt it")
    dashboard.press("Adopt this goal")
    deck = Presentation(dashboard.download("Next: export the slides").path())
    assert deck.slides[0].shapes.title.text == "Otter Lake sockeye"

    dashboard.page.reload()
    dashboard.go("Data")
    assert dashboard.text("#next-step") == ""
    assert dashboard.page.get_by_label("The fisheries", exact=True).input_value() == "Gillnets take it."


def test_every_old_address_opens_under_its_place(dashboard):
    for path, place in (("escapement", "Run"), ("field", "Run"), ("what-if", "Checks"), ("update", "Goal")):
        dashboard.page.goto(f"{dashboard.url}{path}")
        dashboard.settle()
        assert dashboard.text(".top-bar a[data-active]") == place
    assert dashboard.page.locator(".top-bar nav > a").count() == 8


def test_the_overrides_and_their_remarks_fit_1280_pixels(dashboard):
    dashboard.page.set_viewport_size({"width": 1280, "height": 720})
    dashboard.go("Run", "Escapement")
    dashboard.tab("Table and overrides")
    remarks = dashboard.page.get_by_role("columnheader", name="Origin and remarks").bounding_box()
    table = dashboard.page.locator(".ag-root").bounding_box()
    assert remarks["x"] + remarks["width"] <= table["x"] + table["width"] + 1


def test_help_opens_a_topic_at_its_top_or_its_section(dashboard):
    at_top = "(id) => Math.abs(document.querySelector(id).getBoundingClientRect().top - {}) < 60".format(
        "document.querySelector('.help article').getBoundingClientRect().top"
    )
    dashboard.page.goto(f"{dashboard.url}help?topic=state-space")
    dashboard.page.get_by_role("link", name="covariates", exact=True).first.click()
    dashboard.page.wait_for_url("**/help?topic=methods&section=covariates")
    dashboard.page.wait_for_selector("#section-percentile-approach h2")
    dashboard.page.wait_for_function(at_top, arg="#section-covariates")
    dashboard.page.get_by_role("navigation", name="Topics").get_by_text("File formats").click()
    dashboard.page.wait_for_selector("#section-limits h2")
    dashboard.page.wait_for_function(at_top, arg=".help h1")


def test_a_presentation_starts_at_its_first_slide_and_keeps_its_keys_after_typing(open_page):
    dashboard = open_page("goal")
    page = dashboard.page
    dashboard.type(
        "Reasons, for the slides and the report", "The lake's rearing capacity sets the limit. " * 60
    )
    dashboard.go("Present")
    page.keyboard.press("w")
    for key, place in (("PageDown", "2 of"), ("r", "2 of")):
        page.get_by_label("Lower bound", exact=True).fill("3000" if key == "r" else "3500")
        page.keyboard.press(key)
        page.get_by_text(place).wait_for()
        dashboard.settle()
        page.locator("#what-if-badge").wait_for(state="detached" if key == "r" else "visible")

    page.keyboard.press("w")
    count, said = int(dashboard.text("#step-number").split()[-1]), ""
    for place in range(3, count + 1):
        page.keyboard.press("PageDown")
        page.get_by_text(f"{place} of {count}").wait_for()
        if page.locator(".prose").count():
            assert page.locator(".prose").evaluate("(text) => text.scrollHeight <= text.clientHeight + 1")
            said += dashboard.text(".prose")
    assert said.count("sets the limit.") == 60
    dashboard.go("Exit", "Present")
    assert dashboard.text("#step-number").startswith("1 of")


def test_printing_the_goal_puts_its_figure_above_its_table(open_page):
    dashboard = open_page("goal")
    dashboard.page.emulate_media(media="print")
    dashboard.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    figure, table = (
        dashboard.page.locator(part).bounding_box() for part in (".on-paper", ".weighing .table")
    )
    assert figure["height"] > 150 and figure["y"] + figure["height"] <= table["y"] + 1
