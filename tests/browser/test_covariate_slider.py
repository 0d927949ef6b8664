"""What the Redoubt Lake goal would be without fertilizer."""


def test_the_slider_moves_the_goal_and_removing_the_covariate_restores_it(dashboard):
    dashboard.choose("Stock", "Redoubt")
    without = dashboard.text("#s-msy-value")
    dashboard.choose("Add a covariate", "fertilizer")
    dashboard.choose("Lag of fertilizer (tons)", "Lag 1")
    assert dashboard.text("#s-msy-value") == "14,600"
    dashboard.page.get_by_role("slider").press("Home")
    dashboard.settle()
    assert dashboard.text("#s-msy-value") == "11,900"
    dashboard.type("Value of fertilizer (tons) for the goal", "200")
    assert "outside the values seen" in dashboard.text("#notes summary")

    # The first brood has no earlier spawners, and must come back when they are removed.
    dashboard.choose("Add a covariate", "Other years")
    assert dashboard.text("#year-count") == "14 of 14"
    dashboard.press("Remove spawners")
    dashboard.press("Remove fertilizer (tons)")
    assert (dashboard.text("#year-count"), dashboard.text("#s-msy-value")) == ("15 of 15", without)
