"""A messy workbook, corrected, saved, and found again after the server is killed."""

import pandas as pd
import pytest
import xlsxwriter

from tests.support.browser import Dashboard
from tests.support.server import Server
from tests.support.stocks import DATA

SPEEL = DATA / "speel-2003"


@pytest.fixture
def workbook(tmp_path):
    """Days down and years across with a title and totals, and a harvest column under an unknown name."""
    path, counts = tmp_path / "Lake 2003.xlsx", pd.read_csv(SPEEL / "weir.csv", parse_dates=["date"])
    wide = counts.pivot_table("count", counts["date"].dt.strftime("%m-%d"), counts["date"].dt.year)
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Read me").write(0, 0, "Counts and catches")
        sheet = book.add_worksheet("Weir")
        sheet.write(0, 0, "Daily weir counts of sockeye")
        sheet.write_row(2, 0, ["Date", *wide.columns])
        for row, (day, fish) in enumerate(wide.iterrows(), start=3):
            sheet.write_row(
                row,
                0,
                [f"{pd.Timestamp(f'2001-{day}'):%d-%b}", *fish.astype(object).where(fish.notna(), "ND")],
            )
        sheet.write_row(len(wide) + 3, 0, ["Total", *wide.sum()])
        sheet = book.add_worksheet("Fishery")
        sheet.write_row(0, 0, ["Yr", "Catch", "D111 wild", "Age 4", "Age 5", "Age 6"])
        for row, (year, wild, *ages) in enumerate(
            pd.read_csv(SPEEL / "harvest.csv").to_numpy().tolist(), start=1
        ):
            sheet.write_row(row, 0, [year, wild + 5000, wild, *ages])
    return path


@pytest.fixture
def own_server(tmp_path):
    server = Server(tmp_path / "home")
    yield server
    server.stop()


def test_a_messy_workbook_is_corrected_saved_and_reopened(browser, own_server, workbook, tmp_path):
    clean = Dashboard(browser, own_server.url)
    clean.go("Data")
    clean.upload(SPEEL / "weir.csv", SPEEL / "harvest.csv")
    right = clean.text("#s-msy-value")

    user = Dashboard(browser, own_server.url)
    user.go("Data")
    user.upload(workbook)
    assert user.text("#s-msy-value") != right
    user.press("View Lake 2003.xlsx, sheet Weir")
    assert "days down, years across" in user.text("#understood")
    assert "Skipped: title" in user.text("#sheet")
    user.press("‹ All tables")
    user.press("View Lake 2003.xlsx, sheet Fishery")
    user.mark_column("C", "Harvest")
    user.mark_column("B", "Not used")
    assert user.text("#s-msy-value") == right
    user.edit_cell(1, "2", "50000")
    assert user.text("#s-msy-value") != right
    user.press("Undo")
    user.pick("1991")
    headline = user.text("#headline")
    saved = tmp_path / "saved.zip"
    user.download("Save review").save_as(saved)
    assert user.problems == []

    own_server.kill()
    user.label_of("1988").click()
    user.page.get_by_text("The connection to the dashboard is lost").wait_for()
    own_server.start()
    user.settle()
    assert not user.page.locator("#offline").is_visible()
    assert user.text("#headline") != headline
    user.pick("1988")
    user.page.reload()
    user.settle()
    assert user.text("#headline") == headline

    clean.upload(saved)
    assert clean.text("#headline") == headline
    clean.tab("Recent reviews")
    assert clean.page.locator("#recent tbody tr").count() == 2
    clean.press("Delete", "#recent tbody tr:last-child")
    clean.press("Yes, delete")
    assert clean.page.locator("#recent tbody tr").count() == 1
    for dashboard in (user, clean):
        dashboard.context.close()


def test_the_readers_questions_are_answered_together(open_page):
    dashboard = open_page("data")
    cases = DATA.parent / "tests" / "cases" / "reading"
    dashboard.upload(cases / "stream-named-lake.csv", cases / "rain-flags.csv")
    assert dashboard.page.locator("#questions .question").count() == 2
    dashboard.page.get_by_placeholder("Or pick several…").click()
    for stream in ("Alder", "Lake"):
        dashboard.page.get_by_role("option", name=stream).click()
    dashboard.press("Add up")
    dashboard.press("Accept this reading")
    assert "Escapements: 4 years, 2001–2004, 3,580 fish on average." in dashboard.text("#sources")
    assert (
        dashboard.page.locator("#sources img").evaluate_all("(all) => all.map((i) => i.naturalWidth > 0)")
        == [True] * 2
    )


def test_a_sheet_is_shown_with_its_reading_and_corrected_by_pointing(open_page):
    dashboard = open_page("data")
    dashboard.upload(DATA.parent / "tests" / "cases" / "reading" / "two-rivers.csv")
    assert "✓\nOtter Harvest Total = " in dashboard.text("#questions .sums")
    assert "5,970 fish on average" in dashboard.text(".best-reading")
    dashboard.mark_column("C", "Escapement")
    assert "No longer used: Escapement Heron R Tower" in dashboard.text("#notice")
    dashboard.press("View two-rivers.csv")
    dashboard.page.locator('.ag-row[row-index="0"] [col-id="0"]').click()
    dashboard.page.locator('.ag-row[row-index="6"] [col-id="6"]').click(modifiers=["Shift"])
    dashboard.settle()
    assert dashboard.page.get_by_label("Cells to read").input_value() == "A1:G7"
    assert "Escapements: 5 years, 2001–2005" in dashboard.text("#understood")
