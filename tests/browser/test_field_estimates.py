from analysis.field import METHODS

HISTORIES = METHODS["jolly-seber"].examples[0].path


def open_method(dashboard, label):
    dashboard.go("Run", "Field estimates")
    dashboard.tab(label)


def escapement_row(dashboard, year):
    dashboard.go("Run", "Escapement")
    dashboard.tab("Table and overrides")
    grid = dashboard.page.locator("#table-expansions")
    index = grid.locator(".ag-row", has_text=str(year)).first.get_attribute("row-index")
    return " ".join(grid.locator(f'.ag-row[row-index="{index}"]').all_inner_texts())


def test_the_klawock_histories_become_that_years_escapement_and_are_undone(dashboard):
    dashboard.choose("Stock", "Klawock")
    open_method(dashboard, "Jolly-Seber")
    dashboard.upload(HISTORIES)
    assert "Your table" in dashboard.text("#field-result")
    dashboard.type("Year", "2008")
    dashboard.press("Use 15,506 as the 2008 escapement")
    assert "It replaced 21,165 fish (counted)" in dashboard.text("#field-send")

    row = escapement_row(dashboard, 2008)
    assert all(text in row for text in ("15,506", "0.13", "Field estimate: Jolly-Seber", HISTORIES.name))

    dashboard.go("Run", "Field estimates")
    dashboard.press("Undo")
    assert "15,506" not in escapement_row(dashboard, 2008)


def test_the_keyboard_types_a_study_that_survives_a_refresh_and_slides_the_threshold(dashboard):
    open_method(dashboard, "Mark-recapture")
    dashboard.press("Type a new table")
    dashboard.page.locator('#field-input .ag-row[row-index="1"] [col-id="0"]').click()
    for text, key in (("007", "Tab"), ("99", "Tab"), ("49", "Tab"), ("9", "Enter")):
        dashboard.page.keyboard.type(text)
        dashboard.page.keyboard.press(key)
    dashboard.settle()
    assert dashboard.text("#field-number") == "499"

    dashboard.page.reload()
    dashboard.settle()
    dashboard.tab("Result tables")
    assert "007\t499" in dashboard.text("#field-tables")

    dashboard.tab("By length")
    slider = dashboard.page.get_by_role("slider", name="Slide the threshold")
    for key in ("ArrowLeft", "ArrowLeft"):
        slider.press(key)
        dashboard.settle()
    assert slider.evaluate("(input) => input === document.activeElement")
    assert "split at 420 mm" in dashboard.text("#field-result")
    assert dashboard.traces("field-lengths")[-1]["x"] == [420, 420]
    picture = dashboard.download("Download Cumulative lengths as SVG").path().read_text(encoding="utf-8")
    assert "Cumulative lengths" in picture and "Threshold, 420 mm" in picture


def test_no_cell_is_lost_when_a_drawing_lands_as_it_is_left(dashboard):
    open_method(dashboard, "Mark-recapture")
    for delay_ms in (10, 15, 20, 30):
        dashboard.press("Type a new table")
        row = dashboard.page.locator('#field-input .ag-row[row-index="1"]')
        row.locator('[col-id="0"]').click()
        for text, key in (("007", "Tab"), ("99", "Tab"), ("49", "Tab"), ("9", "Enter")):
            dashboard.page.keyboard.type(text, delay=delay_ms)
            dashboard.page.keyboard.press(key)
        dashboard.settle()
        assert dashboard.text("#field-number") == "499"
