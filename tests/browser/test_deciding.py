"""Comparing scenarios, setting the goal, and presenting it."""

import numpy as np

from tests.support.stocks import CASES, example


def chance(spawners):
    return f"{example('speel-2003').yields.optimal_yield(np.array([spawners]), 0.8)[0]:.0%}"


def test_two_scenarios_are_compared_and_a_bound_is_moved(open_page):
    dashboard = open_page("what-if")
    dashboard.tab("Scenarios")
    dashboard.pick("rainfall")
    dashboard.press("Pin the present settings")
    dashboard.press("Reset")
    dashboard.pick("1991")
    dashboard.press("Pin the present settings")
    table = dashboard.text("#table-scenarios")
    assert all(part in table for part in ("Expansion: Rainfall", "12,378", "Dropped years: 1991", "7,771"))
    for figure in ("scenario-curves", "scenario-profiles"):
        assert {"Baseline", "Rainfall", "Without 1991"} <= {
            trace.get("name") for trace in dashboard.traces(figure)
        }

    dashboard.press("Reset")
    dashboard.go("Goal")

    def readings():
        return (
            dashboard.page.locator("tr", has_text="At least 80% of MSY").locator("td").all_inner_texts()[1:3]
        )

    assert readings() == [chance(4_000), chance(13_000)]
    dashboard.type("Lower bound", "5,000")
    assert readings() == [chance(5_000), chance(13_000)]
    mouse = dashboard.page.mouse
    mouse.move(*dashboard.position("goal-chances", 13_000, 0.2))
    mouse.down()
    mouse.move(*dashboard.position("goal-chances", 10_000, 0.3), steps=6)
    mouse.up()
    dashboard.settle()
    assert dashboard.page.get_by_label("Upper bound", exact=True).input_value() == "10,000"
    assert readings() == [chance(5_000), chance(10_000)]
    assert (dashboard.text("#goal-value"), dashboard.text("#computed-value")) == (
        "5,000–10,000",
        "4,000–13,000",
    )


def test_a_click_on_the_most_influential_year_drops_it(open_page):
    dashboard = open_page("what-if")
    dashboard.tab("Years")
    assert dashboard.text(".finding").startswith("1987 matters most")
    dashboard.page.mouse.move(*dashboard.position("influence", -0.03, 0))
    dashboard.page.wait_for_selector(".hovertext")
    dashboard.page.mouse.down()
    dashboard.page.mouse.up()
    dashboard.settle()
    assert dashboard.text("#s-msy-value") == "7,050"


def test_the_presentation_is_walked_by_keys_and_answers_a_what_if(dashboard):
    def press(key):
        dashboard.page.keyboard.press(key)
        dashboard.settle()
        return dashboard.text("#slide-headline")

    dashboard.go("Present")
    headlines = [dashboard.text("#slide-headline"), *map(press, ["ArrowRight", "PageDown", "Space"] * 2)]
    assert len(set(headlines)) == 7
    press("ArrowRight")
    assert "The draft recommends a biological escapement goal of 4,000 to 13,000 fish." in [
        press("ArrowRight") for _ in range(3)
    ]
    for key in ["ArrowLeft", "PageUp", "ArrowUp"] * 3:
        if "7,770 spawners" in press(key):
            break
    prepared = press("w")
    assert "7,770 spawners" in prepared
    dashboard.pick("1991")
    assert "8,330 spawners" in dashboard.text("#slide-headline")
    assert "Without 1991: 4,000–14,000, was 4,000–13,000" in dashboard.text("#what-if-badge")
    press("Space"), press("ArrowLeft")
    assert "8,330 spawners" in dashboard.text("#slide-headline")
    assert press("r") == prepared
    assert not dashboard.page.locator("#what-if-badge").count()
    dashboard.go("Exit")
    assert dashboard.text("#s-msy-value") == "7,770"


def test_reasons_are_kept_and_stay_with_their_review(open_page):
    dashboard = open_page("goal")
    box = dashboard.page.get_by_label("Reasons, for the slides and the report")
    box.fill("Low contrast.")
    dashboard.choose("Stock", "Redoubt")
    assert box.input_value() == ""
    dashboard.choose("Stock", "2003")
    assert box.input_value() == "Low contrast."
    dashboard.page.reload()
    dashboard.settle()
    assert box.input_value() == "Low contrast."


