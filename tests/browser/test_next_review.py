"""Three years on: the next review is started, a season is added, and the comparison is read."""

import pandas as pd

from tests.support.stocks import DATA


def test_a_season_is_added_to_the_next_review_and_the_comparison_is_read(dashboard, tmp_path):
    weir, harvest = (pd.read_csv(DATA / "speel-2014" / f"{name}.csv") for name in ("weir", "harvest"))
    weir[weir["date"].str.startswith("2003")].to_csv(tmp_path / "weir 2003.csv", index=False)
    harvest[harvest["year"].between(2001, 2003)].to_csv(tmp_path / "harvest.csv", index=False)

    dashboard.go("Goal", "Update")
    dashboard.pick("proposed", "#next-review-card")
    dashboard.press("Start the next review")
    dashboard.page.wait_for_selector("#sources")
    dashboard.upload(tmp_path / "weir 2003.csv", tmp_path / "harvest.csv")
    assert "The weir table gained 2003." in dashboard.text("#notice")
    assert "harvest.csv differs from the review in 2001" in dashboard.text("#questions")
    dashboard.press("Use the new numbers")
    dashboard.page.locator("#notes .tally").click()
    dashboard.page.locator("#notes li").get_by_role("button", name="Extend the brood years").click()
    dashboard.settle()

    dashboard.go("Goal", "Update")
    said = dashboard.text("#changes")
    assert "Revised numbers: harvest in 2001." in said
    assert "New years: weir in 2003; harvest in 2002 and 2003." in said
    assert dashboard.text("#goal-value") in dashboard.text("#since-last-review")
    cells = dashboard.page.locator("#table-change-parts tbody td:last-child").all_inner_texts()
    last, *parts, now = (int(cell.replace(",", "").replace("−", "-")) for cell in cells)
    assert last == 13_323 != now
    assert abs(last + sum(parts) - now) <= len(parts)
    dashboard.tab("Side by side")
    assert "Last review" in [trace.get("name") for trace in dashboard.traces("stock-recruit")]
