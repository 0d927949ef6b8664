"""A lower-bound goal from escapements alone, and a goal on trial."""

from pytest import approx

from tests.support.stocks import DATA


def test_a_lower_bound_goal_is_set_from_escapements_alone(open_page):
    dashboard = open_page("data")
    dashboard.upload(DATA / "redoubt-2003" / "escapement.csv")
    dashboard.go("Goal")
    dashboard.choose("Harvest rate", "40% or more")
    assert dashboard.text("#percentiles-value") == "25th–75th"
    dashboard.type("Your own percentiles", "25")
    assert dashboard.text("#goal-value").startswith("at least")
    dashboard.tab("Risks")
    before = dashboard.text("#appraisal")
    dashboard.type("Lower bound", "4,000")
    assert dashboard.text("#finding") == "Draft finding: a new goal of at least 4,000 (Lower-bound SEG)."
    assert before != dashboard.text("#appraisal")
    assert dashboard.text("#appraisal").startswith("At 4,000 fish, the risk of unneeded action is")


def test_dragging_a_bound_gives_the_new_closure_rate(open_page):
    dashboard = open_page("goal")

    def closed():
        return float(
            dashboard.page.locator("#table-trial tbody tr").first.locator("td").nth(7).inner_text()[:-1]
        )

    dashboard.tab("Simulation")
    before, mouse = closed(), dashboard.page.mouse
    mouse.move(*dashboard.position("trial", 4000, 0.5))
    mouse.down()
    mouse.move(*dashboard.position("trial", 11_000, 0.5), steps=5)
    mouse.up()
    dashboard.settle()
    lower = dashboard.page.get_by_label("Lower bound", exact=True).input_value()
    assert float(lower.replace(",", "")) == approx(11_000, abs=500)
    assert closed() > before
    assert f"a goal of {lower}–13,000" in dashboard.text("#appraisal")


def test_the_outlook_moves_with_a_dragged_bound_and_holds_the_productivity_and_the_hindcast(open_page):
    dashboard = open_page("goal")

    def short_run():
        return float(
            dashboard.page.locator("#table-outlook tbody tr").first.locator("td").last.inner_text()[:-1]
        )

    dashboard.tab("Outlook")
    before, mouse = short_run(), dashboard.page.mouse
    mouse.move(*dashboard.position("outlook", 4000, 20_000))
    mouse.down()
    mouse.move(*dashboard.position("outlook", 11_000, 20_000), steps=5)
    mouse.up()
    dashboard.settle()
    lower = dashboard.page.get_by_label("Lower bound", exact=True).input_value()
    assert f"is under {lower} even with no fishing" in dashboard.text("#appraisal")
    assert short_run() > before
    dashboard.pick("productivity", within=".weighing")
    assert "no clear change in productivity" in dashboard.text("#appraisal")
    dashboard.pick("hindcast", within=".weighing")
    assert dashboard.text("#appraisal").startswith("A hindcast needs 18 brood years")