def test_a_stock_chosen_while_the_page_is_being_drawn_opens(dashboard):
    held = []
    dashboard.page.route("**/_dash-update-component*", lambda route: held.append(route))
    with dashboard.page.expect_request("**/_dash-update-component*"):
        dashboard.page.evaluate("new BroadcastChannel('changes').postMessage('again')")
    dashboard.page.get_by_role("combobox", name="Stock", exact=True).click()
    dashboard.page.get_by_role("option", name="Redoubt").click()
    assert held
    dashboard.page.unroute("**/_dash-update-component*")
    dashboard.settle()
    assert dashboard.text("#goal-value") == "10,000–25,000"


def test_unchanged_options_are_not_sent_again_to_wipe_a_choice(dashboard):
    with dashboard.page.expect_response("**/_dash-update-component*") as drawn:
        dashboard.page.evaluate("new BroadcastChannel('changes').postMessage('again')")
    sent = drawn.value.json()["response"]["result"]["data"]
    assert "notes-strip.children" in sent["parts"] and "previews" in sent["controls"]
    assert not sent["controls"].keys() & {"stock", "model", "yield-fraction", "expansion", "years"}


def test_the_current_goal_is_typed_in_and_rates_the_years(open_page):
    dashboard = open_page("goal")
    for label, text in {
        "Current lower bound": "6,000",
        "Current upper bound": "12000",
        "In force since": "1997",
    }.items():
        dashboard.type(label, text)
    dashboard.choose("Current type", "SEG")
    dashboard.pick("1991")
    dashboard.press("Save the current goal")
    assert "The current goal is 6,000–12,000, from 1997" in dashboard.text("#notice")
    assert "Current, at 6,000" in dashboard.text("#table-assessment")
    dashboard.go("Checks", "What if")
    dashboard.tab("Goal history")
    assert "6,000" in dashboard.text("#table-goal-history")


def test_reasons_are_kept_while_they_are_typed(open_page):
    dashboard = open_page("goal")
    box = dashboard.page.get_by_label("Reasons, for the slides and the report")
    for words in ("Low contrast, ", "and few base years."):
        with dashboard.page.expect_response(
            lambda response, words=words: words in (response.request.post_data or "")
        ):
            box.press_sequentially(words)
    dashboard.page.reload()
    dashboard.settle()
    assert box.input_value() == "Low contrast, and few base years."


def test_reasons_stay_with_their_line_when_the_other_is_clicked_at_once(open_page):
    dashboard = open_page("data")
    dashboard.upload(CASES / "pink-broods.csv")
    dashboard.go("Goal")
    box, seen = dashboard.page.get_by_label("Reasons, for the slides and the report"), []
    for words, line in (("For odd years.", "even"), ("For even years.", "odd"), (None, "even")):
        if words:
            box.fill(words)
        dashboard.pick(line)
        seen.append(box.input_value())
    assert seen == ["", "For odd years.", "For even years."]


def test_the_current_goal_boxes_keep_a_refused_entry_and_show_each_reviews_own_goal(open_page):
    dashboard = open_page("goal")
    lower = dashboard.page.get_by_label("Current lower bound")
    for year in ("97", "1997"):
        dashboard.type("In force since", year)
        if year == "97":
            lower.fill("6,000")
        dashboard.press("Save the current goal")
        assert lower.input_value() == "6,000"
    dashboard.page.locator("#stock").click()
    dashboard.page.get_by_role("option", name="Speel Lake sockeye (2003)", exact=True).click()
    dashboard.settle()
    assert lower.input_value() == "5,000"


def test_a_scenario_is_renamed_and_applied_in_one_go(open_page):
    dashboard = open_page("what-if")
    dashboard.tab("Scenarios")
    dashboard.pick("1991")
    dashboard.press("Pin the present settings")
    dashboard.press("Reset")
    dashboard.page.get_by_label("Scenario name").fill("Low year out")
    dashboard.page.get_by_role("button", name="Apply").click(delay=90)
    dashboard.settle()
    assert (dashboard.text("#s-msy-value"), dashboard.page.get_by_label("Scenario name").input_value()) == (
        "8,330",
        "Low year out",
    )
